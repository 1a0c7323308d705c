"""The console's page in a real browser: what it shows, and what its controls do."""

import base64
import io
import json
import random

import numpy as np
import pytest
from PIL import Image

from artwork import bar, layer, path, square, svg_file
from beams import distances
from console_page import Console, Page
from harness import script_of
from plotters import inked, points_along
from readback import length, svg_strokes

FLAG = [[(10, 10), (10, 90)], [(10, 10), (50, 25), (10, 40)], square(40, 70, 8)]
THREE = "".join(
    layer(name, path(bar(x), name)) for x, name in [(9, "red"), (30, "blue"), (90, "tan")]
)
MARKUP = "<script>document.title=1</script><img src=x onerror=document.title=2>"


def pixels_of(page):
    page.await_picture()
    address = page.run("document.getElementById('paper').toDataURL()")
    image = Image.open(io.BytesIO(base64.b64decode(address.split(",")[1])))
    return np.array(image.convert("RGB"), dtype=int)


def seen_on_bed(page, size, is_y_up, colour):
    """Where that colour is shown, in mm from the corner of the bed as it is drawn."""
    pixels = pixels_of(page)
    left, top, right, bottom = page.run(
        """Promise.all([import("./stage.js"), import("./bed.js")]).then(([{stage}, bed]) =>
            bed.transformBox(stage.bedToCanvas, stage.scene.bed.outline))"""
    )
    assert (right - left) / (bottom - top) == pytest.approx(size[0] / size[1], rel=0.002)
    rows, columns = np.nonzero(np.abs(pixels - colour).sum(axis=2) < 60)
    down = (rows + 0.5 - top) / (bottom - top)
    across = (columns + 0.5 - left) / (right - left)
    return np.column_stack([across * size[0], (1 - down if is_y_up else down) * size[1]])


@pytest.mark.parametrize("kind", ["grbl", "marlin", "hpgl", "ebb"])
def test_the_preview_is_where_the_pen_goes_on_turned_and_offset_pages(plotter, folder, kind):
    p = plotter(kind, "&pen-width=1" + ("&origin=top-left&y-axis=down" if kind == "marlin" else ""))
    is_y_up = kind in ("grbl", "hpgl")
    body = "".join(path(stroke, "#00f") for stroke in FLAG)
    with Page(p.daemon) as page:
        for name, size in [("upright.svg", (60, 100)), ("wide.svg", (120, 100))]:
            if kind == "ebb" and name == "wide.svg":
                p.ctl("jog", 20, 10)
                p.ctl("home", "--here")
            page.open_file(svg_file(body, size, name))
            page.choose(offset_x=70, offset_y=25)
            assert ("turned" in page.text("#facts")) == (name == "upright.svg")
            seen = seen_on_bed(page, p.machine.size, is_y_up, (0, 0, 255))
            before = len(p.machine.track)
            page.plot()
            page.await_state("done")
            track = p.machine.track[before:]
            assert length(track) == pytest.approx(length(FLAG), abs=0.2)
            assert distances(seen, map(np.array, track)).max() < 0.8
            drawn = [q for s in track for a, b in zip(s, s[1:]) for q in points_along(a, b, 2)]
            gaps = np.linalg.norm(np.array(drawn)[:, None] - seen[None], axis=2).min(axis=1)
            assert gaps.max() < 0.8


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_ink_beyond_the_reach_is_marked_and_plot_offers_to_fit(plotter, folder, screen):
    p = plotter("grbl", "&pen-width=3")
    line = path([(20, 50), (520, 50)])
    with Page(p.daemon, screen) as page:
        page.open_file(svg_file(line, (540, 100)))
        assert "44% of the ink" in page.text("#prompt")
        red = seen_on_bed(page, p.machine.size, True, (224, 22, 43))
        assert (red[:, 0].min(), red[:, 0].max()) == pytest.approx((300, 521), abs=1.5)
        page.look("cut")
        page.press("Plot")
        page.await_text("#recovery", "beyond the machine's reach")
        page.look("stop-cut")
        assert p.track() == []
        page.press("Draw it anyway")
        page.start()
        page.await_state("done")
        assert p.look("ink_mm") == pytest.approx(280, abs=0.1)

        page.press("Reprint")
        page.press("Plot")
        page.press("Fit the drawing")
        page.await_text("#recovery", "put in fresh paper")
        assert [job["state"] for job in p.ctl("jobs", "--all")["jobs"]] == [
            *("done", "cancelled", "paused")
        ]
        page.start()
        page.await_state("done")
        assert p.look("ink_mm") == pytest.approx(580, abs=0.1)


def test_a_drawing_that_runs_off_smaller_paper_is_asked_about(daemon, folder):
    with Page(daemon) as page:
        page.open_file(svg_file(path([(10, 10), (290, 10)]), (300, 200)))
        page.choose(page="a6")
        assert "off the paper" in page.text("#prompt") and page.value("width") == "148"
        page.choose(margin=10)
        assert page.value("fit") and "128 mm" in page.text("#facts") and not page.text("#prompt")


def test_one_pen_alone_keeps_its_place_and_its_own_speed(plotter, folder):
    p = plotter("grbl")
    with Page(p.daemon) as page:
        page.open_file(svg_file(THREE))
        page.choose(margin=5)
        page.press("More for pen 2")
        page.fill("pen-speed 2", 10)
        page.press("Plot only this one")
        page.await_state("preview")
        assert page.text("#choices .pens").count("off") == 2 and "22 mm · " in page.text("#choices")
        page.look("pens")
        page.press("Plot")
        page.press("Pen 2 is in: start")
        page.await_state("done")
        (stroke,) = p.machine.track
        assert stroke[0][0] == pytest.approx(5 + 21 * 90 / 81, abs=0.02)
        assert b"F600" in p.look("received")

        page.press("Reprint")
        page.await_state("preview")
        assert page.value("margin") == "5" and page.text("#choices .pens").count("off") == 2


def test_choices_are_remembered_for_each_machine_and_need_no_second_upload(plotter, folder):
    p = plotter("ebb")
    with Page(p.daemon) as page:
        page.open_file(svg_file(THREE))
        (folder / "art.svg").unlink()  # the browser could not read it again
        page.press("Fills")
        page.choose(scale=2, speed=9, mirror=True, paper_colour="#101010")
        assert "120 mm" in page.text("#facts")
        assert (pixels_of(page) == 16).all(axis=2).mean() > 0.15
        page.choose(device="svg")
        assert (page.value("speed"), page.value("paper-colour")) == ("", "#ffffff")
        page.choose(device="p")
        page.load()
        page.open_file(svg_file(THREE, name="next.svg"))
        assert (page.value("speed"), page.value("mirror")) == ("9", True)
        page.press("Fills")
        assert page.value("paper-colour") == "#101010"
    assert Console(p.daemon).json("GET", "jobs")["jobs"] == []


def test_every_option_of_the_tables_has_a_field(daemon, folder):
    tables = Console(daemon).json("GET", "options")
    with Page(daemon) as page:
        page.open_file(svg_file(THREE))
        fields = page.run("[...document.querySelectorAll('#choices [name]')].map((c) => c.name)")
        page.press("More options")
        page.look("more-options")
    names = {spec["name"] for spec in tables["job"] + tables["reading"]}
    assert names - {name.split()[0] for name in fields} == {
        *("landscape", "offset", "pens", "pen-order"),  # these have controls of their own
        *("dry-run", "journal", "whole", "hold", "overflow", "frames"),
        *("own-page", "own-edge", "own-origin", "work-balance"),
        *("ask-pen", "allow-empty", "hang-up"),
    }


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_a_model_has_a_view_and_a_file_of_sheets_has_a_choice_of_them(daemon, folder, screen):
    corners = "".join(f"v {x} {y} {z}\n" for x in (0, 1) for y in (0, 1) for z in (0, 1))
    faces = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"]
    (folder / "cube.obj").write_text(corners + "".join(f"f {face}\n" for face in faces))
    (folder / "two.hpgl").write_text("IN;SP1;PU0,0;PD400,0;PG;PU0,0;PD800,0;")
    with Page(daemon, screen) as page:
        page.open_file("cube.obj")
        page.choose(hidden_lines=True)
        page.look("model")
        page.choose(ortho=True, azimuth=0, elevation=0)
        left, top, width, height = page.on_stage(
            "stage.scene.picture.job.pens[0].bounds.split(',')"
        )
        assert float(width) == pytest.approx(float(height))
        page.open_file("two.hpgl")
        assert "10 mm" in page.text("#facts")
        page.choose(sheet=2)
        assert "20 mm" in page.text("#facts")


def test_the_machine_is_worked_by_keyboard_and_shows_where_its_pen_is(plotter, folder):
    p = plotter("grbl")
    with Page(p.daemon) as page:
        page.pick("p")
        page.press("Connect")
        page.press("Jog right")
        page.await_text("#facts", "10.0, 0.0 mm")
        page.until("document.activeElement.ariaBusy == 'false'")
        page.key("Enter")
        page.await_text("#facts", "20.0, 0.0 mm")
        page.press("Jog up")
        page.await_text("#facts", "20.0, 10.0 mm")
        assert p.machine.position[:2] == pytest.approx((20, 10))
        page.press("Home")
        page.await_text("#facts", "Pen at0.0, 0.0 mm")
        assert page.run("document.querySelector('[aria-label=\"Jog left\"]').disabled")

        page.open_file(svg_file(path(square(10, 10, 30))))
        page.run("document.getElementById('grip').focus()")
        page.key("ArrowRight")
        page.until("document.querySelector('[name=offset-x]').value == 1")
        travelled = p.look("odometer")
        page.press("Trace")
        p.station.wait_until(lambda machine: machine.odometer > travelled + 120)
        assert p.track() == []


def test_a_plot_is_sped_up_paused_resumed_and_downloaded_and_the_owner_is_told(plotter, folder):
    p = plotter("grbl", "&feed=2400")
    strokes = [[(20, 20 + 2 * i), (270, 20 + 2 * i)] for i in range(40)]
    art = svg_file("".join(map(path, strokes)), (300, 200))
    with Page(p.daemon) as page:
        downloads = {"downloadPath": str(folder / "downloads"), "eventsEnabled": True}
        page.call("Browser.setDownloadBehavior", behavior="allow", **downloads, **page.context)
        page.overhear_notifications()
        page.open_file(art)
        p.station.when(inked(1200), p.station.stop_clock)
        page.plot()
        p.station.wait_until(inked(1200))
        page.until("/^1\\d% · art.svg/.test(document.title)")
        x, y = p.machine.position[:2]
        shown = "/Pen at(.*), (.*) mm/.exec(document.getElementById('facts').textContent)"
        page.until(f"Math.hypot({shown}?.[1] - {x}, {shown}?.[2] - {y}) < 25")
        assert page.value("speed") == "40"
        page.fill("speed", 50)
        page.until("document.querySelector('#machine [name=speed]').dataset.shown == 50")
        with p.station.waking_daemon():
            page.press("Pause")
        p.station.start_clock()
        page.await_state("paused")
        assert not p.look("pen_is_down") and length(p.track()) < 2000
        page.press("Resume")
        page.await_state("done")
        p.check(strokes)
        assert b"F3000" in p.look("received")
        assert page.run("told") == [["The plot is done", "art.svg"]]
        page.press("Download SVG")
        page.await_event("Browser.downloadProgress", state="completed")
    assert svg_strokes(folder / "downloads" / "art.svg") == strokes


def test_a_plot_behind_another_waits_for_fresh_paper(plotter, folder):
    p = plotter("ebb")
    first = p.send(f"{script_of([bar(5)])}pen 2\n{script_of([bar(9)])}")
    p.await_state(first, "paused")
    with Page(p.daemon) as page:
        page.open_file(svg_file(path(bar(50))))
        page.press("Plot")
        page.await_text("#prompt", "waits for its turn")
        p.see_through(first)
        page.await_text("#recovery", "Lay fresh paper")
        assert len(p.track()) == 2
        page.press("Paper and pen 1 are in: start")
        page.await_state("done")
        assert len(p.track()) == 3


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_an_offline_machine_looks_it_and_a_job_without_a_journal_offers_nothing(
    start, folder, screen
):
    daemon = start("--device", f"z=ebb:{folder}/absent")
    daemon.talk("open null name=gone\nmove 1 1\ndraw 9 9\nend\n")
    with Page(daemon, screen) as page:
        assert page.run("document.querySelector('nav li b').textContent") == "z"
        page.pick("z")
        page.await_state("offline")
        page.await_text("#machine", "Pen down")
        live = "[...document.querySelectorAll('.moving button, .test')].filter((b) => !b.disabled)"
        assert page.run(f"{live}.length") == 0
        page.press("All settings")
        page.look("offline")
        page.pick("gone")
        page.await_text("#warnings", "not kept")
        assert page.text("#actions") == ""
        page.pick("svg")
        page.look("recorder")


def test_markup_in_names_labels_and_a_machines_replies_is_shown_as_text(plotter, folder):
    p = plotter("grbl")
    escaped = MARKUP.replace("<", "&lt;")
    art = svg_file(layer("a", path(bar(5))) + layer(escaped, path(bar(9), "red")))
    with Page(p.daemon) as page:
        page.open_file(art)
        page.await_text("#choices .pens", MARKUP)
        page.plot()
        page.await_text("#recovery", MARKUP)
        page.await_text("#job-pens", MARKUP)
        reply = "error:<img src=x onerror=alert(1)>"
        p.station.when(lambda machine: machine.pen_is_down, lambda: p.machine._say(reply + "\r\n"))
        page.press("Pen 2 is in: resume")
        page.await_text("#recovery", reply)
        p.daemon.talk(f"open svg name={json.dumps(MARKUP)}\nmove 1 1\ndraw 9 9\nend\n")
        page.await_text("#history", MARKUP)
        page.pick(MARKUP)
        page.await_text("#name", MARKUP)
        assert page.run("document.querySelectorAll('body script, main img, nav img').length") == 0
        assert page.run("document.title").endswith("plotd")


@pytest.mark.parametrize("flicked", ["#paper", "#grip"])
def test_the_tap_after_a_flick_is_not_lost(plotter, folder, flicked):
    with Page(plotter("ebb").daemon, "phone") as page:
        page.open_file(svg_file(THREE))
        page.await_picture()
        page.flick(flicked)
        page.press("Machines and jobs")
        assert page.place_of("Add a machine…")


def ink_cover(page, box):
    """How much of that box on the page is black, from 0 to 1."""
    pixels = pixels_of(page)
    left, top, right, bottom = page.run(
        f"""Promise.all([import("./stage.js"), import("./bed.js")]).then(([{{stage}}, bed]) =>
            bed.transformBox(stage.pageToCanvas, {box}).map(Math.round))"""
    )
    return 1 - pixels[top:bottom, left:right].mean() / 255


@pytest.mark.parametrize("screen", ["desk", "phone"])
@pytest.mark.parametrize("width", [0.15, 0.3, 1])
def test_the_inks_tone_is_true_unless_thin_lines_are_chosen(plotter, folder, screen, width):
    def ruled(left, spacing):
        return "".join(path(bar(left + i * spacing)) for i in range(round(30 / spacing) + 1))

    art = svg_file(ruled(0, width) + ruled(35, 2 * width) + ruled(70, 4 * width))
    with Page(plotter("ebb").daemon, screen) as page:
        page.open_file(art)
        page.press("More for pen 1")
        page.choose(**{"pen-width 1": width})
        boxes = [[left + 3, 12, left + 27, 28] for left in (0, 35, 70)]
        covers = [ink_cover(page, box) for box in boxes]
        page.look(f"true-width-{width}")
        assert covers == pytest.approx([1, 0.5, 0.25], abs=0.07)
        page.tick("#thin")
        thin_mm = 0.8 / page.on_stage("stage.viewport.scale")
        page.look(f"thin-lines-{width}")
        assert ink_cover(page, boxes[2]) == pytest.approx(thin_mm / (4 * width), rel=0.2)


def test_panning_a_large_drawing_only_moves_its_bitmap(daemon, folder):
    chance = random.Random(1)
    places = ((chance.uniform(5, 200), chance.uniform(5, 290)) for _ in range(20_000))
    daemon.talk(
        "open svg name=many\n" + script_of([(x, y), (x + 1, y)] for x, y in places) + "end\n"
    )
    with Page(daemon) as page:
        page.pick("many")
        page.until("document.querySelector('#job-pens li')")
        page.on_stage(
            """new Promise(function wait(done) {
                stage.shown?.ink.next > 40000 ? done() : requestAnimationFrame(() => wait(done));
            })"""
        )
        strokes = page.on_stage(
            """{
                let count = 0;
                OffscreenCanvasRenderingContext2D.prototype.stroke = () => count++;
                for (let i = 0; i < 30; i++) {
                    stage.viewport.pan(3, 1);
                    stage.draw();
                }
                return count;
            }"""
        )
        assert strokes == 0
