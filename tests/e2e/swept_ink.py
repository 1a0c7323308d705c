"""Compares the ink of a round pen, swept along plotd's strokes, with what rsvg-convert shows."""

import io
import re
from pathlib import Path
from typing import NamedTuple

import contourpy
import numpy as np
from PIL import Image
from shapely.geometry import LineString, Polygon
from shapely.ops import unary_union

from harness import run

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])


class Plot(NamedTuple):
    page: tuple
    pens: list  # each as (colour, width, strokes), in the order of drawing

    @property
    def strokes(self):
        return [stroke for _, _, strokes in self.pens for stroke in strokes]


def plotted(file, *options):
    run("plotctl", "convert", file, "out.plot", *options)
    return read_plot("out.plot")


def read_plot(path):
    text = Path(path).read_text()
    pens = []
    for word, *rest in (line.split() for line in text.splitlines() if line):
        if word == "pen":
            pens.append((rest[1], float(rest[2]), []))
        elif word == "move":
            pens[-1][2].append([(float(rest[0]), float(rest[1]))])
        elif word == "draw":
            pens[-1][2][-1].append((float(rest[0]), float(rest[1])))
    return Plot(tuple(map(float, re.search(r"page=([\d.]+)x([\d.]+)", text).groups())), pens)


def rendered(svg, page, pixels_a_mm, paper="white"):
    """Red, green and blue from 0 to 1. `svg` is a file's name, or the bytes of one."""
    width, height = (round(side * pixels_a_mm) for side in page)
    command = ["rsvg-convert", "-u", "-w", width, "-h", height, "-b", paper]
    result = run(*command, input=svg if isinstance(svg, bytes) else Path(svg).read_bytes())
    return np.asarray(Image.open(io.BytesIO(result.stdout)).convert("RGB"), np.float32) / 255


def on_page(body, page):
    size = 'width="{0}mm" height="{1}mm" viewBox="0 0 {0} {1}"'.format(*page)
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'.encode()


def path_data(lines):
    return "".join("M" + " ".join(f"{x:.5f} {y:.5f}" for x, y in line) for line in lines)


def swept(plot, colour=None):
    """As SVG. Each pen has one path, so that no seam shows where its strokes overlap."""
    look = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
    paths = [
        f'<path {look} stroke="{colour or own}" stroke-width="{width}" d="{path_data(strokes)}"/>'
        for own, width, strokes in plot.pens
    ]
    return on_page("".join(paths), plot.page)


def swept_area(plot):
    """Exactly, by Shapely. Strokes are taken in short parts, which it buffers far sooner."""
    parts = [
        LineString(stroke[i : i + 9]).buffer(width / 2)
        for _, width, strokes in plot.pens
        for stroke in strokes
        for i in range(0, len(stroke) - 1, 8)
    ]
    return unary_union(parts)


def cover_of(plot, pixels_a_mm=20):
    """The share of each pixel that is under ink."""
    return 1 - rendered(swept(plot, "black"), plot.page, pixels_a_mm)[..., 0]


def light_of(picture):
    return np.where(picture <= 0.04045, picture / 12.92, ((picture + 0.055) / 1.055) ** 2.4)


def traced(share, page):
    """The area in which the share is over a half, with its edge placed between the pixels."""
    x, y = (
        (np.arange(count + 2) - 0.5) * side / count for count, side in zip(share.shape[::-1], page)
    )
    contours = contourpy.contour_generator(x, y, np.pad(share, 1), fill_type="OuterOffset")
    polygons = []
    for points, offsets in zip(*contours.filled(0.5, 2)):
        outer, *holes = np.split(points, offsets[1:-1])
        polygons.append(Polygon(outer, holes).simplify(0.0005).buffer(0))
    return unary_union(polygons)


def share_of(area, page, pixels_a_mm):
    polygons = [each for each in getattr(area, "geoms", [area]) if not each.is_empty]
    rings = [ring.coords for each in polygons for ring in (each.exterior, *each.interiors)]
    body = f'<path fill-rule="evenodd" d="{path_data(rings)}"/>'
    return 1 - rendered(on_page(body, page), page, pixels_a_mm)[..., 0]


class Verdict(NamedTuple):
    spill: float  # these two in per cent
    bare: float
    thin_mm2: float  # of the picture that the pen is too wide for


def judged(plot, wanted):
    """`wanted` is the share of each pixel that the viewer shows as ink.

    A part that is thinner than the pen has to be drawn too wide, so ink within half a pen of such
    a part is no spill. The unreachable tips of ordinary corners get no such allowance. A difference
    of an eighth in a pixel is within the renderer's own error at an edge.
    """
    pixels_a_mm = wanted.shape[1] / plot.page[0]
    radius = plot.pens[0][1] / 2
    area = traced(wanted, plot.page)
    reach = area.buffer(-radius).buffer(radius)
    beyond = area.difference(reach.buffer(3 * radius))
    excused = area.difference(reach.buffer(0.002)).intersection(beyond.buffer(3 * radius))
    got = cover_of(plot, pixels_a_mm)
    allowed = np.maximum(wanted, share_of(excused.buffer(radius), plot.page, pixels_a_mm))
    needed = np.minimum(wanted, share_of(reach, plot.page, pixels_a_mm))

    def excess(more, less):
        difference = more - less
        return 100 * float(difference[difference > 1 / 8].sum())

    return Verdict(
        excess(got, allowed) / wanted.sum(), excess(needed, got) / max(needed.sum(), 1), beyond.area
    )
