"""A daemon in a folder of its own, for one measurement."""

import contextlib
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import Daemon  # noqa: E402


@contextlib.contextmanager
def temporary_daemon(*devices, config=""):
    """In a device, {folder} stands for the daemon's folder. `config` is the text of its file."""
    with tempfile.TemporaryDirectory(prefix="plotd-") as name:
        folder = Path(name)
        (folder / "config.toml").write_text(config)
        arguments = [f"--device={device.format(folder=folder)}" for device in devices]
        daemon = Daemon(folder, "--config", folder / "config.toml", *arguments)
        try:
            yield daemon
        finally:
            daemon.stop()
