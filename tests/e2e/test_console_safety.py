"""Ways in which the console could lead an owner into a wrong plot."""

import pytest

from artwork import bar, layer, path, svg_file
from console_page import Page
from harness import script_of
from plotters import inked

ROWS = [[(10, y), (50, y + 2), (90, y)] for y in range(10, 70, 5)]
TWO_PENS = layer("a", path(bar(10))) + layer("b", path(bar(50), "red"))


def plot_until_inked(page, p, millimetres):
    page.open_file(svg_file("".join(map(path, ROWS))))
    p.station.when(inked(millimetres), p.station.stop_clock)
    page.plot()
    p.station.wait_until(inked(millimetres))


@pytest.mark.parametrize("kind", ["grbl", "marlin", "ebb"])
def test_nobody_is_led_to_vouch_for_the_count_of_a_board_that_has_restarted(plotter, folder, kind):
    p = plotter(kind)
    with Page(p.daemon) as page:
        plot_until_inked(page, p, 400)
        p.station.unplug()
        p.station.start_clock()
        page.await_text("#recovery", "unplugged")
        p.station.reset()
        p.station.plug_in()
        page.press("Connect")
        page.await_text("#recovery", "It is in the corner")
        assert "cross" not in page.text("#recovery")
        assert page.run("document.querySelector('#recovery .primary').disabled")


def test_a_machine_that_has_kept_its_count_shows_it_and_can_be_vouched_for(plotter, folder):
    p = plotter("grbl")
    p.lay(0, 120, "100x80")
    with Page(p.daemon) as page:
        plot_until_inked(page, p, 400)
        p.interrupt(p.ctl, "pause")
        page.press("Motors off")
        page.press("Connect")
        page.await_text("#recovery", "cross, at {:.1f}, {:.1f} mm".format(*p.machine.position))
        page.press("It is at the cross")
        page.press("Resume")
        page.await_state("done")
    p.check(ROWS)


def test_a_double_click_on_reprint_plots_nothing(plotter, folder):
    p = plotter("ebb")
    p.plot([bar(5)])
    with Page(p.daemon) as page:
        page.pick("Job 1")
        page.run(
            """const [actions, later] = [document.getElementById("actions"), setTimeout];
            window.setTimeout = (work, ms) => ms == 600 && window.hurries ? 0 : later(work, ms);
            new MutationObserver(() => {
                const button = actions.querySelector(".primary");
                if (button.textContent == "Plot" && !button.disabled) {
                    button.click();
                    document.body.dataset.taken = button.ariaBusy == "true";
                }
            }).observe(actions, {subtree: true, childList: true, attributeFilter: ["disabled"]});
            addEventListener("click", () => (window.hurries = true), true)"""
        )
        page.press("Reprint")
        page.until("document.body.dataset.taken")
        assert page.run("document.body.dataset.taken") == "false"


def test_the_preview_follows_the_machine(plotter, folder):
    p = plotter("grbl")
    with Page(p.daemon) as page:
        page.open_file(svg_file(path(bar(10)), (290, 100)))
        page.choose(margin=1)
        assert "98 mm" in page.text("#facts")
        p.ctl("jog", 0, -150)
        p.ctl("home", "--here")
        page.await_text("#facts", "Ink49 mm")


def test_a_bed_that_is_a_guess_is_called_so_and_takes_no_plot(plotter, folder):
    p = plotter("grbl")
    p.station.unplug()
    with Page(p.daemon) as page:
        page.open_file(svg_file(path(bar(10)), (100, 150)))
        assert "is a guess" in page.text("#prompt")
        assert page.run("document.querySelector('#actions .primary').disabled")
        p.station.plug_in()
        page.await_text("#facts", "turned")


def test_no_job_slips_in_while_the_console_asks_for_paper_and_pen(plotter, folder):
    p = plotter("ebb")
    with Page(p.daemon) as page:
        page.open_file(svg_file(TWO_PENS))
        page.press("Plot")
        page.await_text("#recovery", "Put in pen 1")
        other = p.send([bar(5)])
        assert p.ctl("show", other)["state"] == "queued"
        page.start()
        page.press("Pen 2 is in: resume")
        page.await_state("done")
        assert p.await_state(other, "paused")["wants"] == "paper"
    p.check([bar(10), bar(50)])


def test_a_pen_change_shows_the_jobs_own_values_and_the_pen_at_the_ring(plotter, folder):
    p = plotter("grbl")
    job = p.send(f"{script_of([bar(5)])}pen 2\n{script_of([bar(9)])}", "speed=10 pen-height=2:-1")
    p.await_state(job, "paused")
    with Page(p.daemon) as page:
        assert (page.value("speed"), page.value("down")) == ("10", "-1")
        page.press("Speed: less")
        page.until("document.querySelector('#machine [name=speed]').dataset.shown == 5")
        page.fill("back", 10)
        page.await_text("#recovery", "Put in pen 1")
        page.fill("back", 0)
        page.press("Pen 2 is in: resume")
        page.await_state("done")
    assert b"F300\n" in p.look("received")


def test_choices_about_pens_last_as_long_as_their_numbers_do(plotter, folder):
    p = plotter("ebb")
    with Page(p.daemon) as page:
        page.open_file(svg_file(TWO_PENS))
        page.choose(copies=3)
        page.tick("[aria-label='Draw with pen 1']")
        page.choose(device="svg")
        page.choose(device="p")
        assert page.value("copies") == "3" and "Ink\n20 mm" in page.text("#facts")
        page.choose(max_pens=1)
        assert "Ink\n40 mm" in page.text("#facts")
