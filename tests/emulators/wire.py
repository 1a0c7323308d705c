"""One direction of a serial line, which carries bytes no faster than its baud rate."""

import re

BITS_PER_BYTE = 10  # 8N1


class Wire:
    """Delivers a burst at a time, at the moment when its last byte has arrived.

    The pattern `burst` ends each burst at a byte that the receiver acts on, so the timing is that
    of single bytes at a fraction of the cost. `may_send(size)` is the sender's flow control.
    """

    def __init__(self, clock, name, baud, burst, deliver, may_send=lambda size: True):
        self.queued = bytearray()
        self._clock = clock
        self._name = name
        self._byte_seconds = BITS_PER_BYTE / baud if baud else 0.0
        self._burst = re.compile(burst, re.DOTALL)
        self._deliver = deliver
        self._may_send = may_send
        self._in_flight = b""
        self._started = 0.0
        clock.spawn(name, self._carry())

    @property
    def is_idle(self):
        return not self.queued and not self._in_flight

    def cut(self):
        """Loses what is in transit. The bytes of a burst that were already across do arrive."""
        across = b""
        if self._byte_seconds:
            across = self._in_flight[: int((self._clock.now - self._started) / self._byte_seconds)]
        self.queued.clear()
        self._in_flight = b""
        self._clock.spawn(self._name, self._carry())
        if across:
            self._deliver(across)

    def _next_size(self):
        return self._burst.match(self.queued).end()

    def _can_start(self):
        return self.queued and self._may_send(self._next_size())

    def _carry(self):
        while True:
            yield self._can_start
            size = self._next_size()
            self._in_flight = bytes(self.queued[:size])
            del self.queued[:size]
            self._started = self._clock.now
            yield size * self._byte_seconds
            burst, self._in_flight = self._in_flight, b""
            self._deliver(burst)
