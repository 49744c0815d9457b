//! Collects what a reader finds, and applies the checks that all formats share.

use super::error::Place;
use super::{Fault, InputFormat, Loaded, dates, text};
use crate::control::Control;
use crate::memory;
use crate::track::{Field, Label, Line, Position, Sample, Space, Track, Waypoint};
use crate::words::{count, printable};

pub(super) const MAX_POINTS: usize = 20_000_000;

/// What cleaning and writing a track take beside the track itself, measured on long recordings.
const WORKING_BYTES_PER_POINT: u64 = 260;
/// Memory is checked each time that this many more points are held.
const POINTS_BETWEEN_CHECKS: usize = 1 << 16;

/// A kind of thing that is skipped or repaired, and counted rather than listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Oddity {
    pub noun: &'static str,
    pub what_happened: &'static str,
}

impl Oddity {
    pub(super) const IMPOSSIBLE: Self = Self::of("point", "with impossible coordinates skipped");
    pub(super) const NO_POSITION: Self = Self::of("sample", "without a position skipped");
    pub(super) const BAD_TIME: Self = Self::of("time", "could not be read");
    pub(super) const BAD_NUMBER: Self = Self::of("value", "could not be read as a number");
    pub(super) const POLYGON: Self = Self::of("polygon", "skipped: only lines and points are read");

    pub(super) const fn of(noun: &'static str, what_happened: &'static str) -> Self {
        Self { noun, what_happened }
    }
}

pub(super) struct Builder<'a> {
    pub track: Track,
    control: &'a Control,
    total_bytes: usize,
    /// The next point continues the last segment.
    in_segment: bool,
    warnings: Vec<String>,
    /// How often each was seen, and the offset of the first.
    oddities: Vec<(Oddity, usize, usize)>,
    cut_short_at: Option<usize>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(control: &'a Control) -> Self {
        Self {
            track: Track::default(),
            control,
            total_bytes: 0,
            in_segment: false,
            warnings: Vec::new(),
            oddities: Vec::new(),
            cut_short_at: None,
        }
    }

    /// Refuses a text with too many points before any memory is spent on them.
    pub(super) fn expect_text(&mut self, text: &str, format: InputFormat) -> Result<(), Fault> {
        self.total_bytes = text.len();
        // How many times its own size a text takes while it is read, before any point is counted.
        let times = match format {
            InputFormat::Gpx | InputFormat::Csv | InputFormat::Xy | InputFormat::Timeline => 0,
            InputFormat::Tcx | InputFormat::Geojson => 1,
            _ => 4,
        };
        memory::check(times * text.len() as u64).map_err(Fault::new)?;
        let (marker, least_bytes_a_point) = match format {
            InputFormat::Gpx => ("lat=", 20),
            InputFormat::Csv | InputFormat::Xy => ("\n", 4),
            InputFormat::Geojson => ("[", 6),
            _ => return Ok(()),
        };
        // The margin leaves room for headers and blank lines; `push` applies the exact limit.
        let too_many =
            || memchr::memmem::find_iter(text.as_bytes(), marker).count() > MAX_POINTS + 100_000;
        if text.len() / least_bytes_a_point > MAX_POINTS && too_many() {
            return Err(too_many_points());
        }
        Ok(())
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn note(&mut self, oddity: Oddity, offset: usize) {
        match self.oddities.iter_mut().find(|seen| seen.0 == oddity) {
            Some(seen) => seen.1 += 1,
            None => self.oddities.push((oddity, 1, offset)),
        }
    }

    /// Passes on what `parse` makes of a text that is not blank, and notes its failure.
    pub(super) fn parsed(
        &mut self,
        text: &str,
        parse: impl FnOnce(&str) -> Option<f64>,
        failure: Oddity,
        offset: usize,
    ) -> Option<f64> {
        let text = Some(text.trim()).filter(|text| !text.is_empty())?;
        parse(text).or_else(|| {
            self.note(failure, offset);
            None
        })
    }

    /// A time or a number, as its field requires.
    pub(super) fn value_of(&mut self, field: Field, text: &str, offset: usize) -> Option<f64> {
        match field {
            Field::Time => self.parsed(text, dates::parse_unambiguous, Oddity::BAD_TIME, offset),
            _ => self.parsed(text, text::number, Oddity::BAD_NUMBER, offset),
        }
    }

    /// For each point that a reader holds: applies the limit, and reports progress.
    pub(super) fn pass(&self, held: usize, offset: usize) -> Result<(), Fault> {
        if held >= MAX_POINTS {
            return Err(too_many_points());
        }
        if held.is_multiple_of(POINTS_BETWEEN_CHECKS) {
            memory::check(held as u64 * WORKING_BYTES_PER_POINT).map_err(Fault::new)?;
        }
        if held.is_multiple_of(4096) {
            self.control.check()?;
            self.control.report(offset.min(self.total_bytes), self.total_bytes);
        }
        Ok(())
    }

    pub(super) fn cut_short(&mut self, offset: usize) {
        self.cut_short_at.get_or_insert(offset);
    }

    pub(super) fn start_line(&mut self, line: Line) {
        self.track.lines.push(Line { origin: self.track.lines.len(), ..line });
        self.in_segment = false;
    }

    /// The line that points are being added to.
    pub(super) fn line(&mut self) -> &mut Line {
        if self.track.lines.is_empty() {
            self.start_line(Line::default());
        }
        let last = self.track.lines.len() - 1;
        &mut self.track.lines[last]
    }

    /// Starts a segment now, even if it stays empty, and returns its index.
    pub(super) fn start_segment(&mut self) -> usize {
        self.line();
        self.track.start_segment(self.track.lines.len() - 1);
        self.in_segment = true;
        self.track.segments.len() - 1
    }

    /// Makes the next point, if there is one, start a segment.
    pub(super) fn break_segment(&mut self) {
        self.in_segment = false;
    }

    /// Adds a point unless its position is impossible, and says whether it did.
    pub(super) fn push(&mut self, sample: &Sample, offset: usize) -> Result<bool, Fault> {
        if !self.admit(sample.position, offset)? {
            return Ok(false);
        }
        if !self.in_segment {
            self.start_segment();
        }
        self.track.push(sample);
        Ok(true)
    }

    pub(super) fn label_last_point(&mut self, label: Label) {
        if label.text().is_some() {
            self.track.labels.insert(self.track.point_count() - 1, label);
        }
    }

    /// Adds a waypoint unless its position is impossible, and says whether it did.
    pub(super) fn push_waypoint(
        &mut self,
        waypoint: Waypoint,
        offset: usize,
    ) -> Result<bool, Fault> {
        let admitted = self.admit(waypoint.sample.position, offset)?;
        self.track.waypoints.extend(admitted.then_some(waypoint));
        Ok(admitted)
    }

    fn admit(&mut self, [x, y]: Position, offset: usize) -> Result<bool, Fault> {
        self.pass(self.track.point_count() + self.track.waypoints.len(), offset)?;
        let possible = self.track.space == Space::Plane || (x.abs() <= 180.0 && y.abs() <= 90.0);
        if !possible {
            self.note(Oddity::IMPOSSIBLE, offset);
        }
        Ok(possible)
    }

    /// `text` turns offsets into lines; it is empty for a binary format.
    pub(super) fn finish(mut self, format: InputFormat, text: &str) -> Result<Loaded, Fault> {
        let place = |offset| Place::Byte(offset).located_in(text);
        if let Some(offset) = self.cut_short_at {
            let at = place(offset);
            self.warnings
                .push(format!("the file is cut short at {at}; its complete points were read"));
        }
        for (Oddity { noun, what_happened }, times, first) in self.oddities {
            let (how_many, which) = (count(times, noun), if times > 1 { "first at " } else { "" });
            self.warnings.push(format!("{how_many} {what_happened} ({which}{})", place(first)));
        }
        self.warnings.extend(self.track.wrong_dates().map(|wrong| wrong.warning));
        let warnings: Vec<_> =
            self.warnings.iter().map(|warning| printable(warning).into()).collect();
        if self.track.point_count() == 0 && self.track.waypoints.is_empty() {
            let unplaced = Some(self.track.unplaced.len()).filter(|&samples| samples > 0);
            let indoors = unplaced.map(|samples| count(samples, "sample") + " without a position");
            let causes = indoors.iter().chain(&warnings).map(|cause| format!("; {cause}"));
            return Err(Fault::new(format!("no positions found{}", causes.collect::<String>())));
        }
        Ok(Loaded { track: self.track, warnings, format })
    }
}

pub(super) fn too_many_points() -> Fault {
    Fault::new(format!("the file has more than {}, which is the limit", count(MAX_POINTS, "point")))
}
