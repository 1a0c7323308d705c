"""A daemon with limits of its own, a cap on memory and time, and the mark of the largest tests."""

import os
import resource
from pathlib import Path

import pytest

IS_LARGE = bool(os.environ.get("PLOTD_LARGE"))
large = pytest.mark.skipif(not IS_LARGE, reason="PLOTD_LARGE is not set")
CPU_SECONDS = 300 if IS_LARGE else 60
WAIT_SECONDS = 10 * CPU_SECONDS  # a busy computer may give a program a small share of its time


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, ((12 if IS_LARGE else 1) << 30,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS,) * 2)


def limited(start, limits, **popen):
    """Starts a daemon whose configuration has these lines under `[limits]`."""
    Path("c.toml").write_text(f"[limits]\n{limits}")
    return start("--config=c.toml", **popen)
