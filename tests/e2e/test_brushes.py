"""Brushes that have to be refilled."""

import signal

import pytest

from artwork import bar
from plotters import inked


@pytest.mark.parametrize("kind", ["ebb", "grbl", "hpgl"])
def test_a_refill_comes_between_strokes_where_it_can(plotter, kind):
    p = plotter(kind)
    bars = [[(x, 20), (x, 40)] for x in (20, 25, 30, 35)]
    drawing = [*bars[:3], [(40, 20), (150, 20)], bars[3]]
    pauses = p.see_through(p.send(drawing, "refill=50"))
    assert [each["ink"] for each in pauses] == pytest.approx([40, 60, 110, 160], abs=0.2)
    assert {each["wants"] for each in pauses} == {"refill"} and p.check(drawing) == 0


def test_going_back_over_a_refill_asks_for_it_again(plotter):
    p = plotter("ebb")
    job = p.send([bar(x) for x in range(20, 50, 5)], "refill=45")
    p.await_state(job, "paused")
    p.daemon.talk(f"resume {job}\n")
    p.await_state(job, "paused")
    p.daemon.talk(f"resume {job} back=70\n")
    assert [each["ink"] for each in p.see_through(job)] == pytest.approx([110, 150], abs=0.2)


def test_a_refill_is_asked_for_again_after_a_crash_but_not_after_a_pause(plotter):
    p = plotter("ebb")
    job = p.send([bar(20), bar(25)], "refill=30")
    p.await_state(job, "paused")
    p.restart(signal.SIGKILL)
    assert p.ctl("show")["wants"] == "refill"
    p.station.stop_clock()
    with p.daemon.connect() as client:
        client.send("resume\n")
        p.daemon.await_sleep()
        assert p.station.run_until(inked(25))
    assert p.interrupt(p.ctl, "pause")["wants"] == "operator"
    p.ctl("resume")
    assert p.see_through(job) == []


@pytest.mark.parametrize("kind", ["ebb", "marlin"])
def test_a_brush_dips_beside_the_paper_and_carries_on(plotter, kind):
    p = plotter(kind)
    p.lay(30, 0 if kind == "ebb" else 120, "100x80")
    drawing = [bar(20), bar(25), bar(30)]
    report = p.plot(drawing, "offset=30,0 refill=45 dip=-10,5")
    assert [round(stroke[0][0]) for stroke in p.track()] == [-10, 20, 25, -10, 30]
    assert float(report["drawn_mm"]) == 60
    p.check(drawing + [[(-10, 5)]])
    assert "beyond the reach" in p.daemon.talk("open p refill=45 dip=-10,5\n")[0]
