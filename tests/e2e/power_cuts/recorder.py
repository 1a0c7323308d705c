"""Hears of each change to a daemon's state folder, from tests/simulation/write_recorder.cpp."""

import enum
import os
import socket
import struct
import threading
from typing import NamedTuple

from sequences.workshop import preloading

HEADER = struct.Struct("=qqQQ")

# The library's changes, and then MOMENT, at which something happened outside the folder.
Kind = enum.Enum("Kind", "CREATE MAKE_FOLDER WRITE TRUNCATE RENAME REMOVE SYNC MOMENT", start=0)


class Event(NamedTuple):
    kind: Kind
    path: str  # within the folder, which is itself "."
    offset: int
    data: bytes  # of a rename, the new path
    scene: object

    def __str__(self):
        return f"{self.kind.name} {self.path} at {self.offset}, {len(self.data)} bytes"


class Recorder:
    """A context manager for one daemon. It waits at each change while `look()` gives the scene."""

    def __init__(self, folder, look):
        self.events = []
        self._state = folder / "state"
        self._address = str(folder / "recorder")
        self._look = look
        self._lock = threading.Lock()
        self._listener = socket.socket(socket.AF_UNIX)
        self._thread = threading.Thread(target=self._listen, daemon=True)

    def __enter__(self):
        self._state.mkdir()
        self._listener.bind(self._address)
        self._listener.listen()
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._thread.join()
        self._listener.close()

    @property
    def environment(self):
        return preloading(
            "plotd-write-recorder.so",
            PLOTD_RECORDED_FOLDER=self._state,
            PLOTD_RECORDER=self._address,
        )

    def note_moment(self):
        self._add(Kind.MOMENT, ".", 0, b"")

    def _add(self, *change):
        with self._lock:
            self.events.append(Event(*change, self._look()))

    def _within(self, path):
        return os.path.relpath(path.decode(), self._state)

    def _listen(self):
        try:
            daemon, _ = self._listener.accept()
            with daemon, daemon.makefile("rb") as stream:
                while header := stream.read(HEADER.size):
                    kind, offset, path_size, data_size = HEADER.unpack(header)
                    path, data = stream.read(path_size), stream.read(data_size)
                    if Kind(kind) == Kind.RENAME:
                        data = self._within(data).encode()
                    self._add(Kind(kind), self._within(path), offset, data)
                    daemon.sendall(b".")
        except OSError:  # the daemon was killed, or never started
            pass
