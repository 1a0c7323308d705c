"""Jobs share a display, each in its own viewport."""

import os
import struct

import numpy as np
from beams import wav_samples
from displays import Tap, device
from harness import fields, poll_until

LEFT, RIGHT = "viewport=0,0,90,200", "viewport=110,0,90,200"


def bars(numbers, hold=""):
    return "".join(f"move 0 {n}\ndraw 80 {n}\nframe {hold}\n" for n in numbers)


def bars_in(sweep):
    """The height of the lit bar in the left and the right viewport, or None."""

    def height(side):
        heights = set(sweep[(sweep[:, 2] > 0) & (side * sweep[:, 0] > 0), 1])
        assert len(heights) <= 1
        return round(100 - 100 * float(heights.pop())) if heights else None

    return height(-1), height(1)


def watch(tap, last):
    shown = [bars_in(tap.read(800))]
    while shown[-1] != last:
        shown.append(bars_in(tap.read(800)))
    return shown


def scope_at(start, folder, options=""):
    return Tap(folder / "dac", 3), start("--device", f"live=scope:dac?channels=3{options}")


def test_two_animations_fill_the_same_sweeps_and_lose_no_frame(start, folder):
    tap, daemon = scope_at(start, folder)
    with daemon.connect() as left, daemon.connect() as right:
        left.send(f"open live {LEFT}\n{bars(range(1, 101))}end\n")
        right.send(f"open live {RIGHT}\n{bars(range(101, 151), 2 / 60)}end\n")
        shown = []
        while not shown or shown[-1] != (100, 150):
            daemon.await_sleep()  # so that a busy machine makes no job late
            shown.append(bars_in(tap.read(800)))
        tap.read(8000)
        assert ["state=done" in client.finish()[-1] for client in (left, right)] == [True, True]
    lefts, rights = ([n for n in side if n] for side in zip(*shown))
    assert lefts == sorted(lefts) and set(lefts) == set(range(1, 101))
    assert rights == sorted(rights) and all(rights.count(n) >= 2 for n in range(101, 150))
    assert len(set(shown)) < 125, "taking turns would need 150 different sweeps"


def test_a_long_frame_holds_up_no_other_job_and_settings_move_both(start, folder):
    tap, daemon = scope_at(start, folder)
    with daemon.connect() as left, daemon.connect() as right:
        left.send(f"open live {LEFT}\n{bars([10], 3000)}")
        watch(tap, (10, None))
        right.send(f"open live {RIGHT} frames=drop\n{bars(range(1, 51))}end\n")
        assert {pair[0] for pair in watch(tap, (10, 50))} == {10}
        daemon.ctl("set", "live", "invert-x=on")
        assert set(watch(tap, (50, 10))) <= {(10, 50), (50, 10)}


def test_a_finished_picture_stays_until_its_place_is_taken(start, folder):
    tap, daemon = scope_at(start, folder)
    with daemon.connect() as client:
        for options, drawing, wanted in [
            ("", "move 0 5\ndraw 200 5\n", (5, 5)),
            (LEFT, bars([10]), (10, None)),
            (RIGHT, bars([20]), (10, 20)),
            ("viewport=0,100,90,100", bars([30]), (130, 20)),
            (RIGHT, "frame\n", (130, None)),
            ("", bars([40]), (40, None)),
        ]:
            client.send(f"open live {options}\n{drawing}end\n")
            watch(tap, wanted)


def test_a_job_without_a_viewport_waits_and_then_has_the_screen_alone(start, folder):
    tap, daemon = scope_at(start, folder)
    with daemon.connect() as left, daemon.connect() as whole, daemon.connect() as right:
        left.ask(f"open live {LEFT}")
        left.ask(bars([10]) + "sync")
        whole.ask("open live")
        whole.send(bars([20]) + "end\n")
        daemon.await_sleep()
        right.send(f"open live {RIGHT}\n{bars([30])}end\n")
        daemon.await_sleep()
        left.send(bars([11]) + "end\n")
        shown = [pair for pair in dict.fromkeys(watch(tap, (None, 30))) if any(pair)]
    assert shown == [(10, None), (11, None), (20, None), (None, 30)]


def test_a_duration_clears_only_the_jobs_own_viewport(start, folder):
    tap, daemon = scope_at(start, folder, "&duration=0.2")
    with daemon.connect() as left, daemon.connect() as right:
        left.send(f"open live {LEFT}\n{bars([10])}")
        watch(tap, (10, None))
        right.send(f"open live {RIGHT}\n{bars([20])}end\n")
        watch(tap, (10, 20))
        assert len(watch(tap, (10, None))) >= 12


def test_a_page_is_fitted_into_its_viewport(start):
    daemon = start("--device", "wav=scope:out")
    reply = daemon.talk("open wav page=40x20 viewport=100,0,100,100\nmove 0 0\ndraw 80 40\nend\n")
    samples = wav_samples(fields(reply[-1])["files"][0])
    assert np.allclose([samples.min(axis=0), samples.max(axis=0)], [[0, 0.25], [1, 0.75]])


def test_bad_viewports_are_refused_by_name(start, folder):
    tap, daemon = scope_at(start, folder)
    assert "within the screen" in daemon.talk("open live viewport=150,0,100,100\n")[0]
    assert "above 0" in daemon.talk("open live viewport=0,0,0,100\n")[0]
    assert "is for scopes" in daemon.talk(f"open svg {LEFT}\n{bars([1])}end\n")[-1]
    with tap.draining():
        replies = [
            daemon.talk(f"open live viewport={10 * i},0,10,10\n{bars([1])}end\n")[-1]
            for i in range(17)
        ]
        assert all("state=done" in reply for reply in replies[:-1])
        assert "limit of 16 viewports" in replies[-1]
        poll_until(lambda: device(daemon)["job"] == 0)
        assert "state=done" in daemon.talk(f"open live\n{bars([1])}end\n")[-1]


def test_the_vst_board_gets_both_pictures_in_one_frame(start):
    board, port = os.openpty()
    daemon = start("--device", f"live=vst:{os.ttyname(port)}?order=keep")
    with daemon.connect() as left:
        left.ask(f"open live {LEFT}")
        left.ask(bars([0]) + "sync")
        assert "state=done" in daemon.talk(f"open live {RIGHT}\n{bars([200])}end\n")[-1]
    with open(board, "rb") as wire:
        words = struct.unpack(">13I", wire.read(52))
    points = [(word >> 12 & 4095, word & 4095) for word in words[8:12]]
    assert points == [(0, 4095), (1638, 4095), (2252, 0), (3890, 0)]
    os.close(port)
