"""Live displays: PortAudio to ALSA's file device and to jackd, a pipe, and the v.st board."""

import contextlib
import os
import struct
import subprocess
import threading

import numpy as np
import pytest
from beams import distinct_sweeps, find, wav_samples
from displays import Tap, device, jack_server
from harness import fields, poll_until, run

FORMATS = [(rate, channels) for rate in (48000, 192000) for channels in (2, 3)]
# jack_rec wraps full scale round, so no sample here reaches it.
FRAMES = "pen 1 intensity=0.75\n" + "".join(
    f"circle 100 100 {20 * i}\nmove 5 5\ndraw 50 {9 * i}\nframe\n" for i in (1, 2, 3)
)


def devices(target, rate, channels):
    options = f"?rate={rate}&channels={channels}"
    return "--device", f"live=scope:{target}{options}", "--device", f"wav=scope:out{options}"


def expected_sweeps(daemon, rate):
    (file,) = fields(daemon.talk(f"open wav\n{FRAMES}end\n")[-1])["files"]
    return distinct_sweeps(wav_samples(file), rate // 60)


def is_real_time(thread):
    with contextlib.suppress(ProcessLookupError):
        return os.sched_getscheduler(thread) == os.SCHED_FIFO


def may_run_in_real_time():
    return subprocess.run(["chrt", "--fifo", "1", "true"], capture_output=True).returncode == 0


@pytest.mark.parametrize("rate, channels", FORMATS)
def test_alsa_gets_exactly_the_expected_samples(start, folder, rate, channels):
    (folder / ".asoundrc").write_text('pcm.xy { type file slave.pcm null file "cap" format raw }')
    tap = Tap(folder / "cap", channels)
    daemon = start(*devices("audio/xy", rate, channels))
    assert "scope:audio/xy" in daemon.ctl("devices", "--scan").stdout
    expected = expected_sweeps(daemon, rate)
    with daemon.connect() as client:
        client.send(f"open live\n{FRAMES}end\n")
        blocks = []
        while len(blocks) < 2 or find(np.concatenate(blocks[-2:]), expected[-1]) is None:
            block = tap.read(rate // 10)
            is_idle = np.isin(block, (0, 1)).all()
            blocks += [block] if blocks or not is_idle else []
        threads = map(int, os.listdir(f"/proc/{daemon.process.pid}/task"))
        assert any(map(is_real_time, threads)) == may_run_in_real_time()
        with tap.draining():
            assert "state=done" in client.finish()[-1]
            assert daemon.stop() == 0
    captured = np.concatenate(blocks)
    sweeps = distinct_sweeps(captured[find(captured, expected[0]) :], rate // 60)
    assert np.abs(np.array(sweeps) - expected).max() < 1e-6
    assert all(line.startswith("[") or line[0].isdigit() for line in filter(None, daemon.log))


def count_recorded_sweeps(expected, rate, channels):
    """Records JACK for two seconds, in which the expected sweeps must come exactly and in turn."""
    ports = [f"system:monitor_{i + 1}" for i in range(channels)]
    run("jack_rec", "-f", "cap.wav", "-d", 2, "-b", 32, "-B", 1 << 20, *ports)
    captured = wav_samples("cap.wav")
    start = find(captured, expected[0])
    if start is None:
        assert any(find(captured, sweep) is not None for sweep in expected)
        return 0
    sweeps = distinct_sweeps(captured[start:], rate // 60)
    assert max(np.abs(s - expected[i % 3]).max() for i, s in enumerate(sweeps)) < 1e-6
    return len(sweeps)


@pytest.mark.parametrize("rate, channels", FORMATS)
def test_jack_gets_exactly_the_expected_samples(only_jack_user, start, monkeypatch, rate, channels):
    with jack_server(monkeypatch, rate):
        daemon = start(*devices("audio/system", rate, channels))
        expected = expected_sweeps(daemon, rate)
        with daemon.connect() as client:
            client.ask("open live")
            client.ask(FRAMES + "sync")
            done = threading.Event()

            def animate():
                while not done.is_set():
                    client.ask(FRAMES + "sync")

            animator = threading.Thread(target=animate)
            animator.start()
            try:
                # A slow client changes the picture less often, so it may take another recording.
                poll_until(lambda: count_recorded_sweeps(expected, rate, channels) > 10)
            finally:
                done.set()
                animator.join()
        assert device(daemon)["refresh_hz"] == 60
        assert daemon.stop() == 0


def test_losing_the_sound_server_faults_only_that_device(only_jack_user, start, monkeypatch):
    with jack_server(monkeypatch, 48000) as server:
        daemon = start(*devices("audio/system", 48000, 2))
        with daemon.connect() as client:
            client.ask("open live")
            client.ask(FRAMES + "sync")
            server.terminate()
            server.wait()
            assert "has stopped taking samples" in client.ask(FRAMES * 20 + "end")
    assert device(daemon)["state"] == "fault"
    assert daemon.talk("open live\nframe\n")[-1].startswith("error")
    assert "state=done" in daemon.talk(f"open svg\n{FRAMES}end\n")[-1]
    assert daemon.stop() == 0


def test_an_unknown_card_is_named(start):
    daemon = start("--device", "live=scope:audio/nowhere")
    assert "no sound card is called 'nowhere'" in daemon.talk("open live\nframe\n")[-1]


def numbered_frames(numbers):
    return "".join(f"move 0 {n}\ndraw 200 {n}\nframe\n" for n in numbers)


def numbers_of(sweeps):
    """Each sweep must be all of one frame."""
    assert all(np.ptp(sweep[:, 1]) == 0 for sweep in sweeps)
    return [round(100 - 100 * float(sweep[0, 1])) for sweep in sweeps]


def test_a_paced_client_has_every_frame_shown_whole_and_jobs_take_turns(start, folder):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac")
    with daemon.connect() as first, daemon.connect() as second:
        first.ask("open live")
        first.ask(numbered_frames([1]) + "sync")
        second.send("open live\n" + numbered_frames(range(101, 201)) + "end\n")
        first.send(numbered_frames(range(2, 101)) + "end\n")
        shown = numbers_of(tap.sweeps_until(800, lambda sweep: sweep[0, 1] == -1))
        assert shown[-200:] == list(range(1, 201)) and shown[:-200] in ([], [0])
        assert numbers_of([tap.read(8000)]) == [200]
        assert "state=done" in second.finish()[-1]
    assert "keep none" in daemon.ctl("export", 1, "x.svg", status=1).stderr


def test_an_incomplete_drawing_is_shown_when_it_is_resumed(start, folder):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac")
    daemon.talk("open live journal=on optimize=on whole=on\nmove 0 200\ndraw 200 200\n")
    assert "state=held" in daemon.talk("show 1\n")[0]
    with daemon.connect() as client:
        client.send("resume 1\n")
        assert numbers_of(tap.sweeps_until(800, lambda sweep: sweep[0, 1] == -1)[-1:]) == [200]
        with tap.draining():
            assert "state=done" in client.line()


def test_jobs_that_name_two_displays_in_either_order_take_turns(start, folder):
    taps = [Tap(folder / name, 2) for name in "ab"]
    daemon = start("--device", "a=scope:a", "--device", "b=scope:b")
    with taps[0].draining(), taps[1].draining(), contextlib.ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(3)]
        for client, devices in zip(clients, ["a,b", "a,b", "b,a"]):
            client.ask(f"open {devices}")
        clients[0].ask(numbered_frames([1]) + "sync")
        for client in clients[::-1]:
            client.send(numbered_frames([2]) + "end\n")
        assert [fields(client.line())["state"] for client in clients] == ["done"] * 3


def test_a_dropping_client_never_waits_and_its_last_frame_is_shown(start, folder):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac")
    with daemon.connect() as client:
        client.ask("open live frames=drop journal=on")
        client.ask(numbered_frames(range(1, 201)) + "sync")
        shown = numbers_of(tap.sweeps_until(800, lambda sweep: sweep[0, 1] == -1))
        assert shown == sorted(shown)
        status = fields(client.ask("status"))
        assert int(status["dropped_frames"]) == 200 - len(set(shown) - {0}) > 150
        assert (status["refresh_hz"], status["underruns"]) == ("60", "0")
        daemon.ctl("export", 1, "kept.svg")


def test_a_stalled_display_holds_up_neither_cancel_nor_shutdown(start, folder):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac")
    with daemon.connect() as first, daemon.connect() as second:
        for client in (first, second):
            client.ask("open live")
            client.send(numbered_frames(range(100)))
        daemon.ctl("cancel", 1)
        assert first.line().startswith("error")
        assert daemon.stop() == 0
    tap.file.close()


def test_after_its_duration_the_beam_is_parked(start, folder):
    tap = Tap(folder / "dac", 2)
    daemon = start("--device", "live=scope:dac?duration=0.5")
    filler = tap.clog()
    with daemon.connect() as client:
        client.send("open live\nmove 0 50\ndraw 200 50\nend\n")
        # A sweep is repeated while the next is late, so all are queued before any is played.
        poll_until(lambda: device(daemon)["job"] == 1)
        daemon.await_sleep()
        tap.read(filler)
        while (tap.read(800) == 1).all():
            pass
        assert (tap.read(29 * 800)[:, 1] == 0.5).all()
        assert (tap.read(8000) == 1).all()


def test_the_vst_board_gets_whole_frames(start):
    board, port = os.openpty()
    daemon = start("--device", f"live=vst:{os.ttyname(port)}")
    reply = daemon.talk("open live\nmove 0 0\ndraw 200 200\nframe\nframe\nend\n")[-1]
    assert "state=done" in reply
    with open(board, "rb") as wire:
        words = struct.unpack(">9I", wire.read(36))
    assert words[:3] == (0, 0, 0x01010101), "this ends a frame that an earlier sender left torn"
    assert words[3:] == (0, 0x80000FFF, 0xBFFFF000, 0x01010101, 0, 0x01010101)
    os.close(port)
    assert daemon.talk("open live\nframe\n")[-1].startswith("error")
    assert device(daemon)["state"] == "fault"
