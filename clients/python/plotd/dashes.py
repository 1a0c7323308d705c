"""Cuts a line into dashes."""

from collections.abc import Sequence

import numpy as np

from .strokes import Vertices


def dashed(line: Vertices, offset: float, pattern: Sequence[float]) -> list[Vertices]:
    """`pattern` has the lengths of ink and of gaps in turn. The line starts `offset` into it."""
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    edges = np.cumsum([0, *pattern, *(pattern if len(pattern) % 2 else ())])
    period = edges[-1]
    repeats = np.arange(-(offset % period), along[-1], period)
    spans = (repeats[:, None] + edges[:-1]).reshape(-1, 2)
    spans = spans[(spans[:, 1] > 0) & (spans[:, 0] < along[-1])].clip(0, along[-1])
    ends = np.stack([np.interp(spans, along, column) for column in line.T], axis=-1)
    firsts = np.searchsorted(along, spans[:, 0], "right")
    lasts = np.searchsorted(along, spans[:, 1], "left")
    return [
        np.vstack([start, line[first:last], end])
        for (start, end), first, last in zip(ends, firsts, lasts)
    ]
