"""The drawing calls.

Coordinates are page millimetres, y down, until a projection or a transform says otherwise. Angles
are in degrees.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import wire
from .connection import Connection

Point = Sequence[float]
Colour = str | int  # "#rrggbb" or 0xRRGGBB
Rule = Literal["evenodd", "nonzero"]

# Vertices in a message: enough to hide the cost of a call, and below any limit on its size.
BATCH = 7168

PATTERNS = {
    "solid": 0xFFFFFFFFFFFFFFFF,
    "checker": 0xF0F0F0F00F0F0F0F,
    "dots": 0xC0C000000C0C0000,
    "stripes": 0xC1E070381C0E0783,
    "grid": 0xFF80808080808080,
}


def _point(point: Point) -> dict[str, float]:
    return dict(zip("xyzw", point))


def _rgb(colour: Colour | None) -> int | None:
    if not isinstance(colour, str):
        return colour
    digits = colour.removeprefix("#")
    if len(digits) not in (3, 6):
        raise ValueError(f"{colour!r} is not of the form #rrggbb")
    return int(digits if len(digits) == 6 else "".join(2 * digit for digit in digits), 16)


def _area(x: float, y: float, width: float, height: float) -> dict[str, Any]:
    return {"area": {"left": x, "top": y, "right": x + width, "bottom": y + height}}


def _matrix(matrix: ArrayLike) -> dict[str, Any]:
    return {"matrix": {"entries": np.ravel(matrix).tolist()}}


class Canvas:
    def __init__(self, connection: Connection, live: bool) -> None:
        self._connection = connection
        self._batches = not live
        self._points: list[tuple[float, float, float, float]] = []
        self._moves: list[int] = []

    def move(self, x: float, y: float, z: float = 0, w: float = 1) -> None:
        self._moves.append(len(self._points))
        self._points.append((x, y, z, w))
        if len(self._points) >= BATCH:
            self._send_points()

    def draw(self, x: float, y: float, z: float = 0, w: float = 1) -> None:
        self._points.append((x, y, z, w))
        if len(self._points) >= BATCH or not self._batches:
            self._send_points()

    def close(self) -> None:
        self._send(close={})

    def polyline(self, points: ArrayLike) -> None:
        """One stroke for an array of shape (n, d), or m of them for (m, n, d). d is 2, 3 or 4."""
        array = np.asarray(points, "<f8")
        if array.ndim not in (2, 3) or array.shape[-1] not in (2, 3, 4):
            raise ValueError(f"points of shape {array.shape} are not (n, d) or (m, n, d)")
        self._send_points()
        length, vertices = array.shape[-2], array.reshape(-1, array.shape[-1])
        for first in range(0, len(vertices), BATCH):
            part = vertices[first:][:BATCH]
            self._send_array(part, list(range(-first % length, len(part), length)))

    def quadratic(self, control: Point, to: Point) -> None:
        self._send(quadratic={"control": _point(control), "to": _point(to)})

    def cubic(self, first: Point, second: Point, to: Point) -> None:
        controls = {"first_control": _point(first), "second_control": _point(second)}
        self._send(cubic={**controls, "to": _point(to)})

    def circle(self, x: float, y: float, radius: float) -> None:
        self.arc((x, y), radius)

    def arc(
        self,
        centre: Point,
        radius: float,
        start: float = 0,
        sweep: float = 360,
        *,
        radius_y: float | None = None,
        rotation: float = 0,
        joined: bool = False,
    ) -> None:
        """With `joined`, the stroke goes on, with a line to the arc's start."""
        shape = {"radius_x": radius, "radius_y": radius_y, "rotation": rotation}
        self._send(arc=dict(shape, centre=_point(centre), start=start, sweep=sweep, joined=joined))

    def text(
        self,
        at: Point,
        text: str,
        size: float = 5,
        align: Literal["left", "centre", "right"] = "left",
        font: str = "sans",
    ) -> None:
        self._send(text=dict(text=text, at=_point(at), size=size, align=align.upper(), font=font))

    def pen(
        self,
        number: int,
        colour: Colour | None = None,
        width: float | None = None,
        *,
        label: str | None = None,
        speed: float | None = None,
        intensity: float | None = None,
        height: float | None = None,
        passes: int | None = None,
        axidraw_height: float | None = None,
        axidraw_speed: float | None = None,
        reset: bool = False,
        pause: bool = False,
        wait: float = 0,
        hidden: bool = False,
    ) -> None:
        look = {"colour": _rgb(colour), "width": width, "intensity": intensity, "label": label}
        work = {"speed": speed, "height": height, "passes": passes, "pause": pause, "wait": wait}
        work.update(axidraw_height=axidraw_height, axidraw_speed=axidraw_speed)
        self._send(pen={"number": number, "reset": reset, "hidden": hidden, **look, **work})

    @contextmanager
    def fill(
        self, rule: Rule = "evenodd", colour: Colour | None = None, **options: float | bool | str
    ) -> Iterator[None]:
        """Each stroke drawn inside is a ring. The options are those of docs/fills.md."""
        if isinstance(pattern := options.get("pattern"), str):
            options["pattern"] = PATTERNS.get(pattern) or int(pattern, 16)
        if isinstance(edges := options.get("edges"), str):
            options["edges"] = edges.upper()
        self._send(fill=dict(options, nonzero=rule == "nonzero", colour=_rgb(colour)))
        yield
        self._send(end_shape={})

    def vertex(self, colour: Colour | None = None, uv: Point = ()) -> None:
        """For the fill's points that follow."""
        self._send(attributes=dict(zip("uv", uv), colour=_rgb(colour)))

    def texture(self, number: int, pixels: ArrayLike) -> None:
        """From an array of shape (height, width, 3), of 0 to 255."""
        array = np.asarray(pixels, np.uint8)
        size = {"number": number, "height": array.shape[0], "width": array.shape[1]}
        rgb = array.reshape(array.shape[0] * array.shape[1], 3)
        for first in range(0, len(rgb), 8 * BATCH):
            part = rgb[first:][: 8 * BATCH]
            self._send(texture=dict(size, first_pixel=first, rgb=part.tobytes()))

    def seed(self, at: Point, boundary: Colour | None = None, diagonal: bool = False) -> None:
        self._send(seed=dict(at=_point(at), boundary=_rgb(boundary), eight_connected=diagonal))

    @contextmanager
    def clip(self, rule: Rule = "evenodd", mask: bool = False) -> Iterator[None]:
        """Each stroke drawn inside is a ring of a region, which holds until unclip()."""
        self._send(clip={"nonzero": rule == "nonzero", "mask": mask})
        yield
        self._send(end_shape={})

    def unclip(self) -> None:
        self._send(change_clip={})

    def mesh(
        self, number: int, points: ArrayLike, faces: Sequence[Sequence[int]] | ArrayLike
    ) -> None:
        """Defines a mesh from points of shape (n, 3), and faces that list their indices."""
        positions = np.asarray(points, float).reshape(-1, 3)
        self._send(mesh={"number": number})
        for first in range(0, len(positions), BATCH):
            part = positions[first:][:BATCH].ravel().tolist()
            self._send(mesh={"number": number, "append": True, "positions": part})
        rows: Any = faces.tolist() if isinstance(faces, np.ndarray) else faces
        for first in range(0, len(rows), BATCH):
            some = rows[slice(first, first + BATCH)]
            corners = {"face_sizes": list(map(len, some)), "indices": list(chain(*some))}
            self._send(mesh=dict(corners, number=number, append=True))

    def instance(
        self,
        number: int,
        style: Literal["wireframe", "outline", "shaded", "hatched"] = "wireframe",
        *,
        cull: bool = False,
        crease: float | None = None,
        light: Point | None = None,
    ) -> None:
        look = {"style": style.upper(), "light": None if light is None else _point(light)}
        self._send(instance=dict(look, number=number, cull=cull, crease=crease))

    def perspective(self, fovy: float, near: float, far: float) -> None:
        self._send(projection={"perspective": {"fovy": fovy, "near": near, "far": far}})

    def ortho(
        self, left: float, right: float, bottom: float, top: float, near: float, far: float
    ) -> None:
        volume = dict(left=left, right=right, bottom=bottom, top=top, near=near, far=far)
        self._send(projection={"ortho": volume})

    def projection(self, matrix: ArrayLike | None = None) -> None:
        """A 4 × 4 matrix, or with none the page's."""
        self._send(projection={"page": {}} if matrix is None else _matrix(matrix))

    def viewport(self, x: float, y: float, width: float, height: float) -> None:
        self._send(viewport=_area(x, y, width, height))

    @contextmanager
    def saved(self) -> Iterator[None]:
        """Restores the model transform afterwards."""
        self._send(push={})
        try:
            yield
        finally:
            self._send(pop={})

    def transform(self, matrix: ArrayLike) -> None:
        self._send(transform=_matrix(matrix))

    def translate(self, x: float, y: float, z: float = 0) -> None:
        self._send(transform={"translate": _point((x, y, z))})

    def scale(self, x: float, y: float | None = None, z: float = 1) -> None:
        self._send(transform={"scale": _point((x, x, x) if y is None else (x, y, z))})

    def rotate(self, degrees: float, axis: Point = (0, 0, 1)) -> None:
        self._send(transform={"rotate": {"angle": degrees, "axis": _point(axis)}})

    def look_at(self, eye: Point, target: Point = (0, 0, 0), up: Point = (0, 1, 0)) -> None:
        view = {"eye": _point(eye), "target": _point(target), "up": _point(up)}
        self._send(transform={"look_at": view})

    def frame(self, seconds: float | None = None) -> None:
        """Shows the picture since the last frame, for so long or else until the next."""
        self._batches = True  # a display shows nothing before the next frame
        self._send(frame={"hold": seconds})
        self.flush()

    def flush(self) -> None:
        """Sends what is held back for batching."""
        self._send_points()
        self._connection.flush()

    def _send(self, **command: Any) -> None:
        self._send_points()
        self._connection.send(wire.framed(**command))
        self._flush_if_live()

    def _flush_if_live(self) -> None:
        if not self._batches:
            self._connection.flush()

    def _send_points(self) -> None:
        if self._points:
            points, moves, self._points, self._moves = self._points, self._moves, [], []
            array = np.array(points, "<f8")
            is_flat = (array[:, 2:] == (0, 1)).all()
            self._send_array(array[:, :2] if is_flat else array, moves)

    def _send_array(self, vertices: Any, moves: list[int]) -> None:
        data = np.ascontiguousarray(vertices).data.cast("B")
        self._connection.send(wire.vertices_start(vertices.shape[1], moves, len(data)), data)
        self._flush_if_live()
