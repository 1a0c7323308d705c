"""The Python package of this checkout, and the reading of what it draws."""

import os
import sys
from xml.etree import ElementTree

import pytest

from harness import BIN, ROOT
from readback import SVG, pairs, svg_strokes

PACKAGE = ROOT / "clients" / "python"
sys.path.insert(0, str(PACKAGE))

import plotd  # noqa: E402

__all__ = ["plotd"]


@pytest.fixture(autouse=True)
def programs_on_path(folder, monkeypatch):
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE))


def ink(drawing, **options):
    return svg_strokes(drawing.save("ink.svg", **options).files[0])


def ink_by_colour(file):
    colours = {}
    for layer in ElementTree.parse(file).iter(SVG + "g"):
        for path in layer.findall(SVG + "path"):
            strokes = map(pairs, path.get("d").split("M")[1:])
            colours.setdefault(path.get("stroke", layer.get("stroke")), []).extend(strokes)
    return colours


def bounds(strokes):
    xs, ys = zip(*(point for stroke in strokes for point in stroke))
    return min(xs), min(ys), max(xs), max(ys)
