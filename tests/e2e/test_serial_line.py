"""What plotd says of a line that is set up wrongly, and the options that set it up."""

import pytest

from plotters import KINDS, inked, meanders


def reason_for(p):
    return p.await_state(p.send(meanders(1, rows=1)), "held")["reason"]


def answer_only(p, text):
    """Whatever the machine means to say, the host hears `text`."""
    with p.station.lock:
        say = p.machine._say
        p.machine._say = lambda _: say(text)


@pytest.mark.parametrize("parity", ["even", "odd"])
def test_a_plotter_with_parity_is_recognised_by_its_reply(plotter, parity):
    assert f"data-bits=7&parity={parity}" in reason_for(plotter("hpgl", parity=parity))


@pytest.mark.parametrize("parity", ["even", "odd"])
def test_a_plotter_with_parity_draws_through_a_real_port(plotter, parity):
    p = plotter("hpgl", f"&data-bits=7&parity={parity}&timeout=3600", 20, parity=parity)
    drawing = meanders(1, rows=1)
    p.plot(drawing)
    assert p.check(drawing) == 0


@pytest.mark.parametrize("kind", KINDS)
def test_noise_suggests_the_baud_rate(plotter, kind):
    p = plotter(kind)
    answer_only(p, "\xf8\x80\x00x\xfe")
    reason = reason_for(p)
    assert "wrong baud rate" in reason and "\\xf8" in reason and "no answer" not in reason


@pytest.mark.parametrize("kind", KINDS)
def test_a_strange_answer_is_shown(plotter, kind):
    p = plotter(kind)
    answer_only(p, "Sketcher 0.3\r\n")
    reason = reason_for(p)
    assert "'Sketcher 0.3'" in reason and "no answer" not in reason


@pytest.mark.parametrize("kind", KINDS)
def test_only_a_silent_machine_is_called_silent(plotter, kind):
    p = plotter(kind)
    p.station.go_silent()
    assert "no answer on" in reason_for(p)


@pytest.mark.parametrize("kind", KINDS)
def test_a_machine_that_falls_silent_is_not_blamed_on_its_firmware(plotter, kind):
    p = plotter(kind)
    p.station.when(inked(20), p.station.go_silent)
    reason = p.await_state(p.send(meanders(1)), "held")["reason"]
    assert "since the machine said" in reason and "firmware" not in reason
