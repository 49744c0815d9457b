//! Which files to read, and where each result goes.

use std::path::{Path, PathBuf};

use super::args::CleanArgs;
use super::report::{shown, tell};
use crate::formats::{
    Fault, FileError, OutputFormat, OutputNames, is_planar_name, is_standard_output, is_track_name,
    is_vague_name,
};
use crate::words::count;

pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) struct Input {
    pub path: PathBuf,
    /// The folders between the one that was named and the file.
    subfolder: PathBuf,
    /// It was found in a folder under a name like `.txt`, so it need not be a track at all.
    pub is_guess: bool,
}

/// The files named, with each folder replaced by the track files below it.
pub(super) fn inputs(named: &[PathBuf]) -> Vec<Result<Input, FileError>> {
    let mut inputs = Vec::new();
    for path in named {
        let before = inputs.len();
        if is_stream(path) || !path.is_dir() {
            inputs.push(Ok(Input {
                path: path.clone(),
                subfolder: PathBuf::new(),
                is_guess: false,
            }));
        } else {
            add_folder(path, Path::new(""), &mut inputs);
        }
        if inputs.len() == before {
            inputs.push(Err(FileError::new(path, Fault::new("the folder holds no track files"))));
        }
    }
    inputs
}

fn add_folder(folder: &Path, subfolder: &Path, inputs: &mut Vec<Result<Input, FileError>>) {
    let mut entries = match folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(entries) => entries,
        Err(error) => return inputs.push(Err(FileError::new(folder, error))),
    };
    let mut skipped = 0;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if name.starts_with('.') {
            continue;
        }
        // A link to a folder is not followed, since it could lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            add_folder(&path, &subfolder.join(entry.file_name()), inputs);
        } else if path.file_stem().is_some_and(|stem| stem.to_string_lossy().ends_with(".clean")) {
            // An earlier run's output.
        } else if path.is_file() && is_track_name(&path) {
            inputs.push(Ok(Input {
                is_guess: is_vague_name(&path),
                path,
                subfolder: subfolder.into(),
            }));
        } else {
            skipped += 1;
        }
    }
    if skipped > 0 {
        let (folder, files) = (shown(folder), count(skipped, "file"));
        tell(&format!("warning: {folder}: {files} without a track's extension skipped"));
    }
}

/// An output for each of the first `results` inputs, none of which is another's input or output.
/// `Err` is bad usage.
pub(super) fn outputs(
    inputs: &[Result<Input, FileError>],
    results: usize,
    args: &CleanArgs,
) -> Result<Vec<PathBuf>, String> {
    check_streams(args)?;
    if let Some(output) = &args.output {
        if results > 1 {
            return Err(
                "-o takes one input; use --out-dir for several, or --merge to join them".into()
            );
        }
        return Ok(vec![named_output(output, args)?]);
    }
    let mut names =
        OutputNames::avoiding(inputs.iter().flatten().map(|input| input.path.as_path()));
    let output = |input: &Result<Input, FileError>| match input {
        Ok(input) => usual_output(input, &mut names, args),
        Err(_) => PathBuf::new(),
    };
    Ok(inputs[..results].iter().map(output).collect())
}

fn check_streams(args: &CleanArgs) -> Result<(), String> {
    let streams = args.files.iter().filter(|path| is_stream(path)).count();
    if streams > 1 {
        return Err("standard input can be read only once".into());
    }
    let writes_stream = match &args.output {
        Some(output) => is_stream(output) || is_standard_output(output),
        None => streams > 0 && args.out_dir.is_none(),
    };
    if writes_stream && args.editing.splits() {
        return Err("a split gives several files, so it needs -o with a name, or --out-dir".into());
    }
    Ok(())
}

fn named_output(output: &Path, args: &CleanArgs) -> Result<PathBuf, String> {
    if is_stream(output) || is_standard_output(output) {
        return Ok("-".into());
    }
    match args.write_options().format_for(output) {
        Ok(_) => Ok(output.to_owned()),
        Err(fault) => Err(format!("{}: {fault}, or --to", output.display())),
    }
}

fn usual_output(input: &Input, names: &mut OutputNames, args: &CleanArgs) -> PathBuf {
    let Input { path, subfolder, .. } = input;
    let is_planar = args.stated_planar().unwrap_or_else(|| is_planar_name(path));
    let usual = if is_planar { OutputFormat::Xy } else { OutputFormat::Gpx };
    let format = args.write_options().format.unwrap_or(usual);
    match &args.out_dir {
        Some(folder) if is_stream(path) => names.next(folder, "stdin".as_ref(), format),
        Some(folder) => names.next(&folder.join(subfolder), path, format),
        None if is_stream(path) => path.clone(),
        None => names.next(path.parent().unwrap_or(path), path, format),
    }
}
