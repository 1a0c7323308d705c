"""A daemon for one job that writes a file, as `plotctl convert` starts it."""

import socket
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from .client import Client
from .errors import ConnectionLost, PlotdError
from .programs import find_program


@contextmanager
def private_daemon(folder: Path, driver: str, options: Mapping[str, str]) -> Iterator[Client]:
    """Its one device has the driver's name. All that it writes goes into `folder`."""
    (folder / "out").mkdir()
    query = "&".join(f"{quote(key)}={quote(value)}" for key, value in options.items())
    device = f"{driver}={driver}:{quote(bytes(folder / 'out'))}?{query}"
    command = [find_program("plotd"), "--private", "0", "--config", "/dev/null"]
    command += ["--log-level", "off", "--state-dir", str(folder), "--device", device]
    ours, theirs = socket.socketpair()
    with ours:
        with theirs, open(folder / "errors", "wb") as errors:
            process = subprocess.Popen(command, stdin=theirs.fileno(), stderr=errors)
        try:
            yield Client(ours, "")
        except ConnectionLost:
            process.wait()
            complaint = (folder / "errors").read_text(errors="replace").strip()
            raise PlotdError(
                complaint.removeprefix("plotd: ") or f"plotd ended with status {process.returncode}"
            ) from None
        finally:
            process.kill()  # its files are complete once the job has ended
            process.wait()
