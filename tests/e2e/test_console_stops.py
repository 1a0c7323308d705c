"""How the console shows a job's stops, and that an answer goes only to the stop that was seen."""

import contextlib

import pytest

from artwork import bar, path, svg_file
from console_page import Console, Page
from emulators import Ebb, Station
from harness import fields, script_of
from plotters import inked
from relay import Relay

THREE_PENS = "".join(
    f"pen {pen} {colour}\n{script_of([bar(10 * pen)])}"
    for pen, colour in [(1, "#000000"), (2, "#ff0000"), (3, "#0000ff")]
)
PICTURE = '<image x="1" y="1" width="9" height="9" href="data:image/png;base64,AAAA"/>'
ENABLED = "[...document.querySelectorAll('main button:enabled')].filter((b) => b.checkVisibility())"


def check_shown(page, daemon, job, *kinds):
    """The page has the job's stops, which are of these kinds, just as the daemon gives them."""
    stops = Console(daemon).json("GET", f"jobs/{job}")["stops"]
    assert tuple(stop["kind"] for stop in stops) == kinds
    for stop in stops:
        page.until(f"document.querySelector('#recovery > [data-key=\"{stop['number']}\"]')")
    assert page.stops() == [
        [stop["device"], stop["message"], [remedy["label"] for remedy in stop["remedies"]]]
        for stop in stops
    ]
    page.await_picture()
    page.look("stop-" + "-".join(kinds))


def stopped_for_pen_2(plotter):
    p = plotter("ebb")
    p.await_state(p.send(THREE_PENS), "paused")
    return p


def go_on_to_pen_3(p):
    p.resume(1)
    assert p.await_state(1, "paused")["wanted_pen"] == "3"


@contextlib.contextmanager
def page_through_relay(folder, daemon, screen="desk"):
    console = Console(daemon)
    with Relay(console.port) as relay:
        link = console.link.replace(f":{console.port}/", f":{relay.port}/")
        with Page(daemon, screen, link) as page:
            yield page, relay


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_each_stop_is_shown_with_the_daemons_message_and_remedies(plotter, folder, screen):
    p = plotter("grbl")
    job = p.send(f"{script_of([bar(5), bar(9)])}pen 2 #ff0000\n{script_of([bar(20)])}", "refill=30")
    p.await_state(job, "paused")
    with Page(p.daemon, screen) as page:
        check_shown(page, p.daemon, job, "refill")
        page.press("Resume")
        page.await_text("#recovery", "Put in pen 2 (red #ff0000).")
        check_shown(page, p.daemon, job, "pen")
        page.press("Pen 2 is in: resume")
        page.await_state("done")

        page.open_file(svg_file(PICTURE + path([(10, 10), (90, 10), (90, 70), (10, 70)] * 3)))
        page.press("Plot")
        page.await_state("held")
        check_shown(page, p.daemon, 2, "incomplete")
        page.press("Draw it anyway")
        page.await_state("paused")
        check_shown(page, p.daemon, 2, "paper")
        p.station.when(inked(200), p.station.stop_clock)
        page.start()
        p.station.wait_until(inked(200))
        p.interrupt(p.ctl, "pause")
        check_shown(page, p.daemon, 2, "operator")

        Console(p.daemon).json("POST", "devices/p/motors-off")
        p.daemon.talk("resume 2\n")
        check_shown(page, p.daemon, 2, "position")
        p.station.settle()
        with p.station.lock:
            p.machine.put_at_origin()
        page.press("The carriage is in the home corner: resume")
        page.await_state("done")
    assert p.look("violations") == []


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_the_pens_for_a_carousel_are_shown_with_their_stalls(plotter, folder, screen):
    p = plotter("hpgl")
    job = p.send("".join(f"pen {n} #00{n}f00\n{script_of([bar(10 * n)])}" for n in range(1, 9)))
    p.await_state(job, "paused")
    with Page(p.daemon, screen) as page:
        check_shown(page, p.daemon, job, "pen")
        assert "#008f00) in stall 2." in page.text("#recovery .steps")
        swatches = "[...document.querySelectorAll('#recovery .swatch')]"
        assert page.run(f"{swatches}.map((each) => each.style.background)") == [
            *("rgb(0, 127, 0)", "rgb(0, 143, 0)")
        ]


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_a_job_on_two_machines_has_a_stop_and_an_alert_for_each(start, folder, screen):
    with contextlib.ExitStack() as stack:
        machines = {name: Ebb() for name in ("left", "right")}
        devices = []
        for name, machine in machines.items():
            stack.enter_context(Station(machine, folder / name, speed=20))
            devices += ["--device", f"{name}=ebb:{folder / name}?model=v3"]
        daemon = start(*devices)
        stack.callback(daemon.stop)
        page = stack.enter_context(Page(daemon, screen))
        if screen == "desk":
            page.overhear_notifications()
        with daemon.connect() as client:
            client.ask("open left,right page=100x80 whole=on name=twice")
            page.await_text("#name", "twice")
            fields(client.ask(f"{script_of([bar(5)])}pen 2\n{script_of([bar(9)])}end"))
        page.until("document.querySelectorAll('#recovery .stop').length == 2")
        check_shown(page, daemon, 1, "pen", "pen")
        if screen == "desk":
            told = sorted(page.run("told"))
            assert [title for title, _ in told] == [f"{name}: A pen is wanted" for name in machines]
            assert told[1][1].startswith("twice\nright: put in pen 2")

        first, second = (device for device, _, _ in page.stops())
        page.tick("#recovery .stop:last-child .primary")
        page.until("document.querySelectorAll('#recovery .stop').length == 1")
        assert page.stops()[0][0] == first and len(machines[first].track) == 1
        assert page.text("#machine summary small") == first
        page.press("Pen 2 is in: resume")
        page.await_state("done")
        assert len(machines[first].track) == len(machines[second].track) == 2


@pytest.mark.parametrize("button, next_pen", [("Start", 2), ("Pen 2 is in: resume", 3)])
def test_a_page_that_has_missed_a_stop_cannot_answer_it(plotter, folder, button, next_pen):
    p = plotter("ebb")
    p.await_stop(p.send(THREE_PENS, "hold=on" if button == "Start" else ""))
    with page_through_relay(folder, p.daemon) as (page, relay):
        page.place_of(button)
        # From the next heartbeat on, the page never gets round to noticing a silence.
        page.run(
            """new Promise((done) => {
                const later = setTimeout;
                window.setTimeout = (work, ms) => (ms == 4000 ? done() : later(work, ms));
            })"""
        )
        relay.is_deaf = True
        p.resume(1)
        p.await_state(1, "paused")
        page.press(button)
        page.await_text("#problem", "stale")
        page.await_text("#recovery", f"Pen {next_pen} is in: resume")
        page.look("stale")
    assert p.ctl("show", 1)["wanted_pen"] == next_pen and len(p.track()) == next_pen - 1


@pytest.mark.parametrize(
    "remedy, confirmation",
    [("Cancel the job", "Cancel the plot"), ("Begin again on a fresh sheet", "Begin again")],
)
def test_a_question_that_has_stood_open_does_not_answer_a_later_stop(
    plotter, folder, remedy, confirmation
):
    p = plotter("ebb")
    p.send_until(inked(10), THREE_PENS)
    p.station.reset()
    p.station.start_clock()
    p.await_state(1, "held")
    p.station.settle()
    with p.station.lock:
        p.machine.put_at_origin()
    p.ctl("home", "--here")
    with Page(p.daemon) as page:
        check_shown(page, p.daemon, 1, "fault")
        page.press(remedy)
        page.look("question")
        p.resume(1)
        stop = p.await_state(1, "paused")["stop"]
        page.await_text("#recovery", "Pen 2 is in: resume")
        page.press(confirmation)
        page.await_text("#problem", "stale")
        assert p.ctl("show", 1)["stop"] == int(stop)

        page.press("Cancel the job")
        page.press("Cancel the plot")
        page.await_state("cancelled")


def test_neither_a_double_click_nor_a_long_press_answers_the_next_stop(plotter, folder):
    p = stopped_for_pen_2(plotter)
    with Page(p.daemon) as page:

        def mouse(kind, place, count):
            button = {"button": "left", "clickCount": count}
            page.call("Input.dispatchMouseEvent", type=kind, **button, **place)

        page.run(
            """const send = fetch;
            window.answers = 0;
            window.fetch = (to, how) => ((answers += to.includes("/resume")), send(to, how));
            const cards = document.getElementById("recovery");
            const clickAtOnce = () => cards.querySelector(".primary")?.onclick({detail: 0});
            new MutationObserver(clickAtOnce).observe(cards, {childList: true})"""
        )
        mouse("mousePressed", page.place_of("Pen 2 is in: resume"), 1)
        go_on_to_pen_3(p)
        place = page.place_of("Pen 3 is in: resume")
        # A finger, unlike a mouse, clicks on whatever is under it when it is lifted.
        page.run("found.dispatchEvent(new MouseEvent('click', {detail: 1, bubbles: true}))")
        mouse("mouseReleased", place, 1)
        mouse("mousePressed", place, 2)
        mouse("mouseReleased", place, 2)
        assert page.run("answers") == 0
        page.press("Pen 3 is in: resume")
        page.await_state("done")
        assert page.run("answers") == 1


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_a_line_that_dies_without_closing_is_noticed_and_the_page_recovers(plotter, folder, screen):
    p = stopped_for_pen_2(plotter)
    with page_through_relay(folder, p.daemon, screen) as (page, relay):
        page.place_of("Pen 2 is in: resume")
        relay.is_dead = True
        page.await_text("#connection", "offline")
        assert "does not answer" in page.text("#offline")
        assert page.run("document.title") == "Offline · plotd"
        assert page.run(f"{ENABLED}.length") == 0
        page.look("dead-line")
        go_on_to_pen_3(p)
        relay.is_dead = False
        page.press("Pen 3 is in: resume")
        page.await_state("done")
        assert page.run("document.getElementById('offline').hidden")


def test_ink_off_the_paper_is_measured_and_an_unchanged_reprint_loses_none(plotter, folder):
    p = plotter("ebb")
    beyond_its_page = path([(10, 20), (10, -20)])
    with Page(p.daemon) as page:
        page.open_file(svg_file(path([(10, 10), (400, 10)]), (290, 200)))
        assert page.text("#prompt") == ""
        page.choose(page="a6")
        assert page.text("#prompt") == "51% of the ink (142 mm) lies off the paper."
        page.press("Plot")
        page.await_text("#recovery", "142.0 mm would fall off the page")
        page.press("Cancel the job")
        page.press("Cancel the plot")
        page.await_state("cancelled")

        page.open_file(svg_file(beyond_its_page, name="next.svg"))
        assert page.value("page") == "a6" and page.text("#prompt") == ""
        page.plot()
        page.press("Reprint")
        page.await_state("preview")
        assert page.text("#prompt") == ""


def test_a_readers_warnings_are_shown_once_on_a_draft_and_once_on_its_job(plotter, folder):
    p = plotter("ebb")
    remark = '<use href="#nothing"/>'
    with Page(p.daemon) as page:

        def check_once(warnings):
            assert [page.text("main").count(each) for each in warnings] == [1] * len(warnings)

        page.open_file(svg_file(PICTURE + remark + path(bar(5))))
        warnings = page.text("#warnings").splitlines()
        (loss,) = [each for each in warnings if "images" in each]
        assert len(warnings) == 2
        check_once(warnings)
        page.press("Plot")
        page.await_state("held")
        check_once([loss])
        page.press("Draw it anyway")
        page.await_state("paused")
        check_once(warnings)
        assert sorted(p.ctl("show", 1)["warnings"]) == sorted(warnings)


def test_plot_says_that_there_is_nothing_to_draw_and_keeps_the_draft(plotter, folder):
    p = plotter("ebb")
    with Page(p.daemon) as page:
        page.open_file(svg_file(""))
        assert page.text("#prompt") == "There is nothing to draw."
        page.press("Plot")
        page.await_text("#problem", "art.svg was not plotted: there is nothing to draw")
        assert page.text("#state") == "preview"
        page.look("empty")


def test_one_drawing_may_go_on_the_inked_sheet_and_the_next_is_asked_about_again(plotter, folder):
    p = plotter("ebb")
    p.plot([bar(5)])
    with Page(p.daemon) as page:
        page.open_file(svg_file(path(bar(9))))
        page.until("document.querySelector('#choices [name=ask-paper]').checked")
        page.choose(ask_paper=True)
        page.press("Plot")
        page.await_state("paused")
        assert not p.ctl("show", 2)["stops"][0]["paper"]
        page.start()
        page.await_state("done")
        page.open_file(svg_file(path(bar(20)), name="next.svg"))
        page.press("Plot")
        page.await_text("#recovery", "put in fresh paper")


def test_a_height_that_passes_the_other_is_refused_and_the_field_shows_what_holds(plotter, folder):
    p = plotter("grbl", "&up=5&down=0")
    with Page(p.daemon) as page:
        page.pick("p")
        page.value("down")
        page.run("found.focus(); found.select()")
        page.call("Input.insertText", text="6")
        page.key("Enter")
        page.until("!document.getElementById('problem').hidden")
        refusal = Console(p.daemon).json("POST", "devices/p/settings?down=6", status=409)
        assert page.text("#problem-text") == refusal["message"]
        assert (page.value("up"), page.value("down")) == ("5", "0")
