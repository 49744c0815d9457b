//! The threads that fetch and decode tiles. They sleep while nothing is wanted.

use std::collections::HashSet;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Condvar, Mutex};

use eframe::egui::{ColorImage, Context};

use super::grid::TileId;
use super::{About, Source};

/// Few connections, as shared tile servers ask.
const THREADS: usize = 2;
const MAX_TILE_PIXELS: u32 = 2048;

pub(super) enum Message {
    Opened(Result<About, String>),
    Tile(TileId, Result<Option<ColorImage>, String>),
}

#[derive(Default)]
struct Queue {
    wanted: Vec<TileId>,
    /// Being fetched, or fetched and not yet collected.
    taken: HashSet<TileId>,
    is_closed: bool,
}

type Shared = Arc<(Mutex<Queue>, Condvar)>;

pub(super) struct Workers {
    shared: Shared,
    messages: Receiver<Message>,
}

impl Workers {
    pub(super) fn start(
        ctx: &Context,
        open: impl FnOnce() -> Result<Box<dyn Source>, String> + Send + 'static,
    ) -> Self {
        let (shared, (sender, messages)) = (Shared::default(), channel());
        let (ctx, queue) = (ctx.clone(), Arc::clone(&shared));
        std::thread::spawn(move || {
            let source = open();
            let about = source.as_ref().map(|source| source.about()).map_err(Clone::clone);
            let is_awaited = sender.send(Message::Opened(about)).is_ok();
            ctx.request_repaint();
            let Some(source) = source.ok().filter(|_| is_awaited) else { return };
            std::thread::scope(|scope| {
                for _ in 0..THREADS {
                    scope.spawn(|| serve(&*source, &queue, &sender, &ctx));
                }
            });
        });
        Self { shared, messages }
    }

    /// Replaces the queue, so that tiles which have scrolled out of view are never fetched.
    pub(super) fn want(&self, mut tiles: Vec<TileId>) {
        self.change(|queue| {
            tiles.retain(|tile| !queue.taken.contains(tile));
            queue.wanted = tiles;
        });
    }

    pub(super) fn messages(&self) -> Vec<Message> {
        let messages: Vec<_> = self.messages.try_iter().collect();
        for message in &messages {
            if let Message::Tile(tile, _) = message {
                self.change(|queue| queue.taken.retain(|taken| taken != tile));
            }
        }
        messages
    }

    fn change(&self, change: impl FnOnce(&mut Queue)) {
        if let Ok(mut queue) = self.shared.0.lock() {
            change(&mut queue);
            self.shared.1.notify_all();
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.change(|queue| (queue.is_closed, queue.wanted) = (true, Vec::new()));
    }
}

fn serve(
    source: &dyn Source,
    (queue, changed): &(Mutex<Queue>, Condvar),
    sender: &Sender<Message>,
    ctx: &Context,
) {
    let next = || {
        let mut queue =
            changed.wait_while(queue.lock().ok()?, |q| q.wanted.is_empty() && !q.is_closed).ok()?;
        let tile = queue.wanted.pop()?;
        queue.wanted.retain(|other| *other != tile);
        queue.taken.insert(tile);
        Some(tile)
    };
    while let Some(tile) = next() {
        let image = source.fetch(tile).and_then(|bytes| bytes.as_deref().map(decode).transpose());
        if sender.send(Message::Tile(tile, image)).is_ok() {
            ctx.request_repaint();
        }
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<ColorImage, String> {
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) =
        (Some(MAX_TILE_PIXELS), Some(MAX_TILE_PIXELS));
    let decoded = image::ImageReader::new(std::io::Cursor::new(bytes))
        .with_guessed_format()
        .ok()
        .and_then(|mut reader| {
            reader.limits(limits);
            reader.decode().ok()
        });
    let pixels =
        decoded.ok_or("a tile is not a PNG, JPEG or WebP image of a usable size")?.into_rgba8();
    Ok(ColorImage::from_rgba_unmultiplied(
        [pixels.width() as usize, pixels.height() as usize],
        &pixels,
    ))
}
