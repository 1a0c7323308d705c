import contextlib
import fcntl
import importlib
import os
import sys
import tempfile
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
pytest.register_assert_rewrite("harness", "readback", "plotters", "browser", "guides", "terminal")

from emulators import SimulatedStation  # noqa: E402
from harness import BIN, ROOT, Daemon, run  # noqa: E402
from plotters import Plotter  # noqa: E402
from terminal import Terminal  # noqa: E402


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    """A home of the test's own, so that nothing meets the user's daemon or configuration."""
    with tempfile.TemporaryDirectory(prefix="plotd-") as name:
        for variable in list(os.environ):
            if variable.startswith(("XDG_", "PLOTD_SOCKET", "PLOTD_TOKEN")):
                monkeypatch.delenv(variable)
        monkeypatch.setenv("HOME", name)
        monkeypatch.setenv("XDG_RUNTIME_DIR", name)
        monkeypatch.chdir(name)
        yield Path(name)


@pytest.fixture
def start(folder):
    """Starts a daemon, and fails the test if that aborts or exits with a fault."""
    daemons = []

    def start_daemon(*arguments, **popen):
        daemons.append(Daemon(folder, *arguments, **popen))
        return daemons[-1]

    yield start_daemon
    for daemon in daemons:
        daemon.stop()


@pytest.fixture
def daemon(start):
    return start(
        "--device", "hpgl=hpgl:out", "--device", "gcode=gcode:out", "--device", "plot=plot:out"
    )


@pytest.fixture
def plotter(folder, start):
    """Makes an emulated machine, with a daemon that knows it as the device `p`."""
    with contextlib.ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(
            Plotter(folder, start, *arguments, **options)
        )


@pytest.fixture
def desk(start, folder, monkeypatch):
    """Gives a daemon without any configuration, and a machine on a port that it does not know."""
    with contextlib.ExitStack() as stack:

        def make(machine, is_found_by_scan=False):
            if is_found_by_scan:
                monkeypatch.setenv("PLOTD_SIMULATED_PORT", str(folder / "port"))
            station = stack.enter_context(SimulatedStation(machine, folder / "port"))
            daemon = start(program="plotd-simulated")
            stack.callback(daemon.stop)
            stack.callback(station.start_clock)
            return daemon, station

        yield make


@pytest.fixture
def user(folder, monkeypatch):
    """Somebody at a terminal, with plotctl and the test's daemon at hand."""
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    monkeypatch.setenv("PLOTD_SOCKET", str(folder / "socket"))
    return Terminal(folder)


@pytest.fixture(scope="session")
def wire(tmp_path_factory):
    """The protocol's messages, as protoc makes them for an outside program."""
    out = tmp_path_factory.mktemp("wire")
    run("protoc", f"--python_out={out}", f"-I{ROOT / 'protocol'}", "plotd.proto")
    sys.path.insert(0, str(out))
    return importlib.import_module("plotd_pb2")


@pytest.fixture
def only_jack_user():
    """JACK names a client's socket after the client and not the server, so two servers clash."""
    with open(Path(tempfile.gettempdir()) / f"plotd-test-jack-{os.getuid()}.lock", "a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
