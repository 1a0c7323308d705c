"""The turtle."""

import math

import pytest

from harness import poll_until
from python_package import bounds, ink, ink_by_colour, plotd, programs_on_path  # noqa: F401
from readback import length


@pytest.fixture
def drawing():
    return plotd.Drawing(page="100x100")


def test_it_starts_in_the_middle_and_left_is_up_the_page(drawing):
    turtle = plotd.Turtle(drawing)
    turtle.forward(10)
    turtle.left(90)
    turtle.fd(20)
    turtle.penup()
    turtle.goto((-10, -10))
    turtle.pendown()
    turtle.backward(5)
    assert turtle.position() == pytest.approx((-10, -15)) and turtle.heading() == 90
    assert (turtle.towards(-13, -15), turtle.distance(-7, -11)) == pytest.approx((180, 5))
    turtle.home()
    assert ink(drawing) == [[(50, 50), (60, 50), (60, 30)], [(40, 60), (40, 65), (50, 50)]]


@pytest.mark.parametrize(
    "radius, extent, end, heading",
    [(10, 90, (10, 10), 90), (-10, 90, (10, -10), 270), (10, -90, (-10, 10), 270)],
)
def test_a_circles_centre_is_to_the_left(drawing, radius, extent, end, heading):
    turtle = plotd.Turtle(drawing)
    turtle.circle(radius, extent)
    assert turtle.position() == pytest.approx(end) and turtle.heading() == heading
    assert length(ink(drawing)) == pytest.approx(5 * math.pi, rel=1e-3)


def test_two_turtles_keep_their_own_places_and_colours(drawing):
    red, black = plotd.Turtle(drawing, origin=(10, 10)), plotd.Turtle(drawing, origin=(10, 20))
    red.color("red")
    for turtle in (red, black, red):
        turtle.forward(5)
    drawing.save("two.svg")
    assert ink_by_colour("two.svg") == {
        "#ff0000": [[(10, 10), (15, 10)], [(15, 10), (20, 10)]],
        "#000000": [[(10, 20), (15, 20)]],
    }


def test_it_fills_what_it_went_round(drawing):
    turtle = plotd.Turtle(drawing)
    turtle.color("black", (0, 0, 255))
    turtle.begin_fill()
    turtle.circle(20, steps=4)
    turtle.end_fill()
    turtle.dot()
    drawing.save("filled.svg", hatch=True, hatch_spacing=1, hatch_zigzag=False)
    colours = ink_by_colour("filled.svg")
    assert bounds(colours["#000000"]) == (30, 10, 70, 50) and len(colours["#000000"]) == 2
    assert length(colours["#0000ff"]) == pytest.approx(800, rel=0.05)


def test_the_pen_follows_before_the_job_ends(plotter):
    p = plotter("ebb", "&timeout=3600", speed=20)
    with plotd.connect(p.daemon.socket) as client:
        with client.job("p", page=p.kind.page, live=True, wait=True) as job:
            turtle = plotd.Turtle(job)
            for side in (1, 2):
                turtle.forward(20)
                turtle.right(90)
                poll_until(lambda: p.look("ink_mm") > 20 * side - 0.5)
    p.check([[(150, 109), (170, 109), (170, 129)]])
