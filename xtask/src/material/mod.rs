//! Real movement and real noise, taken from public recordings without the cleaner's help.

mod movement;
mod residual;
mod rests;
mod second;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use crate::sources::{self, Role, Source, Use};
pub(crate) use second::{Second, Stretch, interpolated};

/// The stretches of one source.
pub(crate) struct Shelf {
    pub role: Role,
    pub stretches: Vec<Stretch>,
}

pub(crate) struct Material {
    pub shelves: Vec<Shelf>,
}

impl Material {
    pub(crate) fn gather(clones: &Path, used: Use) -> Result<Self> {
        let sources = sources::listed(used)?;
        let is_missing = |source: &&Source| !source.folder(clones).exists();
        let missing: BTreeSet<_> =
            sources.iter().filter(is_missing).map(|s| s.repository).collect();
        ensure!(missing.is_empty(), "missing in {}: {missing:?}", clones.display());
        let mut shelves = Vec::new();
        for source in &sources {
            let paths = source.paths(clones)?.into_par_iter();
            let found = paths.map(|path| stretches(source, clones, &path));
            let stretches = found.collect::<Result<Vec<_>>>()?.concat();
            let hours = stretches.iter().map(Vec::len).sum::<usize>() as f64 / 3600.0;
            let (role, count) = (source.role, stretches.len());
            eprintln!("{role:?} from {}: {count} stretches, {hours:.1} h", source.repository);
            if count > 0 {
                shelves.push(Shelf { role, stretches });
            }
        }
        Ok(Self { shelves })
    }

    /// A stretch in one of these roles. Large sources are drawn more often, but not in proportion.
    pub(crate) fn draw(&self, roles: &[Role], rng: &mut fastrand::Rng) -> Option<&Stretch> {
        let shelves = || self.shelves.iter().filter(|shelf| roles.contains(&shelf.role));
        let share = |shelf: &Shelf| (shelf.stretches.len() as f64).powf(0.3);
        let mut left = rng.f64() * shelves().map(share).sum::<f64>();
        let shelf = shelves().find(|shelf| {
            left -= share(shelf);
            left <= 0.0
        })?;
        rng.choice(&shelf.stretches)
    }
}

fn stretches(source: &Source, clones: &Path, path: &str) -> Result<Vec<Stretch>> {
    let Some(track) = source.track(clones, path)? else { return Ok(Vec::new()) };
    if source.role == Role::Residual {
        let reference = source.bytes(clones, &path.replace("fixes/", "ground-truth/"))?;
        return Ok(vec![residual::of(&track, &reference)?]);
    }
    let readings = second::readings(&track);
    Ok(match source.role {
        Role::Travel | Role::Play | Role::Flight => movement::of(&readings, source.role),
        Role::Rests | Role::Indoors => rests::of(&readings, source.role),
        Role::Still | Role::Residual => vec![rests::centred(&readings)],
    })
}
