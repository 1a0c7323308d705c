"""Writes small DXF files, and reads back what plotctl draws of them."""

import json
import shlex
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from harness import run
from readback import length, svg_strokes


def convert(*options):
    """The strokes of a.dxf in millimetres, y up, and the report."""
    page = ["--page=1000x1000", "--set=keep-origin=on"]
    options = [*page, "--json", "--set=tolerance=0.005", *options]
    report = json.loads(run("plotctl", "convert", "a.dxf", "out.svg", *options).stdout)
    return [[(x, 1000 - y) for x, y in stroke] for stroke in svg_strokes("out.svg")], report


def read(document, *options, **saving):
    document.saveas("a.dxf", **saving)
    return convert(*options)


def drawing(version="R2010"):
    document = ezdxf.new(version, setup=version != "R12", units=4)
    return document, document.modelspace()


def write(entities, header="9 $INSUNITS 70 4", **others):
    """Codes and values are words, as in a shell. `others` are further sections."""
    first = {name: others.pop(name) for name in ("tables", "blocks") if name in others}
    sections = {"header": header, **first, "entities": entities, **others}
    text = " ".join(f"0 SECTION 2 {key.upper()} {tags} 0 ENDSEC" for key, tags in sections.items())
    Path("a.dxf").write_text("\n".join(shlex.split(text + " 0 EOF")) + "\n")


def drawn(entities, *options, **sections):
    write(entities, **sections)
    return convert(*options)[0]


def refusal(*options):
    return run("plotctl", "convert", "a.dxf", "out.svg", *options, status=1).stderr


def line(x, y, to_x, to_y, more=""):
    return f" 0 LINE {more} 10 {x} 20 {y} 11 {to_x} 21 {to_y} "


def corners(points):
    return " ".join(f"10 {x} 20 {y}" for x, y in points)


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def solid(left, bottom, right, top, more=""):
    points = f"10 {left} 20 {bottom} 11 {right} 21 {bottom} 12 {left} 22 {top} 13 {right} 23 {top}"
    return f" 0 SOLID {more} {points} "


def hatch(name, *rings, more=""):
    loops = " ".join(f"92 2 72 0 73 1 93 {len(ring)} {corners(ring)}" for ring in rings)
    return f" 0 HATCH 2 {name} 70 {int(name == 'SOLID')} 91 {len(rings)} {loops} {more} "


def bounds(strokes):
    """Left, bottom, right and top."""
    points = np.concatenate(strokes)
    return (*points.min(axis=0), *points.max(axis=0))


def near(value, within=0.02):
    return pytest.approx(value, abs=within)


def furthest(strokes, others):
    """The distance from `others` of that point of `strokes` which is furthest from them."""
    ends = np.array([(complex(*a), complex(*b)) for s in others for a, b in zip(s, s[1:])])
    start, along = ends[:, 0], ends[:, 1] - ends[:, 0] + 1e-12

    def distance(point):
        return np.abs(start + along * np.clip(((point - start) / along).real, 0, 1) - point).min()

    return max(distance(complex(*point)) for stroke in strokes for point in stroke)


def assert_same(ours, theirs):
    assert max(furthest(ours, theirs), furthest(theirs, ours)) < 0.05
    assert length(ours) == pytest.approx(length(theirs), rel=0.002)
