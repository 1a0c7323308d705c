"""A daemon with limits of its own, and the mark of tests that take gigabytes to reach a limit."""

import os
from pathlib import Path

import pytest

IS_LARGE = bool(os.environ.get("PLOTD_LARGE"))
large = pytest.mark.skipif(not IS_LARGE, reason="PLOTD_LARGE is not set")


def limited(start, limits, **popen):
    """Starts a daemon whose configuration has these lines under `[limits]`."""
    Path("c.toml").write_text(f"[limits]\n{limits}")
    return start("--config=c.toml", **popen)
