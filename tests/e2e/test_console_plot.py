"""From no device to a finished plot, in the console alone."""

import signal

import pytest

from artwork import layer, path, svg_file
from console_page import Page
from emulators import Ebb, Grbl, Hpgl, Marlin
from harness import poll_until
from plotters import check_same_ink, inked
from readback import length

ROWS = [[(10 + i, 10 + 10 * row + i % 2 * 3) for i in range(81)] for row in range(6)]
ART = (
    layer("outline", path(ROWS[0]) + path(ROWS[1]))
    + layer("roof", path(ROWS[2], "#c22") + path(ROWS[3], "#c22"))
    + layer("sky", path(ROWS[4], "#25c") + path(ROWS[5], "#25c"))
)


def answer(page, question, label):
    page.await_text("#interview h3", question)
    page.press(label)


def type_answer(page, question, text):
    page.await_text("#interview h3", question)
    page.fill("answer", text)
    page.press("Next")


def find_port(page):
    page.press("Add a machine…")
    answer(page, "These ports", "port: a simulated port")
    answer(page, "Open it?", "Yes")


def push_to(station, x, y):
    station.settle()
    with station.lock:
        station.machine.push_to(x, y)


def try_axes(page, station):
    page.await_text("#interview h3", "middle of the bed")
    page.look("setup-push")
    push_to(station, 150, 100)
    page.press("Done")
    answer(page, "to the right", "Yes")
    answer(page, "away from you", "Yes")
    page.await_text("#interview h3", "bottom-left corner")
    push_to(station, 0, 0)
    page.press("Done")


def add_axidraw(page):
    find_port(page)
    page.await_text("#interview", "It says: EBB")
    page.look("setup-model")
    page.press("AxiDraw V2, V3 or SE/A4")
    answer(page, "brushless", "No")
    answer(page, "be called", "Next")
    answer(page, "top left corner", "Done")
    page.await_text("#interview h3", "The pen is down")
    page.look("setup-height")
    page.press("Next")
    answer(page, "The pen is up", "Next")
    answer(page, "Draw a test figure", "No")
    answer(page, "meets the paper", "No")
    answer(page, "row of patches", "No")
    answer(page, "store a name", "Next")
    answer(page, "Save it", "Yes")
    answer(page, "Should jobs go to it", "Yes")
    page.await_text("#name", "plotter")


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_three_pens_with_moved_paper_a_new_height_and_a_pulled_cable(desk, folder, screen):
    daemon, station = desk(Ebb(), is_found_by_scan=True)
    machine = station.machine
    with Page(daemon, screen) as page:
        page.look("welcome")
        add_axidraw(page)
        page.look("machine")
        before = len(machine.track)  # the dot of the pen's test
        machine.violations.clear()  # asking what it is has tried other machines' commands

        page.open_file(svg_file(ART))
        page.await_picture()
        page.drag("#grip", 40, 30)
        page.until("document.querySelector('[name=offset-x]').value == 40")
        assert page.value("offset-y") == "30"
        page.choose(offset_y=50)
        page.press("Pen 3 earlier")
        page.await_state("preview")
        page.look("draft")
        assert "dry run" not in daemon.ctl("jobs", "--all").stdout

        page.press("Plot")
        page.await_text("#recovery", "Put in pen 1 ('outline', black")
        page.look("first-pen")
        page.start()
        page.await_text("#recovery", "Put in pen 3 ('sky', blue")
        assert page.run("document.querySelector('#recovery .swatch').style.background") == (
            "rgb(34, 85, 204)"
        )
        assert "plotter: A pen is wanted" in page.run("document.title")
        page.await_picture()
        page.look("pen-change")
        page.fill("down", 36)
        page.until("document.querySelector('#machine [name=down]').dataset.shown == 36")
        page.press("Test pen down")
        station.wait_until(lambda machine: machine.pen_is_down)
        assert b"SC,5,16326" in machine.received

        ink = machine.ink_mm
        station.when(inked(ink + 200), station.stop_clock)
        page.press("Pen 3 is in: resume")
        station.wait_until(inked(ink + 200))
        page.await_state("plotting")
        page.look("plotting")
        station.unplug()
        station.start_clock()
        page.await_text("#recovery", "unplugged or switched off")
        assert "plotctl" not in page.text("#recovery")
        page.look("unplugged")
        station.reset()
        station.plug_in()
        page.press("Connect")
        page.await_text("#recovery", "may have lost its position")
        page.look("position-lost")
        page.press("Motors off")
        page.until("!document.querySelector('[aria-busy=true]')")
        push_to(station, 0, 0)
        page.press("It is in the corner")
        page.fill("rewind", 600)
        page.await_text("#recovery", "again, from the blue ring")
        back = float(page.value("back"))
        ring = page.on_stage("stage.scene.picture.reach(stage.scene.resumeMark).pen")
        page.look("rewind")
        strokes = len(machine.track)
        page.press("Resume")
        page.press("Pen 2 is in: resume")
        page.await_state("done")
        page.look("done")
        if screen == "phone":
            page.press("Machines and jobs")
            page.look("lists")

    track = machine.track[before:]
    wanted = [[(x + 40, y + 50) for x, y in row] for row in ROWS]
    assert machine.violations == []
    check_same_ink(track, wanted)
    assert machine.track[strokes][0] == pytest.approx((ring[0] + 40, ring[1] + 50), abs=0.05)
    assert 100 < back <= length(track) - length(wanted) + 0.5 < back + 15
    assert [round(stroke[-1][1]) for stroke in track[-3:]] == [110, 80, 90]


def test_a_grbl_machine_is_led_through_its_axes_its_heights_and_its_contact(desk, folder):
    daemon, station = desk(Grbl(), is_found_by_scan=True)
    with Page(daemon) as page:
        find_port(page)
        answer(page, "What lifts the pen?", "A stepper motor on the Z axis")
        answer(page, "How far", "Next")
        answer(page, "switches", "No")
        type_answer(page, "be called", "svg")
        page.await_text("#interview", "The name svg is taken")
        page.fill("answer", "kit")
        page.key("Tab")
        page.key("Enter")
        try_axes(page, station)
        answer(page, "Keep them on?", "Yes")
        answer(page, "The pen is down", "Next")
        type_answer(page, "The pen is up at 5", 4)
        answer(page, "The pen is up at 4", "Next")
        answer(page, "Draw a test figure", "Yes")
        page.await_text("#interview", "It should be a square")
        assert station.machine.ink_mm == pytest.approx(102, abs=0.1)
        answer(page, "meets the paper", "Yes")
        for height in (2, 1, 0.5, 0.25, 0.375, 0.438):
            answer(page, f"touch at {height}?", "Yes" if height < 0.45 else "No")
        answer(page, "tails and gaps", "Yes")
        answer(page, "ticks end", "At the rules")
        answer(page, "row of patches", "Yes")
        type_answer(page, "no paper between", 0.4)
        type_answer(page, "store a name", "east")
        answer(page, "Save it", "Yes")
        answer(page, "Should jobs go to it", "No")
        page.await_text("#name", "kit")
    assert "pen-width=0.4" in daemon.devices()["kit"]["uri"]
    assert "contact=0.469&down=0&endstops=off" in daemon.ctl("devices", "--json").stdout
    assert (station.machine.violations, station.machine.stored) == ([], ["$1=255", "$I=EAST"])


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_a_bad_size_is_refused_at_once_and_back_takes_a_step_back(desk, folder, screen):
    daemon, station = desk(machine := Grbl(), is_found_by_scan=True)
    with Page(daemon, screen) as page:
        page.press("Add a machine…")
        page.await_text("#interview h3", "These ports")
        assert page.run("document.getElementById('go-back').disabled")
        page.look("setup-port")
        page.press("port: a simulated port")
        answer(page, "Open it?", "Yes")
        answer(page, "What lifts the pen?", "A small servo")
        type_answer(page, "How far", '<b>"big"</b> #1')
        page.await_text("#interview [role=alert]", '<b>"big"</b> #1')
        assert "How far" in page.text("#interview h3")
        page.look("setup-refusal")
        page.press("Back")
        answer(page, "What lifts the pen?", "A stepper motor on the Z axis")
        type_answer(page, "How far", "280x180")
        answer(page, "switches", "No")
        answer(page, "be called", "Next")
        try_axes(page, station)
        page.await_text("#interview h3", "Keep them on?")
        page.look("setup-motors")
        page.press("No")
        type_answer(page, "The pen is down at 0", -1)
        page.await_text("#interview h3", "The pen is down at -1")
        assert machine.pen_is_down and "down=-1" in daemon.devices()["plotter"]["uri"]
        page.press("Back")
        page.await_text("#interview h3", "Put the pen down at 0")
        uri = daemon.devices()["plotter"]["uri"]
        assert not machine.pen_is_down and "down=" not in uri and "model=" not in uri


def test_a_machines_words_stay_text(desk, folder):
    daemon, station = desk(Ebb(), is_found_by_scan=True)
    station.machine.version = '2.8.1 <img src=x> "a" b=c'
    with Page(daemon) as page:
        find_port(page)
        page.await_text("#interview", '2.8.1 <img src=x> "a" b=c')


def test_set_up_ends_when_the_daemon_goes(desk, folder):
    daemon, _ = desk(Hpgl(), is_found_by_scan=True)
    with Page(daemon) as page:
        find_port(page)
        page.await_text("#interview h3", "be called")
        daemon.stop(signal.SIGKILL)
        page.await_text("#problem", "Begin the set-up again")


def test_reloading_the_page_in_set_up_leaves_no_device_behind(desk, folder):
    daemon, _ = desk(Hpgl(), is_found_by_scan=True)
    with Page(daemon) as page:
        find_port(page)
        answer(page, "be called", "Next")
        page.await_text("#devices", "plotter")
        page.load()
        poll_until(lambda: "plotter" not in daemon.devices())


@pytest.mark.parametrize("make, says", [(Hpgl, "7475A"), (Marlin, "Marlin")])
def test_giving_up_leaves_no_device_behind(desk, folder, make, says):
    daemon, _ = desk(make(), is_found_by_scan=True)
    with Page(daemon) as page:
        find_port(page)
        page.await_text("#interview", says)
        if make is Hpgl:
            answer(page, "be called", "Next")
            page.await_text("#devices", "plotter")
        page.press("Give up")
        page.until("!document.getElementById('welcome').hidden")
        page.until("!document.querySelector('#devices li')")
    assert "plotter" not in daemon.ctl("devices").stdout
