//! Asks where and how to export one document or all of them.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use eframe::egui::{Checkbox, ComboBox, Ui};

use super::{Purpose, buttons, cancel, is_submitted, text_field, title, typed_path};
use crate::app::command::Command;
use crate::app::decisions::made;
use crate::app::document::{Document, Source};
use crate::app::export::Target;
use crate::app::preferences::ExportChoices;
use crate::clean::{self, KeepSamples};
use crate::formats::{self, OutputFormat, OutputNames};
use crate::track::{Space, Track};
use crate::words::count;

#[derive(Clone, Debug)]
pub(crate) struct ExportForm {
    documents: Vec<u64>,
    /// The file for one document; the folder for several, where empty means beside each original.
    place: String,
    has_no_picker: bool,
    /// Targets of which some exist, waiting for the user's word.
    to_confirm: Option<Vec<Target>>,
    /// The warnings, with the choices and the revision of the cuts that they are for.
    warnings: Option<((ExportChoices, u64), Vec<String>)>,
}

fn track(document: &Document) -> Option<&Track> {
    Some(document.original.as_ref()?.track())
}

fn home_folder(document: &Document) -> PathBuf {
    let beside = |path: &Path| Some(std::path::absolute(path).ok()?.parent()?.to_owned());
    match &document.source {
        Source::File(path) => beside(path),
        _ => std::env::home_dir(),
    }
    .unwrap_or_default()
}

fn samples(ui: &mut Ui, choices: &mut ExportChoices) {
    let options = [
        (
            KeepSamples::WithSensors,
            "Keep sensor data",
            "Cut points with heart rate or other sensor data move onto the cleaned line.",
        ),
        (
            KeepSamples::All,
            "Keep samples",
            "Every cut point moves onto the cleaned line, so every time survives too.",
        ),
        (KeepSamples::None, "Drop samples", "Cut points are deleted with all that they carry."),
    ];
    let mut keep = choices.keep();
    ui.horizontal(|ui| {
        for (option, name, _) in options {
            ui.radio_value(&mut keep, option, name);
        }
    });
    if let Some((.., meaning)) = options.into_iter().find(|option| option.0 == keep) {
        ui.weak(meaning);
    }
    (choices.keep_samples, choices.drop_samples) =
        (keep == KeepSamples::All, keep == KeepSamples::None);
}

impl ExportForm {
    /// `None` if none of the documents has loaded.
    pub(crate) fn new<'a>(
        documents: impl Iterator<Item = &'a Document>,
        choices: ExportChoices,
    ) -> Option<Self> {
        let documents: Vec<_> = documents.filter(|document| document.original.is_some()).collect();
        let (first, format) = (documents.first()?, choices.format_of(track(documents.first()?)?));
        let file = OutputNames::default().next(&home_folder(first), first.source.path(), format);
        Some(Self {
            place: if documents.len() == 1 { file.to_string_lossy().into() } else { String::new() },
            documents: documents.iter().map(|document| document.id).collect(),
            has_no_picker: false,
            to_confirm: None,
            warnings: None,
        })
    }

    pub(super) fn take_answer(&mut self, place: Option<String>, has_no_picker: bool) {
        self.place = place.unwrap_or(self.place.clone());
        self.has_no_picker = has_no_picker;
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        choices: &mut ExportChoices,
        open: &[Document],
        commands: &mut Vec<Command>,
    ) {
        if self.to_confirm.is_some() {
            return self.confirm(ui, commands);
        }
        let documents: Vec<_> =
            open.iter().filter(|document| self.documents.contains(&document.id)).collect();
        let is_single = documents.len() == 1;
        title(
            ui,
            &if is_single {
                "Export the cleaned track".into()
            } else {
                format!("Export {}", count(documents.len(), "file"))
            },
        );
        let field = match is_single {
            true => text_field(ui, "Save as", &mut self.place, ""),
            false => text_field(ui, "Folder", &mut self.place, "Beside each original"),
        };
        if self.has_no_picker {
            ui.weak("This system has no file dialog; type the path above.");
        }
        ui.add_space(4.0);
        let is_planar = documents
            .iter()
            .filter_map(|document| track(document))
            .all(|track| track.space == Space::Plane);
        self.format(ui, choices, is_single, is_planar);
        samples(ui, choices);
        ui.add_enabled(
            choices.format == OutputFormat::Gpx && !is_planar,
            Checkbox::new(&mut choices.plain, "Plain GPX"),
        );
        ui.weak("Leaves out heart rate and other extensions, for sharing and for old devices.");
        for warning in self.warnings(*choices, &documents) {
            ui.colored_label(ui.visuals().warn_fg_color, format!("Note: {warning}"));
        }

        let is_ready = !is_single || !self.place.trim().is_empty();
        let others = |ui: &mut Ui| {
            cancel(ui);
            if ui.button("Browse…").clicked() {
                commands.push(Command::Browse(if is_single {
                    Purpose::SaveAs(typed_path(&self.place))
                } else {
                    Purpose::Folder
                }));
            }
        };
        if buttons(ui, "Export", is_ready, others) || (is_ready && is_submitted(&field)) {
            let targets = self.targets(&documents, *choices);
            if targets.iter().any(|target| target.overwrite) {
                self.to_confirm = Some(targets);
            } else {
                commands.extend([Command::CloseDialog, Command::Export(targets)]);
            }
        }
    }

    /// The format and the file's extension follow each other.
    fn format(
        &mut self,
        ui: &mut Ui,
        choices: &mut ExportChoices,
        is_single: bool,
        is_planar: bool,
    ) {
        if is_planar {
            ui.label("Format: planar .xy");
            return;
        }
        let typed = OutputFormat::of_path(&typed_path(&self.place)).filter(|_| is_single);
        choices.format = typed.unwrap_or(choices.format);
        let before = choices.format;
        ComboBox::from_label("Format").width(230.0).selected_text(before.name()).show_ui(
            ui,
            |ui| {
                for &format in OutputFormat::value_variants() {
                    ui.selectable_value(&mut choices.format, format, format.name());
                }
            },
        );
        if choices.format != before && typed.is_some() {
            self.place = typed_path(&self.place)
                .with_extension(choices.format.extension())
                .to_string_lossy()
                .into();
        }
    }

    fn warnings(&mut self, choices: ExportChoices, documents: &[&Document]) -> &[String] {
        let key = (choices, documents.iter().map(|document| document.revision).sum());
        self.warnings.take_if(|(made_for, _)| *made_for != key);
        let work_out = || {
            let of = |track| {
                formats::export_warnings(track, choices.format_of(track), &choices.options(track))
            };
            let mut all: Vec<_> =
                documents.iter().filter_map(|document| track(document)).flat_map(of).collect();
            all.sort();
            all.dedup();
            let lost = |document: &&Document| {
                Some(clean::samples_lost(track(document)?, made(&document.rows), choices.keep()))
            };
            if let lost @ 1.. = documents.iter().filter_map(lost).sum() {
                all.push(format!("{} with sensor data will be deleted", count(lost, "sample")));
            }
            (key, all)
        };
        &self.warnings.get_or_insert_with(work_out).1
    }

    fn targets(&self, documents: &[&Document], choices: ExportChoices) -> Vec<Target> {
        let (place, mut names) = (
            typed_path(&self.place),
            OutputNames::avoiding(documents.iter().map(|d| d.source.path())),
        );
        let target = |document: &&Document| {
            let format = choices.format_of(track(document)?);
            let path = if self.place.trim().is_empty() {
                names.next(&home_folder(document), document.source.path(), format)
            } else if documents.len() > 1 || place.is_dir() {
                names.next(&place, document.source.path(), format)
            } else if OutputFormat::of_path(&place).is_none() {
                place.with_added_extension(format.extension())
            } else {
                place.clone()
            };
            Some(Target { document: document.id, overwrite: path.exists(), path })
        };
        documents.iter().filter_map(target).collect()
    }

    fn confirm(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let existing: Vec<_> =
            self.to_confirm.iter().flatten().filter(|target| target.overwrite).collect();
        title(ui, &format!("Replace {}?", count(existing.len(), "existing file")));
        for target in existing.iter().take(10) {
            ui.label(target.path.to_string_lossy());
        }
        let mut goes_back = false;
        if buttons(ui, "Replace", true, |ui| goes_back = ui.button("Back").clicked()) {
            commands.extend([
                Command::CloseDialog,
                Command::Export(self.to_confirm.clone().unwrap_or_default()),
            ]);
        }
        self.to_confirm.take_if(|_| goes_back);
    }
}
