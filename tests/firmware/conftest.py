import contextlib
import os
import sys
import tempfile
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
pytest.register_assert_rewrite("harness", "firmware_plotter")

from firmware_plotter import FirmwarePlotter  # noqa: E402


@pytest.fixture
def plotter(monkeypatch):
    """Starts a firmware, and a daemon with a home of its own that knows it as the device `p`."""
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="plotd-"))
        for variable in list(os.environ):
            if variable.startswith(("XDG_", "PLOTD_SOCKET", "PLOTD_TOKEN")):
                monkeypatch.delenv(variable)
        monkeypatch.setenv("HOME", folder)
        monkeypatch.setenv("XDG_RUNTIME_DIR", folder)
        yield lambda *arguments, **options: stack.enter_context(
            FirmwarePlotter(Path(folder), *arguments, **options)
        )


@pytest.fixture
def homed_plotter(plotter):
    def make(*arguments, **options):
        p = plotter(*arguments, **options)
        p.home()
        p.fit_pen()
        return p

    return make
