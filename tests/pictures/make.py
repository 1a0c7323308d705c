"""Remakes docs/pictures with the real programs, from the drawings in docs/examples."""

import base64
import os
import shlex
import shutil
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from console_page import Page
from emulators import Ebb, SimulatedStation
from guides import sections_of
from harness import ROOT, Daemon, run
from plotters import inked
from readback import SVG

PICTURES = ROOT / "docs" / "pictures"


def results_of(guide, heading):
    """Runs a section's `plotctl convert` commands. Gives the files that they wrote."""
    ((_, text),) = sections_of(ROOT / "docs" / "guides" / guide)[heading]
    commands = [shlex.split(line) for line in text.splitlines()]
    for command in commands:
        run(*command)
    return [command[3] for command in commands]


def side_by_side(files, name, widths=None):
    """In black ink on white paper, whatever the theme of the page that shows it."""
    pages = [ElementTree.parse(file).getroot() for file in files]
    width, height = map(float, pages[0].get("viewBox").split()[2:])
    total = len(pages) * width
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{3 * total:g}" height="{3 * height:g}"'
        f' viewBox="0 0 {total:g} {height:g}" fill="none" stroke="black" stroke-width="0.25"'
        ' stroke-linecap="round" stroke-linejoin="round">',
        '<rect width="100%" height="100%" fill="white" stroke="none"/>',
    ]
    for i, page in enumerate(pages):
        strokes = "".join(path.get("d") for path in page.iter(SVG + "path"))
        look = f' stroke-width="{widths[i]}"' if widths else ""
        lines.append(f'<path transform="translate({i * width:g})"{look} d="{strokes}"/>')
    (PICTURES / name).write_text("\n".join([*lines, "</svg>", ""]))


def style_samples():
    """The pen is wider than the lines in the picture, so that each stroke can be seen."""
    Path("letter.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="48mm" height="50mm" viewBox="0 0 48 50">'
        '<text x="2" y="45" font-family="DejaVu Sans" font-weight="bold" font-size="56">R</text>'
        "</svg>"
    )
    styles = ["outline", "hatch", "solid", "concentric", "spiral"]
    for style in styles:
        options = [f"--fill={style}", "--font=outline", "--pen-width=1.2"]
        options += ["--set=hatch=on"] if style == "solid" else []
        run("plotctl", "convert", "letter.svg", f"{style}.svg", *options)
    return [f"{style}.svg" for style in styles]


def photograph(page, name, selector="html"):
    page.await_picture()
    page.run("new Promise((done) => setTimeout(done, 500))")  # for transitions
    box = page.run(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
    clip = {key: box[key] for key in ("x", "y", "width", "height")}
    picture = page.call("Page.captureScreenshot", clip={**clip, "scale": 1})
    (PICTURES / name).write_bytes(base64.b64decode(picture["data"]))


def console_pictures(folder, daemon, station):
    daemon.ctl("add", "axidraw", f"ebb:{folder}/port?model=v3", "--default")
    with Page(daemon) as page:
        page.open_file("flower.svg")
        page.choose(offset_x=40, offset_y=25)
        photograph(page, "bed.png", "#paper")
        page.open_file("harbour.svg")
        page.plot()
        page.press("Pen 2 is in: resume")
        page.await_text("#recovery", "Put in pen 3")
        station.when(inked(1150), station.stop_clock)
        page.press("Pen 3 is in: resume")
        station.wait_until(inked(1150))
        page.await_state("plotting")
        photograph(page, "console.png")


def make_all(folder):
    shutil.copytree(ROOT / "docs" / "examples", folder, dirs_exist_ok=True)
    side_by_side(results_of("shading.md", "Hatch filled shapes"), "hatching.svg")
    side_by_side(results_of("shading.md", "Draw a model"), "hidden-lines.svg")
    outlines, solid, _, cut = results_of("logo.md", "Look before you plot")
    side_by_side([outlines, solid, cut], "logo.svg", [0.5, 0.5, 0.2])
    side_by_side(style_samples(), "styles.svg")
    sound, _ = results_of("scope.md", "Try it without a scope")
    run("plotctl", "convert", sound, PICTURES / "phosphor.png", "--set", "size=400")
    with SimulatedStation(Ebb(), folder / "port") as station:
        daemon = Daemon(folder, "--config", "/dev/null", program="plotd-simulated")
        try:
            console_pictures(folder, daemon, station)
        finally:
            station.start_clock()
            daemon.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="plotd-") as name:
        os.chdir(name)
        make_all(Path(name))
