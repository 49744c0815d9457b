//! Each edit, from the pointer or the keys to the exported file.

use super::*;
use crate::formats::tests::fit::run_with_laps;
use crate::track::{LapKind, Space};

impl Window {
    /// 600 m north in two laps, of 201 points.
    fn run() -> Self {
        Self::with_bytes(&[("run.fit", &run_with_laps(true))])
    }

    fn keys(&mut self, keys: &[Key]) -> &mut Self {
        keys.iter().fold(self, |window, &key| window.press(Modifiers::NONE, key))
    }

    fn export(&mut self, name: &str) -> Track {
        self.click("Export…").click("Export").exported(name)
    }
}

fn laps(track: &Track) -> usize {
    track.laps_of(0, LapKind::Lap).count()
}

#[test]
fn a_handle_trims_and_fit_goes_back_as_fit() {
    let mut window = Window::run();
    let chart = window.harness.get_by_label("Profile plot").rect();
    window.drag(
        chart.right_center() - vec2(0.012 * chart.width(), 0.0),
        chart.center() - vec2(0.1 * chart.width(), 0.0),
    );
    let export = window.export("run.clean.fit");
    assert!(
        (78..84).contains(&export.point_count()) && laps(&export) == 1,
        "{}",
        export.point_count()
    );
    assert!(!window.click("Undo").work().is_touched());
}

#[test]
fn a_drag_to_the_charts_end_and_delete_remove_that_end() {
    let mut window = Window::run();
    window.select(0.75, 0.999).keys(&[Key::Delete]);
    assert!((window.export("run.clean.fit").length_m() - 450.0).abs() < 10.0);
}

#[test]
fn a_place_is_hidden_by_right_click_and_in_later_files_on_request() {
    let mut window = Window::with_bytes(&[("run.fit", &run_with_laps(true))]);
    let plot = window.harness.get_by_label("Track plot").rect();
    let pos = plot.center_bottom() - vec2(0.0, 60.0);
    let button = |pressed| Event::PointerButton {
        pos,
        button: PointerButton::Secondary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    window.send(Event::PointerMoved(pos));
    window.harness.event(button(true));
    window.send(button(false)).click("Hide this place").click("Edits").click("In later files too");
    let is_hidden = |track: &Track| {
        track.positions.iter().all(|&at| Space::Earth.distance_m(at, [11.7, 45.3]) > 190.0)
    };
    let export = window.export("run.clean.fit");
    assert!(is_hidden(&export) && export.point_count() > 50 && laps(&export) == 2);
    window.send(Event::Paste("lat,lon\n45.3,11.7\n45.31,11.7\n45.32,11.7\n".into()));
    assert_eq!(window.app().documents[1].cleaned.current().unwrap().version.track.point_count(), 2);
}

#[test]
fn a_file_is_split_by_keyboard_and_its_parts_are_joined() {
    let mut window = Window::run();
    window.keys(&[Key::ArrowRight, Key::PageDown, Key::PageDown, Key::PageDown, Key::S]);
    assert_eq!(window.export("run-1.clean.fit").point_count(), 150);
    window.click("Close run.fit");
    for name in ["run-2.clean.fit", "run-1.clean.fit"] {
        let path = window.folder.path().join(name);
        window
            .press(Modifiers::COMMAND, Key::L)
            .send(Event::Text(path.to_string_lossy().into()))
            .click("Open");
    }
    let joined = window
        .press(Modifiers::COMMAND, Key::J)
        .click("Join")
        .export("run-2.clean-joined.clean.fit");
    assert_eq!((joined.point_count(), joined.lines.len(), laps(&joined)), (201, 1, 3));
    assert!(joined.positions.is_sorted_by(|a, b| a[1] <= b[1]));
}

#[test]
fn a_track_becomes_a_thin_named_course_in_the_other_direction() {
    let mut window = Window::sample();
    window.keys(&[Key::R, Key::Num4]).click("Name of the track").press(Modifiers::COMMAND, Key::A);
    window.send(Event::Text("Back".into())).click("Export…").click("Thin to at most");
    assert!(window.shows("strays "));
    window.harness.get_by_role_and_label(Role::ComboBox, "Format").click();
    window.settle();
    let course =
        window.click("FIT").click("As a course").click("Export").exported("hike.clean.fit");
    assert!(
        (490..=500).contains(&course.point_count())
            && course.lines[0].label.name.as_deref() == Some("Back")
    );
    let end = window.work().track.positions[window.work().track.point_count() - 1];
    assert!(
        Space::Earth.distance_m(course.positions[0], end) < 10.0 && course.time(0) < course.time(1)
    );
}

#[test]
fn wrong_dates_are_mended_with_one_click_and_a_waypoint_can_go() {
    let text = "<gpx><metadata><time>2025-05-01T12:00:00Z</time></metadata><wpt lat=\"1\" lon=\"2\"/><trk><trkseg>\
        <trkpt lat=\"1\" lon=\"2\"><time>2005-09-15T10:00:00Z</time></trkpt></trkseg></trk></gpx>";
    let mut window = Window::with(&[("old.gpx", text)]);
    assert!(!window.click("Shift the dates by +7168d").shows("rollover"));
    let export = window.click("Edits").click("Remove waypoint 1").export("old.clean.gpx");
    assert_eq!(
        (export.time(0).map(crate::track::time::date).unwrap(), export.waypoints.len()),
        ("2025-05-01".into(), 0)
    );
}

#[test]
fn the_selected_point_can_be_dragged() {
    let mut window = Window::with(&[("line.csv", "lat,lon\n47,8\n47.001,8\n47.002,8\n")]);
    let middle = window.click("Track plot").harness.get_by_label("Track plot").rect().center();
    let moved = window.drag(middle, middle + vec2(60.0, 0.0)).export("line.clean.gpx").positions;
    assert!(
        moved[0] == [8.0, 47.0] && moved[1][0] > 8.0002 && (moved[1][1] - 47.001).abs() < 1e-5,
        "{moved:?}"
    );
}

#[test]
fn work_comes_back_with_the_file_until_it_is_discarded() {
    let mut window = Window::sample();
    let untouched_m = window.length_m();
    window.harness.get_by_label_contains("suggestion").click();
    window.settle();
    window.harness.get_by_label_contains("Accept").click();
    window.settle();
    let changed_m = window.click("Strong").length_m();
    assert_eq!(window.click("Close hike.gpx").click("hike.gpx").length_m(), changed_m);
    assert!(changed_m < untouched_m - 200.0 && window.shows("earlier changes"));
    window.click("Edits").click("Discard all changes");
    assert_eq!(window.click("Close hike.gpx").click("hike.gpx").length_m(), untouched_m);
}
