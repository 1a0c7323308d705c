"""Each guide is followed to the letter, and the ink is checked. tests/systems follows the Pi's."""

import os
import shutil
from xml.etree import ElementTree

import pytest
from PIL import Image

from displays import Tap
from emulators import Ebb, Grbl, Hpgl
from guides import Reader
from harness import BIN, ROOT, run
from plotters import check_same_ink, inked
from readback import SVG, hpgl_strokes, length, pairs, svg_strokes
from swept_ink import Plot, judged, rendered, traced

FLOWER_MM = 1221
TEST_FIGURE_MM = 102


@pytest.fixture(autouse=True)
def checkout(folder, monkeypatch):
    """The reader has built plotd in ~/plotd, and stands in a folder with the examples."""
    (folder / "plotd").mkdir()
    for name in ("clients", "docs", "tests"):
        (folder / "plotd" / name).symlink_to(ROOT / name)
    (folder / "plotd" / "build").symlink_to(BIN.parent)
    shutil.copytree(ROOT / "docs" / "examples", folder, dirs_exist_ok=True)
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    monkeypatch.setenv("PLOTD_SOCKET", str(folder / "socket"))
    return folder / "plotd"


@pytest.fixture
def guide(folder):
    ports = dict.fromkeys(("/dev/ttyACM0", "/dev/ttyUSB0"), folder / "port")
    return lambda name: Reader(f"docs/guides/{name}.md", folder, ports)


def drawing(name, *options):
    run("plotctl", "convert", ROOT / "docs" / "examples" / name, "wanted.svg", *options)
    return svg_strokes("wanted.svg")


def moved(strokes, right=0, down=0, flipped_in=None):
    def place(x, y):
        return x + right, (y if flipped_in is None else flipped_in - y) + down

    return [[place(*point) for point in stroke] for stroke in strokes]


def ink_of(station, reader, heading, acts=None):
    """Follows a section on a fresh sheet. Gives the strokes, and the pen of each."""
    machine = station.machine
    before = machine.stroke_count
    reader.follow(heading, acts)
    station.settle()
    return machine.track[before:], machine.track_pens[before:]


def by_hand(station, act, *arguments):
    def do():
        station.settle()
        with station.lock:
            act(*arguments)

    return do


def set_up(station, reader, acts=None):
    strokes, _ = ink_of(station, reader, "Set it up", acts)
    station.machine.violations.clear()  # each firmware objects to the questions for the others
    return length(strokes)


def test_every_guide_is_followed_by_a_test():
    tests = "".join(path.read_text() for path in (ROOT / "tests").glob("*/test_*.py"))
    pages = (ROOT / "docs" / "guides").glob("*.md")
    assert [p for p in pages if f'guide("{p.stem}")' not in tests and p.name not in tests] == []


def test_getting_started(folder, checkout, monkeypatch):
    monkeypatch.setenv("PATH", os.environ["PATH"].removeprefix(f"{BIN}:"))
    monkeypatch.delenv("PLOTD_SOCKET")
    with Reader("docs/guides/start.md", checkout, {"/tmp/": f"{folder}/"}) as reader:
        for heading in ("Start the daemon", "Practise without a plotter", "Open the console"):
            reader.follow(heading)
    run("rsvg-convert", "plots/paper.svg", "-o", "paper.png")
    paper = ElementTree.parse("plots/paper.svg")
    drawn = [pairs(line.get("points")) for line in paper.iter(SVG + "polyline")]
    check_same_ink(drawn, moved(drawing("flower.svg"), down=200 - 105))


def test_a_first_plot_on_an_axidraw(desk, guide):
    _, station = desk(Ebb(), is_found_by_scan=True)
    flower = drawing("flower.svg")
    with guide("axidraw") as reader:
        assert set_up(station, reader) == pytest.approx(TEST_FIGURE_MM, abs=0.1)
        check_same_ink(ink_of(station, reader, "Plot")[0], flower)
        check_same_ink(ink_of(station, reader, "Lay the paper elsewhere")[0], moved(flower, 40, 25))
        heights = [y for stroke in ink_of(station, reader, "Fill a sheet")[0] for _, y in stroke]
    assert (min(heights), max(heights)) == pytest.approx((15, 195), abs=0.06)
    assert station.machine.violations == []


def test_a_first_plot_on_grbl(desk, guide):
    _, station = desk(machine := Grbl(), is_found_by_scan=True)
    pushes = {
        "to the middle": by_hand(station, machine.push_to, 150, 100),
        "into the bottom-left": by_hand(station, machine.push_to, 0, 0),
    }
    with guide("grbl") as reader:
        assert set_up(station, reader, pushes) == pytest.approx(TEST_FIGURE_MM, abs=0.1)
        strokes, _ = ink_of(station, reader, "Plot")
        reader.follow("Adjust the pen")
    check_same_ink(strokes, moved(drawing("flower.svg"), flipped_in=105))
    assert b"Z-0.4" in machine.received and not machine.pen_is_down and machine.violations == []


def test_a_first_plot_on_an_hp(desk, guide):
    _, station = desk(Hpgl(), is_found_by_scan=True)
    with guide("hp") as reader:
        assert set_up(station, reader) == pytest.approx(TEST_FIGURE_MM, abs=1)
        strokes, pens = ink_of(station, reader, "Plot")
        reader.follow("Make a file for another computer")
    wanted = drawing("harbour.svg", "--page", "a4-landscape", "--margin", "20")
    check_same_ink(moved(strokes, 10, flipped_in=206), wanted)
    assert pens == [1] * 14 + [2] * 3 + [3] * 9 and station.machine.violations == []
    run("hp2xx", "-q", "-m", "png", "-f", "harbour.png", "harbour.hpgl")
    assert len(Image.open("harbour.png").getcolors()) > 1


def test_several_pens(desk, guide, folder):
    daemon, station = desk(machine := Ebb())
    daemon.ctl("add", "plotter", f"ebb:{folder}/port", "--default")
    changes = {f"pen {n} (": by_hand(station, machine.put_in_pen, n) for n in (1, 2, 3)}
    with guide("pens") as reader:
        reader.follow("See which pens a drawing needs")
        strokes, pens = ink_of(station, reader, "Plot them one after another", changes)
        check_same_ink(strokes, drawing("harbour.svg"))
        assert pens == [1] * 14 + [2] * 3 + [3] * 9
        assert ink_of(station, reader, "Treat one pen differently") == ([], [])
        strokes, pens = ink_of(
            station, reader, "Draw one layer today, and the others tomorrow", changes
        )
    check_same_ink(strokes, drawing("harbour.svg", "--page", "a4-landscape", "--margin", "20")[14:])
    assert pens == [2] * 3 + [3] * 9


def test_when_a_plot_goes_wrong(desk, guide, folder):
    daemon, station = desk(machine := Ebb())
    daemon.ctl("add", "plotter", f"ebb:{folder}/port", "--default")
    flower = drawing("flower.svg")
    with guide("trouble") as reader:
        station.when(inked(500), station.stop_clock)
        reader.follow("The pen runs dry")
        station.wait_until(inked(500))
        station.interrupt(reader.follow, "Go back to where the ink stopped")
        assert machine.ink_mm == pytest.approx(FLOWER_MM + 200, abs=5)

        before, ink = machine.stroke_count, machine.ink_mm
        station.when(inked(ink + 500), station.unplug)
        reader.follow("The cable comes out, or the power fails")
        station.reset()
        station.plug_in()
        reader.follow("Carry on from there")
        reader.follow("Release the motors")
        by_hand(station, machine.put_at_origin)()
        reader.follow("Push the carriage home")
    check_same_ink(machine.track[before:], flower)
    assert machine.ink_mm - ink < FLOWER_MM + 10


def test_cutting_vinyl(desk, guide):
    _, station = desk(Hpgl(answers=False, xonxoff=True), is_found_by_scan=True)
    with guide("vinyl") as reader:
        set_up(station, reader)
        for heading, left in (("Cut a sticker", 55), ("Cut a design for a shirt", 120)):
            used = max(x for stroke in station.machine.track for x, _ in stroke)
            (turn, star, frame), _ = ink_of(station, reader, heading)
            xs, ys = zip(*frame)
            holder = (left + 7.75, left + 52.25, 180 - 52.25, 180 - 7.75)
            assert (min(xs), max(xs), min(ys), max(ys)) == pytest.approx(holder, abs=0.26)
            assert length([turn]) < 6 and length([star]) > 120
            assert min(x for x, _ in turn + frame) > used, "it cuts into the last piece"
    assert station.machine.violations == []


def test_a_logo_on_paper_and_in_vinyl(desk, guide, folder):
    daemon, station = desk(Ebb())
    daemon.ctl("add", "plotter", f"ebb:{folder}/port")
    daemon.ctl("add", "cutter", f"hpgl:{folder}/cuts?model=cutter")
    with guide("logo") as reader:
        reader.follow("Look before you plot")
        ink_of(station, reader, "Measure your pen")
        strokes, _ = ink_of(station, reader, "Draw it")
        reader.follow("Cut it")
    seen = 1 - rendered("logo.svg", (70, 70), 20)[..., 0]
    verdict = judged(Plot((70, 70), [("black", 0.5, strokes)]), seen)
    assert verdict.spill < 0.1 and verdict.bare < 0.5, "in the motors' own steps"
    (cuts,) = (folder / "cuts").iterdir()
    assert length(hpgl_strokes(cuts)) == pytest.approx(traced(seen, (70, 70)).length, rel=0.01)


def test_a_first_picture_on_a_scope(start, guide, folder):
    (folder / ".asoundrc").write_text(
        'pcm.!default { type file slave.pcm null file "card" format raw }'
    )
    tap = Tap(folder / "card", 2)
    daemon = start()
    with guide("scope") as reader, tap.draining():
        for heading in list(reader.unread):
            reader.follow(heading)
    x, y = tap.read(48000)[-800:].T
    with tap.draining():
        assert daemon.stop() == 0
    assert max(abs(x + 1j * y)) == pytest.approx(0.9 * 42 / 74, abs=0.01), "the flower's petals"
    assert run("soxi", "-c", "ring.wav").stdout == "2\n"
    assert Image.open("ring.png").getextrema()[1][1] > 200, "a bright green trace"


def test_shading_and_models(guide):
    with guide("shading") as reader:
        reader.follow("Hatch filled shapes")
        reader.follow("Draw a model")
    names = ("hidden", "outlines", "hatched", "solid", "edges", "shaded")
    hidden, outlines, hatched, solid, edges, shaded = (
        length(svg_strokes(f"{name}.svg")) for name in names
    )
    assert outlines - 20 < hidden < outlines - 10 and hatched > 5 * outlines
    assert solid == pytest.approx(edges / 2, rel=0.1) and shaded > edges


def test_drawing_from_a_program(start, guide, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "clients" / "python"))
    daemon = start()
    with guide("program") as reader:
        for heading in ("From any language", "From Python", "Let the pen follow your program"):
            reader.follow(heading)
    fan, rose, squares = map(svg_strokes, sorted((daemon.state / "svg").iterdir()))
    assert fan == [[(105, 20), (x, 270)] for x in range(20, 200, 10)]
    assert rose == svg_strokes("rose.svg") and len(rose[0]) == 4000
    assert length(squares) == pytest.approx(sum(range(2, 120, 2)), abs=0.1)
