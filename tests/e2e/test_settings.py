"""Settings that change while the daemon runs, and devices that clients add."""

import json
import re
import signal
import socket

import pytest

from artwork import bar
from console_page import Console
from harness import Connection, fields
from plotters import KINDS, inked
from python_package import plotd

BARS = [[(20 + 10 * i, 20), (20 + 10 * i, 120)] for i in range(4)]


def settings(daemon, *words):
    listed = json.loads(daemon.ctl("set", *words, "--json").stdout)["settings"]
    return {each["key"]: (each["value"], each["source"]) for each in listed}


def seconds_for(p, first_mm, last_mm):
    assert p.station.run_until(inked(first_mm))
    began = p.look("now")
    assert p.station.run_until(inked(last_mm))
    return p.look("now") - began


def set_in_mid_plot(p, *words):
    with p.station.waking_daemon():
        p.ctl("set", "p", *words)


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_speed_counts_from_the_next_stroke_and_overrides_the_jobs(plotter, kind):
    p = plotter(kind, "&planner=16" if kind == "marlin" else "")
    wavy = [[(x + i % 2 / 50, 20 + i) for i in range(101)] for x in (20, 30, 40, 50)]
    job = p.send_until(inked(5), wavy, "speed=40")
    set_in_mid_plot(p, "speed=10")
    assert seconds_for(p, 20, 80) < 3
    assert seconds_for(p, 220, 280) == pytest.approx(6, rel=0.15)
    p.station.start_clock()
    p.await_state(job, "done")
    assert p.check(wavy) == 0


def test_the_override_is_for_the_pen_in_the_holder_and_outlasts_a_crash(plotter):
    p = plotter("grbl")
    drawing = "".join(f"pen {n} height=-{n}\nmove {n} 9\ndraw {n} 19\n" for n in (1, 2, 3))
    job = p.send(drawing)
    p.await_state(job, "paused")
    p.ctl("pen", "down")
    assert p.look("tip")[2] == -2, "the height of the pen that is being put in"
    p.ctl("set", "down=-0.25")
    p.ctl("pen", "down")
    assert p.look("tip")[2] == -0.25
    p.ctl("pen", "up")
    p.restart(signal.SIGKILL)
    before = len(p.look("received"))
    p.see_through(job)
    assert re.findall(rb"G1 Z(\S+)", p.look("received")[before:]) == [b"-0.25", b"-3"]


def test_an_axidraws_heights_and_rates_change_without_tails(plotter):
    p = plotter("ebb", contact=30.01)
    job = p.send_until(inked(5), BARS)
    set_in_mid_plot(p, "up=90", "down=10", "down-rate=10", "up-rate=20", "acceleration=300")
    p.station.start_clock()
    p.await_state(job, "done")
    assert p.check(BARS) == 0 and b"SC,12,216" in p.look("received")


@pytest.mark.parametrize(
    "setting", ["offset=5,5", "turn=off", "size=99x99", "baud=300", "up=20 down=30"]
)
def test_what_would_spoil_a_plot_is_refused_while_it_is_under_way(plotter, setting):
    p = plotter("ebb")
    job = p.send_until(inked(5), BARS)
    p.interrupt(p.ctl, "pause")
    refusal = p.daemon.ctl("set", *setting.split(), status=1).stderr
    assert "job 1 is under way" in refusal or "would not lift" in refusal
    p.restart()
    assert {source for _, source in settings(p.daemon).values()} == {"configuration", "default"}
    p.ctl("resume", job, "--wait")
    p.check(BARS)
    p.ctl("set", *setting.split())


def test_a_height_beyond_a_z_switch_is_refused(plotter):
    p = plotter("grbl", settings={22: 1})
    p.ctl("home")
    assert "beyond the machine's" in p.daemon.ctl("set", "up=25", status=1).stderr


def test_settings_show_their_source_and_are_remembered(start, folder):
    text = '[devices]\ng = "gcode:/dev/ttyX?model=idraw&feed=900&dwell=1"\n'
    (folder / "plotd.toml").write_text(text)
    daemon = start("--config", "plotd.toml")
    daemon.ctl("set", "g", "speed=20", "down=4")
    daemon.stop(signal.SIGKILL)
    daemon.start()
    daemon.ctl("reload")
    found = settings(daemon)
    assert [found[key] for key in ("speed", "feed", "down", "dwell", "up", "turn")] == [
        *[("20", "set"), ("", "default"), ("4", "set")],
        *[("1", "configuration"), ("0", "preset"), ("on", "default")],
    ]
    assert settings(daemon, "down=")["down"] == ("5", "preset")
    assert settings(daemon, "--reset")["feed"] == ("900", "configuration")
    assert (folder / "plotd.toml").read_text() == text
    assert "did you mean 'speed'" in daemon.ctl("set", "spead=2", status=1).stderr


def test_settings_that_no_longer_fit_do_not_stop_the_daemon(start):
    daemon = start("--device", "g=gcode:out")
    daemon.ctl("set", "g", "z-feed=100")
    daemon.stop()
    start("--device", "g=gcode:out?pen=servo").await_log("stored settings are ignored")


def test_a_device_is_added_remembered_and_removed(start, folder):
    daemon = start()
    daemon.ctl("add", "Files", "hpgl:out?model=hp7475a", "--default")
    daemon.stop(signal.SIGKILL)
    daemon.start()
    (made,) = fields(daemon.talk("move 20 20\ndraw 30 30\nend\n")[0])["files"]
    assert made.parent == folder / "out" and settings(daemon, "files")["model"][1] == "added"
    assert "mean 'hp7475a'" in daemon.ctl("add", "x", "hpgl:o?model=hp7475", status=1).stderr
    assert "configuration" in daemon.ctl("add", "svg", "null:", status=1).stderr
    assert "configuration" in daemon.ctl("remove", "svg", status=1).stderr
    daemon.ctl("remove", "files")
    assert "Files" not in daemon.ctl("devices").stdout


def test_a_machine_with_jobs_is_not_removed(daemon):
    assert fields(daemon.talk("add m uri=ebb:/dev/ttyX\n")[0])["state"] == "offline"
    daemon.talk("open m\nmove 1 1\ndraw 2 2\nend\n")
    assert "unfinished jobs" in daemon.talk("remove m\n")[0]
    assert daemon.talk("cancel\nremove m\n")[-1] == "ok"


def test_reload_tells_what_is_wrong(start, folder):
    (folder / "plotd.toml").write_text("")
    daemon = start("--config", "plotd.toml")
    (folder / "plotd.toml").write_text('[devices]\na = "null:"\nb = "nul:"\n')
    assert "plotd.toml:3" in daemon.ctl("reload", status=1).stderr
    (folder / "plotd.toml").write_text('[devices]\na = "null:"\n')
    assert json.loads(daemon.ctl("reload", "--json").stdout)["devices"][-1]["name"] == "a"


@pytest.mark.parametrize(
    "request_",
    [
        "add x uri=svg:{}/stolen",
        "add x uri=gcode:tcp://127.0.0.1:{port}",
        "add x uri=ebb:{}/port",
        "add x uri=null:",
        "identify uri=tcp://127.0.0.1:{port}",
        "setup port=tcp://127.0.0.1:{port}",
        "setup port={}/port",
        "set g model={}/a.toml",
        "set g model=../a",
    ],
)
def test_a_client_on_tcp_may_name_no_path_and_no_host(start, folder, request_):
    daemon = start("--listen", "127.0.0.1:0", "--device", "g=gcode:out")
    port = int(daemon.await_log(r"tcp://127.0.0.1:(\d+)")[1])
    with Connection(("127.0.0.1", port)) as client, socket.create_server(("127.0.0.1", 0)) as own:
        client.ask("hello token=" + (daemon.state / "token").read_text().strip())
        asked = request_.format(folder, port=own.getsockname()[1])
        assert "only the daemon's own user" in client.ask(asked)
        assert client.ask("set g up=3").startswith("setting")


def test_the_console_changes_settings(plotter):
    p = plotter("ebb")
    console = Console(p.daemon)
    status, body = console.ask("POST", "devices/p/settings?down=25&speed=30")
    assert status == 200 and settings(p.daemon)["down"] == ("25", "set")
    assert {"key": "speed", "value": "30"}.items() <= next(
        each for each in json.loads(body)["settings"] if each["key"] == "speed"
    ).items()
    assert b"own user" in console.ask("POST", "devices/p/settings?model=a.toml")[1]
    assert console.ask("POST", "devices/p/settings?down=200")[0] == 409


def test_python_has_the_same_requests(plotter):
    p = plotter("ebb")
    with plotd.connect(p.daemon.socket) as client:
        found = {each.key: each for each in client.set(travel_speed=90).settings}
        assert (found["travel-speed"].value, found["travel-speed"].live) == ("90", True)
        with client.job("p", offset=(5, 6), pen_passes={2: 2}, wait=True) as job:
            job.pen(2, "#ff0000", height=35, label="a red one")
            job.polyline(bar(1))
        assert [(pen.label, pen.drawn_mm) for pen in job.report.pens] == [("a red one", 40)]
        assert client.add("n", "null:").name == "n"
        client.remove("n")
        client.reload()
        client.motors_off()
    p.check([[(6, 16), (6, 36)]])


@pytest.mark.parametrize(
    "kind, machine, sent",
    [("ebb", {}, b"EM,0,0"), ("marlin", {}, b"M84*"), ("grbl", {"settings": {1: 255}}, b"$SLP")],
)
def test_after_motors_off_the_position_counts_as_lost(plotter, kind, machine, sent):
    p = plotter(kind, **machine)
    job = p.send_until(inked(150), BARS)
    p.interrupt(p.ctl, "pause")
    p.ctl("motors", "off")
    assert sent in p.look("received")[-60:]
    p.restart()
    odometer = p.look("odometer")
    assert fields(p.daemon.talk("resume\n")[0])["position_lost"] == "true"
    assert p.look("odometer") == odometer
    p.resume(job)
    p.await_state(job, "done")
    p.check(BARS)


def test_an_hp_has_no_motors_off(plotter):
    assert "cannot be told" in plotter("hpgl").daemon.ctl("motors", "off", status=1).stderr
