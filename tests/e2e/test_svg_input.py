"""SVG as a viewer shows it: clip paths, dashes, markers, text, fills and layers."""

import io
import math

import numpy as np
import pytest
from browser import Browser
from conformance import by_browser, by_rsvg, disagreement
from harness import run, sample
from PIL import Image
from readback import length, svg_strokes

LINE = "<path d='M0 50H100' stroke='black' {}/>"
LAYERS = "".join(
    f"<g inkscape:groupmode='layer' inkscape:label='{label}'><path d='M0 {y}H9' stroke='red'/></g>"
    for label, y in [("sky", 1), ("5 trees", 2), ("sea", 3)]
)


def convert(folder, content, *options, out="out.svg", status=0):
    (folder / "in.svg").write_text(
        "<svg xmlns='http://www.w3.org/2000/svg' width='100mm' height='100mm' "
        f"viewBox='0 0 100 100'>{content}</svg>"
    )
    return run("plotctl", "convert", "in.svg", out, *options, status=status).stderr


def spans(folder, content):
    convert(folder, content, "--set=allow-empty=on")
    return [(stroke[0][0], stroke[-1][0]) for stroke in svg_strokes("out.svg")]


def test_the_conformance_cases_put_their_lines_where_viewers_put_their_edges(folder):
    """Where rsvg-convert disagrees, Chromium has the last word."""
    suite = sample("svg-conformance")
    cases = sorted(suite.rglob("*.svg"))
    disputed = [path for path in cases if disagreement(path, by_rsvg(path))]
    with Browser() as browser:
        verdicts = {path: disagreement(path, by_browser(browser, path)) for path in disputed}
    for path, verdict in verdicts.items():
        print(f"{path.relative_to(suite)}: {verdict or 'as in Chromium, but not in rsvg-convert'}")
    failures = sum(map(bool, verdicts.values()))
    print(f"of {len(cases)}, {len(disputed)} differ from rsvg-convert, and {failures} from both")
    assert cases and failures <= 0.08 * len(cases)


@pytest.mark.parametrize(
    "clip, expected",
    [
        ("><circle cx='50' cy='50' r='20'/>", [(30, 70)]),
        ("><rect x='10' width='20' height='99'/><rect x='20' width='20' height='99'/>", [(10, 40)]),
        ("><path d='M10 0h80v99h-80zM40 9h20v80h-20z' clip-rule='evenodd'/>", [(10, 40), (60, 90)]),
        ("transform='translate(5)'><rect width='10' height='99'/>", [(5, 15)]),
        ("clip-path='url(#half)'><rect x='40' width='20' height='99'/>", [(40, 50)]),
        ("><rect x='40' width='20' height='99' clip-path='url(#half)'/>", [(40, 50)]),
        ("><rect width='9' height='99' clip-path='url(#c)'/>", [(0, 9)]),
        (">", []),
    ],
)
def test_clip_paths(folder, clip, expected):
    content = "<clipPath id='half'><rect width='50' height='99'/></clipPath>"
    content += f"<clipPath id='c' {clip}</clipPath>"
    assert spans(folder, content + "<g clip-path='url(#c)'>" + LINE.format("") + "</g>") == expected


def test_a_clip_path_can_be_a_share_of_the_bounds_and_gives_a_fill_its_edge(folder):
    clip = "<clipPath id='c' clipPathUnits='objectBoundingBox'><path d='M-1-1H.5V2H-1'/></clipPath>"
    convert(
        folder, clip + "<g clip-path='url(#c)'><rect x='20' y='20' width='40' height='10'/></g>"
    )
    assert length(svg_strokes("out.svg")) == pytest.approx(2 * (20 + 10))


def test_an_outline_has_only_the_edges_that_a_viewer_sees(folder):
    for rule, expected in [("nonzero", 120), ("evenodd", 160)]:
        convert(folder, f"<path d='M10 10h20v20h-20zM20 20h20v20h-20z' fill-rule='{rule}'/>")
        assert length(svg_strokes("out.svg")) == pytest.approx(expected)
    for square, expected in [
        ("width='100' height='100'", 400),
        ("x='90' y='9' width='20' height='20'", 40),
    ]:
        convert(folder, f"<rect {square}/>")
        assert length(svg_strokes("out.svg")) == pytest.approx(expected)


def test_filled_shapes_can_hide_what_is_beneath_them(folder):
    square = "<rect x='20' y='20' width='40' height='40' fill='white' stroke='black'/>"
    convert(folder, LINE.format("") + square, "--occlude")
    assert length(svg_strokes("out.svg")) == pytest.approx(60 + 160)


def test_a_nested_svg_clips(folder):
    assert spans(folder, f"<svg x='10' width='20'>{LINE.format('')}</svg>") == [(10, 30)]


@pytest.mark.parametrize(
    "style, expected",
    [
        ("stroke-dasharray='30'", [(0, 30), (60, 90)]),
        ("stroke-dasharray='40 20' stroke-dashoffset='-10'", [(10, 50), (70, 100)]),
        ("stroke-dasharray='0 45' stroke-linecap='round'", [(0, 0), (45, 45), (90, 90)]),
        ("stroke-dasharray='1' pathLength='2'", [(0, 50)]),
        ("stroke-dasharray='1e-9'", [(0, 100)]),
    ],
)
def test_dashes(folder, style, expected):
    assert spans(folder, LINE.format(style)) == expected


def test_markers_are_turned_scaled_and_placed_as_a_browser_does(folder):
    convert(
        folder,
        "<marker id='m' viewBox='0 0 10 10' refX='2' refY='5' markerWidth='20' markerHeight='20' "
        "orient='auto'><path d='M0 0L14 5L0 10z' fill='none' stroke='red' stroke-width='.4'/>"
        "</marker><path d='M20 20L60 30Q80 80 30 70' "
        "fill='none' stroke='black' stroke-width='.7' style='marker:url(#m)'/>",
    )
    with Browser() as browser:
        assert disagreement(folder / "in.svg", by_browser(browser, folder / "in.svg")) is None


def test_text_is_set_in_strokes_where_it_is_anchored(folder):
    convert(
        folder,
        "<text x='50' y='60' font-size='20' text-anchor='middle'> H<tspan>É</tspan>H </text>",
    )
    points = np.concatenate(svg_strokes("out.svg"))
    assert points[:, 0].min() + points[:, 0].max() == pytest.approx(100, abs=0.01)
    assert points[:, 1].max() == 60 and 40 < points[:, 1].min() < 45
    assert "without a glyph" in convert(folder, "<text y='50'>中</text>")


def test_fills_are_outlined_hatched_painted_or_left_out(folder):
    disc = "<circle cx='50' cy='50' r='30'/>"
    for options, expected in [
        ([], 60 * math.pi),
        (["--fill=hatch"], 900 * math.pi / 0.3),
        (["--fill=none", "--set=allow-empty=on"], 0),
    ]:
        convert(folder, disc, *options)
        assert length(svg_strokes("out.svg")) == pytest.approx(expected, rel=0.02)

    convert(
        folder,
        disc + "<rect width='60' height='40' fill='#fa0' stroke='blue' stroke-width='3' "
        "stroke-linejoin='round'/>",
        "--set=dpi=101.6",
        out="out.png",
    )
    theirs = Image.open(
        io.BytesIO(run("rsvg-convert", "-w", 400, "-b", "white", "in.svg", text=False).stdout)
    )
    assert np.abs(np.asarray(Image.open("out.png"), int) - theirs.convert("RGB")).mean() < 0.3


@pytest.mark.parametrize(
    "options, rows",
    [
        ("--layer SEA", [3]),
        ("--layer 5 --layer 1", [1, 2]),
        ("--pen 5", [2]),
        ("--pen 1 --by-colour", [1, 2, 3]),
    ],
)
def test_layers_and_pens_can_be_chosen(folder, options, rows):
    convert(folder, LAYERS, *options.split())
    assert [stroke[0][1] for stroke in svg_strokes("out.svg")] == rows
    assert "there are 'sky', '5 trees', 'sea'" in convert(folder, LAYERS, "--layer=x", status=1)


def test_cycles_are_cut(folder):
    cycle = f"<g id='a'>{LINE.format('')}<use href='#a'/></g>"
    cycle += "<use id='b' href='#c'/><use id='c' href='#b'/>"
    assert "lead back to themselves" in convert(folder, cycle)
    assert len(svg_strokes("out.svg")) == 1


@pytest.mark.parametrize(
    "options, page, stroke",
    [
        ("--scale 2", (200, 200), [(20, 20), (60, 20)]),
        ("--rotate 90 --page 60x40", (60, 40), [(30, 10), (30, 30)]),
        ("--page 100x200 --landscape --centre", (200, 100), [(90, 50), (110, 50)]),
        ("--page 50x50 --fit --margin 5", (50, 50), [(5, 25), (45, 25)]),
    ],
)
def test_layout_takes_only_what_is_on_the_files_page(folder, options, page, stroke):
    convert(folder, "<path d='M10 10H30M150 10H160' stroke='black'/>", *options.split())
    assert svg_strokes("out.svg") == [stroke]
    assert 'width="%dmm" height="%dmm"' % page in (folder / "out.svg").read_text()
