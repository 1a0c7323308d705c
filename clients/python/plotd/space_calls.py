"""The drawing calls for transforms, projections and meshes, which docs/3d.md explains."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .area_calls import area_or_none
from .batcher import BATCH
from .checks import Point, takes_pairs
from .errors import ArgumentError
from .stroke_calls import StrokeCalls
from .wire import SLOT, XYZ, packer

_pack_translation = packer(transform={"translate": XYZ})
_pack_scaling = packer(transform={"scale": XYZ})
_pack_rotation = packer(transform={"rotate": {"angle": SLOT, "axis": XYZ}})


def _matrix(matrix: ArrayLike) -> dict[str, Any]:
    entries = checks.array("matrix", matrix)
    if entries.shape == (6,):
        entries = entries.reshape(3, 2).T
    if entries.shape == (2, 3):
        entries = np.vstack([entries, (0, 0, 1)])
    if entries.shape == (3, 3):
        entries = np.insert(np.insert(entries, 2, 0, axis=0), 2, (0, 0, 1, 0), axis=1)
    if entries.size != 16:
        raise ArgumentError(
            "matrix", f"the shape {entries.shape} is not (4, 4), (3, 3), (2, 3) or SVG's (6,)"
        )
    return {"matrix": {"entries": entries.ravel().tolist()}}


def _volume(**sides: float) -> dict[str, float]:
    """Checks a view volume, whose sides are given in opposite pairs."""
    volume = checks.numbers(**sides)
    names = list(volume)
    for first, second in zip(names[::2], names[1::2]):
        if volume[first] == volume[second]:
            raise ArgumentError(second, f"it must differ from {first}")
    return volume


def _face_batches(faces: Any, points: int) -> list[dict[str, list[int]]]:
    try:
        rows = faces.tolist() if isinstance(faces, np.ndarray) else list(faces)
        parts = [rows[first : first + BATCH] for first in range(0, len(rows), BATCH)]
        batches = [
            {"face_sizes": list(map(len, part)), "indices": list(chain(*part))} for part in parts
        ]
    except TypeError:
        raise checks.wrong("faces", faces, "a list of lists of indices") from None
    for batch in batches:
        if min(batch["face_sizes"]) < 2:
            raise ArgumentError("faces", "each needs at least two indices")
        indices = np.array(batch["indices"])
        if indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= points:
            raise ArgumentError("faces", f"each index is a whole number from 0 to {points - 1}")
    return batches


class SpaceCalls(StrokeCalls):
    @contextmanager
    def saved(self) -> Iterator[None]:
        """Restores the model transform afterwards."""
        self.push()
        try:
            yield
        finally:
            self.pop()

    def push(self) -> None:
        """Saves the model transform, for pop."""
        self._send(push={})

    def pop(self) -> None:
        self._send(pop={})

    def reset_transform(self) -> None:
        self._send(reset={})

    def transform(self, matrix: ArrayLike) -> None:
        """A 4 × 4 matrix; or for the plane a 3 × 3 or 2 × 3 one, or SVG's six numbers."""
        self._send(transform=_matrix(matrix))

    @takes_pairs("x, y", most=3)
    def translate(self, x: float, y: float, z: float = 0) -> None:
        self._send_frame(_pack_translation(*checks.numbers(x=x, y=y, z=z).values()))

    @takes_pairs("x, y", most=3)
    def scale(self, x: float, y: float | None = None, z: float = 1) -> None:
        """With one number, by the same factor in all directions."""
        y, z = (x, x) if y is None else (y, z)
        self._send_frame(_pack_scaling(*checks.numbers(x=x, y=y, z=z).values()))

    def rotate(self, degrees: float, axis: Point = (0, 0, 1)) -> None:
        """On the page, clockwise."""
        if not any(direction := checks.vertex("axis", axis, 3)):
            raise checks.wrong("axis", axis, "a direction")
        self._send_frame(_pack_rotation(checks.number("degrees", degrees), *direction))

    def look_at(self, eye: Point, target: Point = (0, 0, 0), up: Point = (0, 1, 0)) -> None:
        sight = np.subtract(checks.vertex("target", target, 3), checks.vertex("eye", eye, 3))
        if not sight.any():
            raise ArgumentError("target", "it must differ from eye")
        if not np.cross(sight, checks.vertex("up", up, 3)).any():
            raise ArgumentError("up", "it must not lie along the line from eye to target")
        view = {"eye": eye, "target": target, "up": up}
        self._send(transform={"look_at": {key: checks.point(key, view[key], 3) for key in view}})

    def perspective(self, fovy: float, near: float, far: float, *, planes: int = 6) -> None:
        """With `planes=4`, here and below, nothing is clipped for being too near or too far."""
        if not 0 < checks.number("fovy", fovy) < 180:
            raise checks.wrong("fovy", fovy, "between 0 and 180 degrees")
        depth = _volume(near=checks.positive("near", near), far=checks.positive("far", far))
        self._project(planes, perspective=dict(depth, fovy=float(fovy)))

    def ortho(
        self,
        left: float,
        right: float,
        bottom: float,
        top: float,
        near: float,
        far: float,
        *,
        planes: int = 6,
    ) -> None:
        volume = _volume(left=left, right=right, bottom=bottom, top=top, near=near, far=far)
        self._project(planes, ortho=volume)

    def frustum(
        self,
        left: float,
        right: float,
        bottom: float,
        top: float,
        near: float,
        far: float,
        *,
        planes: int = 6,
    ) -> None:
        near, far = checks.positive("near", near), checks.positive("far", far)
        volume = _volume(left=left, right=right, bottom=bottom, top=top, near=near, far=far)
        self._project(planes, frustum=volume)

    def projection(self, matrix: ArrayLike | None = None, *, planes: int = 6) -> None:
        """A 4 × 4 matrix, "identity", or "page", which is the default."""
        if matrix is None or isinstance(matrix, str):
            kind = checks.choice("matrix", matrix or "page", ("page", "identity"))
            self._project(planes, **{kind: {}})
        else:
            self._project(planes, **_matrix(matrix))

    @takes_pairs("x, y", "width, height")
    def viewport(
        self,
        x: float | None = None,
        y: float | None = None,
        width: float | None = None,
        height: float | None = None,
    ) -> None:
        """The area that the projection fills. With no arguments, the page."""
        if area := area_or_none(x, y, width, height):
            checks.positive("width", width)
            checks.positive("height", height)
        self._send(viewport=area)

    def mesh(
        self, number: int, points: ArrayLike, faces: Sequence[Sequence[int]] | ArrayLike
    ) -> None:
        """Defines a mesh from points of shape (n, 3), and faces that list their indices."""
        number = checks.whole("number", number)
        positions = checks.array("points", points)
        if positions.size % 3 or positions.ndim > 1 and positions.shape[-1] != 3:
            raise ArgumentError("points", f"the shape {positions.shape} is not (n, 3)")
        positions = positions.reshape(-1, 3)
        batches = _face_batches(faces, len(positions))
        self._send(mesh={"number": number})
        for first in range(0, len(positions), BATCH):
            part = positions[first : first + BATCH].ravel().tolist()
            self._send(mesh={"number": number, "append": True, "positions": part})
        for batch in batches:
            self._send(mesh=dict(batch, number=number, append=True))

    def instance(
        self,
        number: int,
        style: Literal["wireframe", "outline", "shaded", "hatched"] = "wireframe",
        *,
        cull: bool = False,
        crease: float | None = None,
        light: Point | None = None,
    ) -> None:
        """Draws a mesh, with the present transform and pen."""
        styles = ("wireframe", "outline", "shaded", "hatched")
        instance = {
            "number": checks.whole("number", number),
            "style": checks.choice("style", style, styles).upper(),
            "cull": bool(cull),
            "crease": checks.optional("crease", crease, 0, 180),
            "light": None if light is None else checks.point("light", light, 3),
        }
        self._send(instance=instance)

    def _project(self, planes: int, **kind: Any) -> None:
        if planes not in (4, 6):
            raise checks.wrong("planes", planes, "4 or 6")
        self._send(projection=dict(kind, sides_only=planes == 4))
