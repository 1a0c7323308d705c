"""matplotlib figures, drawn with pens."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from plotters import check_same_ink
from python_package import bounds, ink, ink_by_colour, plotd
from python_package import programs_on_path  # noqa: F401
from readback import length

pytestmark = pytest.mark.filterwarnings("error::plotd.PlotdWarning")

RED, BLUE, BLACK = "#ff0000", "#0000ff", "#000000"
MM_PER_POINT = 25.4 / 72


@pytest.fixture
def axes():
    """Bare ones, in which a unit is a millimetre of a 100 mm page, with y down."""
    bare = Figure(figsize=(100 / 25.4, 100 / 25.4)).add_axes((0, 0, 1, 1))
    bare.set(xlim=(0, 100), ylim=(100, 0))
    bare.set_axis_off()
    return bare


def drawn(axes, **options):
    plotd.Drawing.from_figure(axes.figure, **options).save("figure.svg")
    return ink_by_colour("figure.svg")


def test_lines_are_in_place_cut_to_the_axes_and_have_a_pen_for_each_colour(axes):
    axes.set(position=(0, 0, 0.5, 1), xlim=(0, 50))
    axes.plot([10, 90], [10, 10], color="red")
    axes.plot([10, 20, np.nan, 30, 40], [20, 30, 0, 30, 20], color="blue", linewidth=9)
    axes.plot([10, 20], [50, 50], color="red")
    assert drawn(axes) == {
        RED: [[(10, 10), (50, 10)], [(10, 50), (20, 50)]],
        BLUE: [[(10, 20), (20, 30)], [(30, 30), (40, 20)]],
    }
    assert axes.figure.dpi == 100


def test_dashes_go_round_corners(axes):
    pattern = (0, (6 / MM_PER_POINT, 3 / MM_PER_POINT))
    axes.plot([10, 22, 22], [10, 10, 20], color="red", linewidth=1, linestyle=pattern)
    assert drawn(axes)[RED] == [
        [(10, 10), (16, 10)],
        [(19, 10), (22, 10), (22, 13)],
        [(22, 16), (22, 20)],
    ]


def test_text_is_single_strokes_and_turns(axes):
    axes.text(20, 50, "T", size=40, color="red")
    axes.text(70, 50, "T", size=40, color="blue", rotation=90, rotation_mode="anchor")
    colours = drawn(axes)
    (stem_start, stem_end), bar = colours[RED]
    assert stem_start[0] == stem_end[0] and stem_end[1] == 50 and 20 <= bar[0][0] < 22
    (stem_start, stem_end), bar = colours[BLUE]
    assert stem_start[1] == stem_end[1] < 50 and stem_start[0] < stem_end[0] == 70


def test_a_formula_has_its_raised_and_stretched_signs(axes):
    axes.text(20, 50, r"$\sqrt{1^1}$", size=40)
    root, one, power, bar = drawn(axes)[BLACK]
    assert bounds([power])[3] < bounds([one])[3] - 2 and length([power]) < length([one])
    assert root[-1] == pytest.approx(bar[0], abs=0.3)


def test_an_opaque_shape_is_hatched_and_hides_what_is_beneath_it(axes):
    axes.plot([10, 90], [50, 50], color="red", zorder=0)
    axes.fill([20, 40, 40, 20], [40, 40, 60, 60], color="blue")
    axes.fill([50, 60, 60, 50], [40, 40, 60, 60], color="white")
    axes.fill([70, 80, 80, 70], [40, 40, 60, 60], color="black", alpha=0.5)
    colours = drawn(axes, spacing=1)
    assert colours[RED] == [[(10, 50), (20, 50)], [(40, 50), (50, 50)], [(60, 50), (90, 50)]]
    assert bounds(colours[BLUE]) == (20, 40, 40, 60)
    assert length(colours[BLUE]) == pytest.approx(80 + 400, rel=0.03)
    assert length(colours[BLACK]) == pytest.approx(60 + 200 / 2, rel=0.03)


def test_matplotlibs_own_hatching_stays_inside_its_shape(axes):
    axes.fill([20, 80, 80, 20], [20, 20, 80, 80], fill=False, hatch="|", edgecolor="red", lw=0)
    lines = drawn(axes)[RED]
    assert bounds(lines)[1::2] == (20, 80) and all(20 < x < 80 for line in lines for x, _ in line)
    assert length(lines) == pytest.approx(60 * 60 / (25.4 / 6), rel=0.05)


def test_a_figure_fills_its_area_and_hides_nothing_of_the_drawing(axes):
    axes.plot([0, 100], [20, 20], color="red")
    drawing = plotd.Drawing()
    drawing.polyline([(0, 120), (200, 120)])
    drawing.add_figure(axes, area=(10, 100, 150, 50))
    drawing.dot(1, 1)
    drawing.save("both.svg")
    assert ink_by_colour("both.svg") == {
        BLACK: [[(0, 120), (200, 120)], [(1, 1), (1, 1)]],
        RED: [[(60, 110), (110, 110)]],
    }


@pytest.mark.parametrize(
    "add, message",
    [
        (lambda axes: axes.imshow([[0, 1]], extent=(0, 100, 100, 0)), "an image"),
        (lambda axes: axes.pcolormesh([[0, 1], [1, 0]], shading="gouraud"), "smooth shading"),
        (lambda axes: axes.plot([1, 9], [1, 9], color="white"), "white lines"),
        (lambda axes: axes.text(50, 50, "A", color="white"), "white text"),
        (lambda axes: axes.scatter(range(20), range(20), c=range(20)), "20 pens"),
    ],
)
def test_what_cannot_be_plotted_is_warned_of(axes, add, message):
    add(axes)
    with pytest.warns(plotd.PlotdWarning, match=message):
        plotd.Drawing.from_figure(axes.figure)


def test_what_is_no_figure_is_refused(axes):
    with pytest.raises(plotd.ArgumentError, match="^figure"):
        plotd.Drawing.from_figure("chart.svg")
    with pytest.raises(plotd.ArgumentError, match="^area"):
        plotd.Drawing().add_figure(axes, area=(1, 2))


def test_a_figure_is_plotted_in_one_call(plotter):
    figure = Figure(figsize=(3, 2))
    figure.subplots().plot([1, 3, 2], color="black")
    p = plotter("ebb")
    plotd.plot_figure(figure, "p", page=p.kind.page, wait=True, address=p.daemon.socket)
    check_same_ink(p.track(), ink(plotd.Drawing.from_figure(figure, p.kind.page)))
    assert length(p.track()) > 1000
