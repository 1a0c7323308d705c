"""The beam, as recorded in WAV files; the phosphor picture; animated SVG."""

import io
import math

import numpy as np
import pytest
from beams import distances, distinct_sweeps, volts, wav_samples
from browser import Browser
from displays import Tap
from harness import fields, run, script_of
from PIL import Image

ELL = [[(10, 10), (10, 90), (60, 90)]]


def record(folder, script, *options, page="100x100"):
    (folder / "in.plot").write_text(f"open page={page}\n{script}")
    run("plotctl", "convert", "in.plot", "out.wav", *(f"--set={option}" for option in options))
    return wav_samples(folder / "out.wav").astype(float)


@pytest.mark.parametrize("rate", [48000, 192000])
def test_lit_samples_lie_evenly_on_the_clipped_drawing(folder, rate):
    script = "move -50 20\ndraw 250 20\ncircle 120 60 30\nmove 20 90\ndraw 40 40\ndraw 60 90\n"
    samples = record(folder, script, "channels=3", f"rate={rate}", page="200x100")
    assert len(samples) == rate
    assert len(distinct_sweeps(samples, rate // 60)) == 1
    sweep = samples[: rate // 60]
    turns = np.linspace(0, 2 * math.pi, 500)
    circle = np.c_[120 + 30 * np.cos(turns), 60 + 30 * np.sin(turns)]
    drawing = volts([[(0, 20), (200, 20)], circle, [(20, 90), (40, 40), (60, 90)]], (200, 100))
    lit = sweep[:, 2] > 0
    assert distances(sweep[lit, :2], drawing).max() < 0.001

    steps = np.linalg.norm(np.diff(sweep[:, :2], axis=0), axis=1)[lit[1:] & lit[:-1]]
    steps = steps[steps > 0]
    assert steps.max() / steps.min() < 1.02
    assert steps.sum() == pytest.approx((200 + 60 * math.pi + 2 * math.hypot(20, 50)) / 100, 0.002)


@pytest.mark.parametrize(
    "options, expected",
    [
        ([], (0.5, 0.8)),
        (["swap=on", "invert-x=on"], (0.8, -0.5)),
        (["gain=0.5", "gain-y=0.5", "offset-x=0.1", "invert-y=on"], (0.35, -0.2)),
        (["format=s16"], (0.5, 0.8)),
    ],
)
def test_the_centre_is_zero_and_up_is_plus_y(folder, options, expected):
    samples = record(folder, "move 75 10\ndraw 75 10\n", *options)
    assert np.abs(samples - expected).max() < 1e-4


def test_a_dim_pen_lowers_z_or_goes_faster(folder):
    script = "move 0 0\ndraw 100 0\npen 2 intensity=0.25\nmove 0 100\ndraw 100 100\n"
    by_z = record(folder, script, "channels=3")
    assert by_z[by_z[:, 1] < -0.99, 2].max() == 0.25
    by_speed = record(folder, script)
    assert (by_speed[:, 1] > 0.99).sum() / (by_speed[:, 1] < -0.99).sum() == pytest.approx(4, 0.05)


def test_shared_ends_are_joined_unless_the_order_is_to_be_kept(folder):
    sides = [[(10, 10), (90, 10)], [(10, 90), (90, 90)], [(10, 10), (10, 90)], [(90, 10), (90, 90)]]

    def jumps(*options):
        sweep = record(folder, script_of(sides), "channels=3", *options)[:800]
        return np.count_nonzero(np.diff(sweep[:, 2]) < 0)

    assert (jumps(), jumps("order=keep")) == (1, 4)


def test_frames_last_as_long_as_they_say(folder):
    script = "".join(f"move {x} 50\ndraw {x} 50\nframe {t}\n" for x, t in [(0, 0.5), (100, 1.5)])
    samples = record(folder, script + "frame 0.25\n", "channels=3")
    assert len(samples) == 2.25 * 48000
    assert (samples[:24000, 0] == -1).all() and (samples[24000:96000, 0] > 0.999).all()
    assert (samples[96000:, 2] == 0).all()


def test_the_correction_cuts_the_error_of_a_two_hertz_coupling_tenfold(folder):
    def shape_error(played, meant):
        keep = math.exp(-2 * math.pi * 2 / 48000)
        passed, level = np.empty_like(played), np.zeros(2)
        for i, value in enumerate(played):
            passed[i] = value - level
            level = keep * level + (1 - keep) * value
        error = (passed - meant)[-800:]
        return np.abs(error - error.mean(axis=0)).max()

    meant = record(folder, script_of(ELL))
    corrected = record(folder, script_of(ELL), "coupling-hz=2")
    assert shape_error(meant, meant) > 0.02
    assert shape_error(corrected, meant) < shape_error(meant, meant) / 100


# ALSA's `linear` takes only integers, as most cards do. PortAudio 19.6 aborts if every device that
# ALSA lists is usable, so one is not.
INTEGER_CARD = """
pcm.integers {{
    type linear
    slave {{ format S32_LE; pcm {{ type file; file "{}"; format raw; slave.pcm.type null }} }}
}}
pcm.unusable {{ type asym }}
"""


def test_the_top_right_corner_stays_there_on_a_card_of_32_bit_integers(start, folder, monkeypatch):
    tap = Tap(folder / "card", 2)
    (folder / "alsa.conf").write_text(INTEGER_CARD.format(folder / "card"))
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(folder / "alsa.conf"))
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "plotd-test-none")
    daemon = start("--device", "live=scope:audio/integers")
    with daemon.connect() as client:
        fields(client.ask("open live page=100x100"))
        fields(client.ask("move 75 25\ndraw 100 0\nframe\nsync"))
        samples = np.zeros(1)
        while not (np.abs(samples - 0.75) < 0.05).any():
            samples = tap.read(4800).view("<i4") / 2**31
        samples = tap.read(4800).view("<i4") / 2**31
    with tap.draining():
        daemon.stop()
    assert samples.max() > 0.9999 and samples.min() > 0.49


def test_the_phosphor_picture_shows_the_lit_strokes_the_right_way_up(folder):
    record(folder, script_of(ELL), "channels=3")
    run("plotctl", "convert", "out.wav", "out.png", "--set", "size=400")
    green = np.asarray(Image.open(folder / "out.png"))[:, :, 1]

    def at(x, y):
        return green[round(199.5 + 3.75 * (y - 50)), round(199.5 + 3.75 * (x - 50))]

    assert min(at(10, 30), at(10, 70), at(40, 90)) > 200
    assert max(at(35, 50), at(90, 30), at(40, 10)) < 30

    (folder / "bad.wav").write_text("RIFF")
    assert "bad.wav" in run("plotctl", "convert", "bad.wav", "out.png", status=1).stderr


def test_a_recording_with_frames_plays_in_a_browser(daemon, folder):
    script = "open svg page=30x10\nclip begin\ncircle 15 5 14\nclip end\n"
    for i, seconds in enumerate([1, 2, 0.5]):
        x = 5 + 10 * i
        dot = f"move {x} 5\ndraw {x} 5\n" if i == 1 else f"fill begin\ncircle {x} 5 3\nfill end\n"
        script += f"pen {1 + i % 2} #000000 6\n{dot}frame {seconds}\n"
    (file,) = fields(daemon.talk(script + "end\n")[-1])["files"]
    with Browser() as browser:
        browser.visit(file.as_uri())

        def dots_at(seconds):
            browser.run("document.documentElement.pauseAnimations()")
            browser.run(f"document.documentElement.setCurrentTime({seconds})")
            picture = Image.open(io.BytesIO(browser.screenshot())).convert("L")
            return [i for i in range(3) if picture.getpixel((19 + 38 * i, 19)) < 128]

        shown = [dots_at(seconds) for seconds in (0, 0.9, 1.1, 2.9, 3.1, 3.6)]
    assert shown == [[0], [0], [1], [1], [2], [0]]


def test_frames_keep_the_times_at_which_they_came(daemon, folder):
    with daemon.connect() as client:
        client.send("move 1 1\ndraw 2 2\nframe\n")
        client.ask("sync")
        run("sleep", 0.2)  # the pause is what is recorded
        client.ask("draw 3 3\nframe\nend")
    daemon.ctl("export", 1, "again.plot")
    times = [line for line in (folder / "again.plot").read_text().split() if "at=" in line]
    assert times[0] == "at=0" and float(times[1][3:]) >= 0.2


def test_a_plotter_says_that_it_cannot_show_frames(daemon):
    reply = daemon.talk("open hpgl\n" + 2 * (script_of(ELL) + "frame\n") + "end\n")[-1]
    assert "its 2 frames are drawn on top of each other" in reply
    assert "limit of 3600 seconds" in daemon.talk("frame 1e9\n")[0]
