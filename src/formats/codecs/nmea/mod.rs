//! NMEA 0183 logs: one point for each moment with a valid GGA, GNS, RMC or GLL sentence.

mod read;
mod sentence;

pub(crate) use read::read;
pub(crate) use sentence::is_nmea;
