"""plotctl and the examples, as a user runs them."""

import json
import os
import subprocess

import pytest

from harness import BIN, ROOT, run
from readback import gcode_strokes, hpgl_strokes, length, svg_strokes

HOUSE = ROOT / "clients/examples/house.plot"
LINE_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="4cm" height="3cm" viewBox="0 0 4 3">'
    '<path d="M1 1h2" stroke="red" stroke-width=".1"/></svg>'
)
LINE = [[(10, 10), (30, 10)]]


def test_convert_needs_no_daemon_and_leaves_only_its_output(folder, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(folder))
    (folder / "in.SVG").write_text(LINE_SVG)
    for out in ["a.plot", "a.hpgl", "a.gcode"]:
        run("plotctl", "convert", "in.SVG", out)
    run("plotctl", "convert", "a.plot", "a.svg")
    assert (
        svg_strokes("a.svg") == hpgl_strokes("a.hpgl", 30) == gcode_strokes("a.gcode", 30) == LINE
    )
    assert sorted(os.listdir()) == ["a.gcode", "a.hpgl", "a.plot", "a.svg", "in.SVG"]


def test_set_reaches_the_job_or_the_driver(folder):
    run(
        "plotctl",
        "convert",
        HOUSE,
        "a.gcode",
        "--set",
        "pen=servo",
        "--set",
        "speed=10",
        "--page",
        "a5",
    )
    assert "M3 S30\nG4 P0.15\nG1 X20 Y160 F600\n" in (folder / "a.gcode").read_text()


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["convert", HOUSE, "a.pdf"], "must end in one of"),
        (["convert", HOUSE, "a.svg", "--page", "big"], "'big' is not a size"),
        (["convert", HOUSE, "a.hpgl", "--set", "model=hp1"], "unknown model 'hp1'"),
        (["plot", HOUSE, "--set", "model=dxy"], "option 'model': unknown"),
        (["plot"], "FILE is required"),
    ],
)
def test_wrong_usage_is_status_2(arguments, cause):
    assert cause in run("plotctl", *arguments, status=2).stderr


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.plot", "move 1 1\ndraw 2 2\ndraw 3\n", "a.plot:3: draw takes X Y"),
        ("a.plot", "move 1 1\n\npop\n", "a.plot:3: pop has no push"),
        ("a.plot", "move 1 1\nend\ndraw 2 2\n", "a.plot:3: a .plot file holds one job"),
        ("a.svg", LINE_SVG[:-9], "a.svg:1: "),
    ],
)
def test_a_bad_file_is_named_with_its_line_and_spares_the_output(folder, name, text, message):
    (folder / name).write_text(text)
    (folder / "out.hpgl").write_text("mine")
    assert message in run("plotctl", "convert", name, "out.hpgl", status=1).stderr
    assert (folder / "out.hpgl").read_text() == "mine"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plot_file_may_come_from_windows(folder, encoding):
    (folder / "a.plot").write_bytes(
        "OPEN hp page=40x30\r\nMOVE 10,10\r\nDRAW 30,10".encode(encoding)
    )
    run("plotctl", "convert", "a.plot", "a.svg")
    assert svg_strokes("a.svg") == LINE


@pytest.mark.parametrize("text", [LINE_SVG, "move 10 10\ndraw 30 10\n"])
def test_standard_input_may_be_either_format(daemon, text):
    assert svg_strokes(daemon.ctl("plot", "-", input=text).stdout.splitlines()[-1]) == LINE


def test_a_pipe_is_drawn_before_it_ends(daemon):
    command = [BIN / "plotctl", "--socket", daemon.socket, "plot", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as plotctl:
        plotctl.stdin.write(b"move 1 1\ndraw 2 2\npop\n")
        plotctl.stdin.flush()
        daemon.await_log("job 1 failed: line 3")
    assert plotctl.returncode == 1


def test_a_pipe_with_a_line_that_cannot_be_read_is_cancelled_and_not_done(daemon):
    script = "move 1 1\ndraw 2 2\ndraw 3\ndraw 4 4\n"
    assert "stdin:3: draw takes X Y" in daemon.ctl("plot", "-", input=script, status=1).stderr
    assert "state=cancelled" in daemon.talk("watch 1\n")[-1]


def test_without_a_daemon_it_says_how_to_start_one():
    assert "Start one with `plotd &`" in run("plotctl", "devices", status=1).stderr


def test_devices_come_as_json(daemon):
    devices = json.loads(daemon.ctl("devices", "--json").stdout)["devices"]
    assert [device["name"] for device in devices if device["default"]] == ["svg"]
    assert {"null", "hpgl"} < {device["name"] for device in devices}


def test_the_examples_draw(daemon, monkeypatch):
    monkeypatch.setenv("PLOTD_SOCKET", str(daemon.socket))
    assert svg_strokes(run("example-first-picture").stdout.strip()) == [[(20, 20), (190, 277)]]
    assert [len(s) for s in svg_strokes(run("example-harmonograph").stdout.strip())] == [60000]
    scene = svg_strokes(run("example-colonnade").stdout.strip())
    xs, ys = zip(*(point for stroke in scene for point in stroke))
    assert (min(xs), max(xs), min(ys), max(ys)) == (0, 297, 0, 210)
    assert length(scene) > 10000


def test_landscape_turns_the_devices_page_and_that_of_a_reprint(start):
    daemon = start("--device", "tall=gcode:out?size=90x120")

    def page(*arguments, **options):
        return json.loads(daemon.ctl(*arguments, "--json", **options).stdout)["page"]

    assert page("plot", "-", "--page=a5", input="move 1 1\ndraw 2 2\n") == "148x210"
    assert page("reprint", 1, "--landscape") == "210x148"
    assert page("plot", "-", "-d", "tall", "--landscape", input="move 1 1\n") == "120x90"


def test_switches_count_by_their_value_wherever_they_are_given(plotter, folder):
    daemon = plotter("grbl").daemon
    (folder / "a.plot").write_text("open p hold=on\nmove 1 1\ndraw 2 2\n")
    assert "job 1 held" in daemon.ctl("plot", "a.plot", "--set=dry-run=off").stdout


def test_options_that_would_do_nothing_are_named():
    assert "--layer is for SVG" in run("plotctl", "convert", HOUSE, "a.svg", "--layer=x").stderr
    said = run("plotctl", "convert", HOUSE, "a.svg", "--cull", "--sheet=1").stderr
    assert "--cull is for OBJ and STL files" in said and "--sheet" not in said
    assert "optimize" in run("plotctl", "convert", HOUSE, "a.svg", "--set=sort=on", status=2).stderr


@pytest.mark.parametrize(
    "file, flag",
    [("a.obj", flag) for flag in ("eye=1", "fov=200", "ortho=maybe", "style=x", "sheet=1.5")]
    + [("a.gcode", flag) for flag in ("pen-down=low", "z-down=x", "fill=x", "turns=0")],
)
def test_a_bad_value_for_reading_names_its_option(folder, file, flag):
    (folder / file).write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    said = run("plotctl", "convert", file, "a.svg", f"--{flag}", status=2).stderr
    assert said.startswith(f"plotctl: option '{flag.split('=')[0]}': ")


def test_an_interrupted_conversion_leaves_nothing(folder, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(folder))
    with subprocess.Popen([BIN / "plotctl", "convert", "-", "a.svg"], stdin=subprocess.PIPE) as ctl:
        ctl.stdin.write(b"move 1 1\ndraw 2 2\n" * 100_000)  # far more than a pipe holds
        ctl.stdin.flush()
        assert os.listdir(folder)
        ctl.terminate()
        assert ctl.wait() == -15 and not os.listdir(folder)


def test_an_option_of_a_port_does_not_turn_a_conversion_into_a_plot():
    run("plotctl", "convert", HOUSE, "a.hpgl", "--set=baud=9600")
    assert length(hpgl_strokes("a.hpgl")) == pytest.approx(288.3, abs=0.3)
