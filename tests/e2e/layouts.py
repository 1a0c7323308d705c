"""Small CAD and machine files, and what becomes of them, for the tests of layout."""

import json
from pathlib import Path

import pytest

from harness import run
from readback import svg_strokes

MACHINE_FORMATS = ["hpgl", "gcode"]
SKETCH_FORMATS = ["dxf", *MACHINE_FORMATS]


def sketch_file(ending, strokes):
    """The strokes are in millimetres from the file's origin, y up."""
    text = {"dxf": "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n", "hpgl": "IN;SP1;"}
    text = text.get(ending, "G21\nG90\n")
    if ending == "dxf":
        text += "0\nSECTION\n2\nENTITIES\n"
    for first, *rest in strokes:
        if ending == "dxf":
            text += "0\nLWPOLYLINE\n8\n0\n"
            text += "".join(f"10\n{x}\n20\n{y}\n" for x, y in [first, *rest])
        elif ending == "hpgl":
            text += "".join(
                f"{'PD' if i else 'PU'}{round(40 * x)},{round(40 * y)};"
                for i, (x, y) in enumerate([first, *rest])
            )
        else:
            text += "G0 X{} Y{}\n".format(*first) + "".join(f"G1 X{x} Y{y}\n" for x, y in rest)
    name = f"sketch.{ending}"
    Path(name).write_text(text + {"dxf": "0\nENDSEC\n0\nEOF\n", "hpgl": "PU;"}.get(ending, ""))
    return name


def frame(x, y, width=100, height=50):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]


def box_of(strokes):
    """Left, top, right and bottom."""
    xs, ys = zip(*(point for stroke in strokes for point in stroke))
    return pytest.approx((min(xs), min(ys), max(xs), max(ys)), abs=0.002)


def converted(file, options=""):
    """The strokes and the report."""
    result = run("plotctl", "convert", file, "out.svg", "--json", *options.split())
    return svg_strokes("out.svg"), json.loads(result.stdout)


def refusal(file, options, status):
    return run("plotctl", "convert", file, "out.svg", *options.split(), status=status).stderr
