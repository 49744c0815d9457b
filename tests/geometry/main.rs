//! The geometry against brute force, on seeded random input.

#[cfg(test)]
mod curves;
#[cfg(test)]
mod decompositions;
#[cfg(test)]
mod inputs;
#[cfg(test)]
mod ratios;
