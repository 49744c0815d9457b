//! Refuses work that will not fit in memory, since running out of it ends the whole program.
//!
//! Only Linux says how much there is; elsewhere all work is tried.

use std::fs::read_to_string;

/// Less than this is not worth asking the system about.
const TRIFLE_BYTES: u64 = 16 << 20;

/// `Err` says how much is needed, and how much there is.
pub(crate) fn check(needed_bytes: u64) -> Result<(), String> {
    match (needed_bytes > TRIFLE_BYTES).then(available_bytes).flatten() {
        Some(available) if available < needed_bytes => Err(format!(
            "there is not enough memory: it needs at least {} MiB more, and {} MiB are free; \
             close other files or programs, or divide it into shorter periods",
            needed_bytes >> 20,
            available >> 20
        )),
        _ => Ok(()),
    }
}

/// The first number after `key` at the start of a line.
fn number_in(path: &str, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// The least of what the machine, the process's own limits and its control groups leave.
fn available_bytes() -> Option<u64> {
    let kibibytes = |path, key| number_in(path, key).map(|number| number << 10);
    let swap = kibibytes("/proc/meminfo", "SwapFree:").unwrap_or(0);
    let machine = kibibytes("/proc/meminfo", "MemAvailable:").map(|free| free + swap);
    let own =
        [("Max address space", "VmSize:"), ("Max data size", "VmData:")].map(|(limit, used)| {
            Some(
                number_in("/proc/self/limits", limit)?
                    .saturating_sub(kibibytes("/proc/self/status", used)?),
            )
        });
    machine.into_iter().chain(own.into_iter().flatten()).chain(left_in_groups()).min()
}

/// Files in the cache count as used there, but give way, so only the programs' own memory is taken off.
fn left_in_groups() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let own = std::path::Path::new(groups.lines().find_map(|line| line.strip_prefix("0::"))?);
    let left = |group: &std::path::Path| {
        let file = |name: &str| format!("/sys/fs/cgroup{}/{name}", group.display());
        Some(
            number_in(&file("memory.max"), "")?
                .saturating_sub(number_in(&file("memory.stat"), "anon ")?),
        )
    };
    own.ancestors().filter_map(left).min()
}
