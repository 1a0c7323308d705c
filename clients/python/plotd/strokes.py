"""Turns the shapes that data comes in into one array of vertices, and where each stroke starts."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import checks
from .errors import ArgumentError

Vertices = NDArray[np.float64]
Indices = NDArray[np.intp]

_SHORT = 64  # points
_SEQUENCES = (tuple, list)
_WANTED = "a list of points, a list of such lists, an array or a Shapely geometry"


class Strokes(NamedTuple):
    vertices: Vertices  # of shape (n, d)
    starts: Indices  # rising

    def lengths(self) -> Indices:
        return np.append(self.starts[1:], len(self.vertices)) - self.starts

    def with_first_points_again(self, chosen: NDArray[np.bool_]) -> "Strokes":
        """Each chosen stroke goes back to its start, which makes a dot of a single point."""
        if not chosen.any():
            return self
        ends = (self.starts + self.lengths())[chosen]
        vertices = np.insert(self.vertices, ends, self.vertices[self.starts[chosen]], axis=0)
        return Strokes(vertices, self.starts + np.cumsum(chosen) - chosen)

    def closed(self) -> "Strokes":
        lasts = self.vertices[self.starts + self.lengths() - 1]
        is_open = (lasts != self.vertices[self.starts]).any(axis=1)
        return self.with_first_points_again(is_open | (self.lengths() == 1))


def short_stroke(points: Any, is_closed: bool) -> list[float] | None:
    """x, y, z and w of each point, for a few finite points in a plain list or array.

    NumPy would take longer to start than this takes to finish. All other data gives None, and is
    for `strokes_of`.
    """
    if type(points) is np.ndarray and points.ndim and points.size <= 2 * _SHORT:
        points = points.tolist()
    if type(points) not in _SEQUENCES or not 0 < len(points) <= _SHORT:
        return None
    if type(points[0]) is complex and all(type(point) is complex for point in points):
        points = [(point.real, point.imag) for point in points]
    if type(points[0]) not in _SEQUENCES or not 2 <= (size := len(points[0])) <= 4:
        return None
    padding = checks.ORIGIN[size:]
    numbers: list[float] = []
    for point in points:
        if type(point) not in _SEQUENCES or len(point) != size:
            return None
        numbers += point
        numbers += padding
    if not checks.PLAIN_NUMBERS.issuperset(map(type, numbers)) or not math.isfinite(sum(numbers)):
        return None
    if len(points) == 1 or is_closed and numbers[:4] != numbers[-4:]:
        numbers += numbers[:4]
    return numbers


def strokes_of(name: str, data: Any) -> Strokes:
    """NaN and masked points break strokes. A stroke of one point is a dot."""
    blocks = [block for block in _blocks(name, data) if block.size]
    if not blocks:
        return Strokes(np.empty((0, 2)), np.empty(0, np.intp))
    strokes = _joined(name, blocks)
    if not np.isfinite(strokes.vertices).all():
        strokes = _without_gaps(name, strokes)
    elif all(block.shape[1] > 1 for block in blocks):
        return strokes
    return strokes.with_first_points_again(strokes.lengths() == 1)


def is_geometry(data: Any) -> bool:
    """Recognises Shapely's geometry without importing Shapely."""
    return isinstance(getattr(data, "geom_type", None), str)


def _blocks(name: str, data: Any) -> Iterator[Vertices]:
    """Arrays of shape (strokes, points, d)."""
    if is_geometry(data):
        yield from _geometry_blocks(data)
    elif hasattr(data, "__array__") and getattr(data, "dtype", np.dtype(float)).kind != "O":
        yield _block(name, data)
    elif isinstance(data, (str, bytes, dict)) or not isinstance(data, Iterable):
        raise checks.wrong(name, data, _WANTED)
    else:
        items = list(data)
        if any(map(_is_point, items[:1])):
            yield _block(name, items)
        else:
            for index, item in enumerate(items):
                yield from _blocks(f"{name}[{index}]", item)


def _is_point(item: Any) -> bool:
    if isinstance(item, np.ndarray):
        return item.ndim == 1 and item.dtype.kind not in "cO" and item.size > 0
    if isinstance(item, (tuple, list)):
        return len(item) > 0 and checks.is_number(item[0]) and not _has_complex(item)
    return isinstance(item, (complex, np.number)) or checks.is_number(item)


def _has_complex(items: Iterable[Any]) -> bool:
    return any(isinstance(item, (complex, np.complexfloating)) for item in items)


def _block(name: str, data: Any) -> Vertices:
    try:
        is_complex = _has_complex(data) if isinstance(data, list) else np.iscomplexobj(data)
        array = np.asarray(data, complex if is_complex else "<f8")
    except (TypeError, ValueError):
        raise ArgumentError(
            name, "each point must hold only numbers, and as many as the others"
        ) from None
    if isinstance(data, np.ma.MaskedArray):
        array = np.where(data.mask, np.nan, array)
    if is_complex:
        array = np.stack([array.real, array.imag], axis=-1)
    if array.size and (array.ndim not in (2, 3) or array.shape[-1] not in (2, 3, 4)):
        raise ArgumentError(
            name,
            f"the shape {array.shape} is not (n, d) or (m, n, d), with d of 2, 3 or 4; "
            "np.column_stack([x, y]) makes points of two columns",
        )
    return array[None] if array.ndim == 2 else array


def _geometry_blocks(geometry: Any) -> Iterator[Vertices]:
    """Shapely's geometry is flat: a z is only a label there, and is left out."""
    if geometry.is_empty:
        return
    if geometry.geom_type == "Polygon":
        parts = [geometry.exterior, *geometry.interiors]
    elif hasattr(geometry, "geoms"):
        parts = geometry.geoms
    else:
        yield np.asarray(geometry.coords, "<f8")[None, :, :2]
        return
    for part in parts:
        yield from _geometry_blocks(part)


def _joined(name: str, blocks: list[Vertices]) -> Strokes:
    if len(blocks) == 1:  # it need not be copied
        count, length, width = blocks[0].shape
        return Strokes(blocks[0].reshape(-1, width), np.arange(0, count * length, length))
    dimensions = sorted({block.shape[2] for block in blocks})
    if len(dimensions) > 1:
        raise ArgumentError(
            name, f"some points have {dimensions[0]} numbers, and others {dimensions[1]}"
        )
    vertices = np.concatenate([block.reshape(-1, dimensions[0]) for block in blocks])
    lengths = np.repeat([block.shape[1] for block in blocks], [len(block) for block in blocks])
    return Strokes(vertices, np.cumsum(lengths) - lengths)


def _without_gaps(name: str, strokes: Strokes) -> Strokes:
    if np.isinf(strokes.vertices).any():
        index = np.isinf(strokes.vertices).any(axis=1).argmax()
        raise ArgumentError(name, f"point {index} is infinite; NaN is what breaks a line")
    is_gap = np.isnan(strokes.vertices).any(axis=1)
    is_start = np.roll(is_gap, 1)
    is_start[strokes.starts] = True
    return Strokes(strokes.vertices[~is_gap], np.flatnonzero(is_start[~is_gap]))
