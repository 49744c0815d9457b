//! One open file: its original, the user's decisions, and all that derives from the two.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use eframe::egui::Context;

use super::camera::Camera;
use super::decisions::{Decisions, Found, History, Row, same};
use super::outline::Area;
use super::panels::ListView;
use super::preferences::Preferences;
use super::scene::{Cleaned, Original};
use super::series::{Colouring, Colours, Profile, ProfileLines};
use super::task::{self, Derived, Task};
use crate::clean::{self, Cut, Settings};
use crate::control::Control;
use crate::formats::{self, FileError, ReadOptions};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    File(PathBuf),
    Sample,
    Pasted(String),
}

impl Source {
    /// For what is not a file, the name that its export starts from.
    pub(super) fn path(&self) -> &Path {
        match self {
            Self::File(path) => path,
            Self::Sample => "Sample hike.gpx".as_ref(),
            Self::Pasted(_) => "Pasted track".as_ref(),
        }
    }

    fn load(&self, options: &ReadOptions, control: &Control) -> Result<Original, FileError> {
        let text = match self {
            Self::File(path) => return formats::open(path, options, control).map(Original::new),
            Self::Sample => include_str!("../../assets/sample.gpx"),
            Self::Pasted(text) => text,
        };
        let loaded = formats::read(text.into(), "", options, control);
        loaded.map(Original::new).map_err(|fault| FileError::new(self.path(), fault))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Selection {
    #[default]
    Nothing,
    Cut(Arc<Cut>),
    /// From the point picked first to the one picked last, which may be the same or earlier.
    Points {
        anchor: usize,
        end: usize,
    },
}

impl Selection {
    /// The points to highlight: those picked, or all that a cut spans.
    pub(super) fn extent(&self) -> Option<Range<usize>> {
        match self {
            Self::Cut(cut) => Some(*cut.span.start()..cut.span.end() + 1),
            _ => self.points(),
        }
    }
    pub(super) fn points(&self) -> Option<Range<usize>> {
        match *self {
            Self::Points { anchor, end } => Some(anchor.min(end)..anchor.max(end) + 1),
            _ => None,
        }
    }
}

/// What the plot and the profile look at.
#[derive(Default)]
pub(crate) struct View {
    /// `None` until the user moves it, which keeps the whole track in sight.
    pub camera: Option<Camera>,
    /// Where the plot should go on the next frame.
    pub zoom_to: Option<Area>,
    pub zoom_by: Option<f64>,
    /// `None` shows the whole profile.
    pub profile_range: Option<[f64; 2]>,
    /// The original point under the pointer, in the plot and in the profile.
    pub hovered_in_plot: Option<usize>,
    pub hovered_in_profile: Option<usize>,
}

/// What the cleaner found with some settings.
pub(crate) struct Finding {
    pub found: Arc<Found>,
    /// The result under the decisions of that moment, until the document takes it.
    first: Option<(Decisions, Arc<Cleaned>)>,
}

pub(crate) struct Document {
    /// Unique in this run.
    pub id: u64,
    pub source: Source,
    pub read_options: ReadOptions,
    pub loading: Option<Task<Result<Original, FileError>>>,
    pub error: Option<FileError>,
    pub original: Option<Arc<Original>>,

    pub history: History,
    /// The decisions as they were last exported.
    pub exported: Decisions,
    pub selection: Selection,
    pub view: View,
    pub list: ListView,

    pub found: Derived<Settings, Finding>,
    pub rows: Arc<Vec<Row>>,
    /// Counts the changes to `rows`.
    pub revision: u64,
    pub cleaned: Derived<u64, Arc<Cleaned>>,
    pub profile: Derived<(u64, Profile), ProfileLines>,
    pub colours: Derived<(u64, Colouring), Colours>,
    /// Before and after, keyed by ε.
    pub dilations: [Derived<(u64, f64), f64>; 2],
}

impl Document {
    pub(super) fn open(ctx: &Context, source: Source, read_options: ReadOptions) -> Self {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let to_load = source.clone();
        Self {
            id: OPENED.fetch_add(1, Relaxed),
            source,
            read_options,
            loading: Some(Task::spawn(ctx, move |control| to_load.load(&read_options, control))),
            error: None,
            original: None,
            history: History::default(),
            exported: Decisions::default(),
            selection: Selection::Nothing,
            view: View::default(),
            list: ListView::default(),
            found: Derived::default(),
            rows: Arc::default(),
            revision: 0,
            cleaned: Derived::default(),
            profile: Derived::default(),
            colours: Derived::default(),
            dilations: Default::default(),
        }
    }

    pub(super) fn name(&self) -> String {
        let path = self.source.path();
        crate::words::printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
            .into()
    }

    pub(super) fn has_unexported_decisions(&self) -> bool {
        self.history.now != self.exported
    }

    pub(super) fn is_busy(&self) -> bool {
        let [before, after] = self.dilations.each_ref().map(Derived::progress);
        let parts = [
            self.found.progress(),
            self.cleaned.progress(),
            self.profile.progress(),
            self.colours.progress(),
            before,
            after,
        ];
        self.loading.is_some() || parts.iter().any(Option::is_some)
    }

    /// Returns true when loading has just ended, well or badly.
    pub(super) fn finish_loading(&mut self) -> bool {
        let Some(outcome) = task::finished(&mut self.loading) else { return false };
        match outcome {
            Ok(original) => self.original = Some(Arc::new(original)),
            Err(error) => self.error = Some(error),
        }
        true
    }

    /// Brings each derived value up to date, in the order in which they depend on each other.
    pub(super) fn update(&mut self, ctx: &Context, preferences: &Preferences) {
        let Some(original) = self.original.clone() else { return };
        let settings = preferences.cleaning;
        let find = || {
            let (original, decisions) = (Arc::clone(&original), self.history.now.clone());
            move |control: &Control| {
                let found = Found::from(clean::clean(original.track(), &settings, control).ok()?);
                // Made here, the result is on the screen a frame sooner.
                let cleaned = Arc::new(Cleaned::new(&original, &decisions.rows(&found)));
                Some(Finding { found: Arc::new(found), first: Some((decisions, cleaned)) })
            }
        };
        if let Some(finding) = self.found.request(ctx, settings, find) {
            let first =
                finding.first.take().filter(|(decisions, _)| *decisions == self.history.now);
            self.refresh_rows();
            first.into_iter().for_each(|(_, cleaned)| self.cleaned.set(self.revision, cleaned));
        }
        if self.found.current().is_some() {
            self.cleaned.request(ctx, self.revision, || {
                let (original, rows) = (Arc::clone(&original), Arc::clone(&self.rows));
                move |_: &Control| Some(Arc::new(Cleaned::new(&original, &rows)))
            });
        } else {
            self.cleaned.invalidate();
        }
        let Some(cleaned) = self.cleaned.current() else {
            self.profile.invalidate();
            self.colours.invalidate();
            return self.dilations[1].invalidate();
        };
        let both = || (Arc::clone(&original), Arc::clone(cleaned));
        if let Some(profile) = preferences.profile.or_available(&original) {
            self.profile.request(ctx, (self.revision, profile), || {
                let (original, cleaned) = both();
                move |_: &Control| Some(ProfileLines::new(profile, &original, &cleaned))
            });
        }
        let colouring = preferences.colouring;
        if colouring == Colouring::Changes {
            self.colours.invalidate();
        } else {
            self.colours.request(ctx, (self.revision, colouring), || {
                let (original, cleaned) = both();
                move |_: &Control| {
                    Some(Colours::new(colouring, original.track(), &cleaned.version.track))
                }
            });
        }
        for (dilation, is_after) in self.dilations.iter_mut().zip([false, true]) {
            dilation.request(
                ctx,
                (if is_after { self.revision } else { 0 }, settings.epsilon),
                || {
                    let (original, cleaned) = both();
                    move |control: &Control| {
                        let track =
                            if is_after { &cleaned.version.track } else { original.track() };
                        Some(
                            track
                                .max_dilation(settings.epsilon, control)
                                .map_or(1.0, |found| found.value),
                        )
                    }
                },
            );
        }
    }

    /// Changes the decisions, or moves through their history.
    pub(super) fn decide(&mut self, change: impl FnOnce(&mut History)) {
        change(&mut self.history);
        self.refresh_rows();
        self.cleaned.invalidate();
    }

    fn refresh_rows(&mut self) {
        self.rows = Arc::new(
            self.found
                .latest()
                .map(|finding| self.history.now.rows(&finding.found))
                .unwrap_or_default(),
        );
        self.revision += 1;
        if matches!(self.selection, Selection::Cut(_)) {
            self.selection = self
                .selected_row()
                .map_or(Selection::Nothing, |row| Selection::Cut(Arc::clone(&self.rows[row].cut)));
        }
    }

    pub(super) fn selected_row(&self) -> Option<usize> {
        let Selection::Cut(cut) = &self.selection else { return None };
        let first = self.rows.partition_point(|row| row.cut.points.start < cut.points.start);
        (first..self.rows.len())
            .take_while(|&at| self.rows[at].cut.points.start == cut.points.start)
            .find(|&at| same(&self.rows[at].cut, cut))
    }

    /// The smallest cut that an original point is part of.
    pub(super) fn row_at(&self, point: usize) -> Option<usize> {
        let starting_before = 0..self.rows.partition_point(|row| row.cut.points.start <= point);
        starting_before
            .filter(|&at| point < self.rows[at].cut.points.end)
            .min_by_key(|&at| self.rows[at].cut.points.len())
    }

    pub(super) fn select_row(&mut self, row: usize) {
        let (Some(row), Some(original)) = (self.rows.get(row), &self.original) else { return };
        self.selection = Selection::Cut(Arc::clone(&row.cut));
        self.view.zoom_to =
            self.selection.extent().map(|points| original.version.outline.area_of(&points));
        self.list.reveal_selection = true;
    }
}
