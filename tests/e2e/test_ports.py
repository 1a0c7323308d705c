"""What only a real pseudo-terminal or TCP connection can show. These run in real time."""

import fcntl
import signal

import pytest

from plotters import inked, meanders

TCP = {"flavour": "fluidnc", "station": {"tcp": True}}


@pytest.fixture
def real_plotter(plotter):
    """With a time-out that no busy computer reaches."""
    return lambda kind, options="", **rest: plotter(kind, options + "&timeout=3600", 20, **rest)


@pytest.mark.parametrize(
    "kind, options, machine",
    [
        ("grbl", "", {}),
        ("grbl", "&firmware=fluidnc", TCP),
        ("marlin", "&baud=250000", {}),
        ("hpgl", "", {}),
        ("ebb", "", {}),
    ],
)
def test_each_protocol_draws_through_a_real_port(real_plotter, kind, options, machine):
    p = real_plotter(kind, options, **machine)
    drawing = meanders(1, rows=2)
    p.plot(drawing)
    assert p.check(drawing) == 0


@pytest.mark.parametrize("flow", ["xonxoff", "hardware"])
def test_the_port_is_set_to_the_handshake_that_saves_a_small_buffer(real_plotter, flow):
    p = real_plotter("hpgl", uri="hpgl:{}?flow=" + flow, model="7440A")
    p.kind = p.kind._replace(to_page=lambda x, y: (x + 15, 200 - y))
    drawing = meanders(2, rows=2)
    p.plot(drawing)
    assert p.check(drawing) == 0 and p.look("host_flow") == {flow}


@pytest.mark.parametrize("options, machine", [("", {}), ("&firmware=fluidnc", TCP)])
def test_a_plot_goes_on_when_the_cable_is_back(real_plotter, options, machine):
    p = real_plotter("grbl", options, **machine)
    drawing = meanders(1, rows=2)
    p.station.when(inked(20), p.station.unplug)
    job = p.send(drawing)
    assert "was lost" in p.await_state(job, "held")["reason"]
    p.station.wait_until(lambda machine: machine.is_still)
    p.station.plug_in()
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    p.check(drawing)


def test_a_crash_does_not_leave_the_port_locked(real_plotter):
    p = real_plotter("ebb")
    p.plot([[(10, 10), (20, 10)]])
    p.daemon.stop(signal.SIGKILL)
    p.daemon.start()
    p.plot([[(10, 20), (20, 20)]], "ask-paper=off")
    assert p.check([[(10, 10), (20, 10)], [(10, 20), (20, 20)]]) == 0


def test_a_port_in_use_is_left_alone(real_plotter, folder):
    p = real_plotter("ebb")
    with open(folder / "port", "rb") as port:
        fcntl.flock(port, fcntl.LOCK_EX)
        assert "in use by another program" in p.await_state(p.send(meanders(1)), "held")["reason"]
    assert p.look("received") == b""
