"""How many cores this process may keep busy."""

import math
import os
from functools import cache
from pathlib import Path, PurePosixPath


def cores() -> int:
    """The cores that it may run on, or fewer under a container's CPU quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(allowed, cpu_quota()))


@cache
def cpu_quota(root: str = "/") -> float:
    """The tightest quota, in cores, of the process's Linux control groups and their ancestors.

    A container may see its group under the host's name while the group is mounted as the root. Going
    through the ancestors finds it there too.
    """
    quota, mount = math.inf, Path(root, "sys/fs/cgroup")
    for line in _read(Path(root, "proc/self/cgroup")).splitlines():
        controllers, _, name = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            group = PurePosixPath(name.lstrip("/"))
            for top in {controllers, controllers and "cpu"}:
                quota = min(quota, *(_quota_in(mount / top / part) for part in (group, *group.parents)))
    return quota


def _quota_in(folder: Path) -> float:
    """Version 2 has one file and says "max" for no quota. Version 1 has two and says -1."""
    text = " ".join(_read(folder / name) for name in ("cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"))
    try:
        quota, period = map(int, text.split())
    except ValueError:
        return math.inf
    return quota / period if quota > 0 and period > 0 else math.inf


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
