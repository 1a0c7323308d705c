"""What a live display plays into: a named pipe, or JACK's dummy card."""

import contextlib
import fcntl
import os
import subprocess

import numpy as np
from harness import PATIENCE, run


class Tap:
    """The reader of a named pipe of float samples."""

    def __init__(self, path, channels):
        os.mkfifo(path)
        self.file = open(path, "r+b", buffering=0)  # so that no writer's closing ends it
        self.channels = channels

    def read(self, count):
        data = bytearray()
        while len(data) < 4 * self.channels * count:
            data += self.file.read(4 * self.channels * count - len(data))
        return np.frombuffer(data, "<f4").reshape(-1, self.channels)

    def clog(self):
        """Fills the pipe, so that nothing is played. Gives the number of samples that fill it."""
        size = fcntl.fcntl(self.file, fcntl.F_SETPIPE_SZ, 16384)  # as the daemon will
        return self.file.write(bytes(size)) // (4 * self.channels)

    def sweeps_until(self, length, is_last):
        sweeps = [self.read(length)]
        while not is_last(sweeps[-1]):
            sweep = self.read(length)
            sweeps += [] if np.array_equal(sweep, sweeps[-1]) else [sweep]
        return sweeps

    @contextlib.contextmanager
    def draining(self):
        with subprocess.Popen(["cat"], stdin=self.file, stdout=subprocess.DEVNULL) as cat:
            try:
                yield
            finally:
                cat.terminate()


def device(daemon, name="live"):
    return daemon.devices()[name]


@contextlib.contextmanager
def jack_server(monkeypatch, rate):
    name = "plotd-test"
    monkeypatch.setenv("JACK_DEFAULT_SERVER", name)
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    command = f"jackd -r -S -n {name} -d dummy -r {rate} -p 4096 -C 0 -P 3 -m"
    with subprocess.Popen(
        command.split(), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as server:
        try:
            run("jack_wait", "-w", "-t", PATIENCE)
            yield server
        finally:
            server.terminate()
