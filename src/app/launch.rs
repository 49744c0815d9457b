//! Opens the native window, or says why it cannot.

use std::path::PathBuf;

use eframe::egui::ViewportBuilder;

use super::model::preferences::Store;
use super::{App, Folders};

const USUAL_SIZE: [f32; 2] = [1280.0, 820.0];
const LEAST_SIZE: [f32; 2] = [860.0, 580.0];

const ADVICE: &str = "\
The window needs a desktop session and OpenGL. On Debian or Ubuntu, install:
    libgl1 libegl1 libgl1-mesa-dri libxkbcommon-x11-0 libxcursor1 libxi6
Without a display, use 'trackstill clean FILE' or 'trackstill inspect FILE'.";

pub(crate) fn open_window(files: Vec<PathBuf>) -> Result<(), String> {
    let folders = Folders::of_user();
    let (store, complaint) = Store::load(folders.settings.clone());
    let size = store.preferences.window_size.unwrap_or(USUAL_SIZE);
    let mut viewport = ViewportBuilder::default()
        .with_app_id("trackstill")
        .with_inner_size([0, 1].map(|axis| size[axis].max(LEAST_SIZE[axis])))
        .with_clamp_size_to_monitor_size(true)
        .with_min_inner_size(LEAST_SIZE);
    viewport.icon = eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png"))
        .ok()
        .map(Into::into);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let mut has_opened = false;
    let run = std::panic::AssertUnwindSafe(|| {
        // The windowing libraries panic when a system library is missing. Until the window is
        // open, that is a missing package to be explained, not a crash.
        let usual_hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(|_| {}));
        let create = |creation: &eframe::CreationContext| {
            std::panic::set_hook(usual_hook);
            has_opened = true;
            Ok(Box::new(App::new(&creation.egui_ctx, folders, (store, complaint), files))
                as Box<dyn eframe::App>)
        };
        eframe::run_native("Trackstill", options, Box::new(create))
    });
    let cause = match std::panic::catch_unwind(run) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(panic) if has_opened => std::panic::resume_unwind(panic),
        Err(panic) => {
            panic.downcast_ref::<String>().cloned().unwrap_or("a system library is missing".into())
        }
    };
    // winit puts the place in its own source before the cause.
    let cause = cause
        .split_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(&*cause, |parts| parts.1);
    Err(format!("the window could not open: {cause}\n{ADVICE}"))
}
