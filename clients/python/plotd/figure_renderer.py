"""A matplotlib renderer that draws with pens. matplotlib measures in points here, with y up."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.mathtext import MathTextParser
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from .canvas import Canvas
from .colours import rgb
from .dashes import dashed
from .pens import BLACK
from .strokes import Vertices
from .tables import MAX_PEN

POINTS_PER_INCH = 72
WHITE = 0xFFFFFF

# A capital's height over the font size, at which stroke text is as wide as matplotlib's own.
CAPITAL_HEIGHT = 0.64

# matplotlib flattens curves to within about half a unit, so it is given small units.
UNITS_PER_MM = 25

MARKER_POINTS = 9  # a shape up to this size is filled solid
SOLID_SPACING = 0.25
OPAQUE = 0.75  # a shape with at least this alpha hides what is beneath it

# Signs that the stroke fonts lack, and that a formula stretches: each in a unit square, y down.
SIGNS = {
    "√": [(0.05, 0.6), (0.2, 0.52), (0.45, 1), (1, 0.035)],
    "∑": [(0.9, 0), (0.1, 0), (0.55, 0.5), (0.1, 1), (0.9, 1)],
    "∏": [(0.2, 1), (0.2, 0), (0.8, 0), (0.8, 1)],
    "∫": [(0.9, 0.06), (0.75, 0), (0.58, 0.1), (0.42, 0.9), (0.25, 1), (0.1, 0.94)],
}


def _colour(rgba: Sequence[float] | None) -> int | None:
    """0xRRGGBB, or None if the colour is absent or transparent."""
    if rgba is None or tuple(rgba[3:]) == (0,):
        return None
    return rgb("colour", tuple(rgba[:3]))


class StrokeRenderer(RendererBase):
    def __init__(self, canvas: Canvas, size: Sequence[float], spacing: float) -> None:
        super().__init__()
        self.omissions: dict[str, None] = {}  # warnings, as an ordered set
        self.losses: dict[str, None] = {}  # the warnings about missing ink
        self.pens: dict[int, int] = {}  # the number for each colour
        self._canvas = canvas
        self._size = tuple(size)
        self._spacing = spacing
        self._page = canvas.size
        self._scale = self._page[0] / size[0]  # mm to a point
        self._to_page = Affine2D().scale(self._scale, -self._scale).translate(0, self._page[1])
        self._regions: list[list[Vertices]] = []
        self._maths = MathTextParser("path")

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, ...]:
        return self._size

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        edge = _colour(gc.get_rgb()) if gc.get_linewidth() > 0 else None
        face = _colour(rgbFace)
        is_area = face is not None or gc.get_hatch() is not None
        lines = self._lines(path, transform, is_cut_to_page=not is_area)
        if not lines:
            return
        self._clip_as(gc)
        if gc.get_sketch_params() is not None:
            self.omissions["sketched lines, which are drawn smooth"] = None
        if face is not None:
            alpha = gc.get_alpha() if gc.get_forced_alpha() else (*rgbFace, 1)[3]
            self._fill(lines, face, alpha)
        if gc.get_hatch() is not None:
            self._draw_hatch_pattern(gc, lines)
        if edge is not None and edge != WHITE:
            self._take_pen(edge)
            self._canvas.polyline(self._with_dashes(gc, lines))
        elif face is not None and face != WHITE:
            self._take_pen(face)
            self._canvas.polygon(lines)
        elif edge == WHITE and face is None:
            self.omissions["white lines, which are left out"] = None

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: bool | str = False,
        mtext: Any = None,
    ) -> None:
        colour = _colour(gc.get_rgb())
        if colour == WHITE:
            self.omissions["white text, which is drawn in black"] = None
        if colour is None:
            return
        self._clip_as(gc)
        self._take_pen(BLACK if colour == WHITE else colour)
        with self._canvas.saved():
            self._canvas.translate(self._to_page.transform((x, y)))
            self._canvas.rotate(-angle)
            self._canvas.scale(self._scale)
            if ismath:
                self._draw_formula(s, prop)
                return
            # The fonts differ in width, so the text keeps the side by which it was aligned.
            side = mtext.get_horizontalalignment() if mtext and angle == 0 else "center"
            width = self.get_text_width_height_descent(s, prop, False)[0]
            start = width * {"left": 0, "center": 0.5, "right": 1}[side]
            self._canvas.text((start, 0), s, CAPITAL_HEIGHT * prop.get_size_in_points(), side)

    def draw_tex(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, **_: Any
    ) -> None:
        self.losses["text set by LaTeX, which is drawn as its source"] = None
        self.draw_text(gc, x, y, s, prop, angle)

    def draw_image(self, *_: Any, **__: Any) -> None:
        self.losses["an image, which is left out; contour() draws such data in lines"] = None

    def draw_gouraud_triangles(self, *_: Any, **__: Any) -> None:
        self.losses["smooth shading, which is left out"] = None

    def _draw_formula(self, formula: str, prop: Any) -> None:
        """matplotlib lays it out, and each character is drawn in the middle of its place."""
        prop = prop.copy()
        prop.set_math_fontfamily("dejavusans")  # its characters have their Unicode numbers
        *_, glyphs, bars = self._maths.parse(formula, POINTS_PER_INCH, prop)
        for font, size, code, *_, x, y in glyphs:
            font.set_size(size, POINTS_PER_INCH)
            glyph = font.load_char(code)
            advance = glyph.linearHoriAdvance / 65536
            if chr(code) in SIGNS:
                sign = np.array(SIGNS[chr(code)]) * (advance, glyph.height / 64)
                self._canvas.polyline(sign + (x, -y - glyph.horiBearingY / 64))
            else:
                self._canvas.text((x + advance / 2, -y), chr(code), CAPITAL_HEIGHT * size, "centre")
        for x, y, width, height in bars:
            self._canvas.polyline([(x, -y - height / 2), (x + width, -y - height / 2)])

    def _lines(self, path: Any, transform: Any, is_cut_to_page: bool = False) -> list[Vertices]:
        """In page millimetres, with curves flattened."""
        width, height = np.multiply(self._page, UNITS_PER_MM)
        flat = path.cleaned(
            transform + self._to_page + Affine2D().scale(UNITS_PER_MM),
            remove_nans=True,
            clip=(0, 0, width, height) if is_cut_to_page else None,
        )
        is_point = flat.codes != Path.STOP
        points, codes = flat.vertices[is_point] / UNITS_PER_MM, flat.codes[is_point]
        starts = np.flatnonzero(codes == Path.MOVETO)
        closings = np.flatnonzero(codes == Path.CLOSEPOLY)
        points[closings] = points[starts[np.searchsorted(starts, closings) - 1]]
        return [line for line in np.split(points, starts[1:]) if len(line) > 1]

    def _with_dashes(self, gc: Any, lines: list[Vertices]) -> list[Vertices]:
        offset, pattern = gc.get_dashes()
        if pattern is None or sum(pattern) <= 0:
            return lines
        lengths = [self._scale * length for length in pattern]
        return [dash for line in lines for dash in dashed(line, self._scale * offset, lengths)]

    def _fill(self, rings: list[Vertices], colour: int, alpha: float) -> None:
        """The pen has the shape's colour, so the spacing need not give its darkness."""
        if alpha >= OPAQUE:
            with self._canvas.fill("nonzero", edges="hide"):
                self._canvas.polyline(rings)
        if colour == WHITE:
            return
        self._take_pen(colour)
        points = np.concatenate(rings)
        is_marker = np.ptp(points, axis=0).max() <= MARKER_POINTS * self._scale
        spacing = (SOLID_SPACING if is_marker else self._spacing) / max(alpha, 0.1)
        if alpha >= OPAQUE:
            with self._canvas.fill("nonzero", hatch=True, spacing=spacing, zigzag=is_marker):
                self._canvas.polyline(rings)
        else:  # any fill would hide what is beneath it
            self._draw_inside(rings, self._diagonals(points, spacing))

    def _diagonals(self, points: Vertices, spacing: float) -> list[Vertices]:
        """Lines that cover the points' bounds, at a right angle to the hatching of opaque fills."""
        left, top = points.min(axis=0).clip(0, self._page)
        right, bottom = points.max(axis=0).clip(0, self._page)
        sums = np.arange(left + top, right + bottom, spacing * 2**0.5)
        return [np.array([(each - top, top), (each - bottom, bottom)]) for each in sums]

    def _draw_hatch_pattern(self, gc: Any, rings: list[Vertices]) -> None:
        """Tiles the shape with matplotlib's hatch pattern, which is one inch square."""
        colour = _colour(gc.get_hatch_color())
        if colour is None or colour == WHITE:
            return
        self._take_pen(colour)
        tile = self._lines(gc.get_hatch_path(), Affine2D().scale(POINTS_PER_INCH))
        side = POINTS_PER_INCH * self._scale
        points = np.concatenate(rings).clip(0, self._page)
        first, last = points.min(axis=0) // side, points.max(axis=0) // side
        for x in np.arange(first[0], last[0] + 1) * side:
            for y in np.arange(first[1], last[1] + 1) * side:
                with self._canvas.clip():
                    self._canvas.rect(x, y, side, side)
                self._draw_inside(rings, [line + (x, y + side - self._page[1]) for line in tile])
                self._canvas.unclip()

    def _draw_inside(self, rings: list[Vertices], lines: list[Vertices]) -> None:
        with self._canvas.clip("nonzero"):
            self._canvas.polyline(rings)
        self._canvas.polyline(lines)
        self._canvas.unclip()

    def _clip_as(self, gc: Any) -> None:
        regions = []
        if (box := gc.get_clip_rectangle()) is not None:
            regions.append([self._to_page.transform(box.corners()[[0, 1, 3, 2]])])
        path, transform = gc.get_clip_path()
        if path is not None:
            regions.append(self._lines(path, transform))
        old, new = (
            [ring.tolist() for each in both for ring in each] for both in (self._regions, regions)
        )
        if old == new:
            return
        if self._regions:
            self._canvas.unclip(len(self._regions))
        for rings in regions:
            with self._canvas.clip("nonzero"):
                self._canvas.polyline(rings)
        self._regions = regions

    def _take_pen(self, colour: int) -> None:
        """Black is pen 1, and the other colours follow in the order of their first use."""
        if colour not in self.pens:
            number = 1 if colour == BLACK else 2 + len(self.pens) - (BLACK in self.pens)
            if number > MAX_PEN:
                self.omissions[f"over {MAX_PEN} colours, of which the last take the nearest"] = None
                return self._take_pen(min(self.pens, key=lambda own: _distance(own, colour)))
            self.pens[colour] = number
        self._canvas.pen(self.pens[colour], colour)


def _distance(first: int, second: int) -> int:
    return sum((a - b) ** 2 for a, b in zip(first.to_bytes(3, "big"), second.to_bytes(3, "big")))
