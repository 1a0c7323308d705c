"""A draft in a real browser: its choices stay what the user meant, and its faults can be mended."""

import socket
from pathlib import Path

import pytest

from artwork import bar, layer, path, svg_file
from console_page import Console, Page

PICTURE_THEN_LINE = """%!PS
gsave 90 90 scale 1 1 8 [1 0 0 1 0 0] {<00>} image grestore showpage
9 9 moveto 81 9 lineto stroke showpage"""
FILLED = '<rect x="50" y="50" width="20" height="20" fill="lime" stroke="none"/>'
IN_SIGHT = """((element) => {
    const {x, y, width, height} = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
})(document.querySelector("%s"))"""


def pens_on(page):
    """Each pen's colour, and whether it is ticked."""
    return page.run(
        """[...document.querySelectorAll("#choices .pens li")].map((row) =>
            [row.querySelector(".swatch").style.background, row.querySelector("input").checked])"""
    )


def test_another_sheet_can_be_chosen_when_the_first_is_only_a_picture(daemon, folder):
    Path("a.ps").write_text(PICTURE_THEN_LINE)
    with Page(daemon) as page:
        page.send_file("a.ps")
        page.fill("sheet", 2)
        page.await_text("#facts", "25 mm")


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_a_bad_option_is_marked_and_in_sight_with_its_reason(daemon, folder, screen):
    Path("a.gcode").write_text("G0 X1\nG1 X9\n")
    with Page(daemon, screen) as page:
        page.open_file("a.gcode")
        assert "“Pen down”" in page.text("#warnings") and "--" not in page.text("#warnings")
        page.press("More options")
        page.fill("pen-down", "sideways")
        page.await_state("fault")
        assert page.text("#prompt").startswith("“Pen down”") and "--" not in page.text("#prompt")
        assert page.run(IN_SIGHT % "#prompt") and page.run(IN_SIGHT % "[aria-invalid=true]")
        assert page.run("document.querySelector('[aria-invalid=true]').name") == "pen-down"
        page.look("fault")
        page.press("Plot")
        page.choose(pen_down="g1")
        assert not page.run("!!document.querySelector('[aria-invalid=true]')")
    assert Console(daemon).json("GET", "jobs")["jobs"] == []


def test_ticks_and_speeds_follow_their_colours_when_the_pens_are_renumbered(plotter, folder):
    p = plotter("grbl")
    with Page(p.daemon) as page:
        page.open_file(svg_file(FILLED + path(bar(9), "red") + path(bar(30), "blue")))
        page.press("More for pen 3")
        page.choose(**{"pen-speed 3": 7})
        page.tick("[aria-label='Draw with pen 2']")
        page.press("Fills")
        page.choose(fill="none")
        assert pens_on(page) == [["rgb(255, 0, 0)", False], ["rgb(0, 0, 255)", True]]
        page.press("Plot")
        page.await_state("paused")
    (pen,) = p.ctl("show", 1)["pens"]
    assert pen["colour"] == "#0000ff"
    options = Console(p.daemon).json("POST", "drafts?job=1")["options"]
    assert f"pen-speed={pen['number']}:7" in options


def test_what_resizes_one_drawing_is_not_kept_for_the_next(daemon, folder):
    with Page(daemon) as page:
        page.open_file(svg_file(path(bar(9))))
        true_size = page.text("#facts")
        page.press("More options")
        page.choose(fit=True, margin=5, dpi=30, mirror=True)
        assert page.text("#facts") != true_size
        page.open_file(Path(svg_file(path(bar(9)))).rename("next.svg"))
        assert page.text("#facts") == true_size and page.value("mirror")


def test_the_pens_are_listed_in_the_order_that_a_pause_leaves_them(plotter, folder):
    with Page(plotter("grbl").daemon) as page:
        layers = layer("1 a", path(bar(9), "red")) + layer("!2 b", path(bar(30), "blue"))
        page.open_file(svg_file(layers))
        listed = pens_on(page)
        page.press("Pen 2 earlier")
        page.until("document.getElementById('choices').innerText.includes('pauses between')")
        assert pens_on(page) == listed


def test_a_spacing_turns_hatching_on_and_a_scale_turns_fitting_off(plotter, folder):
    with Page(plotter("grbl").daemon) as page:
        page.open_file(svg_file(FILLED))
        outline = page.text("#facts")
        page.press("Fills")
        page.choose(hatch_spacing=2)
        assert page.value("fill") == "hatch" and page.text("#facts") != outline
        page.choose(fill="", fit=True, scale=1)
        assert (page.value("hatch-spacing"), page.value("fit")) == ("", False)
        assert page.text("#facts") == outline


def options_of_plot(page, daemon):
    page.press("Plot")
    page.await_state("done")
    return Console(daemon).json("POST", "drafts?job=1")["options"]


def offered(page, name):
    """The title of the group of each field for that option."""
    return page.run(
        f"""[...document.querySelectorAll("#choices [name='{name}']")]
            .filter((control) => !control.closest("[hidden]"))
            .map((control) => control.closest("details").firstChild.firstChild.textContent)"""
    )


def test_each_choice_about_fills_is_offered_once_and_only_where_it_counts(start, folder):
    daemon = start("--device", "pen=gcode:out", "--device", "knife=gcode:out?blade-offset=0.25")
    Path("a.gcode").write_text("G0 X1\nG1 X9\n")
    with Page(daemon) as page:
        page.open_file(svg_file(FILLED))
        page.choose(device="pen")
        for name in ("fill", "stroke", "paper-colour"):
            assert offered(page, name) == ["Fills"], name
        for name in ("hatch-inset", "hatch-tone"):
            assert offered(page, name) == ["More options"], name
        assert offered(page, "weld") == offered(page, "pen-fill") == []
        page.choose(device="knife")
        page.press("More options")
        assert offered(page, "weld") == ["More options"] and page.value("weld")
        page.open_file("a.gcode")
        assert offered(page, "fill") == [] and offered(page, "paper-colour") == ["Fills"]


@pytest.mark.parametrize("style", ["solid", "concentric", "spiral"])
def test_a_spacing_and_an_angle_leave_a_covering_style_as_it_is(daemon, folder, style):
    with Page(daemon) as page:
        page.open_file(svg_file(FILLED))
        page.press("Fills")
        page.choose(device="gcode", fill=style, stroke="centre", hatch_spacing=2, hatch_angle=10)
        wanted = {f"fill={style}", "stroke=centre", "hatch-spacing=2", "hatch-angle=10"}
        assert wanted <= set(options_of_plot(page, daemon))


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_a_pens_style_angle_and_colour_follow_it_when_it_is_renumbered(daemon, folder, screen):
    with Page(daemon, screen) as page:
        page.open_file(svg_file(FILLED + path(bar(9), "red") + path(bar(30), "blue")))
        page.choose(device="gcode")
        page.press("More for pen 2")
        page.choose(**{"pen-colour 2": "#aa0000"})
        assert pens_on(page)[1][0] == "rgb(170, 0, 0)"
        page.press("Clear: Real colour")
        page.await_state("preview")
        assert page.value("pen-colour 2") == "#ff0000"
        page.press("More for pen 3")
        page.choose(**{"pen-fill 3": "spiral", "pen-angle 3": 30, "pen-colour 3": "#000080"})
        page.look("pen-fields")
        page.press("Fills")
        page.choose(fill="none")
        page.look("fills")
        assert pens_on(page) == [["rgb(255, 0, 0)", True], ["rgb(0, 0, 128)", True]]
        wanted = {"pen-fill=2:spiral", "pen-angle=2:30", "pen-colour=2:#000080"}
        assert wanted <= set(options_of_plot(page, daemon))


def paper_shown(page):
    return page.on_stage("stage.scene.paperColour")


def test_the_papers_colour_can_be_cleared_and_comes_back_with_a_reprint(daemon, folder):
    daemon.ctl("plot", svg_file(path(bar(9))), "-d", "gcode", "--set", "paper-colour=202040")
    with Page(daemon) as page:
        page.pick("art.svg")
        page.press("Reprint")
        page.await_state("preview")
        page.press("Fills")
        assert paper_shown(page) == page.value("paper-colour") == "#202040"
        page.press("Clear: Colour of the paper")
        page.await_state("preview")
        assert paper_shown(page) == page.value("paper-colour") == "#ffffff"


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_a_report_gives_the_paper_its_colour_and_offers_solid_fills(daemon, folder, screen):
    with Page(daemon, screen) as page:
        backing = '<rect width="100" height="80" fill="#102030" stroke="none"/>'
        page.open_file(svg_file(backing + FILLED))
        page.choose(device="gcode")
        page.await_text("#suggestion", "solid would draw it as it looks, with about 30 m of ink")
        assert paper_shown(page) == "#102030"
        page.look("solid-hint")
        page.press("Fill solid")
        page.until("document.getElementById('suggestion').hidden")
        page.await_picture()
        assert paper_shown(page) == "#ffffff", "the background is now ink"
        assert "fill=solid" in options_of_plot(page, daemon)


def test_a_click_on_plot_just_after_typing_plots_what_was_typed(daemon, folder):
    with Page(daemon) as page:
        page.open_file(svg_file(path([(10, 10), (30, 10)])))
        page.run("document.querySelector('[name=scale]').focus()")
        page.call("Input.insertText", text="2")
        page.press("Plot")
        page.await_state("done")
    assert [job["drawn_mm"] for job in Console(daemon).json("GET", "jobs")["jobs"]] == [40]


def test_a_draft_outlasts_a_reload_and_the_daemons_absence(start, folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    daemon = start("--http", f"127.0.0.1:{port}")
    with Page(daemon) as page:
        page.open_file(svg_file(path([(10, 10), (30, 10)])))
        daemon.stop()
        page.run("import('./draft.js').then(({draft}) => draft.set({scale: '2'}))")
        page.await_state("fault")
        daemon.start()
        page.await_text("#facts", "40 mm")
        page.load()
        page.await_text("#facts", "40 mm")
        assert page.value("scale") == "2"
