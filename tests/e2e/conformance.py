"""Compares the lines that plotctl draws for an SVG file with the edges that a viewer shows."""

import base64
import io
import re
import subprocess

import numpy as np
from harness import BIN
from PIL import Image, ImageDraw
from readback import svg_strokes

SIDE = 400  # pixels


def near(mask, reach):
    for _ in range(2):
        sums = np.pad(mask, ((reach + 1, reach), (0, 0))).cumsum(axis=0)
        window = 2 * reach + 1
        mask = (sums[window:] > sums[:-window]).T
    return mask


def by_rsvg(path):
    return subprocess.run(["rsvg-convert", "-w", str(SIDE), path], capture_output=True).stdout


def by_browser(browser, path):
    clear = {"r": 0, "g": 0, "b": 0, "a": 0}
    browser.call("Emulation.setDefaultBackgroundColorOverride", color=clear)
    browser.call(
        "Emulation.setDeviceMetricsOverride",
        width=SIDE,
        height=SIDE,
        deviceScaleFactor=1,
        mobile=False,
    )
    data = base64.b64encode(path.read_bytes()).decode()
    browser.visit(
        f"data:text/html,<body style='margin:0'>"
        f"<img width={SIDE} src='data:image/svg+xml;base64,{data}'>"
    )
    return browser.screenshot()


def disagreement(path, png):
    """Nothing if 97% of the lines are near an edge, and 97% of the edges near a line."""
    # Some cases show nothing, and their blank page is compared like any other.
    command = [BIN / "plotctl", "convert", path, "out.svg", "--set=allow-empty=on"]
    ours = subprocess.run(command, capture_output=True)
    if not png or ours.returncode:
        return None if not png and ours.returncode else "only one of the two reads it"
    picture = np.asarray(Image.open(io.BytesIO(png)).convert("RGBA").convert("RGBa")).astype(int)
    edges = np.zeros(picture.shape[:2], bool)
    edges[1:] |= np.abs(np.diff(picture, axis=0)).max(axis=2) > 24
    edges[:, 1:] |= np.abs(np.diff(picture, axis=1)).max(axis=2) > 24

    with open("out.svg") as recording:
        scale = SIDE / float(re.search(r'width="([\d.]+)mm"', recording.read())[1])
    drawn = Image.new("1", edges.shape[::-1])
    for stroke in svg_strokes("out.svg"):
        ImageDraw.Draw(drawn).line([(x * scale, y * scale) for x, y in stroke], fill=1)
    lines = np.array(drawn)

    # A pen draws the middle of a stroke, and a viewer's edges are half its width away.
    widths = re.findall(r'stroke-width[=:]\s*"?([\d.]+)', path.read_text(errors="replace"))
    reach = 3 + round(max(map(float, widths), default=1) * scale * 25.4 / 96 / 2)
    inner = np.s_[3:-3, 3:-3]  # the page's own edge is not one that a viewer shows
    stray = (lines & ~near(edges, reach))[inner].sum() / max(lines.sum(), 1)
    missing = (edges & ~near(lines, reach))[inner].sum() / max(edges.sum(), 1)
    return f"{stray:.0%} stray, {missing:.0%} missing" if max(stray, missing) > 0.03 else None
