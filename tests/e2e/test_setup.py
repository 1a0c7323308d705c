"""From no configuration to a finished plot, with plotctl alone."""

import re
import subprocess

import pytest

from artwork import layer, path, svg_file
from emulators import Ebb, Grbl, Hpgl, Idraw, Klipper, Marlin, PrusaMk3s, SimulatedStation
from harness import BIN, PATIENCE
from plotters import check_same_ink, inked
from readback import length

ROWS = [[(10 + i, 10 + 10 * row + i % 2 / 50) for i in range(81)] for row in range(5)]
ART = (
    layer("1 black", path(ROWS[0]) + path(ROWS[1]) + path(ROWS[2]))
    + layer("2 red", path(ROWS[3], "red"))
    + layer("3 blue", path(ROWS[4], "blue"))
)


def converse(daemon, answers):
    """Runs `plotctl setup`. `answers` maps a part of a question to its answers in turn, or to what
    the owner does. Every other question gets Enter."""
    command = [BIN / "plotctl", "--socket", daemon.socket, "setup"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, bufsize=0, **pipes) as setup:
        said = question = ""
        while piece := setup.stdout.read(65536).decode():
            said, question = said + piece, question + piece
            if re.search(r"(\]|:|Enter\.|machine\.) \Z", question):
                assert "try again" not in question, said
                answer = next((answers[key] for key in answers if key in question), [])
                answer = answer() or "" if callable(answer) else answer.pop(0) if answer else ""
                setup.stdin.write(answer.encode() + b"\n")
                question = ""
        return setup.wait(PATIENCE), said


def owner_of(station, **answers):
    def push_to(x, y):
        def push():
            with station.lock:
                station.machine.push_to(x, y)

        return push

    return {
        "Type its port": ["port"],
        "Open it?": ["y"],
        "middle of the bed": push_to(150, 100),
        "Push the carriage into": push_to(0, 0),
        **{key.replace("_", " "): value for key, value in answers.items()},
    }


@pytest.mark.parametrize(
    "make, down, second_down, heard",
    [(Ebb, "28", "35", b"SC,5,16147"), (Grbl, "-0.2", "-1", b"G1 Z-1 ")],
    ids=["axidraw", "grbl"],
)
def test_from_no_configuration_to_a_plot_in_three_pens(desk, make, down, second_down, heard):
    machine = make()
    daemon, station = desk(machine)
    status, said = converse(daemon, owner_of(station, pen_is_down=[down]))
    assert status == 0, said
    assert f"down={down}" in daemon.devices()["plotter"]["uri"]
    assert machine.ink_mm == pytest.approx(80 + 18 + 4, abs=0.1), "the test figure"
    machine.violations.clear()  # each firmware objects to the questions that are for the others
    first_stroke, before = machine.stroke_count, machine.ink_mm

    station.stop_clock()
    options = ["--offset", "40,25", "--pen-height", f"2:{second_down}", "--speed", "40", "--hold"]
    daemon.ctl("plot", svg_file(ART), *options)
    assert "fresh paper, and pen 1 ('1 black'" in daemon.ctl("show").stdout
    with subprocess.Popen([BIN / "plotctl", "--socket", daemon.socket, "start"]):
        while not station.run_until(inked(before + 5)):
            pass
    with station.waking_daemon():
        daemon.ctl("set", "plotter", "speed=10")
    times = []
    for millimetres in (20, 70, 170, 220):
        assert station.run_until(inked(before + millimetres))
        times.append(machine.now)
    assert times[1] - times[0] < 2.5 and times[3] - times[2] == pytest.approx(5, rel=0.1)
    station.start_clock()
    for pen in (2, 3):
        station.settle()
        assert f"put in pen {pen}" in daemon.ctl("show").stdout
        assert (heard in machine.received) == (pen == 3)
        machine.put_in_pen(pen)
        daemon.ctl("resume", *(["--wait"] if pen == 3 else []))

    assert re.search(r"done .* 100% +art.svg", daemon.ctl("jobs").stdout)
    assert machine.track_pens[first_stroke:] == [1, 1, 1, 2, 3] and machine.violations == []
    for drawn, row in zip(machine.track[first_stroke:], ROWS):
        wanted = [(40 + x, 25 + (80 - y if machine.Y_IS_UP else y)) for x, y in row]
        check_same_ink([drawn], [wanted])


@pytest.mark.parametrize(
    "make, options, part",
    [
        (Grbl, {"flavour": "grbl0.9"}, "firmware=grbl"),
        (Idraw, {}, "model=idraw"),
        (Grbl, {"flavour": "fluidnc"}, "firmware=fluidnc"),
        (Grbl, {"flavour": "grblhal"}, "firmware=grblhal"),
        (Marlin, {}, "firmware=marlin"),
        (Hpgl, {}, "hpgl:"),
        (Ebb, {"version": "3.0.3"}, "ebb:"),
    ],
)
def test_a_machine_is_identified_without_a_move(desk, folder, make, options, part):
    daemon, station = desk(make(**options))
    assert part in daemon.talk(f"identify uri={folder}/port\n")[0]
    assert station.machine.odometer == 0


def prepare(station, text):
    with station.lock:
        station.machine.send(text)
        station.machine.advance(station.machine.now + 0.5)
        station.machine.read()


@pytest.mark.parametrize("state", ["Hold", "Door", "Run"])
def test_a_grbl_with_a_job_is_known_and_is_not_reset(desk, folder, state):
    daemon, station = desk(machine := Grbl())
    with station.clock_stopped():
        prepare(station, b"G0 Z5\nG1 X200 F10\n")
        prepare(station, b"!")
    if state == "Door":
        machine.open_door()
    elif state == "Run":
        # Simulated time would finish its job at once, so it goes on only when the port is open.
        held_at = machine.now
        station.when(lambda machine: machine.now > held_at + 1, lambda: machine.send(b"~"))
    reply = daemon.talk(f"identify uri={folder}/port\n")[0]
    assert "firmware=grbl" in reply and "busy" in reply
    assert f"<{state}" in reply and b"\x18" not in machine.received


def test_a_sleeping_grbl_is_known(desk, folder):
    daemon, station = desk(Idraw())
    prepare(station, b"$SLP\n")
    assert "model=idraw" in daemon.talk(f"identify uri={folder}/port\n")[0]


def test_setup_waits_for_another_programs_job(desk):
    daemon, station = desk(machine := Grbl())
    prepare(station, b"!")
    heard = []

    def switch_off_and_on():
        heard.append(machine.received)
        station.reset()

    status, said = converse(daemon, owner_of(station, middle_of_a_job=switch_off_and_on))
    assert status == 0 and heard == [b"!?"], said


def test_klipper_is_not_set_up_as_marlin(desk):
    daemon, station = desk(Klipper())
    status, said = converse(daemon, owner_of(station, What_is_it=["marlin"]))
    assert status == 1 and "runs Klipper" in said and station.machine.releases == 0


@pytest.mark.parametrize("answer, stored", [("y", ["$1=255"]), ("n", [])])
def test_the_owner_is_asked_whether_grbl_may_hold_its_motors(desk, answer, stored):
    daemon, station = desk(Grbl())
    status, said = converse(daemon, owner_of(station, Keep_them_on=[answer]))
    assert (status, said.count("$1=255"), station.machine.stored) == (0, 1, stored)


@pytest.mark.parametrize("make", [Idraw, PrusaMk3s])
def test_the_usual_answers_set_it_up(desk, make):
    daemon, station = desk(machine := make())
    status, said = converse(daemon, owner_of(station))
    assert status == 0 and ("touches the paper at Z0" in said) == (make is PrusaMk3s), said
    assert machine.ink_mm == pytest.approx(102, abs=0.1)
    assert [fault for fault in machine.violations if "unknown command" not in fault] == []


@pytest.mark.parametrize("make", [Ebb, Grbl])
def test_a_machine_without_a_name_is_offered_one(desk, make):
    daemon, station = desk(make())
    status, said = converse(daemon, owner_of(station, Type_a_name=["no good", "East"]))
    assert status == 0 and station.machine.name == "EAST", said
    assert daemon.devices()["plotter"]["machine_name"] == "EAST"


@pytest.mark.parametrize("make, options", [(Ebb, {"name": "EAST"}), (Marlin, {}), (Hpgl, {})])
def test_no_name_is_offered_to_a_machine_that_has_one_or_takes_none(desk, make, options):
    daemon, station = desk(make(**options))
    status, said = converse(daemon, owner_of(station))
    assert status == 0 and "Type a name" not in said, said


def test_a_second_machine_with_the_same_name_can_be_set_up(desk, folder):
    daemon, station = desk(Grbl(name="PLOTTER"))
    with SimulatedStation(Grbl(name="PLOTTER"), folder / "first") as first:
        daemon.ctl("add", "first", f"gcode:{folder}/first")
        daemon.ctl("pen", "up", "first")
        first.unplug()
        status, said = converse(daemon, owner_of(station))
        daemon.stop()
    assert status == 0, said


def test_a_trial_height_may_pass_the_other_only_together_with_it(desk):
    daemon, station = desk(Ebb())
    answers = owner_of(station, pen_is_down=["70", "down=70 up=90"], test_figure=["n"])
    status, said = converse(daemon, answers)
    assert status == 0 and "give both together" in said and "down at 70" in said, said


def test_the_port_is_not_opened_without_consent(desk):
    daemon, station = desk(Grbl())
    status, said = converse(daemon, owner_of(station) | {"Open it?": [""]})
    assert status == 1 and "not opened" in said and station.machine.received == b""


def test_an_axis_that_points_the_other_way_is_noted(desk):
    daemon, station = desk(Grbl())
    answers = owner_of(station, go_to_the_right=["n"], test_figure=["n"])
    assert converse(daemon, answers)[0] == 0
    assert "origin=bottom-right" in daemon.devices()["plotter"]["uri"]
    assert "x-axis=left" in daemon.devices()["plotter"]["uri"]


def test_a_setup_that_is_given_up_leaves_no_device(desk):
    daemon, station = desk(Hpgl())
    assert converse(daemon, owner_of(station, Save_it=["n"]))[0] == 1
    assert station.machine.ink_mm == pytest.approx(102, abs=0.3)
    assert "plotter" not in daemon.devices()


@pytest.mark.parametrize(
    "make, options, contact, error",
    [
        (Ebb, {"contact": 37}, 37, 0.3),
        (Ebb, {"contact": 52, "lag": 0}, 52, 0.3),
        (Grbl, {}, 0.5, 0.05),
    ],
)
def test_the_contact_height_is_found_by_feel(desk, make, options, contact, error):
    machine = make(**options)
    daemon, station = desk(machine)

    def feel():
        station.settle()
        return "y" if machine.pen_is_down else "n"

    status, said = converse(daemon, owner_of(station, meets_the_paper=["y"], pen_touch=feel))
    assert status == 0, said
    uri = daemon.devices()["plotter"]["uri"]
    assert float(re.search(r"contact=([\d.]+)", uri)[1]) == pytest.approx(contact, abs=error)
    assert "quick-lifts" not in uri and re.search(r"down=(30|0)(&|$)", uri)
    ticks = machine.track[-20:]
    assert [length([tick]) for tick in ticks] == pytest.approx([10] * 20, abs=0.02)


@pytest.mark.parametrize(
    "verdicts, contact",
    [(["tails"] * 3 + ["well"], "contact=33.234"), (["gaps"], "contact=30&"), (["both"], None)],
)
def test_the_owners_verdict_on_the_figure_corrects_the_contact_height(desk, verdicts, contact):
    daemon, station = desk(Ebb())
    answers = owner_of(station, meets_the_paper=["y"], ticks_end=list(verdicts))
    status, said = converse(daemon, answers)
    assert status == 0 and ("fresh paper" in said) == (len(verdicts) > 3), said
    uri = daemon.devices()["plotter"]["uri"]
    assert contact in uri if contact else "contact" not in uri
