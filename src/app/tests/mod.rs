//! The window, driven by its labels with no display.

mod editing;
mod reading;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Role, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::map::tests::Server;
use super::model::command::Edit;
use super::model::preferences::{MapSource, Preferences, Theme};
use super::*;
use crate::{Control, Preset, ReadOptions, Track};

const SAMPLE: &str = include_str!("../../../assets/sample.gpx");
/// The sample's first spike, which is its only cut of this size.
const SPIKE: &str = "Spike at 10:14:38";

struct Window {
    harness: Harness<'static, Option<App>>,
    folder: tempfile::TempDir,
}

impl Window {
    /// `files` are written into a new folder, and all but the settings are opened.
    fn with(files: &[(&str, &str)]) -> Self {
        Self::with_bytes(&Vec::from_iter(files.iter().map(|file| (file.0, file.1.as_bytes()))))
    }

    fn with_bytes(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().to_owned();
        files.iter().for_each(|(name, text)| fs::write(root.join(name), text).unwrap());
        let tracks: Vec<_> = files
            .iter()
            .filter(|file| file.0 != "settings.json")
            .map(|file| root.join(file.0))
            .collect();
        let frame = move |ui: &mut Ui, app: &mut Option<App>| match app {
            Some(app) => app.show(ui),
            None => {
                let folders = Folders {
                    settings: Some(root.clone()),
                    work: Some(root.join("work")),
                    tile_cache: Some(root.join("tiles")),
                };
                let clock = Clock(jiff::tz::TimeZone::fixed(jiff::tz::offset(2)));
                *app = Some(App {
                    clock,
                    ..App::new(ui.ctx(), folders, Store::load(Some(root.clone())), tracks.clone())
                });
            }
        };
        let mut window = Self {
            harness: Harness::builder().with_size([1024.0, 800.0]).build_ui_state(frame, None),
            folder,
        };
        window.settle();
        window
    }

    fn sample() -> Self {
        Self::with(&[("hike.gpx", SAMPLE)])
    }

    fn app(&self) -> &App {
        self.harness.state().as_ref().unwrap()
    }

    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        self.harness.run_steps(3);
        while !is_done(self) {
            assert!(start.elapsed() < Duration::from_secs(120), "the window never got there");
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
        self.harness.run_steps(2);
    }

    fn settle(&mut self) {
        self.wait_until(|window| !window.app().is_busy());
    }

    fn click(&mut self, label: &str) -> &mut Self {
        self.harness.get_by_label(label).click();
        self.settle();
        self
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
        self
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.harness.event(event);
        self.settle();
        self
    }

    fn shows(&self, words: &str) -> bool {
        self.harness.query_all_by_label_contains(words).next().is_some()
    }

    fn work(&self) -> &model::work::Work {
        &self.app().documents[self.app().current].work
    }

    fn length_m(&self) -> f64 {
        self.app().documents[self.app().current]
            .cleaned
            .current()
            .unwrap()
            .version
            .statistics(self.work().focus)
            .length_m
    }

    /// Drags across the profile, between two shares of its width.
    fn select(&mut self, from: f32, to: f32) -> &mut Self {
        let rect = self.harness.get_by_label("Profile plot").rect();
        // Above the handles.
        let [from, to] = [from, to].map(|share| rect.left_top() + vec2(share * rect.width(), 20.0));
        self.drag(from, to)
    }

    fn drag(&mut self, from: egui::Pos2, to: egui::Pos2) -> &mut Self {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.send(Event::PointerMoved(from))
            .send(button(from, true))
            .send(Event::PointerMoved(to))
            .send(button(to, false))
    }

    fn exported(&self, name: &str) -> Track {
        open(&self.folder.path().join(name))
    }
}

fn open(path: &Path) -> Track {
    crate::open(path, &ReadOptions::default(), &Control::default()).unwrap().track
}

#[test]
fn open_change_a_setting_restore_a_cut_undo_and_export() {
    let mut window = Window::with(&[]);
    let path = window.folder.path().join("hike.gpx");
    fs::write(&path, SAMPLE).unwrap();
    window
        .press(Modifiers::COMMAND, Key::L)
        .send(Event::Text(path.to_string_lossy().into()))
        .click("Open");
    assert!(window.shows("3 spikes"));

    let auto_m = window.length_m();
    let route_m = window.click("Route").length_m();
    assert!(route_m < auto_m - 200.0);
    assert!(window.click(&format!("Cut: {SPIKE}")).length_m() > route_m + 200.0);
    assert!(window.shows("2 spikes"));
    assert_eq!(window.click("Undo").length_m(), route_m);

    window.click("Export…").click("Export");
    let original = open(&path);
    let expected = crate::clean(&original, &Preset::Route.into(), &Control::default())
        .unwrap()
        .cleaned(&original);
    assert_eq!(window.exported("hike.clean.gpx").positions, expected.positions);
    let export = fs::read_to_string(window.folder.path().join("hike.clean.gpx")).unwrap();
    assert!(export.contains("<gpxtpx:hr>") && window.shows("Exported"));
}

#[test]
fn decisions_made_by_keyboard_survive_new_settings_and_reach_the_export() {
    let mut window = Window::sample();
    let cleaned_m = window.length_m();
    while !window.shows("The position jumped") {
        window.press(Modifiers::NONE, Key::ArrowDown);
    }
    let restored_m = window.press(Modifiers::NONE, Key::Space).length_m();
    assert_eq!(window.press(Modifiers::COMMAND, Key::Z).length_m(), cleaned_m);
    assert_eq!(window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z).length_m(), restored_m);
    assert!(window.click("Strong").shows("2 spikes"));
    window.press(Modifiers::COMMAND, Key::S).press(Modifiers::NONE, Key::Enter);
    assert_eq!(window.exported("hike.clean.gpx").length_m(), window.length_m());
}

#[test]
fn a_dropped_file_opens_and_is_remembered() {
    #[derive(Debug)]
    struct Dropped(PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            fs::read(&self.0).map_err(|error| error.to_string())
        }
    }
    let mut window = Window::with(&[]);
    let path = window.folder.path().join("hike.gpx");
    fs::write(&path, SAMPLE).unwrap();
    window.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
    window.settle();
    assert!(window.shows("3 spikes"));
    assert!(window.click("Close hike.gpx").click("hike.gpx").shows("3 spikes"));
}

#[test]
fn a_suggestion_is_cut_with_one_click() {
    let mut window = Window::sample();
    let before_m = window.length_m();
    window.harness.get_by_label_contains("Cut: Detour? at 10:15").click();
    window.settle();
    assert!((250.0..350.0).contains(&(before_m - window.length_m())));
}

#[test]
fn a_range_can_be_measured_protected_cut_and_trimmed_to() {
    let mut window = Window::sample();
    let cleaned_m = window.length_m();
    assert!(window.select(0.3, 0.62).shows("· straight "));
    assert!(window.click("Protect").length_m() > cleaned_m + 1000.0);
    assert_eq!(window.click("Unprotect").length_m(), cleaned_m);
    assert!(
        window.click("Cut range").length_m() < cleaned_m - 300.0 && window.shows("1 manual cut")
    );
    window
        .click("Undo")
        .select(0.3, 0.62)
        .click("Trim before")
        .select(0.3, 0.62)
        .click("Trim after");
    window.click("Export…").click("Keep samples").click("Export");
    let share = window.exported("hike.clean.gpx").point_count() as f64
        / SAMPLE.matches("<trkpt").count() as f64;
    assert!((share - 0.32).abs() < 0.015, "{share}");
}

#[test]
fn the_export_says_beforehand_how_many_samples_would_go() {
    let mut window = Window::sample();
    assert!(!window.click("Export…").shows("will be deleted"));
    let note = window
        .click("Drop samples")
        .harness
        .get_by_label_contains("will be deleted")
        .value()
        .unwrap();
    window.click("Export");
    let export = fs::read_to_string(window.folder.path().join("hike.clean.gpx")).unwrap();
    let lost = SAMPLE.matches("<gpxtpx:hr>").count() - export.matches("<gpxtpx:hr>").count();
    assert!(lost > 400 && note.contains(&crate::words::count(lost, "sample")), "{lost}: {note}");
}

#[test]
fn a_single_point_can_be_deleted_from_a_pasted_polyline() {
    let mut window = Window::with(&[]);
    window.send(Event::Paste("_p~iF~ps|U_ulLnnqC_mqNvxq`@".into()));
    assert!(window.shows("Assumed precision 5"));
    window.click("Profile plot").click("Delete point");
    assert_eq!(
        window.app().documents[0].cleaned.current().unwrap().version.statistics(None).points,
        2
    );
}

#[test]
fn a_stale_result_is_never_shown_as_current() {
    let mut window = Window::sample();
    let app = window.harness.state_mut().as_mut().unwrap();
    app.apply(Edit::Preset(Preset::None).into());
    app.catch_up();
    let shown =
        app.documents[0].cleaned.current().map(|cleaned| cleaned.version.track.is_as_read());
    assert_ne!(shown, Some(false));
    window.settle();
    assert!(window.shows("Nothing removed"));
}

#[test]
fn nothing_is_replaced_or_lost_without_asking() {
    let mut window = Window::sample();
    let path = window.folder.path().join("hike.clean.gpx");
    fs::write(&path, "old").unwrap();
    // A file stands where the folder for saved work should be.
    fs::write(window.folder.path().join("work"), "").unwrap();
    assert!(window.click(&format!("Cut: {SPIKE}")).shows("cannot be saved"));
    window.press(Modifiers::COMMAND, Key::Q);
    assert!(window.shows("would be lost") && !window.app().may_quit);
    window.click("Export first").click("Export");
    assert!(
        window.shows("Replace 1 existing file?") && fs::read_to_string(&path).unwrap() == "old"
    );
    window.click("Replace").click("Close hike.gpx");
    assert!(window.app().documents.is_empty() && open(&path).point_count() > 1000);
}

#[test]
fn export_all_passes_over_a_bad_file_whose_error_is_shown() {
    let mut window = Window::with(&[
        ("a.gpx", SAMPLE),
        ("a.csv", "8.2,47.1\n8.3,47.2\n"),
        ("bad.gpx", "<gpx></trk>"),
    ]);
    window.wait_until(|window| {
        window.app().documents.iter().all(|document| document.loading.is_none())
    });
    assert!(window.shows("bad.gpx: line 1"));
    window.click("a.csv").click("Settings").click("Read as");
    window.harness.get_by_role_and_label(Role::ComboBox, "Coordinates").click();
    window.settle();
    window
        .click("Longitude first")
        .press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S)
        .click("Export");
    assert!(window.exported("a.clean.gpx").point_count() > 1000);
    assert_eq!(window.exported("a-2.clean.gpx").positions[0], [8.2, 47.1]);
}

#[test]
fn the_window_goes_to_sleep_when_nothing_happens() {
    let mut window = Window::sample();
    window
        .click("By speed")
        .click("Sort by Removed")
        .click("Elevation")
        .click("Edits")
        .click("Detours");
    assert!(window.harness.try_run().is_ok());
}

#[test]
fn no_tile_is_requested_until_the_map_is_turned_on_and_that_is_remembered() {
    let server = Server::serving_tiles();
    let settings = serde_json::json!({"version": 1, "map": {"source": "custom", "custom_address": server.address(), "custom_attribution": "© Test"}});
    let mut window =
        Window::with(&[("hike.gpx", SAMPLE), ("settings.json", &settings.to_string())]);
    assert_eq!(window.app().store.preferences.map.source, MapSource::Custom);
    assert!(
        window.click("Zoom in").app().tiles.attribution().is_none() && server.requests().is_empty()
    );
    window
        .click("Show map")
        .wait_until(|window| !server.requests().is_empty() && window.shows("© Test"));
    assert!(Store::load(Some(window.folder.path().into())).0.preferences.map.is_shown);
}

/// Every release must read this file, whole.
#[test]
fn settings_of_format_version_1_open() {
    let stored = r#"{"version":1,"cleaning":{"preset":"strong","alpha":3.0,"epsilon":0.2,"max_size_m":80.0,"distill":false,
        "shortcut":true,"clean_routes":true},"units":"imperial","theme":"dark","colouring":"dilation","profile":"heart_rate",
        "map":{"is_shown":false,"source":"mbtiles","custom_address":"a","custom_attribution":"b","mbtiles_path":"c"},
        "export":{"format":"geojson","keep_samples":true,"plain":true},"recent":["ride.gpx"]}"#;
    let window = Window::with(&[("settings.json", stored)]);
    let mut read = serde_json::to_value(&window.app().store.preferences).unwrap();
    read["version"] = 1.into();
    let mut expected: serde_json::Value = serde_json::from_str(stored).unwrap();
    // Keys that the file lacks take their defaults.
    expected["cleaning"]["smooth"] = true.into();
    expected["cleaning"]["elevation"] = true.into();
    expected["export"]["drop_samples"] = false.into();
    expected["hidden_places"] = serde_json::json!([]);
    expected["window_size"] = read["window_size"].clone();
    assert_eq!(read, expected);
    assert_eq!(window.app().store.preferences.theme, Theme::Dark);
}

#[test]
fn damaged_settings_fall_back_to_the_defaults_and_are_kept() {
    for stored in ["{\"version\":1,\"uni", "{\"version\":1,\"cleaning\":{\"alpha\":0.5}}"] {
        let window = Window::with(&[("settings.json", stored)]);
        assert!(
            window.shows("the defaults apply")
                && window.app().store.preferences.cleaning == Preferences::default().cleaning
        );
        assert_eq!(
            fs::read_to_string(window.folder.path().join("settings.json.bak")).unwrap(),
            stored
        );
    }
}
