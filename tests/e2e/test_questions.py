"""What plotctl asks and tells somebody at a terminal."""

import pytest

from artwork import bar, layer, path, svg_file
from plotters import inked


def test_an_unnamed_order_is_refused_while_another_machine_waits(plotter, user, folder):
    p = plotter("ebb", "&timeout=3600", speed=20)
    p.ctl("add", "usual", f"ebb:{folder}/absent?baud=9600", "--default")
    p.await_state(p.send("move 9 9\ndraw 19 9\npen 2\nmove 9 19\ndraw 19 19\n"), "paused")
    refusal = "plotctl: name the machine: usual is the default, but job 1 waits on p"
    for order in ("motors off", "home", "home --here", "home --corner"):
        user.type(f"plotctl {order}", [refusal])
    user.type("plotctl motors off p", ["p: its motors are off"])
    user.type("plotctl home p --here", ["p: it is at its origin. `plotctl resume 1` carries on."])


@pytest.mark.parametrize("kind, is_offered", [("ebb", False), ("marlin", True)])
def test_homing_is_advised_only_where_there_are_switches(plotter, kind, is_offered):
    p = plotter(kind)
    p.ctl("motors", "off")
    reason = p.await_state(p.send([bar(30)]), "held")["reason"]
    assert "`plotctl home p --here`" in reason and ("`plotctl home p`" in reason) == is_offered


def test_a_drawing_without_a_page_is_not_cut_to_the_bed_in_silence(plotter, user, folder):
    p = plotter("ebb")
    (folder / "tall.plot").write_text("move 20 20\ndraw 20 270\n")
    stop = "job … held: p: some of the drawing would be lost: 52.0 mm would fall off the page …"
    question = "Type a number, or press Enter to leave the job held:"
    screen = user.type("plotctl plot tall.plot -d p || echo failed", [stop, question, "failed"])
    assert "plotctl resume 1 --remedy fit" in screen and p.look("ink_mm") == 0
    user.type("plotctl plot tall.plot -d p --wait", [stop, f"{question} 2", "job 2 done…"])
    p.ctl("set", "p", "ask-paper=off")
    warning = "plotctl: warning: 52.0 mm fall off the page"
    user.type("plotctl plot - -d p --wait <tall.plot", [warning, "job 3 done…"])
    assert "warning" not in user.type("plotctl plot tall.plot -d p --page a4 --wait")
    user.type("plotctl plot tall.plot -d p --wait", [stop, f"{question} 1", "job 6 done…"])
    assert p.look("ink_mm") == pytest.approx(198 + 198 + 250 + 218, abs=0.1)


def test_no_pen_is_asked_for_as_if_a_busy_machine_were_free(plotter, user):
    p = plotter("ebb")
    job = p.send_until(inked(5), [bar(30)])
    p.interrupt(user.type, f"plotctl pause {job}", ["job 1 paused: …% is drawn"])
    file = svg_file(layer("2 red", path(bar(40), "red")))
    user.type(f"plotctl plot {file} -d p", ["job 2 queued: …"])
