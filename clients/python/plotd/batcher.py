"""Turns drawing commands into framed requests, with single points gathered into batches."""

from typing import Any, Protocol

import numpy as np

from . import wire
from .strokes import Strokes

# Vertices in a message: enough to hide the cost of a call, and below any limit on its size.
BATCH = 7168


class RequestSink(Protocol):
    """A connection, or a recording."""

    def send(self, request: bytes, rest: memoryview | None = None) -> None:
        """`rest` may be the caller's own array, which is valid only during the call."""

    def flush(self) -> None:
        """Passes on what it has held back."""


class Batcher:
    def __init__(self, sink: RequestSink, live: bool) -> None:
        self.is_live = live  # each call is passed on at once
        self._sink = sink
        self._points: list[tuple[float, ...]] = []
        self._moves: list[int] = []

    def move(self, point: tuple[float, ...]) -> None:
        self._moves.append(len(self._points))
        self._points.append(point)
        if len(self._points) >= BATCH:
            self.send_points()

    def draw(self, point: tuple[float, ...]) -> None:
        self._points.append(point)
        if len(self._points) >= BATCH or self.is_live:
            self.send_points()

    def strokes(self, strokes: Strokes) -> None:
        self.send_points()
        vertices, starts = strokes
        if len(vertices) <= BATCH:
            return self._send_array(vertices, starts.tolist())
        firsts = range(0, len(vertices), BATCH)
        cuts = np.searchsorted(starts, [*firsts, len(vertices)]).tolist()
        for first, low, high in zip(firsts, cuts, cuts[1:]):
            self._send_array(vertices[first : first + BATCH], (starts[low:high] - first).tolist())

    def request(self, request: Any) -> None:
        self.send_points()
        self._sink.send(wire.frame(request))
        self._flush_if_live()

    def flush(self) -> None:
        self.send_points()
        self._sink.flush()

    def send_points(self) -> None:
        if self._points:
            points, moves, self._points, self._moves = self._points, self._moves, [], []
            array = np.array(points, "<f8")
            is_flat = (array[:, 2:] == (0, 1)).all()
            self._send_array(array[:, :2] if is_flat else array, moves)

    def _send_array(self, vertices: Any, moves: list[int]) -> None:
        data = np.ascontiguousarray(vertices).data.cast("B")
        self._sink.send(wire.vertices_start(vertices.shape[1], moves, len(data)), data)
        self._flush_if_live()

    def _flush_if_live(self) -> None:
        if self.is_live:
            self._sink.flush()
