"""A fault at a random point, then resume. PLOTD_FAULTS=100 runs so many for each protocol."""

import os
import random
import signal

import pytest

from plotters import KINDS, inked, meanders
from readback import length

FAULTS = ["kill", "unplug", "reset", "error", "silence"]


def mend(p, fault):
    if fault == "kill":
        p.daemon.start()
    job = p.await_state(1, "held", "done")
    p.station.wait_until(
        lambda machine: machine.is_still or getattr(machine, "state", "") == "Hold:0"
    )
    if fault == "unplug":
        p.station.plug_in()
    elif fault == "silence":
        p.station.speak_again()
    return job


def resume(p):
    """As an operator would: where the position is in doubt, push the carriage home and say so."""
    result = p.daemon.talk("resume 1\n")[0]
    if "position_lost=true" in result:
        assert "may have lost its position" in result
        with p.station.lock:
            p.machine.put_at_origin()
        p.ctl("home", "--here")
        result = p.daemon.talk("resume 1\n")[0]
    assert "state=held" not in result
    p.await_state(1, "done")


@pytest.mark.parametrize("seed", range(int(os.environ.get("PLOTD_FAULTS", len(FAULTS)))))
@pytest.mark.parametrize("kind", KINDS)
def test_no_fault_loses_a_plot(plotter, kind, seed):
    fault = FAULTS[seed % len(FAULTS)]
    p = plotter(kind, "&timeout=1.5" + ("&speed=100" if kind == "hpgl" else ""))
    drawing = meanders(seed, rows=4 if kind == "hpgl" else 3, segments=50 if kind == "hpgl" else 30)
    strike = {
        "kill": lambda: p.daemon.stop(signal.SIGKILL),
        "unplug": p.station.unplug,
        "reset": p.station.reset,
        "error": p.station.inject_error,
        "silence": p.station.go_silent,
    }[fault]
    at = random.Random(f"{kind} {seed}").uniform(0.01, 0.9) * length(drawing)

    p.send_until(inked(at), drawing)
    strike()
    p.station.start_clock()
    job = mend(p, fault)
    if job["state"] == "held":
        assert job["reason"]
        odometer = p.look("odometer")
        p.ctl("devices")
        p.station.run_for(10)
        p.station.start_clock()
        assert p.look("odometer") == odometer, "a move unasked"
        resume(p)
    else:  # it struck when all had been sent
        assert fault == "error"

    one_buffer = 1024 // len("1234,5678,")
    twice = p.check(drawing)
    print(f"drawn twice: {twice}")
    assert twice <= (one_buffer if kind == "hpgl" else 32)
