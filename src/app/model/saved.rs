//! Decisions on disk, so that they come back when the same recording is opened again.
//!
//! Nothing here refers to the cleaner's own cuts. What was restored is a range of points, and what
//! was accepted carries its whole new line, so both still apply when a later cleaner finds others.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crc::{CRC_64_XZ, Crc, Table};
use serde::{Deserialize, Serialize};

use super::decisions::{Decisions, OwnCut, Ranges, Restored};
use super::versioned;
use crate::clean::{Cause, Cut, CutKind, Settings, Via};
use crate::edit::Edits;
use crate::formats::Fault;
use crate::track::Track;

/// Raise it only with a migration from every earlier one.
const FORMAT_VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Saved {
    settings: Settings,
    restored_positions: Ranges,
    restored_elevations: Ranges,
    restored_times: Ranges,
    protected: Ranges,
    cuts: Vec<SavedCut>,
    edits: Edits,
}

#[derive(Serialize, Deserialize)]
struct SavedCut {
    kind: CutKind,
    points: Range<usize>,
    is_made: bool,
    #[serde(default)]
    via: Vec<Via>,
    #[serde(default)]
    shifts: Vec<f64>,
    /// For points that are put in time order.
    #[serde(default)]
    blocks: Vec<Range<usize>>,
}

/// The file for the work on one recording.
#[derive(Clone, Debug)]
pub(crate) struct WorkFile(PathBuf);

impl WorkFile {
    /// It is named after the points, so the recording may be renamed, moved or packed.
    pub(crate) fn of(track: &Track, folder: &Path) -> Self {
        let checksum = Crc::<u64, Table<16>>::new(&CRC_64_XZ);
        let mut digest = checksum.digest();
        for (index, [x, y]) in track.positions.iter().enumerate() {
            // Rounded, so that it does not depend on a reader's last digit. Relative times do not
            // count, since work was saved under these names before such times were read.
            let numbers = [x * 1e6, y * 1e6, track.dated_time(index).unwrap_or(0.0), 0.0];
            let bytes = numbers.map(|number| (number.round() as i64).to_le_bytes());
            digest.update(bytes.as_flattened());
        }
        let counts = format!("{}-{}", track.point_count(), track.waypoints.len());
        Self(folder.join(format!("{:016x}-{counts}.json", digest.finalize())))
    }

    /// `Err` says that the file could not be used, and has been set aside.
    pub(crate) fn load(&self, track: &Track) -> Result<Option<Decisions>, String> {
        let restored =
            |saved: Saved| saved.decisions(track).ok_or("it does not fit the track".to_owned());
        versioned::read(&self.0, FORMAT_VERSION, restored)
            .map_err(|cause| format!("Your earlier work on this file could not be used {cause}"))
    }

    /// `None` removes the file.
    pub(crate) fn save(&self, decisions: Option<&Decisions>) -> Result<(), String> {
        let outcome = match decisions {
            Some(decisions) => versioned::write(&self.0, FORMAT_VERSION, &Saved::from(decisions)),
            None if self.0.exists() => std::fs::remove_file(&self.0).map_err(Fault::from),
            None => Ok(()),
        };
        outcome.map_err(|fault| {
            format!("Your changes cannot be saved in {}: {fault}", self.0.display())
        })
    }
}

impl From<&Decisions> for Saved {
    fn from(decisions: &Decisions) -> Self {
        Self {
            settings: decisions.settings,
            restored_positions: decisions.restored.positions.clone(),
            restored_elevations: decisions.restored.elevations.clone(),
            restored_times: decisions.restored.times.clone(),
            protected: decisions.protected.clone(),
            cuts: decisions.own.iter().map(SavedCut::from).collect(),
            edits: decisions.edits.clone(),
        }
    }
}

impl From<&OwnCut> for SavedCut {
    fn from(OwnCut { cut, is_made }: &OwnCut) -> Self {
        let blocks = match &cut.cause {
            Cause::OutOfOrder(blocks) => blocks.clone(),
            _ => Vec::new(),
        };
        Self {
            kind: cut.kind,
            points: cut.points.clone(),
            is_made: *is_made,
            via: cut.via.clone(),
            shifts: cut.shifts.clone(),
            blocks,
        }
    }
}

impl Saved {
    /// `None` if they do not fit the track.
    fn decisions(self, track: &Track) -> Option<Decisions> {
        let all = 0..track.point_count();
        let fits = self.settings.check().is_ok()
            && self.protected.iter().all(|points| is_part_of(points, &all))
            && self.edits.splits.iter().all(|point| all.contains(point))
            && self.cuts.iter().all(|cut| cut.fits(track));
        if !fits {
            return None;
        }
        Some(Decisions {
            settings: self.settings,
            edits: self.edits,
            restored: Restored {
                positions: self.restored_positions,
                elevations: self.restored_elevations,
                times: self.restored_times,
            },
            protected: self.protected,
            own: self.cuts.into_iter().map(|cut| cut.own_cut(track)).collect(),
        })
    }
}

impl SavedCut {
    fn fits(&self, track: &Track) -> bool {
        if self.points.start >= track.point_count() {
            return false;
        }
        let segment = &track.segment_of(self.points.start).points;
        let mut named_points = self.via.iter().filter_map(|via| via.index());
        is_part_of(&self.points, segment)
            && self.blocks.iter().all(|block| is_part_of(block, segment))
            && named_points.all(|index| self.points.contains(&index))
    }

    fn own_cut(self, track: &Track) -> OwnCut {
        let cause = match self.kind {
            CutKind::Reorder if !self.blocks.is_empty() => Cause::OutOfOrder(self.blocks),
            kind => Cause::Chosen(kind),
        };
        let mut cut = Cut::new(track, cause, self.points, self.via);
        if !self.shifts.is_empty() {
            cut.shifts = self.shifts;
            cut.removed_m = 0.0;
        }
        OwnCut { cut: cut.into(), is_made: self.is_made }
    }
}

fn is_part_of(part: &Range<usize>, whole: &Range<usize>) -> bool {
    !part.is_empty() && whole.start <= part.start && part.end <= whole.end
}
