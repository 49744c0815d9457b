//! Values along the track: for the profile, and for colouring the line.

use serde::{Deserialize, Serialize};

use super::decisions::made;
use super::outline::Outline;
use super::scene::{Cleaned, Original};
use crate::clean;
use crate::track::{Field, Position, Track};
use crate::words::Units;

/// The number of colours in the scale.
pub(super) const CLASSES: usize = 6;
const DILATION_LIMITS: [f64; CLASSES - 1] = [1.05, 1.2, 1.5, 2.0, 4.0];
/// Local dilation is taken over this much path on each side of a point.
const DILATION_REACH_M: f64 = 20.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Colouring {
    #[default]
    Changes,
    Speed,
    Dilation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Profile {
    #[default]
    Speed,
    Elevation,
    HeartRate,
}

impl Profile {
    pub(super) const ALL: [(Self, &str); 3] =
        [(Self::Speed, "Speed"), (Self::Elevation, "Elevation"), (Self::HeartRate, "Heart rate")];

    pub(super) fn is_in(self, original: &Original) -> bool {
        match self {
            Self::Speed => original.is_timed,
            Self::Elevation => original.track().has(Field::Elevation),
            Self::HeartRate => original.track().has(Field::HeartRate),
        }
    }

    /// This one if the file has it, or else the first that it has.
    pub(super) fn or_available(self, original: &Original) -> Option<Self> {
        [self]
            .into_iter()
            .chain(Self::ALL.map(|choice| choice.0))
            .find(|profile| profile.is_in(original))
    }

    /// How many of the track's own units make one of the user's, and its symbol.
    pub(super) fn unit(self, units: Units) -> (f64, &'static str) {
        match self {
            Self::Speed => units.speed_unit(),
            Self::Elevation => units.short(),
            Self::HeartRate => (1.0, "bpm"),
        }
    }
}

pub(super) fn speed(track: &Track, from: usize, to: usize) -> Option<f64> {
    let seconds = track.seconds_between(from, to).filter(|&seconds| seconds > 0.0)?;
    Some(track.space.distance_m(track.positions[from], track.positions[to]) / seconds)
}

pub(crate) struct ProfileLines {
    pub profile: Profile,
    pub before: Outline,
    pub after: Outline,
}

impl ProfileLines {
    pub(super) fn new(profile: Profile, original: &Original, cleaned: &Cleaned) -> Self {
        let track = original.track();
        let places = clean::places(track, made(&cleaned.rows));
        let line = |place: &dyn Fn(usize) -> Option<Position>| {
            let speed_between = |from: usize, to: usize| {
                let seconds = track.seconds_between(from, to).filter(|&seconds| seconds > 0.0)?;
                Some(track.space.distance_m(place(from)?, place(to)?) / seconds)
            };
            let mut points = Vec::new();
            for segment in &track.segments {
                let mut previous = None;
                for index in segment.points.clone().filter(|&index| place(index).is_some()) {
                    let (x, before) = (original.profile_x[index], previous.replace(index));
                    let field = if profile == Profile::Elevation {
                        Field::Elevation
                    } else {
                        Field::HeartRate
                    };
                    if profile != Profile::Speed {
                        points.extend(track.value(field, index).map(|value| [x, value]));
                    } else if let Some((before, speed)) =
                        before.and_then(|b| Some((b, speed_between(b, index)?)))
                    {
                        // The speed holds for the whole of a step that spans a cut.
                        points.extend(
                            (index > before + 1).then_some([original.profile_x[before], speed]),
                        );
                        points.push([x, speed]);
                    }
                }
            }
            Outline::new(points, [])
        };
        Self {
            profile,
            before: line(&|index| Some(track.positions[index])),
            after: line(&|index| places[index]),
        }
    }
}

pub(crate) struct Colours {
    pub colouring: Colouring,
    /// The values between one class and the next.
    pub limits: [f64; CLASSES - 1],
    /// The class of the step that leads to each point.
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

impl Colours {
    pub(super) fn new(colouring: Colouring, original: &Track, cleaned: &Track) -> Self {
        let values = |track: &Track| {
            if colouring == Colouring::Speed { speeds(track) } else { dilations(track) }
        };
        let (before, after) = rayon::join(|| values(original), || values(cleaned));
        let mut limits = DILATION_LIMITS;
        if colouring == Colouring::Speed {
            let mut sample: Vec<_> =
                after.iter().copied().step_by(after.len() / 2000 + 1).collect();
            sample.sort_by(f64::total_cmp);
            let brisk = sample.get(sample.len() * 95 / 100).copied().unwrap_or(0.0).max(0.5);
            limits = std::array::from_fn(|class| brisk * (class + 1) as f64 / (CLASSES - 1) as f64);
        }
        let classes = |values: Vec<f64>| {
            values.iter().map(|v| limits.partition_point(|limit| limit < v) as u8).collect()
        };
        Self { colouring, limits, before: classes(before), after: classes(after) }
    }
}

fn speeds(track: &Track) -> Vec<f64> {
    (0..track.point_count())
        .map(|index| speed(track, index.saturating_sub(1), index).unwrap_or(0.0))
        .collect()
}

fn dilations(track: &Track) -> Vec<f64> {
    let mut values = Vec::with_capacity(track.point_count());
    for line in track.segments() {
        let mut along_m = vec![0.0; line.len()];
        for index in 1..line.len() {
            along_m[index] =
                along_m[index - 1] + track.space.distance_m(line[index - 1], line[index]);
        }
        let (mut from, mut to) = (0, 0);
        for &here_m in &along_m {
            from +=
                along_m[from + 1..].iter().take_while(|&&m| m <= here_m - DILATION_REACH_M).count();
            to += along_m[to..line.len() - 1]
                .iter()
                .take_while(|&&m| m < here_m + DILATION_REACH_M)
                .count();
            values
                .push((along_m[to] - along_m[from]) / track.space.distance_m(line[from], line[to]));
        }
    }
    values
}
