"""A job's one budget of work and memory: what it refuses, what it admits, and how it is raised."""

import gzip
import json
import math
import signal
import socket
import subprocess
from pathlib import Path

import pytest

import huge_work
from console_page import Console
from harness import BIN, fields, run
from huge_work import DISC, LINE, pyramid, star, svg
from limits import WAIT_SECONDS, cap, limited
from plotters import inked
from readback import svg_strokes

REFUSAL = "passes the limit work = "


def convert(file, *options, status=0, to="out.plot"):
    """In 1 GiB. Gives the report, or the complaint."""
    name, content = file
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    command = ("plotctl", "convert", name, to, "--json", *options)
    result = run(*command, status=status, preexec_fn=cap, timeout=WAIT_SECONDS)
    return json.loads(result.stdout) if status == 0 else result.stdout + result.stderr


@pytest.mark.parametrize(
    "body",
    [
        star(3001),
        f"<mask id='m'>{star(3001, 'fill=%r' % 'white')}</mask>"
        "<rect x='5' y='5' width='190' height='190' mask='url(#m)'/>",
        f"<clipPath id='c'>{star(3001)}</clipPath>"
        "<rect x='5' y='5' width='190' height='190' clip-path='url(#c)'/>",
    ],
    ids=["fill", "mask", "clip path"],
)
def test_every_edge_of_a_large_even_odd_star_is_drawn_once(folder, body):
    corners = huge_work.star_corners(3001)
    length = sum(map(math.dist, corners, corners[1:] + corners[:1]))
    assert convert(svg(body))["drawn_mm"] == pytest.approx(length, rel=1e-6)


def test_a_thousand_texts_follow_one_long_path(folder):
    one = convert(huge_work.texts_on_a_path(1, 1000))["drawn_mm"]
    assert one > 2
    assert convert(huge_work.texts_on_a_path(1000, 1000))["drawn_mm"] == pytest.approx(1000 * one)


@pytest.mark.parametrize(
    "file",
    [
        huge_work.nested_masks(13),
        huge_work.nested_subroutines(),
        huge_work.polygon_buffer("EP"),
        huge_work.polygon_buffer("FP"),
        huge_work.array_of_circles(),
    ],
    ids=["masks", "subroutines", "edged polygons", "filled polygons", "array"],
)
def test_a_small_file_that_asks_for_huge_work_is_refused_by_the_limits_name(folder, file):
    assert REFUSAL + "800000000" in convert(file, status=1)
    assert not Path("out.plot").exists()


@pytest.mark.parametrize("trick", huge_work.OTHER_TRICKS)
def test_every_reader_and_stage_draws_on_the_one_budget(folder, trick):
    file, options = huge_work.OTHER_TRICKS[trick]
    assert REFUSAL + "9000000" in convert(file, "--work=9e6", *options, status=1, to="out.hpgl")


def test_a_raster_draws_on_it_too(folder):
    assert REFUSAL in convert(svg(pyramid(DISC, 3)), "--work=9e6", status=1, to="out.png")


def test_a_packed_file_earns_only_for_what_ordinary_files_unpack_to(folder):
    packed = gzip.compress(svg("<g/>" * 1_000_000)[1].encode())
    assert REFUSAL in convert(("in.svgz", packed), "--work=9e6", status=1)


def test_a_few_nested_masks_are_drawn(folder):
    assert convert(huge_work.nested_masks(3))["drawn_mm"] == pytest.approx(200)


def test_two_thousand_stacked_circles_are_hidden_well_within_the_budget(folder):
    report = convert(huge_work.stacked_circles(2000), "--occlude", "--work=1e8")
    assert report["drawn_mm"] < 2000 * 120 * math.pi / 10


def test_twenty_thousand_nested_squares_are_cut_inner_first_on_what_their_bytes_earn(folder):
    sides = [199 - i / 101 for i in range(20_000)]
    square = "M{0:.3f} {0:.3f}h{1:.3f}v{1:.3f}h-{1:.3f}z"
    squares = "".join(square.format(100 - s / 2, s) for s in sides)
    file = svg(f"<path fill='none' stroke='red' d='{squares}'/>")
    assert convert(file, "--work=1", "--set=overcut=0.1", to="out.hpgl")["strokes"] == 20_000


COPIES = svg(pyramid(DISC.replace("<circle", "<circle fill='none' stroke='red'"), 3))


def test_a_large_file_earns_what_a_small_one_with_the_same_drawing_does_not(folder):
    assert REFUSAL + "1000000" in convert(COPIES, "--work=1e6", status=1)
    written_out = svg(f"<g fill='none' stroke='red'>{DISC * 1000}</g>")
    assert convert(written_out, "--work=1")["strokes"] == 1000
    assert convert(COPIES, "--work=1e8")["strokes"] == 1000


def test_the_configuration_sets_the_limit_for_the_reader_and_the_daemon_alike(start):
    daemon = limited(start, "work = 1_000_000")
    Path("curves.svg").write_text(COPIES[1])
    Path("groups.svg").write_text(svg(pyramid("<g/>", 5) + DISC)[1])
    for file in ("curves.svg", "groups.svg"):
        assert REFUSAL + "1000000:" in daemon.ctl("plot", file, "-d", "null", status=1).stderr
        daemon.ctl("plot", file, "-d", "null", "--work=1e8")


def test_a_stream_earns_its_work_as_it_goes(start):
    lines = "open null\n" + "circle 50 50 40\n" * 5000 + "end\n"
    assert fields(limited(start, "work = 1").talk(lines)[-1])["strokes"] == "5000"


def test_each_frame_of_an_animation_has_the_whole_budget(folder):
    frame = "circle 45000 45000 30000\n"
    page = "open page=90000x90000\n"
    assert REFUSAL in convert(("in.plot", page + frame * 8), "--work=5e5", status=1)
    convert(("in.plot", page + (frame + "frame\n") * 8), "--work=5e5")


@pytest.mark.parametrize(
    "body",
    [pyramid(DISC, 4), DISC + f"<g stroke-dasharray='.001'>{LINE}</g>"],
    ids=["in the daemon", "in the reader"],
)
def test_a_refused_file_leaves_nothing_to_draw_on_a_machine(plotter, body):
    """Each is refused after a part of it has been sent."""
    p = plotter("hpgl")
    Path("in.svg").write_text(svg(body)[1])
    assert REFUSAL in p.daemon.ctl("plot", "in.svg", "-d", "p", "--work=9e6", status=1).stderr
    assert fields(p.daemon.talk("watch 1\n")[-1])["state"] in ("failed", "cancelled")
    assert p.track() == []


def test_a_job_that_was_accepted_is_drawn_again_under_any_lower_limit(plotter):
    p = plotter("ebb")
    job = p.send_until(inked(100), [[(20, 50), (270, 50)]], "speed=20 work-balance=0")
    p.interrupt(p.ctl, "pause", job)
    Path("c.toml").write_text("[limits]\nwork = 1")
    p.daemon.arguments.append("--config=c.toml")
    p.restart()
    (p.daemon.state / "spool/1.toolpath").unlink()
    p.resume(job)
    assert p.ctl("resume", job, "--from-start", "--wait")["state"] == "done"


def test_a_stream_that_a_crash_cut_short_earns_the_same_when_it_is_replayed(start):
    daemon = limited(start, "work = 1")
    with daemon.connect() as client:
        client.ask("open svg")
        assert client.ask("circle 50 50 40\n" * 500 + "sync").startswith("ok")
        daemon.stop(signal.SIGKILL)
    daemon.start()
    assert fields(daemon.talk("watch 1\n")[-1])["strokes"] == "500"


def test_the_console_reads_a_file_under_the_configured_limit(start):
    console = Console(limited(start, "work = 1_000_000"))
    draft = console.json("POST", "drafts?name=a.svg", svg(pyramid("<g/>", 5) + DISC)[1])["draft"]
    status, answer = console.ask("POST", f"drafts/{draft}/preview?device=svg")
    assert status == 422 and REFUSAL + "1000000:" in answer.decode()
    console.picture("POST", f"drafts/{draft}/preview?device=svg&work=1e8")


def test_a_listener_drops_all_of_a_refused_plot_and_takes_the_next(daemon):
    command = [BIN / "plotctl", "--socket", daemon.socket, "listen", "--once", "--port=0"]
    line = "SP1;PU0,0;PD400,800;PU;"
    with subprocess.Popen([*command, "--work=1e6"], stdout=subprocess.PIPE, text=True) as listener:
        port = int(listener.stdout.readline().split(":")[-1])
        for plot in (huge_work.polygon_buffer("EP")[1] + line * 999, "IN;" + line):
            with socket.create_connection(("127.0.0.1", port)) as sender:
                sender.sendall(plot.encode())
        file = listener.communicate(timeout=WAIT_SECONDS)[0].split()[-1]
    assert svg_strokes(file) == [[(0, 20), (10, 0)]]
