//! Asks where and how to export one document or all of them.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use eframe::egui::{Checkbox, ComboBox, DragValue, Ui};

use super::parts::{buttons, cancel, is_submitted, text_field, title};
use crate::app::derived::document::Document;
use crate::app::derived::export::{Job, Preview};
use crate::app::derived::task::Derived;
use crate::app::model::command::{Command, Edit, Purpose, Target};
use crate::app::model::preferences::ExportChoices;
use crate::app::model::source::{Source, typed_path};
use crate::app::view::Window;
use crate::app::view::widgets::{capitalised, help};
use crate::clean::KeepSamples;
use crate::control::Control;
use crate::edit::Edits;
use crate::formats::{self, InputFormat, OutputFormat, OutputNames};
use crate::track::Space;
use crate::words::count;

/// What many watches and bike computers hold in one course.
const USUAL_LIMIT: usize = 500;

pub(crate) struct ExportForm {
    documents: Vec<u64>,
    /// The file for one document; the folder for several, where empty means beside each original.
    place: String,
    /// `None` leaves each document its usual one.
    format: Option<OutputFormat>,
    course: bool,
    has_no_picker: bool,
    /// The user has asked for the export, which waits for the previews.
    is_asked: bool,
    /// Targets of which some exist, waiting for the user's word.
    to_confirm: Option<Vec<Target>>,
    /// By the choices and the revision of each document.
    previews: Derived<Vec<(ExportChoices, u64)>, Vec<Preview>>,
}

fn home_folder(document: &Document) -> PathBuf {
    let beside = |path: &Path| Some(std::path::absolute(path).ok()?.parent()?.to_owned());
    match &document.source {
        Source::File(path) | Source::Joined(path, _) => beside(path),
        _ => std::env::home_dir(),
    }
    .unwrap_or_default()
}

/// The format that a document goes back into, whatever the user prefers for others.
fn own_format(document: &Document) -> Option<OutputFormat> {
    match document.original.as_ref()?.format {
        InputFormat::Fit => Some(OutputFormat::Fit),
        InputFormat::Tcx => Some(OutputFormat::Tcx),
        _ => is_planar(document).then_some(OutputFormat::Xy),
    }
}

fn is_planar(document: &Document) -> bool {
    document.work.track.space == Space::Plane
}

impl ExportForm {
    /// `None` if none of the documents has loaded.
    pub(super) fn new(documents: &[Document], preferred: ExportChoices) -> Option<Self> {
        let documents: Vec<_> =
            documents.iter().filter(|document| document.original.is_some()).collect();
        let (first, is_single) = (documents.first()?, documents.len() == 1);
        let format = own_format(first).unwrap_or(preferred.format);
        let file = OutputNames::default().next(&home_folder(first), first.source.path(), format);
        Some(Self {
            documents: documents.iter().map(|document| document.id).collect(),
            place: if is_single { file.to_string_lossy().into() } else { String::new() },
            format: is_single.then_some(format),
            course: false,
            has_no_picker: false,
            is_asked: false,
            to_confirm: None,
            previews: Derived::default(),
        })
    }

    pub(super) fn is_busy(&self) -> bool {
        self.previews.current().is_none() && self.to_confirm.is_none()
    }

    pub(super) fn take_answer(&mut self, place: Option<String>, has_no_picker: bool) {
        self.place = place.unwrap_or(self.place.clone());
        self.has_no_picker = has_no_picker;
    }

    fn choices(&self, document: &Document, preferred: ExportChoices) -> ExportChoices {
        let format = self
            .format
            .filter(|_| !is_planar(document))
            .or(own_format(document))
            .unwrap_or(preferred.format);
        ExportChoices { format, course: self.course && format.has_laps(), ..preferred }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, window: &mut Window) {
        let documents: Vec<_> = window
            .documents
            .iter()
            .filter(|document| self.documents.contains(&document.id))
            .collect();
        if self.to_confirm.is_some() {
            return self.confirm(ui, window);
        }
        let single = documents.first().copied().filter(|_| documents.len() == 1);
        title(
            ui,
            &single.map_or(format!("Export {}", count(documents.len(), "file")), |_| {
                "Export the cleaned track".into()
            }),
        );
        let field = match single {
            Some(_) => text_field(ui, "Save as", &mut self.place, ""),
            None => text_field(ui, "Folder", &mut self.place, "Beside each original"),
        };
        ui.add_space(4.0);
        let preferred = &mut window.preferences.export;
        if !documents.iter().all(|document| is_planar(document)) {
            self.format(ui, single, preferred);
        }
        samples(ui, preferred);
        let preferred = *preferred;
        self.request_previews(ui, &documents, preferred);
        if let Some(document) = single {
            self.thinning(ui, document, window);
        }

        let is_refused =
            self.previews.current().into_iter().flatten().any(|preview| preview.refusal.is_some());
        let is_ready = !is_refused && (single.is_none() || !self.place.trim().is_empty());
        let others = |ui: &mut Ui| {
            cancel(ui);
            if ui.button("Browse…").clicked() {
                let purpose =
                    single.map_or(Purpose::Folder, |_| Purpose::SaveAs(typed_path(&self.place)));
                window.commands.push(Command::Browse(purpose));
            }
        };
        let is_pressed = buttons(ui, "Export", is_ready, others) || is_submitted(&field);
        self.is_asked = is_ready && (self.is_asked || is_pressed);
        // Under the buttons, so that they stay where they are.
        self.notes(ui);
        if let Some(previews) = self.previews.current().filter(|_| self.is_asked) {
            let targets = self.targets(&documents, previews, preferred);
            self.is_asked = false;
            if targets.iter().any(|target| target.overwrite) {
                self.to_confirm = Some(targets);
            } else {
                window.commands.extend([Command::CloseDialog, Command::Export(targets)]);
            }
        }
    }

    /// The format and the file's extension follow each other.
    fn format(&mut self, ui: &mut Ui, single: Option<&Document>, preferred: &mut ExportChoices) {
        let (old, typed) =
            (self.format, single.and_then(|_| OutputFormat::of_path(&typed_path(&self.place))));
        self.format = typed.or(self.format);
        let usual = format!("FIT and TCX as they are, else {}", preferred.format.name());
        ui.horizontal(|ui| {
            let shown = self.format.map_or(usual.as_str(), |format| format.name());
            ComboBox::from_label("Format").width(230.0).height(400.0).selected_text(shown).show_ui(
                ui,
                |ui| {
                    if single.is_none() {
                        ui.selectable_value(&mut self.format, None, &usual);
                    }
                    for &format in OutputFormat::value_variants() {
                        ui.selectable_value(&mut self.format, Some(format), format.name());
                    }
                },
            );
            if self.format.is_some_and(OutputFormat::has_laps) {
                ui.checkbox(&mut self.course, "As a course")
                    .on_hover_text("To follow on a device, rather than as an activity.");
            } else if self.format.unwrap_or(preferred.format) == OutputFormat::Gpx {
                ui.add(Checkbox::new(&mut preferred.plain, "Plain GPX")).on_hover_text(
                    "Leaves out heart rate and other extensions, for sharing and for old devices.",
                );
            }
        });
        let Some(format) = self.format.filter(|_| self.format != old) else { return };
        if typed.is_some_and(|typed| typed != format) {
            self.place =
                typed_path(&self.place).with_extension(format.extension()).to_string_lossy().into();
        }
        if single.is_none_or(|document| own_format(document).is_none()) {
            preferred.format = format;
        }
    }

    fn request_previews(&mut self, ui: &Ui, documents: &[&Document], preferred: ExportChoices) {
        let key: Vec<_> =
            documents.iter().map(|d| (self.choices(d, preferred), d.work.revision)).collect();
        self.previews.request(ui.ctx(), key.clone(), || {
            let jobs: Vec<_> = documents
                .iter()
                .zip(key)
                .filter_map(|(document, key)| Job::new(document, key.0))
                .collect();
            move |control: &Control| Some(jobs.iter().map(|job| job.preview(control)).collect())
        });
    }

    fn thinning(&self, ui: &mut Ui, document: &Document, window: &mut Window) {
        let edits = &document.work.now().edits;
        let (mut is_on, mut most) =
            (edits.max_points.is_some(), edits.max_points.unwrap_or(USUAL_LIMIT));
        ui.horizontal(|ui| {
            ui.checkbox(&mut is_on, "Thin to at most");
            ui.add_enabled(
                is_on,
                DragValue::new(&mut most).range(2..=1_000_000).speed(5).suffix(" points"),
            );
            let deviation_m =
                self.previews.current().and_then(|previews| previews.first()?.deviation_m);
            if is_on {
                ui.weak(deviation_m.map_or("…".into(), |m| {
                    format!("strays {} at most", window.preferences.units.length(m))
                }));
            }
        });
        if is_on.then_some(most) != edits.max_points {
            let edit = Edit::Edits(Edits { max_points: is_on.then_some(most), ..edits.clone() });
            window.commands.push(edit.during(ui.input(|input| input.pointer.any_down())).into());
        }
    }

    fn notes(&self, ui: &mut Ui) {
        if self.has_no_picker {
            help(ui, "This system has no file dialog; type the path above.");
        }
        let previews = self.previews.current().map_or(&[][..], Vec::as_slice);
        if let [Preview { files: files @ 2.., .. }] = previews {
            ui.label(format!("The track is split into {files} files, numbered from 1."));
        }
        let mut notes: Vec<_> =
            previews.iter().flat_map(|p| p.refusal.iter().chain(&p.warnings)).collect();
        notes.sort();
        notes.dedup();
        for note in notes {
            ui.colored_label(ui.visuals().warn_fg_color, capitalised(note));
        }
    }

    fn targets(
        &self,
        documents: &[&Document],
        previews: &[Preview],
        preferred: ExportChoices,
    ) -> Vec<Target> {
        let (place, mut names) = (
            typed_path(&self.place),
            OutputNames::avoiding(documents.iter().map(|d| d.source.path())),
        );
        let target = |(document, preview): (&&Document, &Preview)| {
            let choices = self.choices(document, preferred);
            let path = if self.place.trim().is_empty() {
                names.next(&home_folder(document), document.source.path(), choices.format)
            } else if documents.len() > 1 || place.is_dir() {
                names.next(&place, document.source.path(), choices.format)
            } else if OutputFormat::of_path(&place).is_none() {
                place.with_added_extension(choices.format.extension())
            } else {
                place.clone()
            };
            let paths = match preview.files {
                ..=1 => vec![path],
                files => (0..files).map(|nth| formats::part_name(&path, nth)).collect(),
            };
            Target {
                document: document.id,
                overwrite: paths.iter().any(|path| path.exists()),
                paths,
                choices,
            }
        };
        documents.iter().zip(previews).map(target).collect()
    }

    fn confirm(&mut self, ui: &mut Ui, window: &mut Window) {
        let paths = self.to_confirm.iter().flatten().flat_map(|target| &target.paths);
        let existing: Vec<_> = paths.filter(|path| path.exists()).collect();
        let is_original = |path: &&PathBuf| {
            window.documents.iter().any(|document| document.source.is_read_from(path))
        };
        let has_original = existing.iter().any(is_original);
        if has_original {
            title(ui, "Replace the original recording?");
            let warning = "This is the file that you opened. What was cut, trimmed or hidden will be gone for good, unless you have another copy.";
            ui.colored_label(ui.visuals().warn_fg_color, warning);
        } else {
            title(ui, &format!("Replace {}?", count(existing.len(), "existing file")));
        }
        for path in existing.iter().take(10) {
            ui.label(path.to_string_lossy());
        }
        let (main, other) = if has_original {
            ("Keep the original", "Replace the original")
        } else {
            ("Replace", "Back")
        };
        let mut is_other = false;
        let is_main = buttons(ui, main, true, |ui| is_other = ui.button(other).clicked());
        let targets = self.to_confirm.take_if(|_| is_main || is_other);
        if let Some(targets) = targets.filter(|_| is_main != has_original) {
            window.commands.extend([Command::CloseDialog, Command::Export(targets)]);
        }
    }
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
    options.iter().filter(|option| option.0 == keep).for_each(|option| help(ui, option.2));
    (choices.keep_samples, choices.drop_samples) =
        (keep == KeepSamples::All, keep == KeepSamples::None);
}
