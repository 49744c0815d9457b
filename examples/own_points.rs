//! Cleans points that a program already holds, and says what was wrong with them.

use std::time::{Duration, SystemTime};

use trackstill::{Control, KeepSamples, Point, Preset, Settings, Track};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let start = SystemTime::now();
    let walk = (0..60).map(|second: u32| {
        let longitude = if second == 30 { 8.51 } else { 8.5 };
        let mut point = Point::new(longitude, 47.3 + 1e-5 * f64::from(second));
        point.time = Some(start + Duration::from_secs(second.into()));
        point
    });
    let track = Track::from_segments([walk])?;

    let settings = Settings::from(Preset::Auto).with_alpha(3.0)?;
    let cleaning = trackstill::clean(&track, &settings, &Control::default())?;
    for cut in &cleaning.cuts {
        let percent = 100.0 * cut.confidence();
        println!("points {:?}, {percent:.0} % sure: {}", cut.points(), cut.reason());
        println!("  now {:?}", cut.replacement(&track));
    }

    let cleaned = cleaning.cleaned_keeping(&track, KeepSamples::All);
    println!("point 30 is now {:?}", cleaned.point(30));
    let lines = geo::MultiLineString::from(&cleaned);
    println!("{} line of {:.0} m", lines.iter().count(), cleaned.length_m());
    Ok(())
}
