"""plotd.Drawing: showing, saving, plotting, and taking files in."""

import io
import re
from contextlib import redirect_stderr
from pathlib import Path

import numpy as np
import pytest

from artwork import bar, path, svg_file
from harness import ROOT, run
from plotters import check_same_ink, meanders
from python_package import bounds, ink, ink_by_colour, plotd, programs_on_path  # noqa: F401
from readback import hpgl_strokes, svg_strokes

pytestmark = pytest.mark.filterwarnings("error::plotd.PlotdWarning")

LINE = [(10, 10), (40, 20)]
SCRIPT = """open page=100x80
pen 2 #ff0000
circle 50 40 30
pen 1
fill begin spacing=2
circle 50 40 9
fill end
text 10 70 "Hi"
"""
CARD = """<svg xmlns="http://www.w3.org/2000/svg" width="50mm" height="30mm" viewBox="0 0 50 30">
<path d="M5 5H80" stroke="red"/><path d="M5 9H20" stroke="blue"/></svg>"""
TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n"


def sketch():
    drawing = plotd.Drawing(page=(100, 80))
    drawing.pen(2, "red")
    drawing.circle(50, 40, 30)
    drawing.pen(1)
    with drawing.fill(spacing=2):
        drawing.circle(50, 40, 9)
    drawing.text(10, 70, "Hi")
    return drawing


def test_it_saves_the_formats_of_plotctl_convert():
    refusal = run("plotctl", "convert", "-", "a.doc", input="", status=2).stderr
    assert re.findall(r" (\.\w+)", refusal) == list(plotd.tables.DRIVERS)


@pytest.mark.parametrize(
    "name, options",
    [(f"a{ending}", {}) for ending in plotd.tables.DRIVERS]
    + [("a.png", {"dpi": 40}), ("a b?&%.SVG", {"optimise": "on", "margin": 20})]
    + [("a.hpgl", {"model": "hp7475a", "paper": "a3", "speed": 50, "margin": 20})],
)
def test_a_saved_file_is_the_one_that_plotctl_convert_writes(name, options):
    Path("in.plot").write_text(SCRIPT)
    settings = [f"--set={key}={value}" for key, value in options.items()]
    run("plotctl", "convert", "in.plot", "converted" + name, *settings)
    assert sketch().save(name, name="in.plot", **options).files == [name]
    assert Path(name).read_bytes() == Path("converted" + name).read_bytes()


def test_a_notebook_is_shown_the_ink_and_nothing_is_left_behind(folder, monkeypatch):
    (folder / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder / "scratch"))
    drawing = sketch()
    Path("shown.svg").write_text(drawing._repr_svg_())
    assert svg_strokes("shown.svg") == ink(drawing, hatch=True) != []
    drawing.polyline(LINE)
    assert LINE in ink(drawing)
    assert list((folder / "scratch").iterdir()) == []


@pytest.mark.parametrize("options", [{}, {"occlude": False}, {"hatch": False, "hatch_angle": 10}])
def test_a_notebook_shows_the_strokes_that_a_plotter_gets(options, recwarn):
    drawing = plotd.Drawing(page=(100, 40), **options)
    drawing.polyline([[(2, y), (98, y)] for y in range(5, 40, 6)])
    fills = [
        {"colour": "white"},
        {"colour": "white", "see_through": True},
        {"colour": "#aaaaff"},
        {"spacing": 2, "cross": True},
    ]
    for place, fill in enumerate(fills):
        with drawing.fill(**fill):
            drawing.circle(14 + 24 * place, 20, 10)
    with drawing.fill(colour="white"):
        drawing.circle(86, 20, 4)
    Path("shown.svg").write_text(drawing._repr_svg_())
    assert set(re.findall(r' fill="([^"]*)"', Path("shown.svg").read_text())) == {"none"}
    drawing.save("pen.hpgl")
    check_same_ink(svg_strokes("shown.svg"), hpgl_strokes("pen.hpgl", height=40))
    assert any("svg: 3 fills too pale" in str(each.message) for each in recwarn) == (
        "occlude" in options
    )


def test_a_warning_of_a_saved_job_points_at_the_callers_line():
    drawing = plotd.Drawing()
    with drawing.fill(pattern="dots"):
        drawing.rect(10, 10, 5, 5)
    with pytest.warns(plotd.PlotdWarning, match="one tone") as caught:
        drawing.save("dots.svg")
    assert caught[0].filename == __file__


def test_an_array_may_be_changed_after_it_is_drawn():
    drawing, points = plotd.Drawing(), np.array(LINE, float)
    drawing.polyline(points)
    points += 50
    assert ink(drawing) == [LINE]


def test_frames_are_saved_as_numbered_pictures():
    drawing = plotd.Drawing(page="20x20")
    for radius in (3, 6):
        drawing.circle(10, 10, radius)
        drawing.frame(0.1)
    first, second = drawing.save("turn.png").files
    assert (first, second) == ("turn-00001.png", "turn-00002.png")
    assert Path(first).read_bytes() != Path(second).read_bytes()


def test_wrong_options_and_paths_are_named():
    Path("card.svg").write_text(CARD)
    Path("broken.svg").write_text("<svg")
    for call, message in [
        (lambda: plotd.Drawing(page="a9"), "^page: .*a9"),
        (lambda: plotd.Drawing(optimze=True), "^optimze"),
        (lambda: plotd.Drawing(hatch_spacing=-1), "^hatch_spacing"),
        (lambda: plotd.Drawing(margin=None), "^margin"),
        (lambda: sketch().save("a.doc"), r"^path: .*\.svg"),
        (lambda: sketch().save("nowhere/a.svg"), "^path: .*nowhere"),
        (lambda: sketch().save("a.svg", dpi=300), "dpi"),
        (lambda: sketch().save("a.png", dpi=0), "dpi"),
        (lambda: sketch().add_file("none.svg"), "^path: .*none.svg"),
        (lambda: sketch().add_file("card.svg", fill="paint"), "^fill"),
        (lambda: sketch().add_file("card.svg", margin=5), "^margin"),
        (lambda: plotd.Drawing.from_file("card.svg", layers="1"), "^layers"),
        (lambda: sketch().add_file("broken.svg"), "broken.svg:1"),
        (lambda: sketch().plot("axidraw"), "no daemon answers"),
    ]:
        with pytest.raises(plotd.PlotdError, match=message):
            call()
    assert not list(Path().glob("a.*"))


def test_a_drawing_with_nothing_to_draw_is_an_error_but_can_be_looked_at():
    drawing = plotd.Drawing()
    with pytest.raises(plotd.DaemonError, match="empty"):
        drawing.save("a.svg")
    drawing.circle(-50, -50, 5)
    with pytest.raises(plotd.DaemonError, match="out of view"):
        drawing.save("a.svg")
    assert not Path("a.svg").exists() and drawing._repr_svg_().startswith("<svg")


def test_an_option_that_has_no_effect_is_warned_of():
    drawing = plotd.Drawing()
    Path("options.plot").write_text("open page=50x50 mirror=on\ncircle 9 9 5\n")
    with pytest.warns(plotd.PlotdWarning) as caught:
        drawing.add_file("options.plot", dpi=72)
    assert ["dpi" in str(caught[0].message), "mirror=on" in str(caught[1].message)] == [True, True]
    assert caught[0].filename == __file__


def test_without_the_programs_it_says_what_to_do_and_still_plots(daemon, folder, monkeypatch):
    monkeypatch.setenv("PATH", str(folder))
    drawing = plotd.Drawing(page="123x45")
    drawing.polyline(LINE)
    with pytest.raises(plotd.ProgramMissing, match="not on the PATH.*Install"):
        drawing.save("a.svg")
    assert svg_strokes(drawing.plot("svg", address=daemon.socket).files[0]) == [LINE]


@pytest.mark.parametrize("ending", [".svg", ".hpgl", ".gcode", ".plot", ".obj"])
def test_a_file_is_taken_in_as_plotctl_reads_it(ending, recwarn):
    if ending == ".obj":
        Path("in.obj").write_text(TETRAHEDRON)
    else:
        run("plotctl", "convert", ROOT / "clients/examples/house.plot", "in" + ending)
    run("plotctl", "convert", "in" + ending, "converted.svg", "--margin", "7")
    drawing = plotd.Drawing.from_file("in" + ending, margin=7)
    assert ink(drawing) == svg_strokes("converted.svg") != []
    guesses = [str(each.message) for each in recwarn if each.category is plotd.PlotdWarning]
    assert ["pen-down" in guess for guess in guesses] == [True] * (ending == ".gcode")


def test_an_added_file_is_placed_cut_to_its_page_and_keeps_off_used_pens():
    Path("card.svg").write_text(CARD)
    drawing = plotd.Drawing()
    drawing.polyline(LINE)
    with drawing.saved():
        drawing.translate(100, 100)
        drawing.add_file("card.svg")
    drawing.polyline([(1, 200), (9, 200)])
    report = drawing.save("both.svg")
    assert ink_by_colour("both.svg") == {
        "#000000": [LINE, [(1, 200), (9, 200)]],
        "#ff0000": [[(105, 105), (150, 105)]],
        "#0000ff": [[(105, 109), (120, 109)]],
    }
    assert [pen.number for pen in report.pens] == [1, 3, 2]


def test_a_file_that_ends_in_a_layer_that_is_left_out_hides_nothing_after_it():
    groups = f'<g id="a">{path(bar(50))}</g><g id="b">{path(bar(60))}</g>'
    drawing = plotd.Drawing()
    drawing.add_file(svg_file(groups), layer="a")
    drawing.polyline(LINE)
    assert ink(drawing) == [bar(50), LINE]


def test_a_hidden_pen_is_still_hidden_after_a_file():
    drawing = plotd.Drawing()
    drawing.pen(1, hidden=True)
    drawing.add_file(svg_file(path(bar(50))))
    drawing.polyline(LINE)
    assert ink(drawing) == [bar(50)]


def test_an_added_model_leaves_the_view_and_the_meshes_as_they_were():
    Path("model.obj").write_text(TETRAHEDRON)
    drawing = plotd.Drawing()
    drawing.mesh(1, [(10, 10, 0), (40, 20, 0)], [(0, 1)])
    drawing.viewport(100, 100, 70, 99)
    drawing.add_file("model.obj")
    drawing.viewport()
    drawing.instance(1)
    *model, last = ink(drawing)
    left, top, right, bottom = bounds(model)
    assert sorted(last) == LINE and 100 <= left < right <= 170 and 100 <= top < bottom <= 199


def test_a_files_mesh_0_does_not_replace_one_of_the_drawings():
    Path("in.plot").write_text("mesh 0\npoints 0 50 10 0 50 30 0\nface 0 0 1\ninstance 0\n")
    drawing = plotd.Drawing()
    drawing.mesh(1, [(10, 10, 0), (40, 20, 0)], [(0, 1)])
    drawing.add_file("in.plot")
    drawing.instance(1)
    assert list(map(sorted, ink(drawing))) == [bar(50), LINE]


def test_a_reset_in_a_file_keeps_the_files_placement():
    Path("in.plot").write_text("translate 7 7\nreset\nmove 1 1\ndraw 5 1\n")
    drawing = plotd.Drawing()
    drawing.scale(9)
    drawing.reset_transform()
    drawing.translate(100, 50)
    with drawing.saved():
        drawing.rotate(30)
    with drawing.saved():
        drawing.scale(2)
        drawing.add_file("in.plot")
    drawing.add_file("in.plot")
    assert ink(drawing) == [[(102, 52), (110, 52)], [(101, 51), (105, 51)]]


def test_a_file_cannot_pop_the_drawings_transform():
    Path("in.plot").write_text("pop\npop\nmove 1 1\ndraw 5 1\n")
    drawing = plotd.Drawing()
    with drawing.saved(), pytest.raises(plotd.ArgumentError, match="has no push"):
        drawing.add_file("in.plot")
    drawing.polyline(LINE)
    assert ink(drawing) == [LINE]


def test_it_plots_on_a_machine_with_a_progress_bar(plotter, capsys):
    p = plotter("ebb")
    drawing = plotd.Drawing(page=p.kind.page)
    drawing.polyline(meanders(2, rows=2))
    assert drawing.plot("p", progress=True, address=p.daemon.socket).state == "done"
    p.check(meanders(2, rows=2))
    assert capsys.readouterr().err.split("\r")[-1].rstrip() == f"[{'#' * 30}] 100%  done"


def test_waiting_tells_of_a_change_of_pen_and_sees_it_through(plotter):
    p = plotter("grbl")
    drawing = plotd.Drawing(page=p.kind.page)
    for pen in (1, 2):
        drawing.pen(pen)
        drawing.polyline([(10, 10 * pen), (40, 10 * pen)])

    class Operator(io.StringIO):
        def write(self, text):
            if "plotctl resume 1" in text:
                p.daemon.ctl("resume", 1)

    with redirect_stderr(Operator()):
        assert drawing.plot("p", wait=True, address=p.daemon.socket).state == "done"
    p.check([[(10, 10), (40, 10)], [(10, 20), (40, 20)]])


def test_a_drawing_beyond_the_machines_reach_is_held(plotter):
    p = plotter("ebb")
    drawing = plotd.Drawing(page="a1")
    drawing.rect(10, 10, 500, 700)
    with pytest.warns(plotd.PlotdWarning) as caught:
        report = drawing.plot("p", wait=True, address=p.daemon.socket)
    assert report.state == "held" and "is held" in str(caught[-1].message) and p.track() == []
