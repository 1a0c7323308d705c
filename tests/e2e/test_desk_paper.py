"""A machine remembers that its sheet has ink, and no job draws on that sheet unasked."""

import signal
import sys

import pytest

from artwork import bar
from desks import art, columns, line, stop_of
from plotters import KINDS, inked
from python_package import PACKAGE, plotd

FEEDER = {"uri": "hpgl:{}?model=hp7550a&paper=a4", "model": "7550A"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_second_file_waits_for_fresh_paper(plotter, kind):
    p = plotter(kind)
    p.lay(0, 0, "100x80")
    p.ctl("plot", art(30), "-d", "p", "--wait")
    moved = p.look("odometer")
    second = p.ctl("plot", art(40), "-d", "p")
    assert (second["state"], second["wants"], second["wanted_pen"]) == ("paused", "paper", 0)
    p.station.settle()
    assert p.look("odometer") == moved
    assert p.ctl("resume", "--wait")["state"] == "done" and len(p.track()) == 2


def test_five_envelopes_get_five_sheets_in_their_order(plotter):
    p = plotter("ebb")
    with plotd.connect(p.daemon.socket) as client:
        for x in range(10, 60, 10):
            with client.job("p") as job:
                job.polyline(bar(x))
    for job in range(2, 6):
        assert stop_of(p, job)["wants"] == "paper" and len(p.track()) == job - 1
        assert [each["state"] for each in p.ctl("jobs")["jobs"][job:]] == ["queued"] * (5 - job)
        p.ctl("resume")
    p.await_state(5, "done")
    assert columns(p) == [10, 20, 30, 40, 50]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_the_ink_is_remembered_over_a_restart(plotter, how):
    p = plotter("hpgl")
    p.plot(line(30))
    p.restart(how)
    assert stop_of(p, p.send(line(40)))["wants"] == "paper"


def test_a_damaged_record_of_the_desk_counts_as_ink_and_an_unknown_pen(plotter):
    p = plotter("ebb")
    p.daemon.stop()
    (p.daemon.state / "machines" / "p.desk").write_bytes(b"")
    p.daemon.start()
    job = stop_of(p, p.send(line(40)))
    assert (job["wants"], job["wanted_pen"]) == ("paper", 1)


def test_the_job_behind_a_cancelled_one_waits_for_paper(plotter):
    p = plotter("grbl")
    first = p.send_until(inked(5), [[(20, 20), (200, 20)]])
    second = p.send(line(40))
    p.interrupt(p.ctl, "cancel", first)
    assert stop_of(p, second)["wants"] == "paper" and len(p.track()) == 1


def test_a_sheet_that_got_no_ink_is_not_asked_for_again(plotter):
    p = plotter("ebb")
    p.plot(line(30))
    pausing = p.send("pen 1 pause=on\n" + line(40))
    p.ctl("resume", pausing, "--stop", stop_of(p, pausing)["stop"])
    assert stop_of(p, pausing)["wants"] == "operator"
    p.ctl("cancel", pausing)
    p.plot(line(50))
    assert columns(p) == [30, 50]


def test_no_job_overtakes_one_that_waits_to_be_asked(plotter):
    p = plotter("ebb")
    first, second = p.send(line(30), "ask-pen=always"), p.send(line(40), "ask-paper=off")
    p.station.settle()
    assert p.ctl("show", second)["state"] == "queued" and p.track() == []
    p.ctl("resume", first)
    p.await_state(second, "done")
    assert columns(p) == [30, 40]


def test_jobs_that_a_restart_has_held_keep_their_turn(plotter):
    p = plotter("ebb", "&ask-paper=off")
    first, second = p.send(line(30), "ask-pen=always"), p.send(line(40))
    p.restart()
    third = p.send(line(50))
    p.ctl("resume", first, "--wait")
    assert f"waiting for job {second}" in p.ctl("resume", third)["reason"]
    p.ctl("resume", second)
    p.await_state(third, "done")
    assert columns(p) == [30, 40, 50]


def test_a_held_job_asks_once_when_the_machine_has_become_free(plotter):
    p = plotter("ebb")
    first = p.send_until(inked(5), line(30))
    held = p.send(line(40, "2 #ff0000"), "hold=on")
    early = p.ctl("show", held)
    assert early["wants"] == "operator"
    p.station.start_clock()
    p.await_state(first, "done")
    p.station.settle()
    job = p.ctl("show", held)
    assert (job["state"], job["wants"], job["wanted_pen"]) == ("held", "paper", 2)
    assert "stale" in p.daemon.ctl("start", held, "--stop", early["stop"], status=1).stderr
    assert p.ctl("start", held, "--wait")["state"] == "done"


def test_a_job_or_a_device_can_draw_on_the_sheet_as_it_is(plotter):
    p = plotter("ebb")
    p.plot(line(30))
    p.plot(line(40), "ask-paper=off")
    waiting = p.send(line(50))
    assert stop_of(p, waiting)["wants"] == "paper"
    p.ctl("set", "p", "ask-paper=off")
    p.station.settle()
    p.await_state(waiting, "done")
    assert stop_of(p, p.send(line(60), "ask-paper=on"))["wants"] == "paper"
    assert columns(p) == [30, 40, 50]


def test_a_machine_that_feeds_its_paper_does_not_ask(plotter):
    p = plotter("hpgl", **FEEDER)
    p.plot(line(30))
    p.plot(line(40), "copies=2")
    assert p.look("desk").stroke_sheets == [1, 2, 3]


def test_a_terminal_is_asked_once_for_the_paper_and_the_pen(plotter, user):
    p = plotter("ebb")
    user.type(f"plotctl plot {art(30)} -d p --wait", ["job 1 done…"])
    question = "job 2 paused: p: put in fresh paper, and pen 1 (red #ff0000), then resume"
    shown = [question, "Press Enter to go on.", "job 2 done…"]
    assert user.type(f"plotctl plot {art(40, 'red')} -d p --wait", shown).count("Enter") == 1
    assert columns(p) == [30, 40]


NOTEBOOK = """
import builtins, sys, types
shell = types.SimpleNamespace(kernel=object())
sys.modules["IPython"] = types.SimpleNamespace(get_ipython=lambda: shell)
typed = builtins.input
builtins.input = lambda question: print("In the cell: " + question, end="", flush=True) or typed()
"""


@pytest.mark.parametrize("prelude", ["", NOTEBOOK], ids=["terminal", "notebook"])
def test_python_asks_someone_who_is_there(plotter, user, folder, prelude):
    p = plotter("ebb")
    p.plot(line(30))
    (folder / "draw.py").write_text(
        f"{prelude}\nimport plotd\nd = plotd.Drawing((99, 99))\nd.polyline({bar(40)})\n"
        "print(d.plot('p', wait=True).state)"
    )
    question = "In the cell: " * bool(prelude) + "Job 2 is paused: p: put in fresh paper, …"
    shown = [question, "Press Enter to go on.", "done"]
    user.type(f"PYTHONPATH={PACKAGE} {sys.executable} draw.py", shown)
    assert columns(p) == [30, 40]


def press_button(p):
    with p.station.lock:
        p.machine.press_button()
    p.station.run_for(2)
    p.station.start_clock()


def test_the_axidraws_button_answers_but_not_by_an_earlier_press(plotter):
    p = plotter("ebb")
    p.plot(line(30))
    press_button(p)
    job = p.send(line(40) + line(50, "2"))
    for wants, drawn in (("paper", 1), ("pen", 2)):
        p.await_state(job, "paused")
        p.station.settle()
        stop = p.ctl("show", job)
        assert stop["wants"] == wants and len(p.track()) == drawn
        press_button(p)
        p.station.settle()
        assert p.ctl("show", job)["stop"] != stop["stop"]
    p.await_state(job, "done")
