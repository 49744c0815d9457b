//! A line as FIT and TCX want it: samples in time order, each with its distance, and laps.

use crate::track::{Field, LapKind, Line, Moment, Period, Sample, Timeline, Total, Totals, Track};

pub(super) struct Outing<'a> {
    pub line: &'a Line,
    pub records: Vec<Record>,
    /// At least one, each with its start and whether it is a rest.
    pub laps: Vec<(Totals, bool)>,
    pub totals: Totals,
    /// Otherwise it is a course.
    pub is_activity: bool,
}

pub(super) struct Record {
    pub sample: Sample,
    pub follows_gap: bool,
}

/// Whether the line is written as an activity, unless a course is asked for.
pub(super) fn is_timed(track: &Track, line: usize) -> bool {
    let Line { is_route, is_course, .. } = track.lines[line];
    !is_route && !is_course && track.points_of_line(line).any(|at| track.time(at).is_some())
}

/// Every line that has a sample.
pub(super) fn outings(track: &Track, as_course: bool) -> Vec<Outing<'_>> {
    let outing = |index: usize| {
        let has_unplaced = track.unplaced.iter().any(|unplaced| unplaced.line == index);
        Outing::new(
            track,
            index,
            !as_course
                && (is_timed(track, index) || (has_unplaced && !track.lines[index].is_course)),
        )
    };
    (0..track.lines.len()).map(outing).filter(|outing| !outing.records.is_empty()).collect()
}

impl<'a> Outing<'a> {
    fn new(track: &'a Track, index: usize, is_activity: bool) -> Self {
        let timeline = Timeline::of(track, index);
        let stored = |kind| track.laps_of(index, kind).filter(move |_| is_activity);
        // Only a file with laps is sure to hold its distances and speeds in metres.
        let has_own_distances = stored(LapKind::Lap).next().is_some() && track.has(Field::Odometer);
        let records = records(track, &timeline, is_activity, has_own_distances);
        let measured = |period: Period| {
            let mut totals = timeline.totals(period);
            if !has_own_distances {
                totals[Total::Distance] = Some(distance_in(&records, period));
            }
            totals[Total::Timer] =
                totals[Total::Elapsed].map(|all| all - gaps_in(&records, period));
            totals
        };
        let completed = |stored: Totals| {
            let mut totals = stored.or(measured(stored.period()));
            let speed = totals[Total::Distance].zip(totals[Total::Timer].filter(|&s| s > 0.0));
            totals[Total::MeanSpeed] = totals[Total::MeanSpeed].or(speed.map(|(m, s)| m / s));
            totals
        };
        let laps = stored(LapKind::Lap).filter(|lap| lap.totals[Total::Start].is_some());
        let mut laps: Vec<_> = laps.map(|lap| (completed(lap.totals), lap.is_rest)).collect();
        laps.sort_by(|a, b| a.0.period().from_s.total_cmp(&b.0.period().from_s));
        let session = stored(LapKind::Session).next().map_or_else(|| sums(&laps), |s| s.totals);
        let totals = completed(session);
        if laps.is_empty() {
            laps.push((totals, false));
        }
        Self { line: &track.lines[index], records, laps, totals, is_activity }
    }

    /// Each lap with its records. A record at the very start of a lap belongs to it.
    pub(super) fn records_by_lap(&self) -> impl Iterator<Item = (&(Totals, bool), &[Record])> {
        let mut rest = self.records.as_slice();
        self.laps.iter().enumerate().map(move |(nth, lap)| {
            let next_s = self.laps.get(nth + 1).and_then(|next| next.0[Total::Start]);
            let is_later = |record: &Record| next_s.is_some() && record.time() >= next_s;
            let own;
            (own, rest) = rest.split_at(rest.iter().position(is_later).unwrap_or(rest.len()));
            (lap, own)
        })
    }
}

impl Record {
    pub(super) fn time(&self) -> Option<f64> {
        self.sample.get(Field::Time)
    }
}

fn records(
    track: &Track,
    timeline: &Timeline,
    is_activity: bool,
    has_own_distances: bool,
) -> Vec<Record> {
    let first_time = timeline.moments.iter().map(|moment| moment.0).find(|time| time.is_finite());
    let (mut records, mut along_m, mut has_begun) = (Vec::new(), 0.0, false);
    for &(time, moment) in &timeline.moments {
        let (mut sample, mut follows_gap) = (timeline.sample(moment), false);
        match moment {
            Moment::Point(index) if track.segment_of(index).points.start == index => {
                follows_gap = std::mem::replace(&mut has_begun, true);
            }
            Moment::Point(index) => {
                along_m += track.space.distance_m(track.positions[index - 1], sample.position);
            }
            Moment::Unplaced(_) if !is_activity => continue,
            Moment::Unplaced(_) => {}
        }
        // A point without a time takes that of the one before it.
        let near = Some(time).filter(|time| time.is_finite()).or(first_time);
        sample.set(Field::Time, sample.get(Field::Time).or(near));
        if !has_own_distances {
            sample.set(Field::Odometer, Some(along_m));
            sample.set(Field::Speed, None);
        }
        for sensor in Field::SENSORS.into_iter().filter(|_| !is_activity) {
            sample.set(sensor, None);
        }
        records.push(Record { sample, follows_gap });
    }
    records
}

/// The records in a period, and the one before them if the period starts between two.
fn steps_in(records: &[Record], period: Period) -> &[Record] {
    let up_to = |limit: f64| {
        records.partition_point(|record| record.time().map_or(limit > 0.0, |time| time <= limit))
    };
    let end = up_to(period.until_s);
    &records[up_to(period.from_s).saturating_sub(1).min(end)..end]
}

fn distance_in(records: &[Record], period: Period) -> f64 {
    let steps = steps_in(records, period);
    let reading = |record: Option<&Record>| record?.sample.get(Field::Odometer);
    reading(steps.last()).zip(reading(steps.first())).map_or(0.0, |(last, first)| last - first)
}

fn gaps_in(records: &[Record], period: Period) -> f64 {
    let gap_s = |pair: &[Record]| {
        let from = pair[0].time().filter(|&from| pair[1].follows_gap && from >= period.from_s)?;
        Some((pair[1].time()? - from).max(0.0))
    };
    steps_in(records, period).windows(2).filter_map(gap_s).sum()
}

fn sums(laps: &[(Totals, bool)]) -> Totals {
    let mut sums = Totals::default();
    for total in [Total::Timer, Total::Distance, Total::Calories] {
        sums[total] = laps.iter().filter_map(|lap| lap.0[total]).reduce(|a, b| a + b);
    }
    sums[Total::Start] = laps.first().and_then(|lap| lap.0[Total::Start]);
    let end = laps.iter().filter_map(|lap| lap.0.end()).reduce(f64::max);
    sums[Total::Elapsed] = end.zip(sums[Total::Start]).map(|(end, start)| end - start);
    sums
}
