"""A display's settings change while it plays, and its test figure helps to find them."""

import os
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from beams import distances, find, volts, wav_samples
from console_page import Console, Page
from displays import Tap, device, jack_server
from harness import fields, poll_until

FLAG = "move 60 160\ndraw 60 40\ndraw 130 70\ndraw 60 100\ncircle 130 130 15\n"


def hundred_changes():
    """Each one changes the samples."""
    for i in range(100):
        yield [
            f"gain={0.9 - i / 400}",
            f"offset-x={(i + 1) / 1000}",
            f"offset-y={-(i + 1) / 1000}",
            f"rotation={i + 1}",
            f"invert-x={'off' if i // 8 % 2 else 'on'}",
            f"invert-y={'off' if i // 8 % 2 else 'on'}",
            f"refresh={61 + i}",
            f"coupling-hz={(i + 1) / 20}",
        ][i % 8]


def live_and_recorder(start, target):
    return start("--device", f"live=scope:{target}", "--device", "wav=scope:out?duration=0")


def change(client, name, setting):
    reply = client.ask(f"set {name} {setting}")
    while reply.startswith("setting "):
        reply = client.line()
    assert reply.startswith("ok"), reply


def recorded_sweep(client):
    """The flag's one sweep, as the recorder makes it with its present settings."""
    client.ask("open wav")
    (file,) = fields(client.ask(FLAG + "frame 0.001\nend"))["files"]
    return wav_samples(file)


def await_sweep(tap, old, new):
    """Reads whole sweeps. Anything but `old` ones and then a `new` one fails."""
    while True:
        head = tap.read(min(len(old), len(new)))
        sweep = new if np.allclose(head, new[: len(head)], rtol=0, atol=1e-6) else old
        whole = np.concatenate([head, tap.read(len(sweep) - len(head))])
        assert np.abs(whole - sweep).max() < 1e-6
        if sweep is new:
            return


@pytest.mark.parametrize("ending", ["end", "frame\nsync", "frame 3000"])
def test_a_hundred_changes_leave_nothing_but_whole_sweeps(start, folder, ending):
    """The job is over, or idle, or holds its frame. The pipe's reader sets the pace."""
    tap = Tap(folder / "dac", 2)
    daemon = live_and_recorder(start, "dac")
    with daemon.connect() as artist, daemon.connect() as owner:
        shown = recorded_sweep(owner)
        artist.send(f"open live\n{FLAG}{ending}\n")
        await_sweep(tap, np.ones((800, 2)), shown)
        for setting in hundred_changes():
            change(owner, "wav", setting)
            change(owner, "live", setting)
            wanted = recorded_sweep(owner)
            await_sweep(tap, shown, wanted)
            shown = wanted
        assert device(daemon)["refresh_hz"] == pytest.approx(155, abs=1)


def recorded_by_jack(most=1 << 30):
    """The last samples of a WAV file that is still being written."""
    data = Path("cap.wav").read_bytes() if Path("cap.wav").exists() else b""
    start = min(data.find(b"data") + 8, len(data))
    words = np.frombuffer(data, "<i4", (len(data) - start) // 8 * 2, start)
    return words.reshape(-1, 2)[-most:] / 2**31


def test_through_jack_a_hundred_changes_leave_no_jump(only_jack_user, start, monkeypatch):
    """The server is synchronous, so it waits for a daemon that is short of time."""
    with jack_server(monkeypatch, 48000):
        daemon = live_and_recorder(start, "audio/system")
        with daemon.connect() as owner:
            sweeps = [recorded_sweep(owner)]
            for setting in hundred_changes():
                change(owner, "wav", setting)
                sweeps.append(recorded_sweep(owner))
            daemon.talk(f"open live\n{FLAG}end\n")
            ports = "system:monitor_1 system:monitor_2"
            command = f"jack_rec -f cap.wav -d 600 -b 32 -B 4194304 {ports}"
            with subprocess.Popen(command.split(), stdout=subprocess.DEVNULL) as recorder:
                try:
                    poll_until(lambda: find(recorded_by_jack(), sweeps[0]) is not None)
                    for setting, sweep in zip(hundred_changes(), sweeps[1:]):
                        change(owner, "live", setting)
                        poll_until(lambda: find(recorded_by_jack(8192), sweep) is not None)
                finally:
                    recorder.terminate()
        samples = recorded_by_jack()
        assert daemon.stop() == 0
    at = find(samples, sweeps[0])
    for sweep in sweeps:
        assert find(samples[at:][: len(sweep)], sweep) == 0
        while find(samples[at:][: len(sweep)], sweep) == 0:
            at += len(sweep)
    assert len(samples) - at < len(sweeps[-1])


def test_every_frame_of_an_animation_is_shown_whole_while_settings_change(start, folder):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac")
    with daemon.connect() as artist, daemon.connect() as owner:
        artist.send("open live\n")
        artist.send("".join(f"move 50 {n}\ndraw 150 {n}\nframe\n" for n in range(1, 201)))
        shown = []
        while not shown or shown[-1][0] < 200:
            sweep = tap.read(800)
            assert np.ptp(sweep[:, 1]) == 0 and np.ptp(sweep[:, 0]) <= 1
            if sweep[0, 1] != 1:
                shown.append((round(100 - 100 * float(sweep[0, 1])), np.ptp(sweep[:, 0])))
                change(owner, "live", f"gain-x={1 / (1 + len(shown) / 100)}")
    numbers, widths = zip(*shown)
    assert list(numbers) == sorted(numbers) and len(set(numbers)) == 200
    assert list(widths) == sorted(widths, reverse=True) and widths[-1] < 0.5


def beam_of(daemon):
    return np.frombuffer(Console(daemon).ask("GET", "devices/live/beam")[1], "<f4").reshape(-1, 3)


def test_rotation_is_clockwise_and_remembered_and_overdrive_is_noted(start, folder):
    tap = Tap(folder / "dac", 2)
    arguments = ["--device", "live=scope:dac"]
    daemon = start(*arguments)
    upwards = "open live\nmove 100 100\ndraw 100 50\nend\n"
    with tap.draining():
        daemon.talk(upwards)
        daemon.ctl("set", "live", "rotation=90")
        assert beam_of(daemon)[:, :2].max(axis=0).tolist() == [0.5, 0]
        assert daemon.stop() == 0
        daemon = start(*arguments)
        daemon.talk(upwards)
        assert beam_of(daemon)[:, :2].max(axis=0).tolist() == [0.5, 0]
        daemon.ctl("set", "live", "gain=3")
        assert "past full scale" in device(daemon)["note"]
        daemon.ctl("set", "live", "--reset")
        assert beam_of(daemon)[:, :2].max(axis=0).tolist() == [0, 0.5]


def test_what_would_disturb_a_job_is_refused(start, folder):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac")
    with tap.draining(), daemon.connect() as artist:
        artist.ask("open live")
        artist.ask(FLAG + "frame\nsync")
        before = beam_of(daemon)
        assert "while job 1 is" in daemon.ctl("set", "live", "rate=96000", status=1).stderr
        assert "rotation" in daemon.ctl("set", "live", "rotation=400", status=1).stderr
        assert "is showing job 1" in daemon.ctl("test-figure", "live", status=1).stderr
        assert Console(daemon).ask("POST", "devices/live/test-figure")[0] == 409
        assert np.array_equal(beam_of(daemon), before)
        assert "state=done" in artist.ask("end")
        daemon.ctl("set", "live", "rate=96000")
        daemon.ctl("test-figure", "live")
        figure = beam_of(daemon)[:, :2]
    assert len(figure) == 1600 and np.abs(figure).max() == pytest.approx(0.8)
    assert np.mean(np.abs(np.hypot(*figure.T) - 0.8) < 0.001) > 0.2
    assert np.linalg.norm(figure - np.roll(figure, 1, axis=0), axis=1).max() < 0.02
    letter = volts([[(62, 88), (62, 58), (80, 58)]], (200, 200))
    assert np.sum(distances(figure, letter) < 1e-6) > 30


def test_the_vst_board_is_sent_its_picture_again(start):
    board, port = os.openpty()
    daemon = start("--device", f"live=vst:{os.ttyname(port)}")
    daemon.talk("open live\nmove 0 0\ndraw 200 200\nend\n")
    daemon.ctl("set", "live", "invert-y=on")
    with open(board, "rb") as wire:
        words = struct.unpack(">11I", wire.read(44))
    assert words[3:] == (0, 0x80000FFF, 0xBFFFF000, 0x01010101, 0, 0x80000000, 0xBFFFFFFF, words[2])
    os.close(port)


@pytest.mark.parametrize("screen", ["desk", "phone"])
def test_the_console_adjusts_the_test_figure(start, folder, screen):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac")
    with tap.draining(), Page(daemon, screen) as page:
        page.pick("live")
        page.look("scope-idle")
        page.press("Show the test figure")
        page.await_text("#facts", "60 Hz")
        plain = beam_of(daemon)[:, :2]
        page.run(
            """const slider = document.querySelector("[name=live-gain]");
            for (let step = 100; step >= 50; step--) {
                slider.value = step / 100;
                slider.dispatchEvent(new Event("input"));
            }"""
        )
        assert page.value("live-gain") == "0.5"
        page.tick("[name=live-invert-x]")
        poll_until(lambda: "gain=0.5&invert-x=on" in device(daemon)["uri"])
        assert np.abs(beam_of(daemon)[:, :2] - plain * [-0.5, 0.5]).max() < 1e-6
        page.fill("live-refresh", 100)
        page.await_text("#facts", "100 Hz")
        daemon.ctl("set", "live", "rotation=20", "gain=1.05")
        page.await_text("#settings", "Rotation, 20°")
        assert page.value("live-gain") == "1.05"
        page.await_text("#settings", "goes past full scale")
        page.look("scope")
        page.pick("svg")
        page.until("!document.querySelector('[name=live-gain]')")
