"""The shapes, data and colours that the Python drawing calls take, and those that they refuse."""

import math
import sys

import numpy as np
import pytest
from shapely import geometry

from harness import run
from python_package import bounds, ink, plotd, programs_on_path  # noqa: F401
from readback import length

NAN = math.nan
A, B = [(1, 2), (3, 5)], [(10, 10), (20, 10), (20, 30)]
SQUARE = [(0, 0), (9, 0), (9, 9), (0, 9), (0, 0)]
HOLE = [(2, 2), (2, 4), (4, 4), (2, 2)]
DOT = [(7, 8), (7, 8)]

DATA = {
    "one point": (lambda: [(7, 8)], [DOT]),
    "rows of one point": (lambda: np.full((2, 1, 2), (7, 8)), [DOT, DOT]),
    "ragged": (lambda: [A, B], [A, B]),
    "points": (lambda: [geometry.Point(7, 8)] * 2, [DOT, DOT]),
    "ragged arrays": (lambda: [np.array(A), np.empty((0, 2)), np.array(B)], [A, B]),
    "object array": (lambda: np.array([A, B], dtype=object), [A, B]),
    "nested": (lambda: [[A, [], B], A], [A, B, A]),
    "generator": (lambda: (point for point in B), [B]),
    "rows": (lambda: list(np.array(B)), [B]),
    "NaN": (lambda: np.array([(NAN, NAN), *A, (4, NAN), (NAN, NAN), *B, (NAN, 0)]), [A, B]),
    "alone between NaN": (lambda: [*A, (NAN, NAN), (7, 8), (NAN, NAN), *B], [A, DOT, B]),
    "NaN in a block": (lambda: np.array([[*A, (NAN, NAN)], B]), [A, B]),
    "masked": (lambda: np.ma.masked_equal([*A, (99, 4), *B], 99), [A, B]),
    "complex": (lambda: np.array([1 + 2j, 3 + 5j, NAN, 10 + 10j, 20 + 10j, 20 + 30j]), [A, B]),
    "complex rows": (lambda: np.array([[1 + 2j, 3 + 5j]] * 2), [A, A]),
    "complex lists": (lambda: [[0, 9, 9 + 9j, 9j, 0], [1 + 2j, 3 + 5j]], [SQUARE, A]),
    "holed polygon": (lambda: geometry.Polygon(SQUARE, [HOLE]), [SQUARE, HOLE]),
    "multi-line": (lambda: geometry.MultiLineString([A, B]), [A, B]),
    "collection": (
        lambda: geometry.GeometryCollection([geometry.Point(7, 8), geometry.LineString(A)]),
        [DOT, A],
    ),
    "mixed": (lambda: [geometry.LineString(A), geometry.Polygon(), B], [A, B]),
}


@pytest.mark.parametrize("kind", DATA)
def test_polyline_takes_data_as_it_comes(kind):
    make, strokes = DATA[kind]
    drawing = plotd.Drawing()
    drawing.polyline(make())
    assert ink(drawing) == strokes


def test_breaks_fall_right_across_batches():
    points = np.random.default_rng(3).integers(1, 200, (30_000, 2)).astype(float)
    gaps = [7167, 7170, 14_338, 21_000]
    points[gaps] = NAN
    drawing = plotd.Drawing()
    drawing.polyline(points)
    parts = [part[~np.isnan(part[:, 0])] for part in np.split(points, gaps)]
    assert ink(drawing) == [list(map(tuple, part)) for part in parts]


@pytest.mark.parametrize("call", ["polyline", "polygon"])
def test_many_short_strokes_draw_the_same_one_by_one_and_from_an_iterator(call):
    """Short lists and arrays take a quicker way than other data, and share their requests."""
    rng = np.random.default_rng(5)
    forms = [np.asarray, np.ndarray.tolist, lambda points: tuple(map(tuple, points))]
    quick, general = plotd.Drawing(), plotd.Drawing()
    for index in range(900):
        points = rng.integers(1, 200, (rng.choice([1, 2, 3, 64, 65]), rng.integers(2, 5)))
        points[:, 2:] = rng.integers(1, 3, points[:, 2:].shape)
        getattr(quick, call)(forms[index % 3](points))
        getattr(general, call)(iter(points.tolist()))
    assert ink(quick) == ink(general) and len(ink(quick)) == 900


def test_packed_requests_have_each_number_in_its_field():
    drawing = plotd.Drawing()
    drawing.circle(1, 2, 3)
    drawing.arc((1, 2, 3), 4, 5, 6, radius_y=7, rotation=8, joined=True)
    drawing.quadratic((1, 2), (3, 4, 5, 6))
    drawing.cubic((1, 2, 3), (4, 5), (6, 7))
    drawing.translate(1, 2, 3)
    drawing.scale(1, 2, 3)
    drawing.rotate(4, (1, 2, 3))

    def at(*numbers):
        return dict(zip("xyzw", numbers))

    arc = dict(centre=at(1, 2, 3), radius_x=4, start=5, sweep=6, radius_y=7, rotation=8)
    cubic = dict(first_control=at(1, 2, 3, 1), second_control=at(4, 5, 0, 1), to=at(6, 7, 0, 1))
    wanted = [
        {"arc": {"centre": at(1, 2), "radius_x": 3}},
        {"arc": dict(arc, joined=True)},
        {"quadratic": {"control": at(1, 2, 0, 1), "to": at(3, 4, 5, 6)}},
        {"cubic": cubic},
        {"transform": {"translate": at(1, 2, 3)}},
        {"transform": {"scale": at(1, 2, 3)}},
        {"transform": {"rotate": {"angle": 4, "axis": at(1, 2, 3)}}},
    ]
    sent = plotd.wire.requests_in(bytes(drawing._batcher.frames))
    assert list(sent) == [plotd.wire.Request(**command) for command in wanted]


def test_rectangles_polygons_dots_and_ellipses():
    drawing = plotd.Drawing()
    drawing.rect(0, 0, 9, 9)
    drawing.polygon([B, HOLE])
    drawing.dot(7, 8)
    drawing.ellipse(100, 100, 40, 10, rotation=90)
    *straight, ellipse = ink(drawing)
    assert straight == [SQUARE, B + B[:1], HOLE, DOT]
    assert bounds([ellipse]) == pytest.approx((90, 60, 110, 140), abs=0.03)


@pytest.mark.parametrize(
    "make", [lambda *p: p, lambda *p: [p], lambda *p: [np.array(p)], lambda *p: [complex(*p)]]
)
def test_a_point_is_two_numbers_or_a_pair(make):
    def sketch(at):
        drawing = plotd.Drawing()
        drawing.translate(*at(5, 6))
        drawing.move(*at(1, 2))
        drawing.draw(*at(3, 9))
        drawing.quadratic(*at(5, 5), *at(9, 2))
        drawing.cubic(*at(15, 5), (19, 2), *at(30, 30))
        drawing.rect(*at(1, 2), *at(30, 40))
        drawing.circle(*at(50, 60), radius=7)
        drawing.ellipse(*at(50, 60), 9, 4)
        drawing.arc(*at(80, 60), 9, 10, 90)
        drawing.dot(*at(4, 4))
        drawing.text(*at(20, 90), "L", 9)
        return ink(drawing)

    assert sketch(make) == sketch(lambda *p: [geometry.Point(p)]) and len(sketch(make)) == 8


def test_plane_matrices_transform_alike():
    for matrix in [(2, 1, 0, 3, 5, 7), [(2, 0, 5), (1, 3, 7)], [(2, 0, 5), (1, 3, 7), (0, 0, 1)]]:
        drawing = plotd.Drawing()
        drawing.transform(matrix)
        drawing.polyline(A)
        assert ink(drawing) == [[(7, 14), (11, 25)]]


def test_a_scissor_cuts_until_it_is_taken_away():
    drawing = plotd.Drawing()
    drawing.scissor(10, 0, 20, 50)
    drawing.polyline([(0, 5), (50, 5)])
    drawing.scissor()
    drawing.polyline([(0, 6), (50, 6)])
    assert ink(drawing) == [[(10, 5), (30, 5)], [(0, 6), (50, 6)]]


@pytest.mark.parametrize("align", ["centre", "center"])
def test_text_is_centred_in_either_spelling(align):
    drawing = plotd.Drawing()
    drawing.text((100, 50), "HOH", align=align)
    left, _, right, _ = bounds(ink(drawing))
    assert (left + right) / 2 == pytest.approx(100, abs=0.01)


def test_the_ways_to_write_a_colour():
    reds = ["red", "Red", "#f00", "ff0000", 0xFF0000, (255, 0, 0), (1, 0, 0), [1.0, 0, 0, 1.0]]
    others = {(0.2, 0.4, 0.6): "#336699", "dark slate grey": "#2f4f4f"}
    drawing = plotd.Drawing()
    for number, colour in enumerate([*reds, *others, np.array([1, 1, 0], np.uint8)], 1):
        drawing.pen(number, color=colour)
        drawing.polyline(A)
    colours = [pen.colour for pen in drawing.save("pens.svg").pens]
    assert colours == ["#ff0000"] * len(reds) + [*others.values(), "#010100"]


MISTAKES = [
    ('pen(1, "reed")', "colour: 'reed'.*did you mean 'red'"),
    ("pen(1, (300, 0, 0))", "colour"),
    ("pen(1, (0.5, 128, 0))", "colour"),
    ("pen(1, (1, 0, 0, 0.5))", "colour.*opaque"),
    ('pen("red")', "number"),
    ("pen(0)", "number"),
    ("pen(1, width=0)", "width"),
    ('move("1", 2)', "x"),
    ("move(1)", "x, y"),
    ("move(1, NAN)", "y"),
    ("draw(1, 2)", "draw.*needs a move"),
    ("circle(1, 2, -3)", "radius"),
    ("circle((1, 2, 3), 4)", "x, y"),
    ("circle(1, NAN, 4)", "y: nan is not a finite"),
    ("circle(1, 2, math.inf)", "radius: inf is not a finite"),
    ("rect(1, 1e308, 3, 1e308)", "y: inf"),
    ("rect(1, 2, None, 4)", "width"),
    ("arc((1,), 2)", "centre"),
    ('text((1, 2), "A", align="middle")', "align"),
    ('text((1, 2), "A", font="arial")', "font"),
    ("text((1, 2), 7)", "text"),
    ("polyline([1, 2, 3])", "points"),
    ("polyline(np.zeros((2, 50)))", "points.*column_stack"),
    ("polyline([(1, 2), (3, 4, 5)])", "points"),
    ("polyline([(1, 2), (3, None, 5)])", "points"),
    ("polyline([1j, (3, 4)])", "points"),
    ("polyline([(1, 2), {3, 4}])", "points"),
    ('polyline([A, "line"])', r"points\[1\]"),
    ("polyline([A, [(1, 2, 3)]])", "points"),
    ("polyline([(1, 2), (math.inf, 3)])", "points.*infinite"),
    ("polygon(None)", "points"),
    ('fill("odd")', "rule"),
    ('fill(pattern="plaid")', "pattern"),
    ("transform([1, 2, 3])", "matrix"),
    ("mesh(1, [(0, 0, 0)], [(0, 1)])", "faces"),
    ("perspective(0, 1, 9)", "fovy"),
    ("frustum(-1, 1, -1, 1, 0, 9)", "near"),
    ("ortho(1, 1, -1, 1, 0, 9)", "right"),
    ("look_at((0, 5, 0))", "up"),
    ("rotate(9, (0, 0, 0))", "axis"),
    ("instance(4)", "number"),
    ("unclip()", "count"),
    ("pop()", "pop"),
    ("scissor(1, 2)", "width"),
]


def test_a_wrong_argument_is_named_and_leaves_the_drawing_usable():
    drawing = plotd.Drawing()
    for call, message in MISTAKES:
        with pytest.raises(plotd.ArgumentError, match="^" + message):
            eval("drawing." + call)
    drawing.polyline(B)
    assert ink(drawing) == [B]


def test_an_exception_in_a_fill_leaves_none_of_it_behind():
    drawing = plotd.Drawing()
    drawing.polyline(A)
    with pytest.raises(plotd.ArgumentError, match="^text"), drawing.fill():
        drawing.rect(1, 1, 50, 50)
        drawing.text(1, 1, "A")
    drawing.draw(3, 15)
    assert length(ink(drawing)) == pytest.approx(length([A]) + 10)


def test_shapely_and_matplotlib_are_not_needed():
    program = (
        "import sys; sys.modules.update(shapely=None, matplotlib=None); import plotd\n"
        "drawing = plotd.Drawing(); drawing.polyline([[(1, 2), (4, 6)]])\n"
        "print(round(drawing.save('line.svg').drawn_mm))"
    )
    assert run(sys.executable, "-B", "-c", program).stdout == "5\n"


def test_a_wrong_argument_is_not_blamed_on_the_daemon():
    with pytest.raises(plotd.PlotdError) as caught:
        plotd.Drawing().pen(0)
    assert not isinstance(caught.value, plotd.DaemonError)
