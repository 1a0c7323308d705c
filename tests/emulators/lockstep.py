"""The port of a simulated daemon, which asks for the time as well as for bytes.

The other end is tests/simulation/simulated_link.cpp. The daemon stays connected for as long as it
lives, even while it has the port closed, because it has no other clock.
"""

import collections
import contextlib
import math
import os
import select
import socket
import struct

OPEN, CLOSE, WAIT, WAKE, GONE = range(5)
REQUEST = struct.Struct("=iiq")
ANSWER = struct.Struct("=qihh")
MOST_BYTES = 4096  # in one packet, after its header

Request = collections.namedtuple("Request", "verb argument deadline data")


class LockstepPort:
    """Never blocks. Times are in the machine's seconds, and no deadline is infinity."""

    def __init__(self, path):
        self._path = os.fspath(path)
        self._address = self._path + ".socket"
        self._host = None
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.bind(self._address)
        self._listener.listen()
        self._listener.setblocking(False)
        self.is_plugged_in = False

    @property
    def has_host(self):
        return self._host is not None

    def plug_in(self):
        if not self.is_plugged_in:
            os.symlink(self._address, self._path)
            self.is_plugged_in = True

    def unplug(self):
        if self.is_plugged_in:
            os.unlink(self._path)
            self.is_plugged_in = False

    def rename(self, path):
        """While it is unplugged. A daemon that still knows it by the old name keeps its clock."""
        self._path = os.fspath(path)
        if not os.path.lexists(self._path + ".socket"):
            os.symlink(self._address, self._path + ".socket")

    def close(self):
        self.unplug()
        self._hang_up()
        self._listener.close()
        os.unlink(self._address)

    def descriptors(self):
        return [self._listener, self._host] if self._host else [self._listener]

    def has_news(self):
        return bool(select.select(self.descriptors(), [], [], 0)[0])

    def accept(self):
        """Whether a host has come. It replaces the last, as a link does after a reload."""
        try:
            host, _ = self._listener.accept()
        except BlockingIOError:
            return False
        self._hang_up()
        self._host = host
        return True

    def receive(self):
        """The next request, or None. The last of each host is GONE."""
        if not self._host:
            return None
        try:
            packet = self._host.recv(REQUEST.size + MOST_BYTES, socket.MSG_DONTWAIT)
        except BlockingIOError:
            return None
        except ConnectionError:
            packet = b""
        if not packet:
            self._hang_up()
            return Request(GONE, 0, math.inf, b"")
        verb, argument, nanoseconds = REQUEST.unpack_from(packet)
        deadline = math.inf if nanoseconds < 0 else nanoseconds / 1e9
        return Request(verb, argument, deadline, packet[REQUEST.size :])

    def answer(self, now, backlog, is_connected, was_woken, data):
        header = ANSWER.pack(round(now * 1e9), backlog, is_connected, was_woken)
        with contextlib.suppress(ConnectionError):
            self._host.send(header + data, socket.MSG_NOSIGNAL)

    def _hang_up(self):
        if self._host:
            self._host.close()
            self._host = None
