"""Changes of a device that would spoil a plot, or that a plot needs."""

import signal
import socket
import subprocess

import pytest

from emulators import Ebb, SimulatedStation
from harness import BIN, Connection, fields, poll_until, script_of
from plotters import inked, meanders
from twins import answer, outcome, twins

DRAWING = meanders(1, rows=2)
LINE = "move 10 10\ndraw 30 10\n"


@pytest.mark.parametrize(
    "kind, setting", [("grbl", "down=0.7cm"), ("grbl", "up=-1"), ("ebb", "down=70")]
)
def test_one_height_may_not_pass_the_other(plotter, kind, setting):
    p = plotter(kind)
    before = p.daemon.devices()["p"]["uri"]
    assert "give both together" in p.daemon.talk(f"set p {setting}\n")[0]
    assert p.daemon.devices()["p"]["uri"] == before


def test_both_heights_together_may_change_places_and_cannot_be_forgotten_singly(plotter):
    p = plotter("grbl")
    assert p.daemon.ctl("set", "p", "up=2", "down=4").stderr == ""
    p.daemon.ctl("set", "p", "down=3")
    for forgetting in ("down=", "up="):
        assert "give both together" in p.daemon.ctl("set", "p", forgetting, status=1).stderr
    p.daemon.ctl("set", "p", "--reset")


def test_a_device_is_not_added_with_one_height_past_the_other(start, folder):
    daemon = start()
    uri = f"gcode:{folder}/port?baud=115200&down=6"
    assert "give both together" in daemon.ctl("add", "p", uri, status=1).stderr
    daemon.ctl("add", "p", uri + "&up=5")


def test_an_added_machine_goes_on_under_another_port_name(desk, folder):
    daemon, station = desk(Ebb())
    daemon.ctl("add", "p", f"ebb:{folder}/port")
    station.when(inked(30), station.unplug)
    daemon.talk(f"open p\n{script_of(DRAWING)}end\n")
    assert outcome(daemon, 1)["state"] == "held"
    station.move_to(folder / "other")
    daemon.ctl("add", "p", f"ebb:{folder}/other")
    assert answer(daemon, 1)["state"] == "done"


def test_what_a_refusal_says_to_put_back_can_be_put_back(plotter):
    p = plotter("ebb")
    far = [[(x + 150, y) for x, y in stroke] for stroke in DRAWING]
    job = p.send_until(inked(30), far)
    p.restart(signal.SIGKILL, "ebb:{}?model=minikit")
    assert "Put that back" in answer(p.daemon, job)["reason"]
    assert "under way" in p.daemon.ctl("set", "p", "offset=5,5", status=1).stderr
    p.daemon.ctl("set", "p", "model=v3")
    assert answer(p.daemon, job)["state"] == "done"
    p.check(far)


def test_fitting_to_a_silent_machine_holds_up_nothing_else(folder, start):
    with twins(folder, start, "grbl") as (a, b), a.daemon.connect() as fitter:
        a.station.stop_clock()
        with a.station.waking_daemon():
            fitter.send("open a fit=on\n")
        a.daemon.ctl("set", "b", "feed=1000")
        a.daemon.ctl("set", "a", "feed=1000")
        b.plot(DRAWING)


def test_a_silent_machine_can_be_changed_while_a_job_waits_to_be_fitted_to_it(plotter):
    p = plotter("grbl", "&timeout=3600")
    p.station.go_silent()
    with p.daemon.connect() as fitter:
        with p.station.waking_daemon():
            fitter.send("open p fit=on\n")
        p.daemon.ctl("set", "p", "size=200x100")
        assert fields(fitter.line())["job"] == "1"


def test_a_cutter_asks_for_no_pen_when_the_colour_changes(plotter):
    p = plotter("hpgl", uri="hpgl:{}?model=cutter&size=200x100")
    for colour in ("#ff0000", "#0000ff"):
        job = p.send(f"pen 1 {colour}\n{LINE}", "ask-paper=off")
        assert outcome(p.daemon, job)["state"] == "done"


def stored_files(daemon):
    devices = daemon.state / "devices"
    names = [path.name for path in (daemon.state / "machines").iterdir()]
    return names + ["devices"] * (devices.exists() and "plotter" in devices.read_text())


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_setup_that_is_killed_leaves_nothing(desk, how):
    daemon, station = desk(Ebb())
    command = [BIN / "plotctl", "--socket", daemon.socket, "setup", "port"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as setup:
        setup.stdin.write(b"y\n\n\n\n\n25\n")
        setup.stdin.flush()
        poll_until(lambda: "down=25" in daemon.devices().get("plotter", {}).get("uri", ""))
        station.wait_until(lambda machine: machine.pen_is_down)
        setup.send_signal(how)
    poll_until(lambda: "plotter" not in daemon.devices() and not stored_files(daemon))
    station.wait_until(lambda machine: not machine.pen_is_down)


def answer_until(client, request, words):
    """Sends a request of set-up, and then the usual answers, up to a question with these words."""
    line = client.ask(f"setup {request}")
    while not (line.startswith("ok") and words in fields(line)["text"]):
        assert not line.startswith("error") and "fault=" not in line, line
        line = client.ask("setup") if line.startswith("ok") else client.line()
    return fields(line)


def lower_pen_in_set_up(client, port):
    answer_until(client, f"port={port}", "Open it?")
    answer_until(client, "answer=yes", "The pen is down at 30")
    answer_until(client, "answer=25", "The pen is down at 25")


def begin_figure(client, station, port):
    lower_pen_in_set_up(client, port)
    answer_until(client, "", "Draw a test figure")
    station.when(inked(5), station.stop_clock)
    answer_until(client, "", "Drawing")
    station.wait_until(inked(5))


def test_a_crash_in_set_up_leaves_no_device_and_no_figure(desk, folder):
    daemon, station = desk(Ebb())
    with daemon.connect() as setup:
        begin_figure(setup, station, folder / "port")
        daemon.stop(signal.SIGKILL)
    daemon.start()
    assert "plotter" not in daemon.devices() and not stored_files(daemon)
    assert fields(daemon.talk("show 1\n")[0])["state"] == "cancelled"


def test_leaving_in_the_middle_of_the_figure_cancels_it(desk, folder):
    daemon, station = desk(Ebb())
    with daemon.connect() as setup:
        begin_figure(setup, station, folder / "port")
        with station.waking_daemon():
            setup.socket.shutdown(socket.SHUT_WR)
        station.start_clock()
        assert "given up" in setup.line()
    assert "plotter" not in daemon.devices() and not stored_files(daemon)
    assert fields(daemon.talk("show 1\n")[0])["state"] == "cancelled"
    assert station.machine.ink_mm < 100 and not station.machine.pen_is_down


def test_any_other_request_gives_set_up_up(desk, folder):
    daemon, station = desk(Ebb())
    with daemon.connect() as setup:
        lower_pen_in_set_up(setup, folder / "port")
        assert "given up" in setup.ask("status")
    assert "plotter" not in daemon.devices() and not station.machine.pen_is_down


def test_a_saved_device_keeps_what_set_up_has_found(desk, folder):
    daemon, station = desk(Ebb())
    with daemon.connect() as setup:
        lower_pen_in_set_up(setup, folder / "port")
        assert answer_until(setup, "", "Saved")["device"] == "plotter"
        assert "is the port of plotter already" in setup.ask(f"setup port={folder}/port")
    daemon.start()
    daemon.ctl("set", "plotter", "--reset")
    assert "down=25" in daemon.devices()["plotter"]["uri"]


def test_a_guest_is_offered_only_the_ports_of_the_scan_and_may_name_no_model_file(
    start, folder, monkeypatch
):
    monkeypatch.setenv("PLOTD_SIMULATED_PORT", str(folder / "port"))
    daemon = start("--listen", "127.0.0.1:0", program="plotd-simulated")
    port = int(daemon.await_log(r"tcp://127.0.0.1:(\d+)")[1])
    with Connection(("127.0.0.1", port)) as guest:
        guest.ask("hello token=" + (daemon.state / "token").read_text().strip())
        assert answer_until(guest, "", "No USB port")["form"] == "choice"
        with SimulatedStation(Ebb(), folder / "port"):
            answer_until(guest, "answer=again", "These ports")
            assert "not one of the choices" in refusal_of(guest, folder / "other")
            answer_until(guest, "", "Open it?")
            answer_until(guest, "answer=yes", "The pen is down")
            assert "only the daemon's own user" in refusal_of(guest, "model=a.toml")
            daemon.stop()


def refusal_of(client, answer):
    line = client.ask(f"setup answer={answer}")
    while line.startswith("choice"):
        line = client.line()
    return fields(line)["fault"]
