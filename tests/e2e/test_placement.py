"""A plot stays in its place, and a machine remembers where it is."""

import signal

import pytest

from harness import fields, script_of
from plotters import KINDS, inked, meanders
from readback import length

COUNTING = ["grbl", "marlin", "ebb"]  # they count from an origin that the operator can set
LINE = [[(20, 150), (60, 150)]]


def shifted(drawing, dx, dy):
    return [[(x + dx, y + dy) for x, y in stroke] for stroke in drawing]


def set_origin(p, x, y):
    """Moves the origin so far into the bed, and gives the same way on the page."""
    dy = y if p.kind is KINDS["ebb"] else -y
    p.ctl("jog", x, dy)
    p.ctl("home", "--here")
    return x, dy


def upright(p):
    """From now on jobs have an upright page, which the machine turns."""
    width, height = map(int, p.kind.page.split("x"))
    landscape = p.kind.to_page
    p.kind = p.kind._replace(
        page=f"{height}x{width}",
        to_page=lambda *point: (height - landscape(*point)[1], landscape(*point)[0]),
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_plot_keeps_its_turn_when_the_device_is_edited(plotter, kind):
    p = plotter(kind)
    upright(p)
    drawing = meanders(1, rows=3)
    job = p.send_until(inked(120), drawing)
    p.restart(signal.SIGKILL, p.uri + "&turn=off")
    p.resume(job)
    p.await_state(job, "done")
    p.check(drawing)


def test_a_plot_that_no_longer_fits_is_refused_by_name_and_can_begin_again(plotter):
    p = plotter("ebb")
    drawing = [[(20, 20), (200, 20)]]
    job = p.send_until(inked(30), drawing)
    p.restart(signal.SIGKILL, p.uri + "&size=100x100")
    p.station.settle()
    odometer = p.look("odometer")
    refused = p.resume(job)
    assert refused["state"] == "held" and p.look("odometer") == odometer
    assert "size was 300x218 and is now 100x100" in refused["reason"]
    report = p.ctl("resume", job, "--from-start", "--wait")
    assert (report["state"], report["cut_mm"]) == ("done", 100)
    assert p.track()[-1][0] == pytest.approx((20, 20), abs=0.02)
    p.check([[(20, 20), (100, 20)]])


def test_a_plot_is_refused_when_the_machines_own_scale_has_changed(plotter):
    p = plotter("grbl")
    job = p.send_until(inked(10), LINE)
    p.interrupt(p.ctl, "pause", job)
    p.daemon.stop()
    with p.station.lock:
        steps, p.machine.settings[100] = p.machine.settings[100], 33
    p.daemon.start()
    refused = p.resume(job)
    assert refused["state"] == "held" and f"millimetre was {steps:g}," in refused["reason"]


@pytest.mark.parametrize("kind", COUNTING)
@pytest.mark.parametrize("is_switched_off", [False, True])
def test_an_origin_outlasts_a_restart(plotter, kind, is_switched_off):
    has_servo = is_switched_off and kind != "ebb"
    p = plotter(kind, "&pen=servo", pen="servo") if has_servo else plotter(kind)
    shift = set_origin(p, 40, 30)
    p.restart()
    if is_switched_off:
        p.station.reset()
        p.station.settle()
    report = p.plot([[(20, 150), (290, 150)]])
    assert float(report["cut_mm"]) == 30
    p.check(shifted([[(20, 150), (260, 150)]], *shift))


@pytest.mark.parametrize("kind", ["grbl", "marlin"])
def test_a_z_pen_that_was_lifted_when_its_board_restarted_does_not_draw_in_the_air(plotter, kind):
    p = plotter(kind)
    p.plot(LINE)
    p.station.reset()
    p.station.settle()
    job = p.send(shifted(LINE, 0, 10), "ask-paper=off")
    assert "with its pen lifted" in p.await_state(job, "held")["reason"]
    with p.station.lock:
        p.machine.put_at_origin()
    p.ctl("resume", job, "--confirm", "--wait")
    p.check(LINE + shifted(LINE, 0, 10))


def test_homing_marlin_after_a_reset_first_asks_for_its_z_pen_to_be_set(plotter):
    p = plotter("marlin")
    p.ctl("jog", "40", "0")
    p.station.reset()
    p.station.settle()
    assert "touches the paper at Z0" in p.daemon.ctl("home", status=1).stderr
    with p.station.lock:
        p.machine.level_pen()
    p.ctl("home")
    p.plot(LINE)
    p.check(LINE)


def test_an_origin_outlasts_a_reload(plotter, folder):
    p = plotter("grbl")
    p.daemon.stop()
    at = p.daemon.arguments.index("--device")
    device = f'[devices]\np = "{p.uri.format(p.port)}&feed={{}}"\n'
    (folder / "c.toml").write_text(device.format(3000))
    p.daemon.arguments[at : at + 2] = ["--config", "c.toml"]
    p.daemon.start()
    shift = set_origin(p, 40, 30)
    (folder / "c.toml").write_text(device.format(2000))
    p.daemon.process.send_signal(signal.SIGHUP)
    p.daemon.await_log("were reloaded")
    p.plot(LINE)
    assert b" F2000\n" in p.look("received")
    p.check(shifted(LINE, *shift))


def test_an_origin_leaves_only_the_rest_of_the_bed_until_it_is_forgotten(plotter):
    p = plotter("ebb")
    set_origin(p, 250, 150)
    diagonal = [[(0, 0), (120, 120)]]
    assert float(p.plot(diagonal)["cut_mm"]) == pytest.approx(70 * 2**0.5, abs=0.01)
    p.check([[(250, 150), (300, 200)]])
    assert "leaves 50x68 mm" in p.daemon.ctl("devices").stdout
    assert "leave the bed" in p.daemon.ctl("jog", "51", "0", status=1).stderr
    with p.station.lock:
        p.machine.put_at_origin()
    p.ctl("home", "--corner")
    assert float(p.plot(diagonal, "ask-paper=off")["cut_mm"]) == 0
    p.check(diagonal + [[(250, 150), (300, 200)]])


def test_a_job_that_was_fitted_before_the_origin_moved_is_held(plotter):
    p = plotter("ebb")
    job = p.send(LINE, "fit=on hold=on")
    set_origin(p, 100, 10)
    refused = p.resume(job)
    assert refused["state"] == "held" and "100.0 mm would lie beyond" in refused["reason"]
    assert p.track() == []
    assert p.ctl("start", job, "--wait")["state"] == "done"


@pytest.mark.parametrize("kind", COUNTING)
@pytest.mark.parametrize("is_pushed", [False, True])
def test_an_origin_set_in_mid_plot_does_not_move_the_plot(plotter, kind, is_pushed):
    p = plotter(kind)
    job = p.send_until(inked(5), LINE, "speed=10")
    p.interrupt(p.ctl, "pause", job)
    p.ctl("jog", "30", "10")
    if is_pushed:
        with p.station.lock:
            p.machine.put_at_origin()
    p.ctl("home", "--here")
    refused = fields(p.daemon.talk(f"resume {job}\n")[0])
    assert refused["state"] == "held" and "origin was moved" in refused["reason"]
    p.resume(job, "" if is_pushed else "confirm=yes")
    p.await_state(job, "done")
    p.check(LINE)


@pytest.mark.parametrize("kind", COUNTING)
def test_a_machine_that_was_reset_away_from_its_origin_is_doubted_after_a_restart(plotter, kind):
    p = plotter(kind)
    p.ctl("jog", "40", "0")
    p.daemon.stop()
    p.station.reset()
    p.station.settle()
    p.daemon.start()
    job = p.send(LINE)
    assert p.await_state(job, "held")["position_lost"] == "true"
    p.resume(job)
    p.await_state(job, "done")
    p.check(LINE)


def test_a_size_that_is_a_guess_is_asked_for_again_before_fitting(plotter):
    p = plotter("grbl", "&baud=115200", settings={130: 100, 131: 80})
    p.station.unplug()
    send = ["plot", "-", "-d", "p", "--page", "300x200"]
    square = script_of([[(0, 0), (5, 0), (5, 4), (0, 4), (0, 0)]])
    dry = p.ctl(*send, "--dry-run", input=square)
    p.station.plug_in()
    report = p.ctl(*send, "--fit", "--wait", input=square)
    assert (report["cut_mm"], report["drawn_mm"]) == (0, 360)
    p.check([[(0, 120), (100, 120), (100, 200), (0, 200), (0, 120)]])
    assert "size of p is unknown" in dry["warnings"][0]


def test_nothing_is_fitted_to_a_machine_until_it_has_once_told_its_size(plotter):
    p = plotter("grbl", "&baud=115200")
    p.station.unplug()
    assert p.ctl("devices")["devices"][-1]["page"] == "unknown"
    assert "nothing can be fitted" in p.daemon.talk("open p fit=on\n")[0]
    p.station.plug_in()
    p.ctl("pen", "up")
    p.station.unplug()
    p.restart()
    assert p.ctl("devices")["devices"][-1]["page"] == "300x200"


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_waits_for_a_machine_that_is_offline(plotter, kind):
    p = plotter(kind)
    p.station.unplug()
    assert p.ctl("devices")["devices"][-1]["state"] == "offline"
    said = p.daemon.ctl("plot", "-", "-d", "p", "--page", p.kind.page, input=script_of(LINE))
    assert "queued: waiting for p, which is offline" in said.stdout
    p.station.plug_in()
    p.await_state(1, "done")
    p.check(LINE)


def test_a_port_that_is_gone_is_not_taken_for_a_folder(plotter):
    p = plotter("grbl", uri="gcode:{}?firmware=grbl")
    p.station.unplug()
    p.port.unlink(missing_ok=True)
    p.restart()
    assert p.ctl("show", p.send(LINE))["state"] == "queued"
    assert not p.port.exists()


def test_a_device_that_writes_files_says_so(daemon, folder):
    assert f"writes files in {folder}/out" in daemon.ctl("devices").stdout
    said = daemon.ctl("plot", "-", "-d", "gcode", input=script_of(LINE)).stdout
    assert "written to 1 file:" in said


def test_what_does_not_fit_is_reported_before_the_pen_moves(plotter, folder):
    p = plotter("grbl")
    script = "open p page=900x100 overflow=hold\nmove 10 10\ndraw 890 10\nend\n"
    job = fields(p.daemon.talk(script)[-1])
    assert job["state"] == "held" and "beyond the machine's reach" in job["reason"]
    assert p.track() == []
    p.ctl("cancel", 1)
    (folder / "a.plot").write_text(script.replace(" overflow=hold", ""))
    held = p.daemon.ctl("plot", "a.plot", "-d", "p", "--wait", status=1)
    assert (held.stdout + held.stderr).count("beyond the machine's reach") == 1 and p.track() == []
    p.ctl("resume", "--wait")
    assert length(p.track()) > 100
