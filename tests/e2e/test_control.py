"""What an operator does to jobs and machines."""

import signal

import pytest

from harness import fields, script_of
from plotters import KINDS, inked, meanders
from readback import hpgl_strokes, length, svg_strokes

LONG_LINE = [[(20, 190), (270, 190)]]
LONGEST_STOP = 1.2  # simulated seconds from a request to the end of the ink


@pytest.mark.parametrize(
    "kind, options", [(kind, "") for kind in KINDS] + [("hpgl", "&flow=xonxoff")]
)
def test_pause_stops_inside_a_long_stroke_and_resume_carries_on(plotter, kind, options):
    p = plotter(kind, options)
    job = p.send_until(inked(10), LONG_LINE, "speed=20")
    assert p.interrupt(p.ctl, "pause", job)["state"] == "paused"
    assert p.unattended_seconds() == 0
    assert p.look("is_still") and not p.look("pen_is_down")
    assert length(p.track()) < 125
    assert p.ctl("show", job)["progress"] == pytest.approx(length(p.track()) / 250, abs=0.002)
    p.ctl("jog", "5", "-5")
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    p.check(LONG_LINE)
    assert length(p.track()) < 250.3


def test_resume_back_draws_some_ink_again(plotter):
    p = plotter("ebb")
    job = p.send_until(inked(40), LONG_LINE)
    p.interrupt(p.ctl, "pause", job)
    p.ctl("resume", job, "--back", "3cm", "--wait")
    assert length(p.track()) == pytest.approx(280, abs=0.1)


@pytest.mark.parametrize("kind", KINDS)
def test_cancel_stops_inside_a_long_stroke_lifts_the_pen_and_goes_home(plotter, kind):
    p = plotter(kind)
    job = p.send_until(inked(5), LONG_LINE, "speed=10")
    assert p.interrupt(p.ctl, "cancel", job)["state"] == "cancelled"
    assert p.unattended_seconds() == 0
    p.station.run_for(60)  # more than the rest of the line would take
    assert 5 <= length(p.track()) < 5 + 10 * LONGEST_STOP
    p.check([[(20, 190), (20 + length(p.track()), 190)]])
    assert p.look("position") == pytest.approx((0, 0), abs=0.02)
    assert len(p.track()) == 1 and not p.look("pen_is_down") and p.look("violations") == []


def test_the_axidraws_button_pauses(plotter):
    p = plotter("ebb")
    p.station.when(lambda machine: machine.pen_is_down, p.machine.press_button)
    job = p.send(LONG_LINE, "speed=20")
    assert "pause button" in p.await_state(job, "paused")["reason"]


def test_a_plotter_in_view_is_waited_for(plotter):
    p = plotter("hpgl", "&timeout=0.5")
    drawing = meanders(1)
    job = p.send_until(lambda machine: machine.pen_is_down, drawing)
    with p.station.lock:
        p.machine.press_view()
    p.station.run_for(10)
    report = p.ctl("show", job)
    assert report["state"] == "plotting" and "VIEW" in report["reason"]
    with p.station.lock:
        p.machine.release_view()
    p.station.start_clock()
    p.await_state(job, "done")
    assert p.check(drawing) == 0


def test_a_single_pen_is_changed_by_hand_and_a_carousel_by_itself(plotter):
    p = plotter("grbl", "&hold-motors=on")
    job = p.send("move 20 20\ndraw 30 20\npen 2 #ff0000 label=Red speed=15\ndraw 30 30\n")
    reason = p.await_state(job, "paused")["reason"]
    assert reason == "p: put in pen 2 ('Red', red #ff0000), then resume"
    assert len(p.track()) == 1 and not p.look("pen_is_down")
    p.ctl("resume", job, "--back", "5")
    assert p.await_state(job, "paused")["wanted_pen"] == "1"
    p.ctl("resume", job)
    assert p.await_state(job, "paused")["wanted_pen"] == "2"
    p.ctl("resume", job, "--wait")
    p.check([[(20, 20), (30, 20), (30, 30)]])
    assert b" F900\n" in p.look("received")


def test_a_carousel_changes_its_own_pens(plotter):
    p = plotter("hpgl")
    p.plot("move 20 20\ndraw 30 20\npen 4 speed=50\ndraw 30 30\n")
    assert p.look("track_pens") == [1, 4] and b"SP4;VS5;" in p.look("received")


@pytest.mark.parametrize("kind", KINDS)
def test_the_pen_follows_a_live_client_and_rests_lifted(plotter, kind):
    p = plotter(kind)
    with p.daemon.connect() as client:
        client.ask(f"open p page={p.kind.page}")
        client.send("move 20 20\ndraw 40 20\n")
        p.station.wait_until(inked(19.9))
        p.station.wait_until(lambda machine: not machine.pen_is_down)
        assert fields(client.ask("draw 40 40\nend wait"))["state"] == "done"
    assert p.check([[(20, 20), (40, 20), (40, 40)]]) == 0


def test_jobs_take_turns_and_a_held_one_lets_others_by(plotter):
    p = plotter("ebb", "&ask-paper=off")
    held = p.send([[(10, 50), (20, 50)]], "hold=on")
    with p.daemon.connect() as live:
        live.ask("open p page=300x218")
        live.send("move 10 10\ndraw 20 10\n")
        p.station.wait_until(inked(5))
        behind = p.send([[(10, 30), (20, 30)]])
        assert p.ctl("show", behind)["state"] == "queued"
        live.ask("move 10 20\ndraw 20 20\nend")
    p.await_state(behind, "done")
    p.ctl("start", held, "--wait")
    assert [round(stroke[0][1]) for stroke in p.track()] == [10, 20, 30, 50]


@pytest.mark.parametrize("kind", KINDS)
def test_a_machine_takes_orders_by_hand(plotter, kind):
    p = plotter(kind)
    job = p.send([[(50, 60), (90, 80)]], "hold=on")
    p.ctl("jog", "30", "20" if kind == "ebb" else "-20")
    assert p.look("position") == pytest.approx((30, 20), abs=0.03)
    assert p.unattended_seconds() == 0
    assert "leave the bed" in p.daemon.ctl("jog", "-31", "0", status=1).stderr
    p.ctl("pen", "down")
    p.station.wait_until(lambda machine: machine.pen_is_down)
    lowering = p.unattended_seconds()
    p.ctl("pen", "up", "p")
    before, ink = p.look("odometer"), p.track()
    p.ctl("trace", job)
    assert p.look("odometer") - before > 120 and p.track() == ink
    p.ctl("home")
    assert p.unattended_seconds() == lowering
    assert p.look("position") == pytest.approx((0, 0), abs=0.02) and p.look("violations") == []


def test_a_dry_run_moves_nothing_and_knows_the_machine(plotter):
    p = plotter("grbl", settings={110: 600, 111: 600})
    output = p.daemon.ctl("plot", "-", "-d", "p", "--dry-run", input=script_of(LONG_LINE)).stdout
    assert "250.0 mm drawn" in output and "1 lift" in output and "about 55 s" in output
    assert p.look("odometer") == 0


def test_sigterm_lifts_the_pen_and_holds_the_plot(plotter):
    p = plotter("grbl")
    job = p.send_until(inked(20), LONG_LINE, "speed=20")
    assert p.interrupt(p.daemon.stop, signal.SIGTERM) == 0
    assert p.unattended_seconds() == 0 and not p.look("pen_is_down")
    p.daemon.start()
    assert p.ctl("show", job)["state"] == "held"
    p.ctl("resume", job, "--wait")
    p.check(LONG_LINE)
    assert length(p.track()) < 250.3


def test_a_stalled_plotter_delays_nobody_else(plotter):
    p = plotter("grbl", "&timeout=3600")
    job = p.send_until(inked(1), meanders(1, segments=60))
    p.station.go_silent()
    p.station.run_for(30)
    queued = p.send(meanders(2, segments=20000, step=(0.001, 0.002)))
    assert fields(p.daemon.talk("move 1 1\ndraw 2 2\nend wait\n")[0])["state"] == "done"
    assert [job["state"] for job in p.ctl("jobs")["jobs"]] == ["plotting", "queued", "done"]
    assert p.ctl("status")["open_jobs"] == 2
    assert p.ctl("cancel", queued)["state"] == "cancelled"
    assert "is plotting" in p.daemon.ctl("home", status=1).stderr
    p.station.unplug()
    assert "was lost" in p.await_state(job, "held")["reason"]


def test_a_job_can_be_reprinted_elsewhere_and_exported(plotter):
    p = plotter("ebb")
    drawing = meanders(1, rows=1)
    job = p.send(drawing, "hold=on name=Waves")
    copy = p.ctl("reprint", job, "-d", "svg")
    p.ctl("export", job, "out.hpgl")
    assert copy["name"] == "Waves"
    for strokes in svg_strokes(copy["files"][0]), hpgl_strokes("out.hpgl"):
        assert length(strokes) == pytest.approx(length(drawing), rel=0.002)
