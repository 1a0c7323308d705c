"""The README's commands run as they are written, and the manual's links lead somewhere."""

import math
import os
import re
import sys

import pytest

from guides import Reader, block
from harness import BIN, ROOT, run
from readback import gcode_strokes, length, svg_strokes
from swept_ink import Plot, swept_area


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_readmes_three_lines(folder, monkeypatch):
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    with Reader("README.md", folder) as reader:
        del reader.unread[""], reader.unread["A first plot"]  # the guides' tests cover these
        reader.follow("For programmers")
    (recording,) = folder.glob(".local/**/*.svg")
    assert len(svg_strokes(recording)) == 2


def test_the_first_drawing_in_python(daemon):
    package = str(ROOT / "clients" / "python")
    where = dict(os.environ, PYTHONPATH=package, PLOTD_SOCKET=str(daemon.socket))
    code = block("docs/python.md", "python", "plotd.connect()")
    drawn = run(sys.executable, "-B", "-c", code, env=where)
    assert length(svg_strokes(drawn.stdout.strip())) > 1000


def test_solid_ink_from_python():
    where = dict(os.environ, PYTHONPATH=str(ROOT / "clients" / "python"))
    where["PATH"] = f"{BIN}:{where['PATH']}"
    run(sys.executable, "-B", "-c", block("docs/solid.md", "python", "sign"), env=where)
    ink = swept_area(Plot((60, 40), [("black", 0.5, gcode_strokes("sign.gcode"))]))
    assert ink.area == pytest.approx(math.pi * 12**2 + 4 * math.hypot(14, 24), rel=0.002)
