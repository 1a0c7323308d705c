"""A machine remembers its pens, and no stroke is drawn with another than the drawing's."""

import re
import signal

import pytest

from desks import art, line, stop_of

TWO_PENS = line(30) + line(40, "2")


@pytest.fixture
def p(plotter):
    return plotter("ebb", "&ask-paper=off")


def test_a_blue_file_after_a_red_one_asks_for_the_blue_pen(p):
    p.ctl("plot", art(30, "red"), "-d", "p", "--wait")
    p.restart()
    job = p.ctl("plot", art(40, "blue"), "-d", "p")
    assert (job["state"], job["wanted_pen"]) == ("paused", 1)
    assert job["reason"] == "p: put in pen 1 (blue #0000ff), then resume"
    p.ctl("resume", "--wait")
    assert p.ctl("plot", art(50, "blue"), "-d", "p", "--wait")["state"] == "done"


@pytest.mark.parametrize(
    "pen", ["2 #ff0000 label=ink", "1 #fe0000 label=ink", "1 #ff0000 label=gel"]
)
def test_another_number_colour_or_label_is_another_pen(p, pen):
    first = "1 #ff0000 label=ink"
    p.plot(line(30, first))
    p.plot(line(35, first + " speed=20"))
    assert len(p.see_through(p.send(line(40, pen) + line(50, first)))) == 2


@pytest.mark.parametrize(
    "colour, words",
    [
        *(("000000", "black"), ("1a1a1a", "black"), ("808080", "grey"), ("ffffff", "white")),
        *(("d62728", "red"), ("ff7f0e", "orange"), ("ffd700", "yellow"), ("008000", "green")),
        *(("1f77b4", "blue"), ("000080", "dark blue"), ("87ceeb", "light blue")),
        *(("800080", "purple"), ("ff00ff", "magenta"), ("ffc0cb", "pink"), ("8b4513", "brown")),
    ],
)
def test_a_colour_is_named_in_words(p, colour, words):
    job = p.ctl("show", p.send(line(30, f"1 #{colour}"), "ask-pen=always"))
    assert job["stops"][0]["pens"][0]["name"] == f"pen 1 ({words} #{colour})"


def test_the_pen_of_a_cancelled_job_stays_in_the_holder(p):
    job = p.send(TWO_PENS + "pen 2 pause=on\n" + line(50, "2"))
    p.await_state(job, "paused")
    p.ctl("resume", job)
    assert stop_of(p, job)["wants"] == "operator"
    p.ctl("cancel", job)
    assert stop_of(p, p.send(line(60)))["wanted_pen"] == 1


def test_a_change_that_was_never_answered_leaves_the_pen_in_doubt(p):
    job = p.send(TWO_PENS)
    p.await_state(job, "paused")
    p.ctl("cancel", job)
    assert stop_of(p, p.send(line(60)))["wanted_pen"] == 1


def test_a_restart_does_not_forget_that_the_next_job_needs_its_pen(p):
    first, second = p.send(TWO_PENS), p.send(line(50))
    p.await_state(first, "paused")
    p.restart(signal.SIGKILL)
    p.see_through(first)
    p.station.settle()
    assert p.ctl("show", second)["wanted_pen"] == 1


def test_a_drawing_can_be_drawn_with_whatever_pen_is_in(p):
    p.plot(line(20, "3"))
    p.plot(TWO_PENS, "ask-pen=off")
    p.plot(line(50, "3"))


def test_a_blade_is_not_changed_for_a_colour(plotter):
    p = plotter("grbl", "&overcut=1&ask-paper=off")
    p.plot(line(30, "1 #ff0000"))
    p.plot(line(40, "2 #0000ff") + line(50, "2 #00ff00"))


def test_a_carousel_is_reloaded_for_more_pens_than_it_has_stalls(plotter):
    p = plotter("hpgl")
    job = p.send("".join(line(20 + 5 * pen, pen) for pen in range(1, 10)))
    stop = stop_of(p, job)
    assert (stop["state"], len(p.track()), p.look("pen")) == ("paused", 6, 0)
    pens = [(pen["stall"], pen["number"]) for pen in stop["stops"][0]["pens"]]
    assert pens == [(1, 7), (2, 8), (3, 9)]
    for stall, pen in pens:
        p.machine.load_stall(stall, pen)
    assert p.ctl("resume", job, "--wait")["warnings"] == []
    assert p.look("track_pens") == list(range(1, 10))

    again = stop_of(p, p.send(line(30, 4) + line(40, 2), "ask-paper=off"))
    assert [pen["number"] for pen in again["stops"][0]["pens"]] == [2]


@pytest.mark.parametrize("first", ["pen 3\n", "pen 1 pause=on\n"])
def test_start_lines_are_sent_once_when_a_job_pauses_before_its_first_ink(plotter, first):
    p = plotter("grbl", "&start-lines=G4 P0.011&ask-paper=off")
    waiting = p.send(TWO_PENS), p.send(first + "move 9 9\ndraw 19 9\n")
    assert [len(p.see_through(job)) >= 1 for job in waiting] == [True, True]
    assert len(re.findall(rb"P0.011", p.look("received"))) == 2


def test_a_bad_pen_height_is_refused_and_leaves_no_job_to_resume(p):
    refusal = p.daemon.ctl("plot", art(30), "-d", "p", "--pen-height", "1:200", status=1)
    assert "pen-height" in refusal.stderr and p.ctl("jobs")["jobs"] == []
    script = line(30) + line(40, "2 height=200")
    assert "200" in p.daemon.talk(f"open p keep-order=off\n{script}end\n")[-1]
    assert p.ctl("show", 1)["state"] == "failed" and p.track() == []
