"""The default number of threads keeps to a container's CPU quota."""

import math

import pytest

from coverpack._engine import cores
from coverpack._engine.run import Run


@pytest.mark.parametrize(
    ("groups", "files", "quota"),
    [
        ("0::/", {"cpu.max": "150000 100000\n"}, 1.5),
        ("0::/", {"cpu.max": "max 100000\n"}, math.inf),
        ("0::/pod/app", {"pod/app/cpu.max": "max 100000", "pod/cpu.max": "200000 100000"}, 2),
        ("0::/pod/app", {"pod/app/cpu.max": "50000 100000", "pod/cpu.max": "200000 100000"}, 0.5),
        ("2:cpu,cpuacct:/docker/f3", {"cpu/cpu.cfs_quota_us": "300\n", "cpu/cpu.cfs_period_us": "100\n"}, 3),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100\n"}, math.inf),
        ("damaged", {"cpu.max": "1 0"}, math.inf),
    ],
)
def test_the_quota_of_either_version_of_control_groups(groups, files, quota, tmp_path):
    for name, text in {"../../../proc/self/cgroup": groups, **files}.items():
        path = (tmp_path / "sys/fs/cgroup" / name).resolve()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    assert cores.cpu_quota(str(tmp_path)) == quota


def test_a_quota_limits_the_default_only(monkeypatch):
    monkeypatch.setattr(cores, "cpu_quota", lambda: 0.5)
    assert (Run().threads, Run(threads=3).threads) == (1, 3)
