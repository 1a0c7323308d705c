"""AxiDraws and NextDraws: their pen lifts, their motor supply, and the state they are found in."""

import re
import signal

import pytest

from harness import fields, run
from plotters import check_without_tails, inked, meanders

FIRMWARES = ["2.4.4", "2.8.1", "3.0.3"]
LINE = [[(20, 50), (120, 50)]]
# The gaps vary, so that the pen is sent off at every phase of the servo's frame.
DASHES_AND_DOTS = [
    stroke
    for x in (10 + 5 * i + 0.1 * i * i for i in range(12))
    for stroke in ([(x, 10), (x + 2, 10)], [(x + 3.5, 10)] * 2)
]


def left_by_another_program(p, commands):
    with p.station.lock:
        p.machine.send(commands.replace(" ", "\r").encode() + b"\r")
    p.station.settle()


def set_supply(p, reading):
    with p.station.lock:
        p.machine.set_supply(reading)


def dip(p, seconds=0.002, reading=100):
    """For a clock that is stopped."""
    set_supply(p, reading)
    p.station.run_for(seconds)
    set_supply(p, 300)
    p.station.start_clock()


@pytest.mark.parametrize("lift", ["standard", "brushless"])
@pytest.mark.parametrize("lag", [0, None], ids=["prompt", "late"])
@pytest.mark.parametrize(
    "up, down, contact",
    [(60, 30, 30.01), (60, 30, 59.99), (70, 0, 0.01), (45, 40, 44.99)],
)
def test_dashes_and_dots_are_inked_whole_without_tails(plotter, lift, lag, up, down, contact):
    p = plotter("ebb", f"&lift={lift}&up={up}&down={down}", lift=lift, lag=lag, contact=contact)
    p.plot(DASHES_AND_DOTS)
    check_without_tails(p, DASHES_AND_DOTS)


def test_a_slower_pen_can_be_given_more_time(plotter):
    p = plotter("ebb", "&extra-pen-wait=0.5&timeout=0.4", lag=0.545, contact=30.01)
    p.plot(DASHES_AND_DOTS)
    check_without_tails(p, DASHES_AND_DOTS)


@pytest.mark.parametrize("lift", ["standard", "brushless"])
def test_the_estimate_includes_the_pens_waits(plotter, lift):
    p = plotter("ebb", f"&lift={lift}", lift=lift)
    report = p.plot(DASHES_AND_DOTS * 3)
    assert float(report["estimate_s"]) == pytest.approx(p.look("plot_seconds"), rel=0.03)


def test_a_pen_that_was_left_far_down_is_clear_before_the_first_move(plotter):
    p = plotter("ebb", contact=59.99)
    left_by_another_program(p, "SC,5,9855 SP,0,1000")
    p.plot(LINE)
    check_without_tails(p, [[(0, 0)]] + LINE)


def test_the_pen_is_set_up_again_after_a_restart_at_the_origin(plotter):
    p = plotter("ebb", "&ask-paper=off", contact=30.01)
    p.plot(LINE)
    p.station.reset()
    p.station.settle()
    p.plot(DASHES_AND_DOTS)
    check_without_tails(p, LINE + DASHES_AND_DOTS)


@pytest.mark.parametrize(
    "model, width, height",
    [("nextdraw-8511", 300, 218), ("nextdraw-1117", 430, 297), ("nextdraw-2234", 864, 594)],
)
def test_a_nextdraw_draws_to_the_corner_of_its_bed(plotter, model, width, height):
    p = plotter("ebb", uri="ebb:{}?model=" + model, model=model, version="3.0.3")
    p.kind = p.kind._replace(page=f"{width}x{height}")
    assert p.ctl("devices")["devices"][-1]["page"] == p.kind.page
    drawing = [[(width - 2, height), (width, height)]]
    p.plot(drawing)
    check_without_tails(p, drawing)
    p.ctl("pen", "down")
    assert p.look("pen_is_down") and p.look("violations") == []


def test_a_nextdraw_has_no_standard_lift():
    uri = "p=ebb:/dev/null?model=nextdraw-8511&lift=standard"
    result = run("plotd", "--config", "/dev/null", "--device", uri, status=1)
    assert "brushless" in result.stderr


@pytest.mark.parametrize("version", FIRMWARES)
def test_a_job_is_held_until_the_motors_have_a_supply(plotter, version):
    p = plotter("ebb", version=version, supply=20)
    job = p.send(LINE)
    report = p.await_state(job, "held")
    assert "no power supply" in report["reason"] and report["position_lost"] == "false"
    assert "no power supply" in p.daemon.ctl("jog", "5", "5", status=1).stderr
    assert p.track() == []
    set_supply(p, 300)
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    assert p.check(LINE) == 0


def test_a_board_that_cannot_read_its_supply_draws_without_the_check(plotter):
    p = plotter("ebb", "&min-supply=0", version="3.0.3", senses_supply=False)
    p.plot(LINE)
    assert p.check(LINE) == 0


def finish_after_lost_position(p, job):
    refused = fields(p.daemon.talk(f"resume {job}\n")[0])
    assert (refused["state"], refused["position_lost"]) == ("held", "true")
    assert not p.look("motors_are_on")
    p.resume(job)
    p.await_state(job, "done")


@pytest.mark.parametrize("version", FIRMWARES)
@pytest.mark.parametrize("reading", [0, 130])
@pytest.mark.parametrize("at", [1, 33.3, 99.9])
def test_a_supply_that_fails_in_mid_plot_loses_no_ink(plotter, version, reading, at):
    p = plotter("ebb", version=version)
    job = p.send_until(inked(at), LINE)
    set_supply(p, reading)
    p.station.start_clock()
    assert "no power supply" in p.await_state(job, "held")["reason"]
    assert not p.look("pen_is_down")
    set_supply(p, 300)
    p.restart(signal.SIGKILL)
    finish_after_lost_position(p, job)
    p.check(LINE)


@pytest.mark.parametrize("version", FIRMWARES)
def test_an_old_board_that_reads_a_sound_supply_low_plots(plotter, version):
    p = plotter("ebb", version=version, supply=245)
    p.plot(LINE)
    assert p.check(LINE) == 0


@pytest.mark.parametrize("version", FIRMWARES)
@pytest.mark.parametrize("at", [0, 10, 99.9])
def test_a_supply_that_sags_for_a_moment_does_not_end_a_plot(plotter, version, at):
    p = plotter("ebb", version=version)
    job = p.send_until(inked(at), LINE)
    dip(p, 0.5, reading=150)
    p.await_state(job, "done")
    assert p.check(LINE) == 0


def test_a_supply_that_stays_weak_holds_the_job(plotter):
    p = plotter("ebb", supply=150)
    job = p.send(LINE)
    assert "too weak" in p.await_state(job, "held")["reason"] and p.track() == []
    set_supply(p, 300)
    p.station.when(inked(5), lambda: p.machine.set_supply(150))
    p.ctl("resume", job)
    assert "too weak" in p.await_state(job, "held")["reason"]
    set_supply(p, 300)
    finish_after_lost_position(p, job)
    p.check(LINE)


@pytest.mark.parametrize("version, seconds", [("2.8.1", 0.06), ("3.0.3", 0.002)])
@pytest.mark.parametrize("at", [10, 11.1, 12.3, 99])
def test_a_dip_holds_the_job(plotter, version, seconds, at):
    p = plotter("ebb", version=version)
    job = p.send_until(inked(at), LINE)
    dip(p, seconds)
    assert "power supply" in p.await_state(job, "held")["reason"]
    finish_after_lost_position(p, job)
    p.check(LINE)


@pytest.mark.parametrize("is_restarted", [False, True])
def test_a_dip_during_a_pause_is_noticed(plotter, is_restarted):
    p = plotter("ebb", version="3.0.3")
    job = p.send_until(inked(10), LINE)
    p.interrupt(p.ctl, "pause", job)
    dip(p)
    if is_restarted:
        p.restart()
    finish_after_lost_position(p, job)
    p.check(LINE)


def test_a_supply_that_is_switched_off_during_a_pause_is_noticed_on_firmware_2(plotter):
    p = plotter("ebb", version="2.8.1")
    job = p.send_until(inked(10), LINE)
    p.interrupt(p.ctl, "pause", job)
    p.station.stop_clock()
    dip(p, 2, reading=0)
    finish_after_lost_position(p, job)
    p.check(LINE)


def test_the_supply_may_be_off_between_jobs(plotter):
    p = plotter("ebb", "&ask-paper=off", version="3.0.3")
    p.plot(LINE)
    dip(p, 10)
    p.plot(DASHES_AND_DOTS)
    assert p.check(LINE + DASHES_AND_DOTS) == 0


def test_the_button_pauses_on_firmware_3(plotter):
    p = plotter("ebb", version="3.0.3")
    p.station.when(inked(5), p.machine.press_button)
    assert "pause button" in p.await_state(p.send(LINE), "paused")["reason"]


@pytest.mark.parametrize(
    "version, commands",
    [
        ("3.0.3", "CU,4,32 EM,2,2"),
        ("3.0.3", "CU,10,1 CU,4,16 CU,50,0 CU,60,404"),
        ("3.0.3", "CU,51,2 CU,61,1"),
        ("3.0.3", "CU,10,1 CU,1,0 CU,54,1"),
        ("3.0.3", "CU,1,0"),
        ("2.8.1", "CU,1,0"),
        ("2.8.1", "SC,10,50 SC,8,24 SC,9,6 SP,1,0,2"),
        ("2.8.1", "SC,1,0"),
    ],
)
def test_what_another_program_left_behind_is_undone(plotter, version, commands):
    p = plotter("ebb", version=version, contact=30.01)
    left_by_another_program(p, commands)
    drawing = meanders(1, rows=1)
    job = p.send_until(inked(20), drawing)
    p.interrupt(p.ctl, "pause", job)
    p.station.run_for(5)
    assert p.look("motors_are_on")
    p.station.start_clock()
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    p.check(drawing)


@pytest.mark.parametrize(
    "version, commands",
    [
        ("2.7.0", "EM,2,2 SM,200,400,400"),
        ("2.8.1", "EM,2,2 SM,200,400,400"),
        ("3.0.3", "SM,200,400,400 SM,1,0,0 SM,1,0,0 ES,1"),
    ],
)
def test_a_count_in_other_steps_or_with_the_motors_off_is_not_trusted(plotter, version, commands):
    p = plotter("ebb", version=version)
    left_by_another_program(p, commands)
    job = p.send(LINE)
    p.await_state(job, "held")
    finish_after_lost_position(p, job)
    assert p.check(LINE) == 0


@pytest.mark.parametrize("version", ["2.0.1", "2.4.2", "2.4.3"])
def test_firmware_that_is_too_old_is_refused_by_its_version(plotter, version):
    p = plotter("ebb", version=version)
    assert f"firmware {version} is too old" in p.await_state(p.send(LINE), "held")["reason"]
    assert p.look("violations") == []


@pytest.mark.parametrize("version", FIRMWARES)
def test_the_motors_are_released_only_at_the_origin_with_nothing_left_to_do(plotter, version):
    p = plotter("ebb", "&ask-paper=off", version=version)
    p.ctl("jog", "40", "30")
    assert p.look("motors_are_on")
    p.ctl("home", "--here")
    assert not p.look("motors_are_on")

    first = p.send_until(inked(10), LINE)
    p.interrupt(p.ctl, "pause", first)
    second = p.send(DASHES_AND_DOTS)
    p.ctl("home")
    assert p.look("motors_are_on")
    before = len(p.look("received"))
    p.ctl("resume", first)
    p.await_state(second, "done")
    assert len(re.findall(rb"EM,0,0", p.look("received")[before:])) == 1
    assert not p.look("motors_are_on") and p.look("position") == pytest.approx((40, 30))

    p.restart(signal.SIGKILL)
    third = p.send_until(inked(p.look("ink_mm") + 10), LINE)
    p.interrupt(p.ctl, "cancel", third)
    assert not p.look("motors_are_on") and p.look("position") == pytest.approx((40, 30))
    p.check([[(x + 40, y + 30) for x, y in stroke] for stroke in LINE + DASHES_AND_DOTS])
