//! Outputs that are not plain files, interrupts and a lack of memory, through the real program.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_trackstill");

#[test]
fn another_name_for_standard_output_appends_to_a_log() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let log = folder.path().join("log");
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"] {
        fs::write(&log, "earlier\n")?;
        let run = Command::new(PROGRAM)
            .args(["clean", "assets/sample.gpx", "--force", "-o", name])
            .stdout(File::options().append(true).open(&log)?)
            .output()?;
        let text = fs::read_to_string(&log)?;
        assert!(
            run.status.success()
                && text.starts_with("earlier\n<?xml")
                && text.ends_with("</gpx>\n")
        );
    }
    Ok(())
}

#[test]
fn an_interrupt_leaves_no_temporary_file() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    fs::write(
        folder.path().join("long.csv"),
        "lat,lon\n".to_owned() + &"47.1,8.2\n".repeat(200_000),
    )?;
    let names = || {
        fs::read_dir(folder.path()).into_iter().flatten().flatten().map(|entry| entry.file_name())
    };
    let is_writing = || names().any(|name| name.to_string_lossy().ends_with(".tmp"));
    // The export may be over before the signal comes, and then it is tried again.
    for _ in 0..20 {
        let mut child = Command::new(PROGRAM)
            .args(["clean", "long.csv", "--preset", "none", "--plain", "--force"])
            .current_dir(folder.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        while !is_writing() && child.try_wait()?.is_none() {
            std::thread::yield_now();
        }
        if child.try_wait()?.is_none() {
            Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status()?;
        }
        if child.wait()?.signal().is_some() && names().count() == 1 {
            return Ok(());
        }
        assert!(!is_writing());
        fs::remove_file(folder.path().join("long.clean.gpx"))?;
    }
    panic!("the export was never interrupted");
}

#[test]
fn work_that_will_not_fit_in_memory_is_refused_and_the_next_file_is_done() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    fs::write(
        folder.path().join("long.csv"),
        "lat,lon\n".to_owned() + &"47.1,8.2\n".repeat(1_000_000),
    )?;
    fs::write(folder.path().join("short.csv"), "lat,lon\n47.1,8.2\n")?;
    let run = Command::new("sh")
        .args(["-c", "ulimit -d 100000; exec \"$0\" clean long.csv short.csv", PROGRAM])
        .env("RAYON_NUM_THREADS", "2")
        .current_dir(folder.path())
        .output()?;
    assert!(String::from_utf8_lossy(&run.stderr).contains("long.csv: there is not enough memory"));
    assert!(run.status.code() == Some(1) && folder.path().join("short.clean.gpx").exists());
    Ok(())
}
