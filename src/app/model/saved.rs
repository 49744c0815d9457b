//! Decisions on disk, so that they come back when the same recording is opened again.
//!
//! Nothing here refers to the cleaner's own cuts. What was restored is a range of points, and what
//! was accepted carries its whole new line, so both still apply when a later cleaner finds others.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::decisions::{Decisions, Ranges};
use super::preferences::{read_versioned, write_versioned};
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
        let checksum = crc::Crc::<u64, crc::Table<16>>::new(&crc::CRC_64_XZ);
        let mut digest = checksum.digest();
        for (index, [x, y]) in track.positions.iter().enumerate() {
            // Rounded, so that it does not depend on a reader's last digit.
            let numbers = [x * 1e6, y * 1e6, track.time(index).unwrap_or(0.0), 0.0];
            digest
                .update(numbers.map(|number| (number.round() as i64).to_le_bytes()).as_flattened());
        }
        let counts = format!("{}-{}", track.point_count(), track.waypoints.len());
        Self(folder.join(format!("{:016x}-{counts}.json", digest.finalize())))
    }

    /// `Err` says that the file could not be used, and has been set aside.
    pub(crate) fn load(&self, track: &Track) -> Result<Option<Decisions>, String> {
        let restored =
            |saved: Saved| saved.decisions(track).ok_or("it does not fit the track".to_owned());
        read_versioned(&self.0, FORMAT_VERSION, restored)
            .map_err(|cause| format!("Your earlier work on this file could not be used {cause}"))
    }

    /// `None` removes the file.
    pub(crate) fn save(&self, decisions: Option<&Decisions>) -> Result<(), String> {
        let outcome = match decisions {
            Some(decisions) => write_versioned(&self.0, FORMAT_VERSION, &Saved::from(decisions)),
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
        let saved = |cut: &Cut, is_made: bool| SavedCut {
            kind: cut.kind,
            points: cut.points.clone(),
            is_made,
            via: cut.via.clone(),
            shifts: cut.shifts.clone(),
            blocks: if let Cause::OutOfOrder(blocks) = &cut.cause {
                blocks.clone()
            } else {
                Vec::new()
            },
        };
        let [restored_positions, restored_elevations, restored_times] = decisions.restored.clone();
        Self {
            settings: decisions.settings,
            restored_positions,
            restored_elevations,
            restored_times,
            protected: decisions.protected.clone(),
            cuts: decisions.own.iter().map(|(cut, is_made)| saved(cut, *is_made)).collect(),
            edits: decisions.edits.clone(),
        }
    }
}

impl Saved {
    fn decisions(self, track: &Track) -> Option<Decisions> {
        self.settings.check().ok()?;
        let fits = self
            .protected
            .iter()
            .all(|points| points.start < points.end && points.end <= track.point_count());
        let own = self
            .cuts
            .into_iter()
            .map(|cut| Some((cut.is_made, cut.cut(track)?)).map(|(made, cut)| (cut.into(), made)));
        Some(Decisions {
            settings: self.settings,
            restored: [self.restored_positions, self.restored_elevations, self.restored_times],
            protected: Some(self.protected).filter(|_| fits)?,
            own: own.collect::<Option<_>>()?,
            edits: Some(self.edits)
                .filter(|edits| edits.splits.iter().all(|&at| at < track.point_count()))?,
        })
    }
}

impl SavedCut {
    fn cut(self, track: &Track) -> Option<Cut> {
        let Self { kind, points, via, shifts, blocks, .. } = self;
        let segment =
            &track.segment_of(Some(points.start).filter(|&at| at < track.point_count())?).points;
        let is_inside = |part: &Range<usize>| {
            segment.start <= part.start && part.start < part.end && part.end <= segment.end
        };
        let fits = is_inside(&points)
            && blocks.iter().all(is_inside)
            && via.iter().filter_map(|via| via.index()).all(|index| points.contains(&index));
        let cause = match kind {
            _ if !fits => return None,
            CutKind::Reorder if !blocks.is_empty() => Cause::OutOfOrder(blocks),
            other => Cause::Chosen(other),
        };
        let cut = Cut::new(track, cause, points, via);
        Some(if shifts.is_empty() { cut } else { Cut { shifts, removed_m: 0.0, ..cut } })
    }
}
