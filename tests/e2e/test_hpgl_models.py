"""HP-GL machines that differ from the 7475A, and the faults that real ones show."""

import os
import select

import pytest

from harness import PATIENCE, fields
from plotters import inked, meanders
from readback import hpgl_strokes, length


def lay(p, left, top, page=None):
    """Says where on the page the plotter's lower left limit is."""
    p.kind = p.kind._replace(to_page=lambda x, y: (x + left, top - y), page=page or p.kind.page)


def draws_right(p):
    drawing = meanders(2, rows=2)
    p.plot(drawing)
    return p.check(drawing) == 0


@pytest.mark.parametrize("model", ["", "&model=dxy"])
def test_a_named_paper_is_kept_on_a_larger_bed(plotter, model):
    p = plotter("hpgl", model, uri="hpgl:{}?paper=a4", model="DXY-1300")
    lay(p, 0, 210)
    assert draws_right(p)


@pytest.mark.parametrize("options", ["model=hp7470a", "flow=poll", "flow=xonxoff"])
def test_a_7470a_is_not_asked_what_it_cannot_answer(plotter, options):
    p = plotter("hpgl", uri="hpgl:{}?" + options, model="7470A")
    lay(p, 15, 200)
    assert draws_right(p)


def test_any_plotter_that_ignores_oh_is_asked_for_its_window(plotter):
    p = plotter("hpgl", uri="hpgl:{}?paper=a4", model="DXY-880")
    lay(p, 0, 210)
    p.ctl("pen", "up")
    with p.station.lock:
        assert "unknown instruction) in 'OH'" in p.machine.violations.pop()
    assert draws_right(p)


def test_axes_that_another_program_left_turned_do_not_count(plotter):
    assert draws_right(plotter("hpgl", left_turned=True))


CENTRED = """identity = "7580B"
pens = 8
[paper]
a1 = { minima = [-16000, -11000], limits = [16000, 11000], origin = [20, 22] }
"""


def test_a_profile_may_put_zero_in_the_middle_of_the_sheet(plotter, folder):
    (folder / "large.toml").write_text(CENTRED)
    p = plotter("hpgl", uri="hpgl:{}?model=large.toml", model="7580B", paper="a1")
    lay(p, 20, 594 - 22, "841x594")
    drawing = [[(30, 30), (800, 30), (800, 560)]]
    p.plot(drawing)
    assert p.check(drawing) == 0


def test_a_file_for_such_a_profile_has_negative_numbers(start, folder):
    (folder / "large.toml").write_text(CENTRED)
    daemon = start("--device", "f=hpgl:out?model=large.toml")
    report = fields(daemon.talk("open f page=841x594\nmove 20 572\ndraw 420 297\nend\n")[-1])
    assert "PU-16000,-11000;\nPD0,0;" in (folder / report["files"][0]).read_text()


def test_the_end_of_the_buffer_is_left_free(plotter):
    p = plotter("hpgl", "&speed=20", false_room=128)
    drawing = meanders(1)
    p.plot(drawing)
    assert p.check(drawing) == 0


def slow_7440a(plotter):
    p = plotter("hpgl", uri="hpgl:{}?model=hp7440a", model="7440A", reply_seconds=0.26)
    lay(p, 15, 200)
    return p


def test_a_plotter_that_replies_slowly_is_asked_less(plotter):
    p = slow_7440a(plotter)
    drawing = meanders(1)
    p.plot(drawing)
    assert p.check(drawing) == 0
    assert p.look("plot_seconds") < 35  # 14 with prompt replies, and 45 if each buffer is proven


@pytest.mark.parametrize("fault", ["reset", "inject_error"])
@pytest.mark.parametrize("ink", [30, 170, 400])
def test_a_plotter_that_is_asked_less_loses_nothing_in_a_fault(plotter, fault, ink):
    p = slow_7440a(plotter)
    drawing = meanders(1)
    job = p.send_until(inked(ink), drawing)
    getattr(p.station, fault)()
    p.station.start_clock()
    p.await_state(job, "held")
    p.station.settle()
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    assert p.check(drawing) <= 512 // len("PD1234,5678;")


@pytest.mark.parametrize("flow", ["poll", "xonxoff"])
def test_a_job_is_held_if_the_pen_is_not_where_it_was_sent(plotter, flow):
    p = plotter("hpgl", "&flow=" + flow)
    p.station.when(inked(20), p.machine.drop_moves)
    reason = p.await_state(p.send(meanders(1, rows=2)), "held")["reason"]
    assert "where it was sent" in reason and "--from-start" in reason


def test_a_pen_that_stands_beside_a_small_medium_is_no_fault(plotter):
    p = plotter("hpgl", uri="hpgl:{}?size=100x100")
    with p.station.lock:
        p.machine.send(b"PA9000,7000;")
        p.machine.run()
    p.ctl("pen", "up")
    p.plot([[(50, 50), (60, 50)]])
    assert length(p.track()) == pytest.approx(10, abs=0.1)


def test_a_plotter_that_stays_in_view_is_not_called_silent(plotter):
    p = plotter("hpgl", "&flow=xonxoff")
    drawing = meanders(1, rows=2)
    p.station.when(inked(20), p.machine.press_view)
    job = p.send(drawing)
    assert "VIEW" in p.await_state(job, "held")["reason"]
    with p.station.lock:
        p.machine.release_view()
    assert p.ctl("resume", job, "--wait")["state"] == "done"
    p.check(drawing)


@pytest.mark.parametrize("model", ["cutter", "dxy"])
def test_a_printer_port_is_only_written_to(start, folder, model):
    """A named pipe is no terminal either."""
    (folder / "usb").mkdir()
    os.mkfifo(folder / "usb/lp0")
    os.symlink("usb/lp0", folder / "cutter")
    port = os.open(folder / "usb/lp0", os.O_RDWR | os.O_NONBLOCK)
    daemon = start("--device", f"p=hpgl:{folder}/cutter?model={model}&paper=a4")
    job = daemon.ctl("plot", "-", "-d", "p", "--wait", input="move 10 10\ndraw 20 10\n")
    assert job.returncode == 0 and select.select([port], [], [], PATIENCE)[0]
    (folder / "cut.hpgl").write_bytes(sent := os.read(port, 4096))
    os.close(port)
    assert sent.startswith(b"IN;") and b"O" not in sent
    assert length(hpgl_strokes(folder / "cut.hpgl")) == pytest.approx(10, abs=0.1)
