"""From no configuration to a finished plot, with plotctl alone."""

import json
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
    the owner does. An answer may be such a deed too. Every other question gets Enter."""
    command = [BIN / "plotctl", "--socket", daemon.socket, "setup"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, bufsize=0, **pipes) as setup:
        said = question = ""
        while piece := setup.stdout.read(65536).decode():
            said, question = said + piece, question + piece
            if re.search(r"(\]|:|Enter\.|machine\.) \Z", question):
                assert "try again" not in question or "try again" in answers, said
                answer = next((answers[key] for key in answers if key in question), [])
                if isinstance(answer, list):
                    answer = answer.pop(0) if answer else ""
                if callable(answer):
                    answer = answer() or ""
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


@pytest.mark.parametrize("make", [Ebb, Grbl, Hpgl])
def test_the_pens_width_is_read_from_a_sheet_and_stored(desk, make):
    daemon, station = desk(machine := make())
    answers = owner_of(station, row_of_patches=["y"], no_paper_between=["thick", "0.6"])
    status, said = converse(daemon, answers)
    assert status == 0 and said.count("no paper between") == 2, said
    assert machine.ink_mm == pytest.approx(102 + 1500, rel=0.03)
    assert "pen-width=0.6" in uri_of(daemon)


@pytest.mark.parametrize("size, is_offered", [("160x100", True), ("100x80", False)])
def test_the_sheet_for_the_pens_width_is_offered_only_where_it_fits(desk, size, is_offered):
    daemon, station = desk(Marlin())
    status, said = converse(daemon, owner_of(station, How_far=[size]))
    assert status == 0 and f"size={size}" in uri_of(daemon), said
    assert ("row of patches" in said) == is_offered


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


def uri_of(daemon):
    return daemon.devices()["plotter"]["uri"]


def after(deed, answer):
    """An answer that is given once the owner has done something."""

    def do_and_answer():
        deed()
        return answer

    return do_and_answer


def watching(station, fact, seen):
    """A deed that notes this fact about the machine."""

    def look():
        station.settle()
        seen.append(getattr(station.machine, fact))

    return look


def test_back_takes_back_the_settings_of_a_step(desk):
    daemon, station = desk(Ebb())
    answers = owner_of(station, Which_model=["a3", "minikit"], brushless=["y", "back", "n"])
    status, said = converse(daemon, answers | {"be called": ["back"], "test figure": ["n"]})
    assert status == 0 and said.count("Which model") == 2, said
    assert uri_of(daemon).endswith("?model=minikit")


def test_back_from_the_first_order_takes_the_device_away_and_frees_its_name(desk):
    daemon, station = desk(Ebb())
    listed = []
    names = ["first", after(lambda: listed.extend(daemon.devices()), "first")]
    answers = owner_of(station, be_called=names, test_figure=["n"])
    status, said = converse(daemon, answers | {"Push the carriage into": ["back"]})
    assert status == 0 and "svg" in listed and "first" not in listed, said
    assert "first" in daemon.devices()


def test_there_is_no_way_back_from_the_first_question_or_from_a_saved_device(desk):
    daemon, station = desk(Hpgl())
    answers = owner_of(station, test_figure=["n"], Should_jobs=["back"])
    status, said = converse(daemon, answers | {"Type its port": ["back", "port"]})
    assert status == 0 and said.count("no step to go back to") == 2, said


@pytest.mark.parametrize("make, height, usual", [(Ebb, "25", "30"), (Grbl, "-1", "0")])
def test_back_lifts_the_pen_and_lowers_it_again_only_when_asked(desk, make, height, usual):
    daemon, station = desk(make())
    seen = []
    look = watching(station, "pen_is_down", seen)
    answers = owner_of(
        station,
        pen_is_down=[height, after(look, "back"), after(look, "")],
        Put_the_pen_down=[after(look, "y")],
        test_figure=["n"],
    )
    status, said = converse(daemon, answers)
    assert status == 0 and seen == [True, False, True], said
    assert f"Put the pen down at {usual}," in said and "down=" not in uri_of(daemon)


def test_back_draws_no_figure_again_unasked(desk):
    daemon, station = desk(Ebb())
    status, said = converse(daemon, owner_of(station, meets_the_paper=["back"]))
    assert status == 0 and said.count("Draw a test figure") == 2, said
    assert station.machine.ink_mm == pytest.approx(102, abs=0.1)


def test_back_repeats_no_jog_and_takes_the_axes_back(desk):
    daemon, station = desk(Grbl())
    travelled = []
    measure = watching(station, "odometer", travelled)
    answers = owner_of(station, go_to_the_right=["n", "y"], test_figure=["n"])
    to_middle, to_corner = answers["middle of the bed"], answers["Push the carriage into"]
    answers["middle of the bed"] = [to_middle, lambda: measure() or to_middle()]
    answers["Push the carriage into"] = [after(measure, "back"), to_corner]
    status, said = converse(daemon, answers)
    assert status == 0 and travelled[0] == travelled[1] > 0, said
    assert "bottom-right corner" in said and "x-axis" not in uri_of(daemon)


def test_back_from_the_search_for_the_paper_lifts_the_pen_and_restores_its_height(desk):
    daemon, station = desk(Ebb(contact=50))
    seen = []
    look = watching(station, "pen_is_down", seen)
    answers = owner_of(
        station,
        pen_is_down=["28"],
        test_figure=["n"],
        meets_the_paper=["y", after(look, "n")],
        pen_touch=[after(look, "back")],
    )
    status, said = converse(daemon, answers)
    assert status == 0 and seen == [True, False], said
    assert uri_of(daemon).endswith("?down=28&model=v3")


def test_a_second_try_at_the_ticks_lies_beside_the_first_and_can_give_quick_lifts_up(desk):
    daemon, station = desk(Ebb())
    answers = owner_of(station, meets_the_paper=["y"], ticks_end=["tails", "back", "both"])
    status, said = converse(daemon, answers | {"tails and gaps": ["y", "y"]})
    assert status == 0 and "contact" not in uri_of(daemon), said
    jobs = json.loads(daemon.ctl("jobs", "--json").stdout)["jobs"]
    assert {job["page"] for job in jobs} == {"40x30", "72x30", "106x30", "140x30"}


def test_a_machine_that_was_just_named_can_be_named_again(desk):
    daemon, station = desk(Ebb())
    answers = owner_of(station, test_figure=["n"], store_a_name=["East", "West"], Save_it=["back"])
    status, said = converse(daemon, answers)
    assert status == 0 and "[EAST]" in said and station.machine.name == "WEST", said


@pytest.mark.parametrize(
    "make, question, bad, good, refusal",
    [
        (Grbl, "How far", "big", "280x180", "option 'size'"),
        (Marlin, "How far", "0x100", "180x180", "option 'size'"),
        (Grbl, "What lifts", "3", "z", "'3' is not one of the choices"),
        (Ebb, "brushless", "perhaps", "NO", "'perhaps' is not one of the choices"),
        (Hpgl, "Type its port", "absent", "port", "absent does not exist"),
        (Hpgl, "be called", "two words", "plotter", "a device's name is"),
        (Hpgl, "be called", "SVG", "plotter", "the name SVG is taken"),
        (Ebb, "pen is down", "200", "30", "option 'down'"),
        (lambda: Hpgl(answers=False), "baud rate", "fast", "9600", "option 'baud'"),
        (lambda: Hpgl(answers=False), "the material", "wide", "250x180", "option 'size'"),
        (lambda: Hpgl(answers=False), "blade's offset", "-1", "0.3", "option 'blade-offset'"),
    ],
)
def test_a_bad_answer_is_refused_at_its_own_question(desk, make, question, bad, good, refusal):
    daemon, station = desk(make())
    answers = owner_of(station, test_figure=["n"]) | {question: [bad, good]}
    status, said = converse(daemon, answers)
    assert status == 0 and said.count(refusal) == 1, said
    assert question in said.partition(refusal)[2].splitlines()[1]


def test_an_order_that_fails_can_be_tried_again_with_other_settings(desk):
    daemon, station = desk(Ebb())
    answers = owner_of(station, test_figure=["n"], pen_is_down=[station.unplug])
    answers["try again"] = ["nonsense", after(station.plug_in, "up=70")]
    status, said = converse(daemon, answers)
    assert status == 0 and "not of the form KEY=VALUE" in said and "up=70" in uri_of(daemon), said


def test_a_machine_cannot_write_to_the_terminal(desk):
    daemon, station = desk(Ebb())
    station.machine.version = "2.8.1 \x1b[2J"
    status, said = converse(daemon, owner_of(station, test_figure=["n"]))
    assert status == 0 and "2.8.1 \\x1b[2J" in said and "\x1b" not in said, said
