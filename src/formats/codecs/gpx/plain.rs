//! Writes GPX with no extensions, by way of the `gpx` crate.

use std::io::Write;

use crate::formats::Fault;
use crate::track::Track;

pub(crate) fn write_plain(track: &Track, out: &mut dyn Write) -> Result<(), Fault> {
    let mut document = gpx::Gpx::from(track);
    if document.routes.is_empty() || document.tracks.is_empty() {
        return gpx::write(&document, out).map_err(|error| match error {
            gpx::errors::GpxError::XmlWriteError(cause) => Fault::new(cause),
            other => Fault::new(other),
        });
    }
    // The crate puts tracks before routes, against the schema, so they are written apart.
    let tracks = std::mem::take(&mut document.tracks);
    let head = to_text(&document)?;
    let tail = to_text(&gpx::Gpx { version: document.version, tracks, ..gpx::Gpx::default() })?;
    let after_root = tail.split_once("<trk>").map_or("", |(_, rest)| rest);
    Ok(write!(out, "{}  <trk>{after_root}", head.trim_end_matches("</gpx>"))?)
}

fn to_text(document: &gpx::Gpx) -> Result<String, Fault> {
    let mut bytes = Vec::new();
    gpx::write(document, &mut bytes).map_err(Fault::new)?;
    String::from_utf8(bytes).map_err(Fault::new)
}
