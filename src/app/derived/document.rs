//! One open file: its original, the user's work on it, and all that derives from the two.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use eframe::egui::Context;

use super::detours::{Stages, Worst};
use super::scene::{Cleaned, Original};
use super::series::{Colours, ProfileLines};
use super::task::{self, Derived, Task};
use crate::app::model::command::{Edit, Stage};
use crate::app::model::decisions::{Decisions, Found};
use crate::app::model::preferences::{Colouring, Preferences, Profile};
use crate::app::model::saved::WorkFile;
use crate::app::model::source::Source;
use crate::app::model::work::Work;
use crate::clean::{self, Settings};
use crate::control::Control;
use crate::formats::{Fault, FileError, ReadOptions};
use crate::memory;

/// What the window takes beside the track itself, measured on long recordings.
const WINDOW_BYTES_PER_POINT: u64 = 400;

/// What the cleaner found with some settings.
pub(crate) struct Finding {
    pub found: Arc<Found>,
    /// The result under the decisions of that moment, until the document takes it.
    first: Option<(Decisions, Arc<Cleaned>)>,
}

pub(crate) struct Opened {
    original: Original,
    file: Option<WorkFile>,
    saved: Result<Option<Decisions>, String>,
}

pub(crate) struct Document {
    /// Unique in this run.
    pub id: u64,
    pub source: Source,
    pub read_options: ReadOptions,
    pub loading: Option<Task<Result<Opened, FileError>>>,
    pub error: Option<FileError>,
    pub original: Option<Arc<Original>>,

    pub work: Work,
    /// `None` if work cannot be saved.
    file: Option<WorkFile>,
    /// The decisions as they were last saved or exported.
    pub kept: Decisions,

    pub found: Derived<Settings, Finding>,
    pub cleaned: Derived<u64, Arc<Cleaned>>,
    pub profile: Derived<(u64, Profile), ProfileLines>,
    pub colours: Derived<(u64, Colouring), Colours>,
    pub stages: Derived<(u64, Option<usize>), Stages>,
    pub worst: Derived<(u64, Option<usize>, Stage), Option<Worst>>,
}

impl Document {
    pub(crate) fn open(
        ctx: &Context,
        source: Source,
        read_options: ReadOptions,
        work_folder: Option<PathBuf>,
    ) -> Self {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let to_load = source.clone();
        let load = move |control: &Control| {
            let loaded = to_load.load(&read_options, control)?;
            memory::check(WINDOW_BYTES_PER_POINT * loaded.track.point_count() as u64)
                .map_err(|cause| FileError::new(to_load.path(), Fault::new(cause)))?;
            let original = Original::new(loaded);
            let file = work_folder.map(|folder| WorkFile::of(original.track(), &folder));
            let saved = file.as_ref().map_or(Ok(None), |file| file.load(original.track()));
            Ok(Opened { original, file, saved })
        };
        Self {
            id: OPENED.fetch_add(1, Relaxed),
            source,
            read_options,
            loading: Some(Task::spawn(ctx, load)),
            error: None,
            original: None,
            work: Work::default(),
            file: None,
            kept: Decisions::default(),
            found: Derived::default(),
            cleaned: Derived::default(),
            profile: Derived::default(),
            colours: Derived::default(),
            stages: Derived::default(),
            worst: Derived::default(),
        }
    }

    /// Whether closing it now would lose something.
    pub(crate) fn has_unsaved_work(&self) -> bool {
        *self.work.now() != self.kept
    }

    pub(crate) fn save_work(&mut self) -> Result<(), String> {
        let Some(file) = self.file.as_ref().filter(|_| self.has_unsaved_work()) else {
            return Ok(());
        };
        // After a failure it is not tried again, and closing asks first.
        file.save(self.work.is_touched().then(|| self.work.now()))
            .inspect_err(|_| self.file = None)?;
        self.kept = self.work.now().clone();
        Ok(())
    }

    pub(crate) fn is_busy(&self) -> bool {
        let parts = [
            self.found.progress(),
            self.cleaned.progress(),
            self.profile.progress(),
            self.colours.progress(),
            self.stages.progress(),
            self.worst.progress(),
        ];
        self.loading.is_some() || parts.iter().any(Option::is_some)
    }

    /// `Some` when loading has just ended, well or badly, with what there is to say of earlier work.
    pub(crate) fn finish_loading(&mut self, preferences: &Preferences) -> Option<Option<String>> {
        let Opened { original, file, saved } = match task::finished(&mut self.loading)? {
            Ok(opened) => opened,
            Err(error) => {
                self.error = Some(error);
                return Some(None);
            }
        };
        let restored = || {
            format!(
                "Your earlier changes to {} are back. Edit → Discard all changes starts afresh.",
                self.source.name()
            )
        };
        let notice = saved
            .as_ref()
            .map_or_else(|cause| Some(cause.clone()), |saved| saved.as_ref().map(|_| restored()));
        let untouched = preferences.decisions_for(original.track());
        self.work = Work::new(Arc::clone(&original.version.track), untouched, saved.ok().flatten());
        self.work.apply(Edit::Focus(original.first_focus()));
        (self.kept, self.file, self.original) =
            (self.work.now().clone(), file, Some(Arc::new(original)));
        Some(notice)
    }

    /// Brings each derived value up to date, in the order in which they depend on each other.
    /// `stage` is `None` unless the detours are shown.
    pub(crate) fn update(
        &mut self,
        ctx: &Context,
        preferences: &Preferences,
        stage: Option<Stage>,
    ) {
        let Some(original) = self.original.clone() else { return };
        self.clean(ctx, &original);
        let Some(cleaned) = self.cleaned.current().cloned() else {
            self.profile.invalidate();
            self.colours.invalidate();
            self.stages.invalidate();
            return self.worst.invalidate();
        };
        let (revision, both) =
            (self.work.revision, || (Arc::clone(&original), Arc::clone(&cleaned)));
        if let Some(profile) = original.profile_like(preferences.profile) {
            self.profile.request(ctx, (revision, profile), || {
                let (original, cleaned) = both();
                move |_: &Control| Some(ProfileLines::new(profile, &original, &cleaned))
            });
        }
        match preferences.colouring {
            Colouring::Changes => self.colours.invalidate(),
            colouring => drop(self.colours.request(ctx, (revision, colouring), || {
                let (original, cleaned) = both();
                move |_: &Control| {
                    Some(Colours::new(colouring, original.track(), &cleaned.version.track))
                }
            })),
        }
        match stage {
            Some(stage) => self.inspect(ctx, &original, &cleaned, stage),
            None => (self.stages, self.worst) = Default::default(),
        }
    }

    fn clean(&mut self, ctx: &Context, original: &Arc<Original>) {
        // During a drag, work under way is finished, or a long track would never show a result.
        let is_patient = self.work.history.is_in_gesture;
        let settings =
            self.found.key_in_progress().filter(|_| is_patient).unwrap_or(self.work.now().settings);
        let find = || {
            let (original, decisions) = (Arc::clone(original), self.work.now().clone());
            move |control: &Control| {
                let found = Found::from(clean::clean(original.track(), &settings, control).ok()?);
                // Made here, the result is on the screen a frame sooner.
                let cleaned = Arc::new(Cleaned::new(
                    &original,
                    &decisions.rows(original.track(), &found),
                    &decisions.edits,
                ));
                Some(Finding { found: Arc::new(found), first: Some((decisions, cleaned)) })
            }
        };
        if let Some(finding) = self.found.request(ctx, settings, find) {
            let now = self.work.now();
            let holds =
                |then: &Decisions| Decisions { settings: now.settings, ..then.clone() } == *now;
            let first = finding.first.take().filter(|(decisions, _)| holds(decisions));
            self.work.set_found(Arc::clone(&finding.found));
            first
                .into_iter()
                .for_each(|(_, cleaned)| self.cleaned.set(self.work.revision, cleaned));
        }
        if self.found.current().is_none() {
            return self.cleaned.invalidate();
        }
        let revision =
            self.cleaned.key_in_progress().filter(|_| is_patient).unwrap_or(self.work.revision);
        self.cleaned.request(ctx, revision, || {
            let (original, rows, edits) =
                (Arc::clone(original), Arc::clone(&self.work.rows), self.work.now().edits.clone());
            move |_: &Control| Some(Arc::new(Cleaned::new(&original, &rows, &edits)))
        });
    }

    fn inspect(
        &mut self,
        ctx: &Context,
        original: &Arc<Original>,
        cleaned: &Cleaned,
        stage: Stage,
    ) {
        let (work, settings) = (&self.work, self.work.now().settings);
        self.stages.request(ctx, (work.revision, work.focus), || {
            let (original, rows, scope) =
                (Arc::clone(original), Arc::clone(&work.rows), work.scope());
            move |control: &Control| Stages::new(&original, &rows, &settings, &scope, control)
        });
        let version = match stage {
            Stage::Original => Some(&original.version),
            Stage::Distilled => self.stages.current().map(|stages| &stages.distilled),
            Stage::Shortcut => Some(&cleaned.version),
        };
        let Some(version) = version.cloned() else { return self.worst.invalidate() };
        let focus = work.focus;
        self.worst.request(ctx, (work.revision, focus, stage), || {
            move |control: &Control| Some(Worst::of(version, focus, settings.epsilon, control))
        });
    }

    /// From reading, cleaning and editing, in that order.
    pub(crate) fn warnings(&self) -> Vec<&str> {
        let is_mended = |warning: &&String| {
            self.work.now().edits.shift_s != 0.0 && warning.starts_with("the points are dated")
        };
        let of_reading =
            self.original.iter().flat_map(|original| &original.warnings).filter(|w| !is_mended(w));
        let of_cleaning =
            self.found.latest().into_iter().flat_map(|finding| &finding.found.warnings);
        let of_editing = self.cleaned.latest().into_iter().flat_map(|cleaned| &cleaned.warnings);
        of_reading.chain(of_cleaning).chain(of_editing).map(String::as_str).collect()
    }
}
