"""SVG files as their makers meant them: backgrounds, patterns, masks, pages and lettering."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from artwork import path, square, svg_file
from harness import run
from readback import svg_strokes


def convert(body, *options):
    """The report, with the bounds of the ink. `body` may be a whole document."""
    name = svg_file(body, (100, 100))
    if body.startswith(("<svg", "<!")):
        Path(name).write_text(body)
    report = json.loads(run("plotctl", "convert", name, "out.svg", "--json", *options).stdout)
    points = np.concatenate(svg_strokes("out.svg") or [[(0, 0)]])
    return report | {"box": [*points.min(axis=0), *points.max(axis=0)]}


def near(value):
    return pytest.approx(value, abs=0.15)


BACKING = '<rect width="100" height="100" fill="{}" stroke="none"/>'
DISC = '<circle cx="{0}" cy="50" r="20" fill="{1}" stroke="none"/><circle cx="{0}" cy="50" r="20"/>'


@pytest.mark.parametrize("paper", ["white", "#fed"])
@pytest.mark.parametrize(
    "options, mm", [("--set occlude=off", 251.3), ("", 209.4), ("--fill none", 209.4)]
)
def test_the_papers_colour_is_no_ink_but_hides(paper, options, mm):
    body = BACKING.format(paper) + DISC.format(40, paper) + DISC.format(60, "white")
    report = convert(body, *options.split())
    assert (report["drawn_mm"], len(report["pens"])) == (near(mm), 1)


def test_backgrounds_have_no_border_and_do_not_count_for_the_fit():
    body = BACKING.format("#f5f5f5") + BACKING.format("white") + path(square(5, 5, 10))
    body += '<circle cx="80" cy="80" r="9" fill="white" stroke="none"/>'
    assert convert(body, "--fit", "--occlude")["drawn_mm"] == near(400)


def test_a_page_sized_fill_that_is_clipped_to_a_shape_is_no_background():
    body = f'<clipPath id="c">{path(square(5, 5, 10))}</clipPath><g clip-path="url(#c)">'
    assert convert(body + BACKING.format("red") + "</g>" + path([(1, 1), (9, 1)]))["drawn_mm"] == 48


def test_white_is_ink_on_black_paper():
    dot = '<circle cx="{}" cy="50" r="9" fill="{}" stroke="none"/>'
    dots = dot.format(30, "white") + dot.format(70, "black")
    report = convert(BACKING.format("black") + dots + path([(1, 1), (9, 1)], "white"))
    assert [pen["colour"] for pen in report["pens"]] == ["#ffffff"]
    assert report["drawn_mm"] == near(18 * math.pi + 8)


@pytest.mark.parametrize("option, mm", [("--centre", 400), ("--margin=20", 680)])
def test_a_background_is_drawn_if_the_file_has_nothing_else(option, mm):
    assert convert(BACKING.format("black"), "--page=a4", option)["drawn_mm"] == near(mm)


HATCH = '<pattern id="h" patternUnits="userSpaceOnUse" width="{}" height="10">{}</pattern>'
RULE = '<path d="M0 5H100"/>'
TURNED = '<pattern id="t" href="#h" patternTransform="rotate(90)"/>'
PATCH = '<rect x="20" y="20" width="60" height="40" fill="url(#{})"/>'


@pytest.mark.parametrize(
    "body, mm",
    [
        (HATCH.format(100, RULE) + PATCH.format("h"), 440),
        (HATCH.format(7, BACKING.format("gold") + RULE) + PATCH.format("h"), 440),
        (HATCH.format(7, RULE) + TURNED + PATCH.format("t"), 440),
        ('<pattern id="h" width="50%" height=".5">' + RULE + "</pattern>" + PATCH.format("h"), 320),
    ],
)
def test_a_pattern_is_the_lines_that_it_holds(body, mm):
    assert convert(body)["drawn_mm"] == near(mm)


@pytest.mark.parametrize(
    "points, mm",
    [
        ("0,0 10,0 5,10", 10 + 2 * math.hypot(5, 10)),
        ("5,0 10,5 5,10 0,5", 4 * math.hypot(5, 5)),
        ("0,0 10,10 10,0 0,10", 20 + 2 * math.hypot(10, 10)),
    ],
)
def test_a_shape_that_only_spans_its_tile_is_drawn_in_each(points, mm):
    shape = f'<polygon points="{points}" fill="red" stroke="none"/>'
    patch = PATCH.format("h").replace("/>", ' stroke="none"/>')
    report = convert(HATCH.format(10, shape) + patch, "--set", "occlude=off")
    assert report["drawn_mm"] == near(24 * mm)


@pytest.mark.parametrize("turn", ["rotate(30)", "scale(-1 1) skewX(20)"])
def test_a_rectangle_that_fills_a_turned_tile_is_no_grid(turn):
    ground = '<rect width="10" height="10" fill="red" stroke="none"/>'
    turned = f'<pattern id="t" href="#h" patternTransform="{turn}"/>'
    assert convert(HATCH.format(10, ground) + turned + PATCH.format("t"))["drawn_mm"] == near(200)


@pytest.mark.parametrize("unseen", ['stroke-width="0"', 'stroke-opacity="0"'])
def test_a_patterns_ground_is_outlined_if_the_shapes_own_stroke_does_not_show(unseen):
    ground = HATCH.format(10, '<rect width="10" height="10" fill="red" stroke="none"/>')
    patch = f'<g stroke="black" {unseen}>{PATCH.format("h")}</g>'
    assert convert(ground + patch)["drawn_mm"] == near(200)


def disc(attributes):
    return f'<circle cx="50" cy="50" r="20" stroke="none" {attributes}/>'


def radial(colour, attributes=""):
    stops = f'<stop stop-color="{colour}"/><stop offset="1" stop-opacity="0"/>'
    return f'<radialGradient id="g" {attributes}>{stops}</radialGradient>' + disc('fill="url(#g)"')


def filtered(steps):
    return f'<filter id="f">{steps}</filter>' + disc('fill="red" filter="url(#f)"')


def masked(paint):
    return f'<mask id="m">{BACKING.format(paint)}</mask>' + disc('fill="red" mask="url(#m)"')


WIDE_BLUR = '<feGaussianBlur stdDeviation="8"/>'
RIM, COVERED = 2 * math.pi * 20, 40


@pytest.mark.parametrize(
    "cover, mm",
    [
        (radial("black"), 0),
        (radial("black", 'r="2"'), RIM),
        (radial("red"), RIM),
        (filtered(WIDE_BLUR), 0),
        (filtered('<feOffset in="SourceAlpha" dy="1"/><feGaussianBlur stdDeviation=".1"/>'), 0),
        (filtered('<feGaussianBlur stdDeviation=".2"/>'), RIM - COVERED),
        (filtered(WIDE_BLUR + '<feBlend in="SourceGraphic"/>'), RIM - COVERED),
        (masked("white"), RIM - COVERED),
        (masked("grey"), RIM),
        (disc('fill="red" style="mix-blend-mode:multiply"'), RIM),
        (disc('fill="red" fill-opacity=".01"'), 0),
    ],
)
def test_a_soft_fill_hides_nothing_and_has_an_edge_only_where_one_is_seen(cover, mm):
    assert convert(path([(10, 50), (90, 50)]) + cover)["drawn_mm"] == near(80 + mm)


def test_a_file_of_nothing_but_a_soft_fill_is_drawn_after_all():
    assert convert(radial("black"))["drawn_mm"] == near(RIM)


def test_white_shows_on_a_background_of_a_strong_colour():
    art = BACKING.format("#43a047") + disc('fill="white"') + path([(1, 1), (11, 1)])
    assert convert(art)["drawn_mm"] == near(10 + RIM)


def test_the_roots_background_is_the_paper():
    art = '<svg width="100mm" height="100mm" viewBox="0 0 100 100" style="background:#123">'
    art += disc('fill="white"') + path([(1, 1), (11, 1)], "red") + "</svg>"
    assert convert(art)["drawn_mm"] == near(10 + RIM)


def test_a_mask_that_a_filter_turns_white_goes_by_its_opacity():
    whiten = '<filter id="f"><feColorMatrix values="' + "0 0 0 0 1 " * 3 + '0 0 0 1 0"/></filter>'
    mask = f'<mask id="m"><g filter="url(#f)">{WINDOW.format(40, "black")}</g></mask>'
    assert convert(whiten + mask + BARS.format('mask="url(#m)"'))["drawn_mm"] == near(120)


def test_the_background_of_a_label_keeps_a_line_out_of_its_words():
    label = '<foreignObject x="40" y="44" width="20" height="12" font-size="10">'
    label += '<div style="background:{}">H</div></foreignObject>'
    line = path([(10, 50), (90, 50)])
    bare, backed = (convert(line + label.format(ground)) for ground in ("none", "white"))
    assert bare["drawn_mm"] - backed["drawn_mm"] == near(8)


BARS = '<path d="M0 40H100M0 50H100M0 60H100" {}/>'
WINDOW = '<rect x="30" y="30" width="{}" height="40" fill="{}" stroke="none"/>'


@pytest.mark.parametrize(
    "mask, mm",
    [
        ('style="mask-type:alpha">' + WINDOW.format(40, "#111"), 120),
        (">" + WINDOW.format(40, "white") + WINDOW.format(10, "black"), 90),
        ('maskUnits="userSpaceOnUse" width="60" height="65">' + WINDOW.format(40, "white"), 40),
        (">" + WINDOW.format(40, "#ffffff80"), 120),
    ],
)
def test_a_mask_of_filled_shapes_clips(mask, mm):
    report = convert(f'<mask id="m" {mask}</mask>' + BARS.format('mask="url(#m)"'))
    assert report["drawn_mm"] == near(mm) and "masks" not in str(report["warnings"])


def masked_by_region(region, lines, fill="white"):
    mask = f'<mask id="m" {region}>{BACKING.format(fill)}</mask>'
    return convert(mask + f'<path d="{lines}" mask="url(#m)"/>' + path([(1, 1), (2, 1)]))


# The lengths are those that rsvg-convert paints.
@pytest.mark.parametrize(
    "region, mm",
    [
        ("", 180),
        ('x="0" y="-1" width=".5" height="3"', 90),
        ('width="50%"', 72),
        ('x=".5"', 90),
        ('y=".25" height=".5"', 60),
        ('x="20" y="20" width="100" height="100"', 0),
        ('width="0"', 0),
        ('maskUnits="userSpaceOnUse" x="50"', 90),
        ('maskUnits="userSpaceOnUse" width="50"', 60),
        ('maskUnits="userSpaceOnUse" height="65"', 120),
    ],
)
def test_a_mask_shows_nothing_outside_its_region(region, mm):
    assert masked_by_region(region, "M20 40H80M20 50H80M20 60H80")["drawn_mm"] == near(mm + 1)


def test_the_region_cuts_though_the_mask_is_not_opaque():
    assert masked_by_region('x=".5"', "M20 40H80M20 60H80", "#ffffff80")["drawn_mm"] == near(61)


def test_a_level_line_gives_a_mask_no_region_and_that_is_told():
    report = masked_by_region("", "M20 50H80")
    assert report["drawn_mm"] == near(1) and "region of no area" in str(report["warnings"])
    assert masked_by_region('maskUnits="userSpaceOnUse"', "M20 50H80")["drawn_mm"] == near(61)


@pytest.mark.parametrize(
    "shape, mm",
    [
        ("circle(5px)", 10),
        ("ellipse(20% 5px at left center)", 20),
        ("inset(1px 10%)", 80),
        ("polygon(0 -1px, 25% -1px, 25% 21px, 0 21px)", 75),
        ("path('M0 45h9v9H0') view-box", 9),
    ],
)
def test_css_shapes_clip(shape, mm):
    assert convert(BARS.format(f'style="clip-path:{shape}"'))["drawn_mm"] == near(mm)


def test_a_switch_falls_back_and_dots_of_no_size_are_counted():
    text = '<text x="10" y="20">H</text>'
    assert convert(f"<switch><foreignObject/>{text}</switch>")["strokes"] == 3
    report = convert('<circle r="0"/>' * 3, "--set=allow-empty=on")
    assert report["strokes"] == 0
    assert "radius 0 are invisible, and are left out (3 in" in str(report)


def test_inkscapes_pages_are_chosen():
    pages = "".join(f'<inkscape:page x="{x}" y="0" width="100" height="100"/>' for x in (0, 110))
    body = f"<sodipodi:namedview>{pages}</sodipodi:namedview>"
    body += path(square(30, 30, 40)) + path(square(150, 40, 20))
    first, second = convert(body), convert(body, "--sheet=2")
    assert first["drawn_mm"] == 160 and "--sheet" in first["warnings"][0]
    assert (second["box"], second["warnings"]) == ([40, 40, 60, 60], [])
    assert "no page 3" in run("plotctl", "info", "art.svg", "--sheet=3", status=1).stderr


def test_a_file_with_no_size_is_as_large_as_its_drawing():
    line = '<svg><path stroke="black" d="M-48 -10H48"/></svg>'
    assert convert(line, "--page=a4", "--fit")["drawn_mm"] == near(210)


def test_illustrators_points_are_taken_as_such_and_named_in_one_line():
    art = '<!-- Generator: Adobe Illustrator --><svg viewBox="0 0 595.28 841.89" fill="none">'
    art += path(square(50, 50, 283.465)) + "</svg>"
    true = convert(art)
    assert (true["drawn_mm"], true["warnings"], true["page"]) == (near(400), [], "210x297")
    (line,) = run("plotctl", "convert", "art.svg", "out.svg").stderr.splitlines()
    assert "Illustrator counts 72 pixels to an inch" in line
    assert convert(art, "--dpi=96")["drawn_mm"] == near(300)


def text(content, attributes=""):
    return f'<text x="10" y="30" font-size="10" fill="black" {attributes}>{content}</text>'


def test_text_is_shifted_stretched_and_underlined():
    assert convert(text('<tspan style="baseline-shift:-100%">H</tspan>'))["box"][3] == near(40)
    assert 88 < convert(text("HH", 'textLength="80"'))["box"][2] < 90
    wide = convert(text("H", 'textLength="80" lengthAdjust="spacingAndGlyphs"'))["box"]
    assert wide[2] - wide[0] == near(80 * 14 / 22)
    underlined = convert(text("H", 'text-decoration="underline"'))
    assert underlined["strokes"] == 4 and underlined["box"][3] == near(31.2)


def test_text_follows_its_path():
    track = '<defs><path id="p" d="M50 10V90"/></defs>'
    box = convert(track + text('<textPath href="#p" startOffset="50%">H</textPath>'))["box"]
    assert box == near([50, 51.1, 57.1, 55.1])


def test_text_takes_a_single_line_font():
    Path("font.svg").write_text(
        '<svg><font horiz-adv-x="100"><font-face units-per-em="200"/>'
        '<glyph unicode="&amp;" d="M0 0V160"/></font></svg>'
    )
    convert(text("&amp;&amp;"), "--font=font.svg")
    assert svg_strokes("out.svg") == [[(10, 30), (10, 22)], [(15, 30), (15, 22)]]
    assert "no SVG font" in run("plotctl", "info", "art.svg", "--font=art.svg", status=1).stderr


def test_text_takes_the_outlines_of_its_own_font():
    """In DejaVu Sans, of 2048 units, A is kerned to 1270 before V, whose ink ends at 1384."""
    report = convert(text("AV", 'font-family="DejaVu Sans"'), "--font=outline")
    assert report["strokes"] == 3 and report["box"][2] == pytest.approx(22.96, abs=0.01)
    assert "not installed" not in str(report["warnings"])
    assert "not installed" in str(convert(text("A", 'font-family="No Such"'), "--font=outline"))
