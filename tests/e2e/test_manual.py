"""The commands and code of the README and the first-plot pages, run as they are written."""

import math
import os
import re
import sys
from xml.etree import ElementTree

import pytest

from harness import BIN, ROOT, run
from plotters import Ink
from readback import SVG, length, pairs, svg_strokes

# A reader sees that a program in the background is ready before typing the next line.
IN_BACKGROUND = """trap 'kill $(jobs -p); wait' EXIT
background() {
    mkfifo "said$((++n))"
    "$@" >"said$n" 2>&1 &
    exec {said}<"said$n"
    read -r -u "$said"
}
"""


def block(page, language, containing):
    blocks = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)
    (found,) = [text for text in blocks if containing in text]
    return found


def shell(folder, commands):
    for name in ("clients", "tests"):
        (folder / name).symlink_to(ROOT / name)
    commands = commands.replace("/tmp/", f"{folder}/")
    commands = re.sub(r"^(.*) &$", r"background env \1", commands, flags=re.M)
    prelude = IN_BACKGROUND if "background" in commands else ""
    path = f"{BIN}:{os.path.dirname(sys.executable)}:{os.environ['PATH']}"
    where = dict(os.environ, PATH=path, PYTHONDONTWRITEBYTECODE="1")
    return run("bash", "-ec", prelude + commands, env=where).stdout


def test_the_readmes_three_lines(folder):
    shell(folder, block("README.md", "sh", "first.plot"))
    (recording,) = folder.glob(".local/**/*.svg")
    assert len(svg_strokes(recording)) == 2


def test_the_first_plot_on_an_emulator(folder):
    shell(folder, block("docs/plotters.md", "sh", "emulators"))
    run("rsvg-convert", "paper.svg", "-o", "paper.png")
    paper = ElementTree.parse("paper.svg")
    assert paper.getroot().get("viewBox") == "0 0 300 200"
    drawn = [pairs(line.get("points")) for line in paper.iter(SVG + "polyline")]

    # The house without the second pen's sun, on a page 100 mm high at the bed's bottom left.
    walls = [(20, 85), (20, 50), (45, 25), (70, 50), (70, 85), (20, 85)]
    angles = map(math.radians, range(181))
    door = [(38, 85), *((45 - 7 * math.cos(a), 68 - 7 * math.sin(a)) for a in angles), (52, 85)]
    house = [[(x, 100 + y) for x, y in stroke] for stroke in (walls, door)]
    assert Ink(drawn).outside(Ink(house)) == [], "stray ink"
    assert Ink(house).outside(Ink(drawn)) == [], "missing ink"
    assert len(drawn) == 2 and length(drawn) == pytest.approx(length(house), abs=0.2)


def test_the_first_picture_for_a_scope(folder):
    shell(folder, block("docs/scopes.md", "sh", "house.wav"))
    assert run("soxi", "-c", "house.wav").stdout == "2\n"
    assert (folder / "house.png").read_bytes().startswith(b"\x89PNG")


def test_the_first_drawing_in_python(daemon):
    package = str(ROOT / "clients" / "python")
    where = dict(os.environ, PYTHONPATH=package, PLOTD_SOCKET=str(daemon.socket))
    code = block("docs/python.md", "python", "plotd.connect()")
    drawn = run(sys.executable, "-B", "-c", code, env=where)
    assert length(svg_strokes(drawn.stdout.strip())) > 1000
