"""Limits come from the process's own control group, on file trees made to look like Linux's."""

import os
import sys

import pytest
from zoo import python

from derand import cgroups, memory

VERSION_2 = "1 1 0:1 {} /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n"
VERSION_1 = (
    "1 1 0:1 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
    "2 1 0:2 / /sys/fs/cgroup/cpu\\040acct rw shared:1 - cgroup cgroup rw,cpu,cpuacct\n"
)

HOSTS = {
    "slurm": {
        "proc/self/cgroup": "0::/slurm/job_7/step_0\n",
        "proc/self/mountinfo": VERSION_2.format("/"),
        "sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max\n",
        "sys/fs/cgroup/slurm/job_7/step_0/cpu.max": "max 100000\n",
        "sys/fs/cgroup/slurm/job_7/memory.max": "1000000000\n",
        "sys/fs/cgroup/slurm/job_7/cpu.max": "50000 100000\n",
        "sys/fs/cgroup/slurm/job_8/memory.max": "5\n",
        "sys/fs/cgroup/slurm/memory.max": "9000000000\n",
    },
    "a container that sees only its own group": {
        "proc/self/cgroup": "0::/pods/a\n",
        "proc/self/mountinfo": VERSION_2.format("/pods/a"),
        "sys/fs/cgroup/memory.max": "1000000000\n",
        "sys/fs/cgroup/cpu.max": "50000 100000\n",
    },
    "version 1": {
        "proc/self/cgroup": "3:cpuset:/other\n2:cpu,cpuacct:/pod\n1:memory:/job/task\n0::/\n",
        "proc/self/mountinfo": VERSION_1,
        "sys/fs/cgroup/memory/job/task/memory.limit_in_bytes": "9223372036854771712\n",
        "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "1000000000\n",
        "sys/fs/cgroup/cpu acct/pod/cpu.cfs_quota_us": "50000\n",
        "sys/fs/cgroup/cpu acct/pod/cpu.cfs_period_us": "100000\n",
        "sys/fs/cgroup/cpu acct/cpu.cfs_quota_us": "-1\n",
        "sys/fs/cgroup/cpu acct/cpu.cfs_period_us": "100000\n",
    },
}


@pytest.fixture(params=HOSTS)
def host(request, tmp_path, monkeypatch):
    for name, text in HOSTS[request.param].items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    return tmp_path


def test_the_tightest_limit_on_the_way_up_counts(host):
    assert (memory.memory_limit(), cgroups.cpu_quota()) == (1e9, 0.5)


def test_a_quota_sets_the_default_threads_but_not_those_asked_for(host):
    script = """
        import os, pathlib, sys
        os.environ["NUMBA_NUM_THREADS"] = "4"
        import numba
        del os.environ["NUMBA_NUM_THREADS"]
        from derand import cgroups
        from derand.parallel.meter import Meter
        cgroups.ROOT = pathlib.Path(sys.argv[1])
        print(Meter().threads, Meter(3).threads)
    """
    assert python(script, host) == "1 3\n"


def test_the_guard_works_without_posix_or_linux(tmp_path, monkeypatch):
    psutil = pytest.importorskip("psutil")
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.setitem(sys.modules, "resource", None)
    assert memory.memory_limit() == psutil.virtual_memory().total
    monkeypatch.setattr(memory, "Path", lambda name: tmp_path / "absent")
    assert memory.memory_limit() == psutil.virtual_memory().total
