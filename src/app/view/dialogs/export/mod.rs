//! Asks where and how to export one document or all of them.

mod destination;
mod form;
mod replace;
mod samples;

pub(super) use form::ExportForm;
