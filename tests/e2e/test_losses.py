"""A whole job that would lose ink stops before the pen moves."""

import pytest
from matplotlib.figure import Figure

from artwork import bar, path, svg_file
from desks import line, remedies, stop_of
from harness import run
from python_package import plotd
from readback import length

WIDE = path([(10, 50), (390, 50)])  # on a page of 400 mm; the AxiDraw's bed is 300 mm wide


@pytest.fixture
def p(plotter):
    return plotter("ebb", "&ask-paper=off")


def plot(p, file, *flags, status=1):
    return p.ctl("plot", file, "-d", "p", *flags, status=status)


def check_stopped(p, report, millimetres):
    assert (report["state"], report["wants"]) == ("held", "cut")
    assert report["stops"][0]["lost_mm"] == pytest.approx(millimetres, abs=0.01)
    assert f"{millimetres:.1f} mm" in report["reason"]
    p.station.settle()
    assert p.look("odometer") == 0


def test_a_file_larger_than_the_bed_stops_a_script(p):
    job = plot(p, svg_file(WIDE, page=(400, 100)))
    check_stopped(p, job, 90)
    assert "reach" in job["reason"] and remedies(job) == ["fit", "resume", "cancel"]
    assert "290.0 mm drawn" in p.daemon.ctl("resume", "--wait").stdout
    p.check([[(10, 50), (300, 50)]])


def test_overflow_cut_draws_what_fits_without_asking(p):
    job = plot(p, svg_file(WIDE, page=(400, 100)), "--set=overflow=cut", "--wait", status=0)
    assert (job["state"], job["cut_mm"]) == ("done", 90)


def test_fitting_draws_all_that_was_on_the_page_and_nothing_beside_it(p):
    beside = path([(450, 10), (450, 90)])
    job = plot(p, svg_file(WIDE + beside, page=(400, 100)))
    fitted = p.ctl("resume", "--stop", job["stop"], "--remedy", "fit", "--wait")
    assert fitted["state"] == "done" and p.ctl("show", job["job"])["state"] == "cancelled"
    p.check([[(0, 50), (300, 50)]])


def test_a_job_that_is_stopped_for_a_loss_lets_others_by(p):
    plot(p, svg_file(WIDE, page=(400, 100)))
    p.plot(line(30))


def test_a_reprint_on_a_smaller_machine_stops(p):
    p.ctl("plot", svg_file(WIDE, page=(400, 100)), "-d", "svg")
    check_stopped(p, p.ctl("reprint", 1, "-d", "p", status=1), 90)


@pytest.mark.parametrize("change, lost", [(["--page", "60x80"], 30), (["--scale", "2"], 80)])
def test_a_reprint_that_pushes_ink_off_its_page_stops(p, change, lost):
    p.ctl("plot", svg_file(path([(10, 20), (90, 20)])), "-d", "svg", "--page", "100x80")
    check_stopped(p, p.ctl("reprint", 1, "-d", "p", *change, status=1), lost)


def test_ink_that_falls_off_a_chosen_page_is_a_loss_and_hidden_ink_is_not(p):
    clip = '<clipPath id="c"><rect width="40" height="80"/></clipPath>'
    hidden = f'{clip}<g clip-path="url(#c)">{path([(10, 40), (90, 40)])}</g>'
    job = plot(p, svg_file(path([(10, 20), (150, 20)]) + hidden), "--page", "60x80")
    check_stopped(p, job, 40)
    assert "off the page" in job["reason"]


def test_ink_outside_a_drawings_own_page_or_crop_is_no_loss(p):
    file = svg_file(path([(10, 20), (150, 20)]))
    for flags in ([], ["--page", "a5"], ["--crop", "0,0,50,50", "--page", "60x80"], ["--mirror"]):
        assert plot(p, file, *flags, "--wait", status=0)["cut_mm"] == 0
    assert p.plot([[(-50, 20), (50, 20)]], "whole=on")["cut_mm"] == "0"


def test_dots_count_although_they_have_no_length(p):
    p.kind = p.kind._replace(page="400x100")
    job = stop_of(p, p.send([bar(30), [(350, 50)] * 2, [(360, 50)] * 2], "whole=on"))
    assert job["wants"] == "cut" and "2 dots" in job["reason"]


def test_a_drawing_wholly_out_of_reach_can_only_be_fitted(p):
    file = svg_file(path([(310, 50), (390, 50)]), page=(400, 100))
    job = plot(p, file)
    check_stopped(p, job, 80)
    assert remedies(job) == ["fit", "cancel"]
    assert "within reach" in p.daemon.ctl("resume", status=1).stderr
    cut = p.daemon.ctl("plot", file, "-d", "p", "--set=overflow=cut", status=1)
    assert "nothing to draw" in cut.stderr and "drawn" not in cut.stdout


def test_a_reach_that_was_unknown_is_checked_when_the_machine_has_answered(plotter):
    p = plotter("grbl")
    p.station.unplug()
    p.kind = p.kind._replace(page="400x100")
    job = p.send([[(10, 50), (390, 50)]], "whole=on")
    assert p.ctl("show", job)["state"] == "queued"
    p.station.plug_in()
    check_stopped(p, stop_of(p, job), 90)


def test_a_live_stream_is_cut_and_reported(p):
    p.kind = p.kind._replace(page="400x100")
    assert p.plot([[(10, 50), (390, 50)]])["cut_mm"] == "90"


def test_python_stops_for_the_reach_and_for_a_chosen_page(p):
    with plotd.connect(p.daemon.socket) as client, pytest.warns(plotd.PlotdWarning, match="held"):
        with client.job("p", page=(400, 100)) as job:
            job.polyline([(10, 50), (390, 50)])
    assert (job.report.wants, job.report.stops[0].lost_mm) == ("cut", pytest.approx(90))
    drawing = plotd.Drawing((100, 80))
    drawing.polyline([(10, 20), (150, 20)])
    with pytest.warns(plotd.PlotdWarning):
        report = drawing.plot("p", page=(60, 80), address=p.daemon.socket)
    assert (report.wants, report.off_page_mm) == ("cut", pytest.approx(40, abs=0.01))
    assert p.track() == []


@pytest.mark.parametrize(
    "script, cause",
    [
        ('text 20 50 "Ж"\n', "without a glyph"),
        (line(30) + "frame\n" + line(40) + "frame\n", "frames"),
    ],
)
def test_a_picture_that_would_come_out_wrong_stops(p, script, cause):
    job = stop_of(p, p.send(script, "whole=on"))
    assert job["wants"] == "incomplete" and cause in job["reason"] and p.track() == []
    assert p.ctl("resume", "--wait")["state"] == "done"


IMAGE = '<image href="a.png" x="50" y="10" width="20" height="20"/>'


def test_a_readers_loss_is_kept_with_the_job_and_stops_its_reprint(p):
    p.ctl("plot", svg_file(path(bar(30)) + IMAGE), "-d", "svg")
    p.restart()
    assert "image" in str(p.ctl("show", 1)["warnings"])
    assert p.ctl("reprint", 1, "-d", "p", status=1)["wants"] == "incomplete"
    p.ctl("resume", 2, "--wait")
    assert length(p.track()) == pytest.approx(20, abs=0.1)


def test_a_readers_loss_stops_a_python_drawing(p, user):
    with pytest.warns(plotd.PlotdWarning):
        report = plotd.Drawing.from_file(svg_file(path(bar(30)) + IMAGE)).plot("p")
    assert report.wants == "incomplete" and "image" in report.reason


def test_an_image_in_a_matplotlib_figure_stops_the_plotter(p, user):
    figure = Figure(figsize=(3, 2))
    figure.add_subplot().imshow([[0, 1], [1, 0]])
    with pytest.warns(plotd.PlotdWarning):
        report = plotd.plot_figure(figure, "p")
    assert report.wants == "incomplete" and "an image" in report.reason


def test_a_drawing_with_nothing_to_draw_is_an_error(p, folder):
    empty = svg_file("")
    for device in ("p", "svg"):
        assert "nothing to draw" in p.daemon.ctl("plot", empty, "-d", device, status=1).stderr
    assert "nothing to draw" in p.daemon.ctl("plot", "-", "-d", "p", input="", status=1).stderr
    assert {job["state"] for job in p.ctl("jobs")["jobs"]} == {"failed"}
    run("plotctl", "convert", empty, "out.hpgl", status=1)
    assert not (folder / "out.hpgl").exists()
    run("plotctl", "convert", empty, "out.hpgl", "--set=allow-empty=on")
