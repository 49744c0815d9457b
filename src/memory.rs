//! Refuses work that will not fit in memory, since running out of it ends the whole program.
//!
//! Only Linux says how much there is; elsewhere all work is tried.

use std::fs::read_to_string;
use std::path::Path;

/// Less than this is not worth asking the system about.
const TRIFLE_BYTES: u64 = 16 << 20;

/// `Err` says how much is needed, and how much there is.
pub(crate) fn check(needed_bytes: u64) -> Result<(), String> {
    if needed_bytes <= TRIFLE_BYTES {
        return Ok(());
    }
    match available_bytes() {
        Some(available) if available < needed_bytes => Err(format!(
            "there is not enough memory: it needs at least {} MiB more, and {} MiB are free; \
             close other files or programs, or divide it into shorter periods",
            needed_bytes >> 20,
            available >> 20
        )),
        _ => Ok(()),
    }
}

/// The least of what the machine, the process's own limits and its control groups leave.
fn available_bytes() -> Option<u64> {
    let amounts = [
        left_on_machine(),
        left_under_limit("Max address space", "VmSize:"),
        left_under_limit("Max data size", "VmData:"),
        left_in_groups(),
    ];
    amounts.into_iter().flatten().min()
}

fn left_on_machine() -> Option<u64> {
    let swap_kib = number_in("/proc/meminfo", "SwapFree:").unwrap_or(0);
    Some((number_in("/proc/meminfo", "MemAvailable:")? + swap_kib) << 10)
}

fn left_under_limit(limit_key: &str, used_key: &str) -> Option<u64> {
    let limit = number_in("/proc/self/limits", limit_key)?;
    let used_kib = number_in("/proc/self/status", used_key)?;
    Some(limit.saturating_sub(used_kib << 10))
}

fn left_in_groups() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new(groups.lines().find_map(|line| line.strip_prefix("0::"))?);
    own.ancestors().filter_map(left_in_group).min()
}

/// Cached files count as used there, but give way, so only the programs' own memory is taken off.
fn left_in_group(group: &Path) -> Option<u64> {
    let folder = format!("/sys/fs/cgroup{}", group.display());
    let limit = number_in(&format!("{folder}/memory.max"), "")?;
    let used = number_in(&format!("{folder}/memory.stat"), "anon ")?;
    Some(limit.saturating_sub(used))
}

/// The first number after `key` at the start of a line.
fn number_in(path: &str, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}
