"""Reads the daemon's files back as strokes: lists of (x, y) in millimetres, y down."""

import math
import re
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from harness import run

SVG = "{http://www.w3.org/2000/svg}"
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"


def pairs(text):
    numbers = [float(number) for number in re.findall(r"-?[\d.]+", text)]
    return list(zip(numbers[::2], numbers[1::2]))


def svg_strokes(path):
    return [
        pairs(stroke)
        for element in ElementTree.parse(path).iter(SVG + "path")
        for stroke in element.get("d").split("M")[1:]
    ]


def hpgl_strokes(path, height=0, unit=0.025, flips=True):
    """As hp2xx reads it. Unless it `flips`, y is up, and the file may be anyone's."""
    result = run("hp2xx", "-q", "-t", "-x0", "-y0", "-m", "hpgl", "-f", "-", path)
    assert result.stderr == "" or not flips
    strokes = []
    for mnemonic, numbers in re.findall(r"(PU|PD)([^;]*);", result.stdout.replace(";PA", "")):
        for x, y in pairs(numbers):
            if mnemonic == "PU":
                strokes.append([])
            strokes[-1].append((x * unit, height - y * unit if flips else y * unit))
    return [stroke for stroke in strokes if len(stroke) > 1]


def gcode_strokes(path, height=0):
    strokes = []
    at = {"X": 0, "Y": 0, "Z": 1}
    for line in Path(path).read_text().splitlines():
        was_up = at["Z"] > 0
        at.update((axis, float(value)) for axis, value in re.findall(r"([XYZ])(-?[\d.]+)", line))
        if line.startswith(("G0 ", "G1 ")) and at["Z"] <= 0:
            assert line.startswith("G1"), "a rapid move with the pen down"
            if was_up:
                strokes.append([])
            strokes[-1].append((at["X"], height - at["Y"]))
    return strokes


def length(strokes):
    return sum(math.dist(a, b) for stroke in strokes for a, b in zip(stroke, stroke[1:]))
