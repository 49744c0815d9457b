//! Runs a command over many files in parallel. One bad file does not stop the rest.

use std::collections::BTreeMap;
use std::io::{BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indicatif::ProgressBar;

use super::args::{CleanArgs, InspectArgs};
use super::plan::{self, Input, is_stream};
use super::report::{self, Cleaned, Report};
use crate::clean::{self, Settings};
use crate::control::Control;
use crate::edit;
use crate::formats::{self, Fault, FileError, Loaded, OutputFormat, ReadOptions};
use crate::track::{Space, Track};
use crate::words::printable;

/// Says whether every file succeeded; `Err` is bad usage.
pub(super) fn clean(args: &CleanArgs) -> Result<bool, String> {
    let settings = args.settings()?;
    args.editing.check()?;
    let inputs = plan::inputs(&args.files);
    // Joined recordings have one result, which is named after the first.
    let jobs = if args.editing.merge { &inputs[..1] } else { &inputs };
    let outputs = plan::outputs(&inputs, jobs.len(), args)?;
    let stdout_is_taken = outputs.iter().any(|output| is_stream(output));
    Ok(for_each(jobs, args.json, stdout_is_taken, |nth, input| {
        let options = args.reading.options();
        let loaded =
            if args.editing.merge { load_joined(&inputs, &options) } else { load(input, &options) };
        clean_file(input, loaded?, &outputs[nth], &settings, args)
    }))
}

/// Says whether every file succeeded.
pub(super) fn inspect(args: &InspectArgs) -> bool {
    let inspect_file = |_, input: &Path| {
        Ok(report::inspected(input, &load(input, &args.reading.options())?, args.json))
    };
    for_each(&plan::inputs(&args.files), args.json, false, inspect_file)
}

fn load(input: &Path, options: &ReadOptions) -> Result<Loaded, FileError> {
    if !is_stream(input) {
        return formats::open(input, options, &Control::default());
    }
    let bytes = formats::read_limited(std::io::stdin().lock(), 0);
    let loaded = bytes.and_then(|bytes| formats::read(bytes, "", options, &Control::default()));
    loaded.map_err(|fault| FileError::new("standard input".as_ref(), fault))
}

fn load_joined(
    inputs: &[Result<Input, FileError>],
    options: &ReadOptions,
) -> Result<Loaded, FileError> {
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    for input in inputs {
        let input = input.as_ref().map_err(FileError::clone)?;
        match load(&input.path, options) {
            Err(error) if input.is_guess => skipped.push(format!("skipped {error}")),
            loaded => files.push((printable(&input.path.to_string_lossy()).into_owned(), loaded?)),
        }
    }
    let refused = |cause| FileError::new("--merge".as_ref(), Fault::new(cause));
    let mut joined = edit::join_files(files).map_err(refused)?;
    joined.warnings.extend(skipped);
    Ok(joined)
}

fn clean_file(
    input: &Path,
    mut loaded: Loaded,
    output: &Path,
    settings: &Settings,
    args: &CleanArgs,
) -> Result<Report, FileError> {
    let (original, keep) = (&loaded.track, args.keep_samples(output));
    let refused = |cause: String| FileError::new(input, Fault::new(cause));
    let mut cleaning = clean::clean(original, settings, &Control::default())
        .map_err(|e| FileError::new(input, e))?;
    let edits = args.editing.decide(original, &mut cleaning).map_err(refused)?;
    let mut shaped = edits.shape(original, cleaning.made(), keep);
    cleaning.warnings.extend(shaped.warning.take());
    let mut parts = edits.parts(shaped).map_err(refused)?;
    let outputs: Vec<_> = match args.editing.splits() {
        true => (0..parts.len()).map(|nth| formats::part_name(output, nth)).collect(),
        false => vec![output.to_owned()],
    };
    // No part is written unless all can be.
    if let Some(taken) = outputs.iter().find(|path| parts.len() > 1 && !args.force && path.exists())
    {
        return Err(FileError::new(taken, formats::file_exists()));
    }
    let save_all = || {
        let mut warnings = Vec::new();
        for (part, output) in parts.iter().zip(&outputs) {
            let new: Vec<_> = save(&part.track, output, args)?
                .into_iter()
                .filter(|w| !warnings.contains(w))
                .collect();
            warnings.extend(new);
        }
        Ok(warnings)
    };
    // Writing mostly waits for the disk, so the figures are worked out meanwhile.
    let measure = || report::before_and_after(original, &parts, Track::statistics);
    let (warnings, figures) = rayon::join(save_all, measure);
    // The file's text is half of all the memory, and the search for the worst detour needs room.
    loaded.track.source = None;
    parts.iter_mut().for_each(|part| part.track.source = None);
    let cleaned = Cleaned {
        input,
        outputs: &outputs,
        loaded: &loaded,
        settings,
        cleaning: &cleaning,
        parts: &parts,
        keep,
    };
    Ok(cleaned.report(figures, warnings?, args.json))
}

fn save(track: &Track, output: &Path, args: &CleanArgs) -> Result<Vec<String>, FileError> {
    let (options, control) = (args.write_options(), Control::default());
    if is_stream(output) {
        let usual = if track.space == Space::Plane { OutputFormat::Xy } else { OutputFormat::Gpx };
        let (format, stdout) = (options.format.unwrap_or(usual), std::io::stdout());
        let written = if stdout.is_terminal() && format == OutputFormat::Fit {
            Err(Fault::new("FIT is not text; send it to a file or a pipe"))
        } else if stdout.is_terminal() {
            // A terminal would obey control codes in the user's names.
            let mut bytes = Vec::new();
            formats::write(track, format, &options, &mut bytes, &control).and_then(|warnings| {
                let show =
                    |line: &str| writeln!(&stdout, "{}", printable(&line.replace('\t', " ")));
                String::from_utf8_lossy(&bytes).lines().try_for_each(show)?;
                Ok(warnings)
            })
        } else {
            formats::write(
                track,
                format,
                &options,
                &mut BufWriter::with_capacity(1 << 16, stdout.lock()),
                &control,
            )
        };
        return written.map_err(|fault| FileError::new("standard output".as_ref(), fault));
    }
    if let Some(folder) = output.parent().filter(|_| args.out_dir.is_some()) {
        std::fs::create_dir_all(folder).map_err(|error| FileError::new(folder, error))?;
    }
    formats::save(track, output, &options, &control)
}

/// Reports come out in the order of the inputs, as soon as all before them have.
fn for_each(
    inputs: &[Result<Input, FileError>],
    json: bool,
    stdout_is_taken: bool,
    work: impl Fn(usize, &Path) -> Result<Report, FileError> + Sync,
) -> bool {
    let bar = if inputs.len() > 1 {
        ProgressBar::new(inputs.len() as u64)
    } else {
        ProgressBar::hidden()
    };
    let printer = Mutex::new(Printer {
        waiting: BTreeMap::new(),
        next: 0,
        all_succeeded: true,
        stdout_is_taken,
    });
    let next_input = AtomicUsize::new(0);
    let worker = || {
        loop {
            let nth = next_input.fetch_add(1, Relaxed);
            let report = match inputs.get(nth) {
                None => break,
                Some(Err(error)) => report::failed(error.path(), error, json),
                Some(Ok(input)) => work(nth, &input.path).unwrap_or_else(|error| {
                    match input.is_guess && error.path() == input.path {
                        true => report::skipped(&error),
                        false => report::failed(&input.path, &error, json),
                    }
                }),
            };
            if let Ok(mut printer) = printer.lock() {
                bar.suspend(|| printer.add(nth, report));
            }
            bar.inc(1);
        }
    };
    // Threads of our own: the pool's would steal whole files while they wait, and hold them all.
    std::thread::scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(inputs.len()) {
            scope.spawn(worker);
        }
        worker();
    });
    bar.finish_and_clear();
    printer.into_inner().is_ok_and(|printer| printer.all_succeeded)
}

struct Printer {
    waiting: BTreeMap<usize, Report>,
    next: usize,
    all_succeeded: bool,
    stdout_is_taken: bool,
}

impl Printer {
    fn add(&mut self, nth: usize, report: Report) {
        self.waiting.insert(nth, report);
        while let Some(report) = self.waiting.remove(&self.next) {
            self.next += 1;
            self.all_succeeded &= report.succeeded;
            report.notices.iter().for_each(|notice| report::tell(notice));
            let Some(result) = report.result else { continue };
            if self.stdout_is_taken {
                report::tell(&result);
            } else if let Err(error) = writeln!(std::io::stdout(), "{result}")
                && error.kind() != std::io::ErrorKind::BrokenPipe
            {
                report::tell(&format!("error: standard output: {error}"));
                self.all_succeeded = false;
            }
        }
    }
}
