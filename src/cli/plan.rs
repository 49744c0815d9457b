//! Which files to read, and where each result goes.

use std::path::{Path, PathBuf};

use super::args::CleanArgs;
use crate::formats::{
    Fault, FileError, OutputFormat, OutputNames, is_planar_name, is_standard_output, is_track_name,
    is_vague_name,
};
use crate::words::{count, printable};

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
        let folder = folder.to_string_lossy();
        super::tell(&format!(
            "warning: {}: {} without a track's extension skipped",
            printable(&folder),
            count(skipped, "file")
        ));
    }
}

/// An output for each of the first `results` inputs, none of which is another's input or output. `Err` is bad usage.
pub(super) fn outputs(
    inputs: &[Result<Input, FileError>],
    results: usize,
    args: &CleanArgs,
) -> Result<Vec<PathBuf>, String> {
    if args.files.iter().filter(|path| is_stream(path)).count() > 1 {
        return Err("standard input can be read only once".into());
    }
    let options = args.write_options();
    let is_piped = |output: &PathBuf| is_stream(output) || is_standard_output(output);
    let reads_stream = args.out_dir.is_none() && args.files.iter().any(|path| is_stream(path));
    if args.editing.splits() && args.output.as_ref().map_or(reads_stream, is_piped) {
        return Err("a split gives several files, so it needs -o with a name, or --out-dir".into());
    }
    if let Some(output) = &args.output {
        if results > 1 {
            return Err(
                "-o takes one input; use --out-dir for several, or --merge to join them".into()
            );
        }
        if is_standard_output(output) {
            return Ok(vec!["-".into()]);
        } else if !is_stream(output) {
            options
                .format_for(output)
                .map_err(|fault| format!("{}: {fault}, or --to", output.display()))?;
        }
        return Ok(vec![output.clone()]);
    }
    let mut names =
        OutputNames::avoiding(inputs.iter().flatten().map(|input| input.path.as_path()));
    let output = |input: &Result<Input, FileError>| {
        let Ok(Input { path, subfolder, .. }) = input else { return PathBuf::new() };
        let is_planar = args.stated_planar().unwrap_or_else(|| is_planar_name(path));
        let format =
            options.format.unwrap_or(if is_planar { OutputFormat::Xy } else { OutputFormat::Gpx });
        match &args.out_dir {
            Some(folder) => names.next(
                &folder.join(subfolder),
                if is_stream(path) { "stdin".as_ref() } else { path },
                format,
            ),
            None if is_stream(path) => path.clone(),
            None => names.next(path.parent().unwrap_or(path), path, format),
        }
    };
    Ok(inputs[..results].iter().map(output).collect())
}
