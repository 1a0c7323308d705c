"""`--fill solid` and its relatives put ink where a viewer shows it, and nowhere else."""

import json
import math
import random
from pathlib import Path

import numpy as np
import pytest
from shapely import affinity
from shapely.geometry import LineString, Point, Polygon, box
from shapely.ops import unary_union

from artwork import layer, svg_file
from harness import SAMPLES, run, sample
from readback import length
from swept_ink import cover_of, judged, plotted, rendered, swept_area

MOST_SPILL, MOST_BARE = 0.1, 0.5  # per cent
PAGE = (40, 30)
STYLES = ["solid", "concentric", "spiral"]


def lettering(text, font=""):
    """It is set large and then shrunk, as rsvg-convert rounds letters to a 64th of their unit."""
    look = f'transform="scale(.01)" font-size="1900" fill="black" stroke="none" {font}'
    return f'<text x="200" y="2100" {look}>{text}</text>'


BEND = 'd="M6 24L14 6L22 22L34 12"'
BLACK = 'fill="black" stroke="none"'
GROUND = f'<rect x="3" y="3" width="34" height="24" {BLACK}/>'
PICTURES = {
    "mitres and butts": f'<path {BEND} stroke-width="3"/>',
    "a mitre past its limit": f'<path {BEND} stroke-width="3" stroke-miterlimit="1.9"/>',
    "round": f'<path {BEND} stroke-width="3" stroke-linecap="round" stroke-linejoin="round"/>',
    "square": f'<path {BEND} stroke-width="2" stroke-linecap="square" stroke-linejoin="bevel"/>',
    "a ring": '<circle cx="20" cy="15" r="11" stroke-width="1.8"/>',
    "a tight curve": '<path d="M8 24C40 -6 -4 -6 30 24" stroke-width="5"/>',
    "open at its start": '<path d="M8 6H32V24H8V6" stroke-width="4"/>',
    "dashes": '<path d="M5 25Q20 -12 35 25" stroke-width="3" stroke-dasharray="7 2"/>',
    "dots": '<path d="M10 15z" stroke-width="8" stroke-linecap="round"/>'
    '<path d="M26 15h.001" stroke-width="8" stroke-linecap="square"/>',
    "stretched": '<circle r="4" transform="matrix(3 .5 0 1.5 20 15)" stroke-width="2"/>',
    "off the page": '<circle cx="20" cy="18" r="19" stroke-width="7"/>',
    "clipped": '<clipPath id="c"><rect x="8" y="8" width="24" height="14"/></clipPath>'
    '<rect x="9" y="9" width="22" height="12" stroke-width="5" clip-path="url(#c)"/>',
    "white on dark": f'{GROUND}<path {BEND} stroke="white" stroke-width="2"/>'
    '<circle cx="29" cy="21" r="3" fill="white" stroke="none"/>',
    "a white hairline": f'{GROUND}<path {BEND} stroke="white" stroke-width=".2"/>',
    "a stroke beneath its fill": '<rect x="8" y="8" width="24" height="14" fill="white" '
    'stroke-width="5" paint-order="stroke"/>',
    "a thin border": '<circle cx="20" cy="15" r="9" fill="black" stroke-width=".1"/>',
    "touching holes": f'<path {BLACK} fill-rule="evenodd" '
    'd="M3 3H37V27H3zM8 8h8v7h-8zM16 15h8v7h-8zM24 15l6-12l4 12z"/>',
    "a star": f'<path {BLACK} fill-rule="evenodd" d="M20 2L28 27L7 11H33L12 27z"/>',
    "tiles": "".join(
        f'<rect x="{4 + 8.001 * i}" y="{5 + 2 * i}" width="8" height="12" {BLACK}/>'
        for i in range(4)
    ),
    "text": lettering("B&amp;", 'font-family="DejaVu Sans" font-weight="bold"'),
    "text that names no font": lettering("ГТ"),
    "a letter from another font": lettering("A⚑", 'font-family="DejaVu Serif"'),
}


def check(file, *options, pixels_a_mm=40):
    plot = plotted(file, *options)
    verdict = judged(plot, (1 - rendered(file, plot.page, pixels_a_mm)).max(axis=2))
    assert verdict.spill < MOST_SPILL and verdict.bare < MOST_BARE, verdict
    return plot


@pytest.mark.parametrize("name", PICTURES)
def test_the_ink_is_what_rsvg_shows(name):
    plot = check(svg_file(PICTURES[name], PAGE), "--fill=solid")
    assert [(colour, width) for colour, width, _ in plot.pens] == [("#000000", 0.3)]


@pytest.mark.parametrize("style", STYLES[1:])
@pytest.mark.parametrize("name", ["mitres and butts", "white on dark", "a star"])
def test_rings_leave_no_corner_bare(name, style):
    check(svg_file(PICTURES[name], PAGE), f"--fill={style}", "--pen-width=0.8", pixels_a_mm=25)


def test_a_layout_scales_the_strokes_too():
    file = svg_file(PICTURES["round"], PAGE)
    xs, ys = zip(*sum(plotted(file, "--fill=solid", "--page=99x99", "--margin=9").strokes, []))
    assert (min(xs), max(xs)) == pytest.approx((9.15, 89.85), abs=0.01)
    assert max(ys) - min(ys) == pytest.approx(81 * 21 / 31 - 0.3, abs=0.01)


# rsvg-convert 2.54 lacks these units, inherits x, and paints the corners of dashes of no length.
UNLIKE_RSVG = ("ch-v", "lh-v", "rem-v", "vmin-", "invalid-coordinates", "0-n-with-butt")
CONFORMANCE = sorted(
    file.relative_to(SAMPLES)
    for pattern in ("shapes/*/*.svg", "painting/stroke-*/*.svg", "painting/fill-rule/*.svg")
    for file in (SAMPLES / "svg-conformance").glob(pattern)
    if not file.name.startswith(UNLIKE_RSVG)
)


# rsvg-convert draws a circle as these curves. They are a little longer, which shifts its dashes.
CIRCLE = '<circle id="circle1" cx="100" cy="100" r="70"'
CURVES = '<path d="M170 100c0 38.66-31.34 70-70 70s-70-31.34-70-70 31.34-70 70-70 70 31.34 70 70z"'


@pytest.mark.parametrize("name", CONFORMANCE, ids=str)
def test_the_conformance_samples(name):
    """Their frames are 0.26 mm wide, so they take a finer pen. Thin slopes need finer pixels."""
    text = sample(name).read_text()
    Path("case.svg").write_text(text.replace(CIRCLE, CURVES) if "dash" in text else text)
    pixels_a_mm = 120 if name.parts[-2:] == ("polygon", "simple-case.svg") else 60
    check("case.svg", "--fill=solid", "--pen-width=0.1", pixels_a_mm=pixels_a_mm)


def random_shapes(chance):
    """An SVG body, and its black area as Shapely works that out."""
    body, area = "", Polygon()
    for turn in range(7):
        x, y = chance.uniform(12, 28), chance.uniform(11, 19)
        colour = "white" if turn % 3 == 2 else "black"
        if chance.random() < 0.5:
            size, angle = chance.uniform(2, 7), chance.uniform(0, 90)
            shape = affinity.rotate(box(x - size, y - 3, x + size, y + 3), angle)
            shape = shape if chance.random() < 0.5 else Point(x, y).buffer(size, 64)
            points = " ".join(f"{a},{b}" for a, b in shape.exterior.coords)
            body += f'<polygon points="{points}" fill="{colour}" stroke="none"/>'
        else:
            line = [(x + chance.uniform(-9, 9), y + chance.uniform(-8, 8)) for _ in range(4)]
            width = chance.uniform(0.7, 4)
            shape = LineString(line).buffer(width / 2, 64)
            body += (
                f'<polyline points="{" ".join(f"{a},{b}" for a, b in line)}" stroke="{colour}" '
                f'stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round"/>'
            )
        area = area.difference(shape) if colour == "white" else area.union(shape)
    return body, area


@pytest.mark.parametrize("seed", range(12))
def test_random_shapes_by_rsvg_and_exactly(seed):
    body, area = random_shapes(random.Random(seed))
    width = [0.3, 0.5][seed % 2]
    options = f"--fill={STYLES[seed % 3]}", f"--pen-width={width}"
    ink = swept_area(check(svg_file(body, PAGE), *options, pixels_a_mm=25))
    reach = area.buffer(-width / 2).buffer(width / 2)
    thin = area.difference(reach.buffer(0.01)).buffer(width / 2)
    assert reach.difference(ink).area < MOST_BARE / 100 * reach.area
    assert ink.difference(area).difference(thin).area < MOST_SPILL / 100 * area.area


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", ["evenodd", "nonzero"])
def test_a_ring_that_crosses_itself(seed, rule):
    chance = random.Random(seed)
    points = " ".join(f"{chance.uniform(2, 38):.3f},{chance.uniform(2, 28):.3f}" for _ in range(14))
    body = f'<polygon points="{points}" fill-rule="{rule}" {BLACK}/>'
    check(svg_file(body, PAGE), "--fill=solid", pixels_a_mm=50)


def test_many_shapes_leave_no_seam_where_the_work_was_parted():
    chance = random.Random(1)
    discs = [(chance.uniform(4, 36), chance.uniform(4, 26)) for _ in range(150)]
    body = "".join(
        f'<circle cx="{x}" cy="{y}" r="2.5" stroke="none" fill="{["black", "white"][i % 4 == 3]}"/>'
        for i, (x, y) in enumerate(discs)
    )
    check(svg_file(body, PAGE), "--fill=solid", pixels_a_mm=25)


@pytest.mark.parametrize("width", [0.002, 0.05, 0.29])
def test_a_sliver_gets_its_centre_line_once(width):
    body = f'<rect x="5" y="10" width="30" height="{width}" {BLACK}/>'
    (stroke,) = plotted(svg_file(body, PAGE), "--fill=solid").strokes
    assert [y for _, y in stroke] == pytest.approx([10 + width / 2] * len(stroke), abs=0.03)
    assert length([stroke]) == pytest.approx(30, abs=0.35)


def test_a_thin_neck_and_a_speck_do_not_vanish():
    body = f'<path {BLACK} d="M4 5h8v4.95h16V5h8v10h-8v-4.95H12V15H4zM20 20h.1v.1h-.1z"/>'
    ink = swept_area(plotted(svg_file(body, PAGE), "--fill=solid"))
    assert ink.contains(LineString([(8, 10), (32, 10)])) and ink.contains(Point(20.05, 20.05))


def test_a_wide_stroke_hides_a_line_and_a_pale_line_is_spared():
    lines = '<path d="M2 15H38" stroke-width=".1"/>'
    lines += '<path d="M20 5V25" stroke="red" stroke-width="6"/>'
    pens = {colour: strokes for colour, _, strokes in plotted(svg_file(lines), "--fill=solid").pens}
    assert length(pens["#000000"]) == pytest.approx(30, abs=0.06)
    body = f'{GROUND}<path d="M9 15H30" stroke="yellow" stroke-width=".3"/>'
    plot = plotted(svg_file(body, PAGE), "--fill=solid")
    black, yellow = (swept_area(plot._replace(pens=[pen])) for pen in plot.pens)
    assert yellow.area > 6 and yellow.intersection(black).area < 0.1


def test_the_stroke_option_overrules_the_fill():
    body = f'<rect x="4" y="4" width="9" height="9" {BLACK}/><path d="M4 22H34" stroke-width="3"/>'
    file = svg_file(body, PAGE)
    centre = swept_area(plotted(file, "--fill=solid", "--stroke=centre"))
    assert centre.area == pytest.approx(81 + 30 * 0.3, rel=0.01)
    width = swept_area(plotted(file, "--stroke=width"))
    assert width.area == pytest.approx(36 * 0.3 + 90, rel=0.01)
    assert length(plotted(file).strokes) == pytest.approx(36 + 30)


def test_a_spiral_lifts_at_most_once_for_each_branch_and_rings_are_closed():
    dumbbell = f'<path {BLACK} d="M3 5h14v8h6V5h14v20H23v-8h-6v8H3z"/>'
    assert len(plotted(svg_file(dumbbell, PAGE), "--fill=spiral").strokes) <= 2
    disc = svg_file(f'<circle cx="20" cy="15" r="10" {BLACK}/>', PAGE)
    assert len(plotted(disc, "--fill=spiral").strokes) == 1
    rings = plotted(disc, "--fill=concentric", "--set=hatch-spacing=2").strokes
    assert all(ring[0] == ring[-1] for ring in rings)
    radii = sorted(math.dist(ring[0], (20, 15)) for ring in rings)
    assert radii == pytest.approx([1.85, 3.85, 5.85, 7.85, 9.85], abs=0.03)


@pytest.mark.parametrize("name", ["a ring", "a star", "text", "touching holes"])
def test_solid_is_no_slower_than_its_hatching_or_its_rings(start, name):
    daemon = start("--device", "axi=ebb:absent?model=v3")
    file = svg_file(PICTURES[name], PAGE)

    def seconds(*options):
        job = daemon.ctl("plot", file, "-d", "axi", "--dry-run", "--json", *options)
        return json.loads(job.stdout)["estimate_s"]

    rivals = seconds("--fill=spiral"), seconds("--fill=solid", "--set=hatch-angle=45")
    assert seconds("--fill=solid") <= 1.03 * min(rivals)


def main_direction(strokes):
    lengths = np.zeros(180)
    for stroke in strokes:
        for (x, y), (u, v) in zip(stroke, stroke[1:]):
            lengths[round(math.degrees(math.atan2(v - y, u - x))) % 180] += math.hypot(u - x, v - y)
    return lengths.argmax()


def test_each_pen_has_its_own_style_angle_and_width():
    body = "".join(
        f'<circle cx="{x}" cy="15" r="4" fill="{colour}" stroke="none"/>'
        for x, colour in ((5, "red"), (15, "green"), (25, "blue"), (35, "black"))
    )
    options = "--pen-fill=1:hatch,2:solid,3:spiral", "--pen-angle=1:20,2:110", "--pen-width=3:1"
    red, green, blue, black = plotted(svg_file(body, PAGE), *options).pens
    assert (main_direction(red[2]), main_direction(green[2])) == (20, 110)
    assert (red[1], blue[1], len(blue[2])) == (0.3, 1, 1) and length(blue[2]) < 70
    assert length(black[2]) == pytest.approx(8 * math.pi, abs=0.02)


def test_a_pause_between_layers_is_kept():
    square = '<rect x="{}" y="5" width="8" height="8" fill="black" stroke="none"/>'
    line = '<path d="M{} 20h8" stroke-width=".1"/>'
    body = layer("1", square.format(2) + line.format(2))
    body += layer("!1", square.format(22) + line.format(22))
    run("plotctl", "convert", svg_file(body, PAGE), "out.plot", "--fill=solid")
    before, after = Path("out.plot").read_text().split("pause=on")
    for text, is_left in ((before, True), (after, False)):
        places = [line.split()[1:] for line in text.splitlines() if line.startswith("draw")]
        assert {float(x) < 20 for x, _ in places} == {is_left} and ["20"] in [p[1:] for p in places]


def test_hatching_has_a_clean_edge_inside_the_shape():
    file = svg_file(f'<rect x="4" y="5" width="10" height="10" {BLACK}/>', PAGE)
    for options in ([], ["--set=hatch-cross=on"]):
        ink = swept_area(plotted(file, "--fill=hatch", "--pen-width=0.4", *options))
        assert ink.bounds == pytest.approx((4, 5, 14, 15), abs=0.001) and ink.area > 99.8


def test_a_wide_stroke_does_not_make_the_pen_wide():
    body = f'<circle cx="9" cy="9" r="5" stroke-width="4"/><path d="M20 5h10v10H20z" {BLACK}/>'
    plot = plotted(svg_file(body, PAGE), "--fill=hatch")
    assert {width for _, width, _ in plot.pens} == {0.3}
    assert cover_of(plot)[110:290, 410:590].mean() > 0.99


@pytest.mark.parametrize("options", [[], ["--set=optimize-tolerance=1"], ["--bridge=2"]])
@pytest.mark.parametrize("style", [*STYLES, "hatch"])
def test_optimising_keeps_every_pass(style, options):
    file = svg_file(PICTURES["white on dark"], PAGE)
    plain = plotted(file, f"--fill={style}", "--pen-width=0.4")
    optimised = plotted(file, f"--fill={style}", "--pen-width=0.4", "--optimize", *options)
    assert length(optimised.strokes) == pytest.approx(length(plain.strokes), rel=1e-9)
    distinct = unary_union(list(map(LineString, optimised.strokes)))
    assert distinct.length > 0.9 * length(plain.strokes)
