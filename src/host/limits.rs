//! The memory that Linux's control groups leave to the process.
//!
//! Under such a limit (SLURM, Docker) an allocation succeeds, and the kernel kills the process when it touches the
//! pages. So the limit has to be read beforehand.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The first version of the interface writes about 2^63 for "no limit".
const UNLIMITED: u64 = 1 << 60;

/// The names that one version of the interface uses.
struct Version {
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` that count cached files, which the kernel drops before it kills.
    cache: [&'static str; 2],
}

const VERSION_1: Version = Version {
    mount: "sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file", "total_inactive_file"],
};

const VERSION_2: Version = Version {
    mount: "sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    cache: ["active_file", "inactive_file"],
};

/// A limit, and what is left of it, in bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    pub limit: u64,
    pub free: u64,
}

/// The tightest limit of the process's group and of the groups above it, if there is one.
pub fn room() -> Option<Room> {
    room_under(Path::new("/"))
}

/// The swap space that the machine has free, in bytes. A group that may swap can pass its limit by that much.
pub fn free_swap() -> u64 {
    let kilobytes = read_to_string("/proc/meminfo").ok().and_then(|text| figure(&text, "SwapFree:"));
    kilobytes.unwrap_or(0) * 1024
}

fn room_under(root: &Path) -> Option<Room> {
    let memberships = read_to_string(root.join("proc/self/cgroup")).ok()?;
    let rooms = memberships.lines().filter_map(memory_group).flat_map(|(version, group)| {
        // A container sees its own group at the mount, so the groups that it cannot see are skipped.
        let mount = root.join(version.mount);
        let folders: Vec<PathBuf> = group.ancestors().map(|group| mount.join(group)).collect();
        folders.into_iter().filter_map(move |folder| room_of_group(version, &folder))
    });
    rooms.min_by_key(|room| room.free)
}

/// The group in a line "number:controllers:path", if that line concerns memory.
fn memory_group(line: &str) -> Option<(&'static Version, &Path)> {
    let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
    let group = Path::new(path.trim_start_matches('/'));
    if controllers.is_empty() {
        return Some((&VERSION_2, group));
    }
    controllers.split(',').any(|name| name == "memory").then_some((&VERSION_1, group))
}

fn room_of_group(version: &Version, folder: &Path) -> Option<Room> {
    let number = |name: &str| read_to_string(folder.join(name)).ok()?.trim().parse::<u64>().ok();
    let limit = number(version.limit).filter(|&limit| limit < UNLIMITED)?;
    let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
    let cache: u64 = version.cache.iter().filter_map(|name| figure(&statistics, name)).sum();
    let used = number(version.usage).unwrap_or(0).saturating_sub(cache);
    Some(Room { limit, free: limit.saturating_sub(used) })
}

/// The number that follows a name at the start of a line.
fn figure(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        if words.next()? == name { words.next()?.parse().ok() } else { None }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(case: &str, files: &[(&str, &str)]) -> Option<Room> {
        let root = std::env::temp_dir().join(format!("zetatrap-{}-{case}", std::process::id()));
        for (name, text) in files {
            std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            std::fs::write(root.join(name), text).unwrap();
        }
        let room = room_under(&root);
        std::fs::remove_dir_all(root).unwrap();
        room
    }

    #[test]
    fn a_jobs_limit_binds_the_groups_below_it() {
        let files = [
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "1000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.current", "700\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 400\ninactive_file 100\nactive_file 200\n"),
            ("sys/fs/cgroup/slurm/memory.max", "9000\n"),
        ];
        assert_eq!(room_with("job", &files), Some(Room { limit: 1000, free: 600 }));
    }

    #[test]
    fn a_container_finds_its_limit_at_the_mount() {
        let files = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/docker/ab\n4:memory:/docker/ab\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "2048\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "1024\n"),
            ("sys/fs/cgroup/memory/memory.stat", "inactive_file 7\ntotal_inactive_file 24\n"),
        ];
        assert_eq!(room_with("container", &files), Some(Room { limit: 2048, free: 1048 }));
    }

    #[test]
    fn without_a_limit_there_is_none() {
        let files = [
            ("proc/self/cgroup", "4:memory:/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
        ];
        assert_eq!(room_with("unlimited", &files), None);
        assert_eq!(room_with("absent", &[("etc/hostname", "")]), None);
    }
}
