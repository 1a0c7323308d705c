"""A device's receive buffer, which also remembers where a fault tore the stream.

A command that lost bytes to a pulled cable is not the host's mistake. The device treats it like
any other, but it is not held against the host.
"""

import re
from collections import deque


class Inbox:
    def __init__(self, size, endings):
        self.size = size
        self.data = bytearray()
        self.ends_mid_command = False
        self._endings = endings
        self._ending = re.compile(b"[" + re.escape(endings) + b"]")
        self._taken = 0
        self._tears = deque()
        self._passed_tear = False

    @property
    def free(self):
        return self.size - len(self.data)

    @property
    def has_line(self):
        return self._ending.search(self.data) is not None

    def put(self, data):
        """Stores what fits and returns the number of bytes lost."""
        kept = data[: self.free]
        if kept:
            self.data += kept
            self.ends_mid_command = kept[-1] not in self._endings
        return len(data) - len(kept)

    def take(self, count):
        taken = bytes(self.data[:count])
        del self.data[:count]
        self._taken += len(taken)
        while self._tears and self._tears[0] < self._taken:
            self._tears.popleft()
            self._passed_tear = True
        return taken

    def read_line(self):
        """A task that drains bytes as they come, and returns a line with its ending."""
        line = b""
        while True:
            yield lambda: self.data
            ending = self._ending.search(self.data)
            line += self.take(ending.end() if ending else len(self.data))
            if ending:
                return line

    def clear(self):
        self.take(len(self.data))
        self._tears.clear()
        self._passed_tear = False
        self.ends_mid_command = False

    def tear(self):
        """Notes that bytes are missing before the next one to be stored."""
        self._tears.append(self._taken + len(self.data))

    def passed_tear(self):
        """Whether the bytes taken since the last call span a tear."""
        passed, self._passed_tear = self._passed_tear, False
        return passed
