"""Gathers drawing commands as framed requests. Single points and short strokes share a request."""

import struct
from collections.abc import Sequence

import numpy as np

from . import wire
from .connection import Connection
from .strokes import Strokes

# Vertices in a message: enough to hide the cost of a call, and below any limit on its size.
BATCH = 7168
WRITE_SIZE = 48 << 10


class Batcher:
    """With a connection it sends the requests on. Without one they stay in `frames`."""

    def __init__(self, connection: Connection | None = None, live: bool = False) -> None:
        self.is_live = live  # each call that draws is sent at once
        self.frames = bytearray()
        self.count = 0  # of the requests in `frames`
        self._connection = connection
        self._numbers: list[float] = []  # x, y, z and w of each point that is in no request yet
        self._moves: list[int] = []

    def start_stroke(self, numbers: Sequence[float]) -> None:
        """Moves to the first point, and draws to any others. Each point is four numbers."""
        self._moves.append(len(self._numbers) // 4)
        self._numbers += numbers
        if len(self._numbers) >= 4 * BATCH or self.is_live and len(numbers) > 4:
            self._pack_points()

    def draw(self, point: Sequence[float]) -> None:
        self._numbers += point
        if len(self._numbers) >= 4 * BATCH or self.is_live:
            self._pack_points()

    def strokes(self, strokes: Strokes) -> None:
        vertices, starts = strokes
        firsts = range(0, len(vertices), BATCH)
        cuts = starts.searchsorted([*firsts, len(vertices)]).tolist()
        for first, low, high in zip(firsts, cuts, cuts[1:]):
            data = np.ascontiguousarray(vertices[first : first + BATCH]).data.cast("B")
            moves = tuple((starts[low:high] - first).tolist())
            self.request(wire.vertices_header(vertices.shape[1], moves, len(data)), data)

    def request(self, frame: bytes, rest: bytes | memoryview = b"") -> None:
        """A request in two parts may have the caller's own array as its `rest`."""
        if self._numbers:
            self._pack_points()
        self.frames += frame
        self.count += 1
        if self._connection and (self.is_live or len(self.frames) + len(rest) >= WRITE_SIZE):
            self.flush(rest)
        elif rest:
            self.frames += rest

    def flush(self, rest: bytes | memoryview = b"") -> None:
        if self._numbers:
            self._pack_points()
        if self._connection:
            frames, count = self.frames, self.count
            self.frames, self.count = bytearray(), 0
            self._connection.send(count, frames, rest)

    def _pack_points(self) -> None:
        numbers, moves = self._numbers, tuple(self._moves)
        self._numbers, self._moves = [], []
        points = len(numbers) // 4
        if numbers[2::4].count(0) == numbers[3::4].count(1) == points:  # flat, so x and y will do
            del numbers[3::4]
            del numbers[2::3]
        data = struct.pack(f"<{len(numbers)}d", *numbers)
        self.request(wire.vertices_header(len(numbers) // points, moves, len(data)), data)
