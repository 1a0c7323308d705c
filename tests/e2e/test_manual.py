"""The commands and code of the README and the first-plot pages, run as they are written."""

import os
import re
import sys

from harness import BIN, ROOT, run
from readback import length, svg_strokes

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
    return run("bash", "-ec", prelude + commands, env=where, timeout=180).stdout


def test_the_readmes_three_lines(folder):
    shell(folder, block("README.md", "sh", "first.plot"))
    (recording,) = folder.glob(".local/**/*.svg")
    assert len(svg_strokes(recording)) == 2


def test_the_first_plot_on_an_emulator(folder):
    shell(folder, block("docs/plotters.md", "sh", "emulators"))
    run("rsvg-convert", "paper.svg", "-o", "paper.png")
    assert re.search("<(path|polyline)", (folder / "paper.svg").read_text())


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
