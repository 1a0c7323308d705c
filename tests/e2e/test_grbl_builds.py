"""The builds and settings of Grbl, grblHAL and FluidNC that people really have."""

import signal

import pytest

from plotters import inked, meanders

DRAWING = meanders(1, rows=2)
LINE = [[(20, 190), (270, 190)]]
SERVO = {"pen": "servo"}
AT_ZERO = {"homed_at": (0, 0, 0)}

# The firmware's settings and build, and the left, bottom, right and top that a pen may reach.
HOMING_BUILDS = {
    "origin forced": ({20: 1, 23: 3}, AT_ZERO, (1, 1, 300, 200)),
    "origin forced at the far end": ({23: 0}, AT_ZERO, (0, 0, 299, 199)),
    "positive space": ({20: 1, 23: 0}, {"homed_at": (299, 199, 0)}, (0, 0, 299, 199)),
    "reports in inches": ({13: 1, 20: 1, 23: 1}, {}, (1, 0, 300, 199)),
    "0.9": ({20: 1, 23: 3}, {"flavour": "grbl0.9"}, (1, 1, 300, 200)),
    "grblHAL forced": ({22: 9, 23: 3}, {"flavour": "grblhal", **AT_ZERO}, (1, 1, 300, 200)),
    "grblHAL limits": ({20: 1, 21: 1, 27: 3}, {"flavour": "grblhal"}, (3, 3, 297, 197)),
    "grblHAL alarm codes": ({10: 1025}, {"flavour": "grblhal"}, (0, 0, 299, 199)),
    "FluidNC": ({}, {"flavour": "fluidnc"}, (0, 0, 300, 200)),
    "FluidNC anywhere": (
        {20: 1, 23: 2},
        {"flavour": "fluidnc", "homed_at": (150, -7, 0)},
        (0, 0, 300, 200),
    ),
}


def held_reason(p, drawing=DRAWING):
    return p.await_state(p.send(drawing), "held")["reason"]


def home_and_plot_the_diagonal(p, reach, before_plotting=lambda: None):
    left, bottom, right, top = reach
    p.ctl("home")
    before_plotting()
    page = p.ctl("devices")["devices"][-1]["page"]
    p.kind = p.kind._replace(page=page, to_page=lambda x, y: (x - left, top - y))
    diagonal = [[(0, 0), (right - left, top - bottom)]]
    p.plot(diagonal)
    assert (p.check(diagonal), page) == (0, f"{right - left}x{top - bottom}")


@pytest.mark.parametrize("build", HOMING_BUILDS)
def test_the_range_comes_from_where_homing_ends_and_is_remembered(plotter, build):
    settings, machine, reach = HOMING_BUILDS[build]
    firmware = "&firmware=fluidnc" if build.startswith("FluidNC") else ""
    p = plotter("grbl", "&pen=servo" + firmware, settings={22: 1, **settings}, **SERVO, **machine)
    home_and_plot_the_diagonal(p, reach, p.restart)


def test_a_machine_that_another_program_homed_is_homed_again(plotter):
    p = plotter("grbl", settings={22: 1, 23: 3}, **AT_ZERO)
    with p.station.lock:
        p.machine.send(b"$H\nG0 X50 Y50\n")
        p.machine.run()
    odometer = p.look("odometer")
    assert "plotctl home p" in held_reason(p)
    refusal = p.daemon.ctl("resume", 1, "--confirm", "--wait", status=1).stderr
    assert "where this machine's homing ends" in refusal
    assert p.look("odometer") == odometer


def test_a_servo_pen_that_a_restart_left_down_is_lifted_before_homing(plotter):
    p = plotter("grbl", "&pen=servo", settings={22: 1, 23: 3}, **SERVO)
    p.ctl("home")
    p.ctl("jog", 50, -50)
    p.ctl("pen", "down")
    p.station.reset()
    p.station.settle()
    p.restart()
    p.ctl("home")
    assert p.look("ink_mm") == 0


def test_a_board_that_restarts_unlocked_is_not_taken_to_be_homed(plotter):
    p = plotter("grbl", "&pen=servo", settings={22: 1}, must_home=False, **SERVO)
    p.ctl("home")
    p.station.reset()
    p.station.settle()
    assert "plotctl home p" in held_reason(p)
    assert p.look("violations") == []


def test_homing_after_a_restart_leaves_no_dot(plotter):
    machine = {"settings": {22: 1}, "work_offset": (0, 0, 0), "must_home": False}
    p = plotter("grbl", "&up=-18&down=-20", **machine)
    p.ctl("home")
    p.station.reset()
    p.station.settle()
    p.restart()
    p.ctl("home")
    assert (p.look("track"), p.look("violations")) == ([], [])


def test_a_restart_during_a_pause_is_noticed_without_its_banner(plotter):
    p = plotter("grbl", "&pen=servo", **SERVO)
    job = p.send_until(inked(30), DRAWING)
    p.interrupt(p.ctl, "pause", job)
    p.station.go_silent()
    p.station.reset()
    p.station.settle()
    p.station.speak_again()
    p.resume(job)
    p.await_state(job, "done")
    p.check(DRAWING)


def test_a_given_range_is_used_in_place_of_the_travel(plotter):
    p = plotter("grbl", "&x-range=-290,-10&y-range=-180,-20", settings={22: 1})
    home_and_plot_the_diagonal(p, (10, 20, 290, 180))


def test_a_machine_can_be_told_that_it_has_no_switches(plotter):
    p = plotter("grbl", "&endstops=off", flavour="fluidnc", settings={22: 1}, must_home=False)
    p.plot(DRAWING)
    assert p.check(DRAWING) == 0


@pytest.mark.parametrize("build", [{}, AT_ZERO])
def test_the_pen_is_not_lifted_past_a_z_switch(plotter, build):
    p = plotter("grbl", settings={22: 1}, work_offset=(0, 0, 0), **build)
    assert "`up` and `down` within" in p.daemon.talk("home p\n")[0]
    assert "Z0 and Z5" in held_reason(p)
    assert p.look("violations") == []
    p.restart(uri=p.uri + "&up=-15&down=-20")
    p.ctl("cancel", 1)
    home_and_plot_the_diagonal(p, (0, 0, 299, 199))


def test_a_z_without_a_switch_may_rise_above_zero(plotter):
    p = plotter("grbl", settings={22: 1, 23: 3}, work_offset=(0, 0, 0), homed_axes=2)
    p.ctl("home")
    assert (p.look("tip")[2], p.look("violations")) == (5, [])


@pytest.mark.parametrize("flavour", ["grbl", "grbl0.9", "grblhal"])
@pytest.mark.parametrize("block", ["G92X0Y0", "G92X0Y0Z0", "G93"])
def test_start_up_blocks_do_not_displace_a_plot(plotter, flavour, block):
    p = plotter("grbl", flavour=flavour, startup=[block])
    job = p.send_until(inked(30), DRAWING)
    p.interrupt(p.ctl, "pause", job)
    p.restart(signal.SIGKILL)
    p.ctl("resume", job, "--wait")
    p.check(DRAWING)


def test_a_zero_that_a_start_up_block_sets_after_homing_is_used(plotter):
    p = plotter("grbl", settings={22: 1, 23: 3}, startup=["G92X0Y0"])
    home_and_plot_the_diagonal(p, (1, 1, 300, 200), p.restart)


def test_connecting_keeps_a_zero_set_with_g92(plotter):
    p = plotter("grbl", "&size=200x150")
    with p.station.lock:
        p.machine.send(b"G0 Z5\nG0 X40 Y30\nG92 X0 Y0\n" + b"?" * 3)
        p.machine.run()
    p.kind = p.kind._replace(page="200x150", to_page=lambda x, y: (x - 40, 180 - y))
    p.plot(DRAWING)
    assert p.check(DRAWING) == 0


@pytest.mark.parametrize("options, report", [("", 1), ("", 3), ("&planner=60", 1)])
def test_a_deep_planner_loses_no_ink_in_a_reset(plotter, options, report):
    machine = {"flavour": "fluidnc", "planner": 60, "settings": {10: report}}
    p = plotter("grbl", "&firmware=fluidnc" + options, **machine)
    drawing = meanders(2, rows=1, segments=120, step=(0.5, 2))
    job = p.send_until(inked(60), drawing)
    p.reset_and_finish(job)
    assert p.check(drawing) < 30


def test_grbl_0_9_stands_before_it_is_reset(plotter):
    p = plotter("grbl", flavour="grbl0.9", settings={120: 20, 121: 20}, work_offset=(7, 3, 0))
    with p.station.lock:
        p.machine.send(b"G0 Z5\nG0 X0 Y0\n")
        p.machine.run()
    p.kind = p.kind._replace(to_page=lambda x, y: (x - 7, 203 - y))
    job = p.send_until(inked(100), LINE)
    assert p.interrupt(p.ctl, "pause", job)["state"] == "paused"
    p.ctl("resume", job, "--wait")
    p.check(LINE)


def test_grbl_0_9_refuses_in_words(plotter):
    p = plotter("grbl", flavour="grbl0.9")
    p.station.inject_error()
    assert "Unsupported command" in held_reason(p)


def test_grbl_0_9_must_report_both_positions(plotter):
    assert "$10=3" in held_reason(plotter("grbl", flavour="grbl0.9", settings={10: 1}))


def test_a_given_size_wins_over_a_travel_that_grbl_does_not_use(plotter):
    p = plotter("grbl", "&size=300x200")
    p.machine.settings.update({130: 200, 131: 200})
    assert float(p.plot(LINE)["cut_mm"]) == 0
    p.check(LINE)


@pytest.mark.parametrize("options, settings", [("", {}), ("&size=300x200", {22: 1})])
def test_a_bed_that_the_travel_cuts_short_is_explained(plotter, options, settings):
    p = plotter("grbl", options, settings={130: 200, **settings})
    p.ctl("home")
    assert "$130 and $131" in str(p.ctl("show", p.plot(LINE)["job"])["warnings"])


@pytest.mark.parametrize("up, is_refused", [("M3S90", True), ("M03", True), ("M5", False)])
def test_laser_mode_is_refused_if_it_would_drop_a_custom_pen(plotter, up, is_refused):
    p = plotter("grbl", f"&pen=custom&up={up}&down=M3S30", settings={32: 1}, **SERVO)
    assert ("$32=0" in p.daemon.talk("penup p\n")[0]) == is_refused


def test_a_servo_that_would_barely_move_is_refused_until_it_has_heights(plotter):
    p = plotter("grbl", "&pen=servo", settings={30: 1000}, **SERVO)
    assert "full swing is S1000" in held_reason(p)
    assert p.look("odometer") == 0
    p.ctl("set", "up=90", "down=30")
    p.ctl("resume", 1, "--wait")
    p.check(DRAWING)


def plot_in_two_pens(p):
    """The hand that changes the pen leans on the carriage. Gives the last report."""
    job = p.send("pen 1\nmove 20 20\ndraw 60 20\npen 2\nmove 20 30\ndraw 60 30\n")
    p.await_state(job, "paused")
    p.station.settle()
    with p.station.lock:
        p.machine.lean_on_carriage(2, 1)
    p.ctl("resume", job)
    return p.await_state(job, "done")


@pytest.mark.parametrize(
    "options, machine, stored",
    [
        ("&hold-motors=on", {}, ["$1=255"]),
        ("&hold-motors=on", {"flavour": "grbl0.9"}, ["$1=255"]),
        ("&hold-motors=on", {"settings": {1: 255}}, []),
        ("", {"flavour": "fluidnc"}, []),
    ],
)
def test_a_change_of_pen_leaves_the_colours_in_register(plotter, options, machine, stored):
    p = plotter("grbl", options, **machine)
    assert "warning" not in plot_in_two_pens(p)
    p.check([[(20, 20), (60, 20)], [(20, 30), (60, 30)]])
    p.restart()
    p.ctl("pen", "up")
    assert p.look("stored") == stored


@pytest.mark.parametrize("options, is_told", [("", True), ("&hold-motors=off", False)])
def test_nothing_is_stored_in_the_machine_without_consent(plotter, options, is_told):
    p = plotter("grbl", options)
    job = p.send("pen 1\nmove 20 20\ndraw 60 20\npen 2\nmove 20 30\ndraw 60 30\n")
    (pause,) = p.see_through(job)
    assert ("hold-motors=on" in pause["reason"]) == is_told
    assert p.look("stored") == []


@pytest.mark.parametrize("options", ["?firmware=fluidnc", "?firmware=fluidnc&boot-wait=0", ""])
def test_fluidnc_is_awaited_while_it_looks_for_its_wifi(plotter, options):
    machine = {"flavour": "fluidnc", "boot_seconds": 40}
    p = plotter("grbl", uri="gcode:{}" + options, station={"reboot_on_open": True}, **machine)
    p.plot(DRAWING)
    assert p.check(DRAWING) == 0


@pytest.mark.parametrize(
    "model, machine, lift",
    [
        ("grbl-servo-robottini", {"flavour": "grbl0.9", **SERVO}, b"M3 S90\n"),
        ("grbl-servo-cprezzi", {"servo_up": 500, "servo_down": 200, **SERVO}, b"M3 S500\n"),
        ("grbl-servo-cprezzi", {"settings": {30: 255}, **SERVO}, b"M3 S127.5\n"),
        ("grbl-servo-cprezzi&up=100&down=10&servo-scale=255", SERVO, b"M3 S100\n"),
    ],
)
def test_a_profile_gives_the_options_that_are_left_out(plotter, model, machine, lift):
    p = plotter("grbl", uri="gcode:{}?boot-wait=0&model=" + model, **machine)
    assert "warning" not in p.plot(DRAWING)
    assert p.check(DRAWING) == 0 and lift in p.look("received")


def test_a_printer_has_a_profile(plotter):
    p = plotter("marlin", uri="gcode:{}?boot-wait=0&model=printer&size=300x200")
    p.plot(LINE)
    assert p.check(LINE) == 0 and b"Z2" in p.look("received")


def test_a_users_profile_comes_before_the_built_in_one(plotter, folder):
    (folder / ".config/plotd/profiles/gcode").mkdir(parents=True)
    (folder / ".config/plotd/profiles/gcode/idraw.toml").write_text("up = 3.5\n")
    p = plotter("grbl", "&model=idraw")
    p.plot(LINE)
    assert b"G0 Z3.5\n" in p.look("received")


def test_moves_that_were_accepted_but_not_made_hold_the_job(plotter):
    p = plotter("grbl")
    p.machine.drops_moves = True
    assert "instead of X270 Y10 Z5" in held_reason(p, LINE)
    with p.station.lock:
        p.machine.drops_moves = False
    p.ctl("resume", 1, "--confirm", "--wait")
    assert p.look("ink_mm") == pytest.approx(250, abs=0.1)


def test_a_message_that_is_not_understood_is_shown(plotter):
    p = plotter("grbl")
    job = p.send_until(inked(10), LINE)
    with p.station.lock:
        p.machine.remark("[MSG:Driver is too hot]")
    p.station.start_clock()
    assert "Driver is too hot" in p.await_state(job, "done")["warning"]
    p.daemon.await_log("Driver is too hot")
