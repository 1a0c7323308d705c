"""A client's text stays text, and its numbers keep the pen on the machine."""

import random
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from beams import wav_samples
from harness import fields
from plotters import KINDS
from readback import gcode_strokes, hpgl_strokes, svg_strokes

TEXTS = [
    "</title></g><script>x</script>]]>--><!--&amp;",
    "a;PD9999,9999;\x03PD1,1;\x1b.R",
    "a)\nG1 X999\rG1 X999\nM112 (",
    "../../../escaped",
    "x\n[2026-01-01 00:00:00] error: forged",
]


def quoted(text):
    escapes = {"\n": "\\n", "\r": "\\r"}
    return '"' + "".join(escapes.get(letter, letter) for letter in text) + '"'


@pytest.mark.parametrize("text", TEXTS)
def test_names_and_labels_stay_text(daemon, folder, text):
    def draw(name):
        script = f"open svg,hpgl,gcode page=100x100 name={name}\npen 1 #000000 0.3 label={name}\n"
        return fields(daemon.talk(script + "move 20 20\ndraw 30 40\nend\n")[-1])["files"]

    plain, files = draw("plain"), draw(quoted(text))
    tags = [[node.tag for node in ElementTree.parse(f[0]).iter()] for f in (plain, files)]
    assert tags[0] == tags[1]
    assert hpgl_strokes(files[1]) == hpgl_strokes(plain[1])
    assert gcode_strokes(files[2], 100) == gcode_strokes(plain[2], 100)
    assert not re.search(r"^[^;(]*(X999|M112)", files[2].read_text(), re.M)
    assert [file.parent for file in files] == [file.parent for file in plain]
    daemon.await_log("job 2 done")
    assert not [line for line in daemon.log if line.startswith("[2026-01-01")]


def wild_job(device, seed):
    """On a page larger than any of the beds."""
    rng = random.Random(seed)

    def number():
        return rng.choice([rng.uniform(-50, 450), rng.uniform(-1, 1) * 10 ** rng.randrange(12)])

    def command():
        x, y = number(), number()
        forms = [f"move {x} {y}", f"draw {x} {y}", f"draw {x} {y} 0 {rng.uniform(-2, 2)}"]
        return rng.choice(forms + [f"circle {x % 300} {y % 200} {rng.uniform(1, 90)}"]) + "\n"

    commands = "".join(command() for _ in range(40))
    return f"open {device} page=400x300\nmove 0 0\ndraw 99 299\n{commands}end\n"


@pytest.mark.parametrize("kind", KINDS)
def test_no_drawing_takes_the_pen_off_the_machine(plotter, kind):
    """The emulators note every move beyond their travel as a violation."""
    p = plotter(kind)
    report = p.await_state(fields(p.daemon.talk(wild_job("p", kind))[-1])["job"], "done")
    assert float(report["cut_mm"]) > 0 and p.look("violations") == []
    width, height = map(float, p.kind.page.split("x"))
    points = [point for stroke in p.track() for point in stroke]
    assert points and all(-0.1 < x < width + 0.1 and -0.1 < y < height + 0.1 for x, y in points)


@pytest.mark.parametrize(
    "uri, read, least, most",
    [
        ("svg:out", svg_strokes, (0, 0), (400, 300)),
        ("gcode:out?size=120x80", lambda path: gcode_strokes(path, 80), (0, 0), (120, 80)),
        (
            "hpgl:out?model=hp7475a&paper=a4",
            lambda path: hpgl_strokes(path, unit=1, flips=False),
            (0, 0),
            (11040, 7721),
        ),
        (
            "scope:out?gain=0.5&duration=0",
            lambda path: [wav_samples(path)],
            (-0.5001, -0.5001),
            (0.5001, 0.5001),
        ),
    ],
)
def test_no_drawing_leaves_the_area_of_a_file(start, uri, read, least, most):
    daemon = start("--device", f"p={uri}")
    for seed in range(20):
        points = np.concatenate(read(fields(daemon.talk(wild_job("p", seed))[-1])["file"]))
        assert (points >= least).all() and (points <= most).all()
