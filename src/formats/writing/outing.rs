//! A line as FIT and TCX want it: samples in time order, each with its distance, and laps.

use crate::track::{
    Field, Lap, LapKind, Line, Moment, Period, Sample, Timeline, Total, Totals, Track,
};

pub(crate) const UNNAMED_COURSE: &str = "Course";

pub(crate) struct Outing<'a> {
    pub line: &'a Line,
    pub records: Vec<Record>,
    /// At least one, in the order of their starts.
    pub laps: Vec<OutingLap>,
    pub totals: Totals,
    /// Otherwise it is a course.
    pub is_activity: bool,
}

pub(crate) struct OutingLap {
    pub totals: Totals,
    pub is_rest: bool,
}

pub(crate) struct Record {
    pub sample: Sample,
    pub follows_gap: bool,
}

/// Whether the line is written as an activity, unless a course is asked for.
pub(crate) fn is_timed(track: &Track, line: usize) -> bool {
    let Line { is_route, is_course, .. } = track.lines[line];
    !is_route && !is_course && track.points_of_line(line).any(|at| track.time(at).is_some())
}

/// Every line that has a sample.
pub(crate) fn outings(track: &Track, as_course: bool) -> Vec<Outing<'_>> {
    let mut outings = Vec::new();
    for (index, line) in track.lines.iter().enumerate() {
        let has_unplaced = track.unplaced.iter().any(|unplaced| unplaced.line == index);
        let is_recording = is_timed(track, index) || (has_unplaced && !line.is_course);
        let outing = Outing::new(track, index, is_recording && !as_course);
        if !outing.records.is_empty() {
            outings.push(outing);
        }
    }
    outings
}

/// Over the time in which the timer ran.
pub(crate) fn mean_speed_m_per_s(totals: &Totals) -> Option<f64> {
    let timer_s = totals[Total::Timer].filter(|&seconds| seconds > 0.0)?;
    Some(totals[Total::Distance]? / timer_s)
}

impl<'a> Outing<'a> {
    fn new(track: &'a Track, index: usize, is_activity: bool) -> Self {
        // A course takes none of the stored totals.
        let stored = |kind| -> Vec<&Lap> {
            if is_activity { track.laps_of(index, kind).collect() } else { Vec::new() }
        };
        let stored_laps = stored(LapKind::Lap);
        // Only a file with laps is sure to hold its distances and speeds in metres.
        let has_own_distances = !stored_laps.is_empty() && track.has(Field::Odometer);
        let timeline = Timeline::of(track, index);
        let records = records(track, &timeline, is_activity, has_own_distances);
        let measures = Measures { timeline: &timeline, records: &records, has_own_distances };

        let mut laps = Vec::new();
        for lap in stored_laps {
            if lap.totals[Total::Start].is_some() {
                laps.push(OutingLap {
                    totals: measures.completed(lap.totals),
                    is_rest: lap.is_rest,
                });
            }
        }
        laps.sort_by(|a, b| a.totals.period().from_s.total_cmp(&b.totals.period().from_s));
        let totals = match stored(LapKind::Session).first() {
            Some(session) => measures.completed(session.totals),
            None => measures.completed(sums(&laps)),
        };
        if laps.is_empty() {
            laps.push(OutingLap { totals, is_rest: false });
        }
        Self { line: &track.lines[index], records, laps, totals, is_activity }
    }

    /// Each lap with its records. A record at the very start of a lap belongs to it.
    pub(crate) fn records_by_lap(&self) -> Vec<(&OutingLap, &[Record])> {
        let mut by_lap = Vec::new();
        let mut rest = self.records.as_slice();
        for (nth, lap) in self.laps.iter().enumerate() {
            let next_s = self.laps.get(nth + 1).and_then(|next| next.totals[Total::Start]);
            let is_later = |record: &Record| next_s.is_some() && record.time() >= next_s;
            let (own, later) = rest.split_at(rest.iter().position(is_later).unwrap_or(rest.len()));
            by_lap.push((lap, own));
            rest = later;
        }
        by_lap
    }
}

impl Record {
    pub(crate) fn time(&self) -> Option<f64> {
        self.sample.get(Field::Time)
    }
}

fn records(
    track: &Track,
    timeline: &Timeline,
    is_activity: bool,
    has_own_distances: bool,
) -> Vec<Record> {
    let first_time = timeline.moments.iter().map(|&(time, _)| time).find(|time| time.is_finite());
    let mut records = Vec::new();
    let mut along_m = 0.0;
    let mut has_begun = false;
    for &(time, moment) in &timeline.moments {
        let mut sample = timeline.sample(moment);
        let mut follows_gap = false;
        match moment {
            Moment::Point(index) if track.segment_of(index).points.start == index => {
                follows_gap = has_begun;
                has_begun = true;
            }
            Moment::Point(index) => {
                along_m += track.space.distance_m(track.positions[index - 1], sample.position);
            }
            Moment::Unplaced(_) if !is_activity => continue,
            Moment::Unplaced(_) => {}
        }
        // A point without a time takes that of the one before it.
        let near = if time.is_finite() { Some(time) } else { first_time };
        sample.set(Field::Time, sample.get(Field::Time).or(near));
        if !has_own_distances {
            sample.set(Field::Odometer, Some(along_m));
            sample.set(Field::Speed, None);
        }
        if !is_activity {
            for sensor in Field::SENSORS {
                sample.set(sensor, None);
            }
        }
        records.push(Record { sample, follows_gap });
    }
    records
}

/// Works out the totals that the device did not store.
struct Measures<'a> {
    timeline: &'a Timeline<'a>,
    records: &'a [Record],
    has_own_distances: bool,
}

impl Measures<'_> {
    fn completed(&self, stored: Totals) -> Totals {
        let mut totals = stored.or(self.measured(stored.period()));
        totals[Total::MeanSpeed] = totals[Total::MeanSpeed].or(mean_speed_m_per_s(&totals));
        totals
    }

    fn measured(&self, period: Period) -> Totals {
        let steps = self.steps_in(period);
        let mut totals = self.timeline.totals(period);
        if !self.has_own_distances {
            totals[Total::Distance] = Some(distance_m(steps).unwrap_or(0.0));
        }
        let gaps = steps.windows(2).filter_map(|pair| gap_s(&pair[0], &pair[1], period));
        let gaps_s: f64 = gaps.sum();
        totals[Total::Timer] = totals[Total::Elapsed].map(|elapsed_s| elapsed_s - gaps_s);
        totals
    }

    /// The records in a period, and the one before them if the period starts between two.
    fn steps_in(&self, period: Period) -> &[Record] {
        let end = self.count_up_to(period.until_s);
        let start = self.count_up_to(period.from_s).saturating_sub(1);
        &self.records[start.min(end)..end]
    }

    fn count_up_to(&self, limit_s: f64) -> usize {
        self.records.partition_point(|record| match record.time() {
            Some(time) => time <= limit_s,
            // A line without times is only ever measured over all of time.
            None => limit_s > 0.0,
        })
    }
}

fn distance_m(steps: &[Record]) -> Option<f64> {
    let first_m = steps.first()?.sample.get(Field::Odometer)?;
    let last_m = steps.last()?.sample.get(Field::Odometer)?;
    Some(last_m - first_m)
}

/// The length of the gap between two records, if there is one that starts within the period.
fn gap_s(before: &Record, after: &Record, period: Period) -> Option<f64> {
    let from_s = before.time()?;
    let until_s = after.time()?;
    (after.follows_gap && from_s >= period.from_s).then_some((until_s - from_s).max(0.0))
}

fn sums(laps: &[OutingLap]) -> Totals {
    let mut sums = Totals::default();
    for total in [Total::Timer, Total::Distance, Total::Calories] {
        sums[total] = laps.iter().filter_map(|lap| lap.totals[total]).reduce(|a, b| a + b);
    }
    sums[Total::Start] = laps.first().and_then(|lap| lap.totals[Total::Start]);
    let end = laps.iter().filter_map(|lap| lap.totals.end()).reduce(f64::max);
    sums[Total::Elapsed] = end.zip(sums[Total::Start]).map(|(end, start)| end - start);
    sums
}
