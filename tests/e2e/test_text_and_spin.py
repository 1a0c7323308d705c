"""`plotctl text`, and `--spin` on flat drawings."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from beams import distinct_sweeps, wav_samples
from harness import run
from readback import svg_strokes

PLATE = """<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm"
    viewBox="0 0 100 100" fill="none" stroke="black">
    <clipPath id="half"><rect width="50" height="100"/></clipPath>
    <path d="M 10 10 H 90 V 90 H 10 Z M 150 0 V 100"/>
    <path d="M 20 50 H 80" clip-path="url(#half)"/></svg>"""


def drawn_file(daemon, *arguments, **options):
    return json.loads(daemon.ctl(*arguments, "--json", **options).stdout)["files"][0]


def text_bounds(daemon, *arguments, **options):
    points = np.concatenate(svg_strokes(drawn_file(daemon, "text", *arguments, **options)))
    return [*points.min(axis=0), *points.max(axis=0)]


def test_text_on_paper_starts_at_the_margin_and_follows_its_options(daemon):
    assert text_bounds(daemon, "H") == pytest.approx([21.9, 20, 28.6, 30], abs=0.1)
    left, top, right, bottom = text_bounds(daemon, "H", "--size", "2cm", "--align", "center")
    assert ((left + right) / 2, bottom - top) == pytest.approx((105, 20), abs=0.01)
    assert 270 < text_bounds(daemon, "H", "--align", "right", "--landscape")[2] < 277
    assert text_bounds(daemon, "-", input="H\r\nH\r\n")[3] == pytest.approx(46.2, abs=0.1)
    assert text_bounds(daemon, "H", "--font", "serif") != text_bounds(daemon, "H")
    assert 185 < text_bounds(daemon, "a long line " * 9 + "H")[2] < 190
    assert text_bounds(daemon, "H", "--page", "100x50", "--margin", 5)[1::2] == [5, 45]


def test_text_fills_a_screen_or_its_viewport(start):
    daemon = start("--device", "wav=scope:out")
    samples = wav_samples(drawn_file(daemon, "text", "HELLO", "-d", "wav"))
    assert np.abs(samples.min(axis=0) + samples.max(axis=0)).max() < 0.02
    assert 0.7 < samples[:, 0].max() < 0.8
    samples = wav_samples(drawn_file(daemon, "text", "H", "-d", "wav", "--viewport", "0,0,200,50"))
    assert (samples[:, 1].min(), samples[:, 1].max()) == pytest.approx((0.55, 0.95))


def test_what_is_wrong_with_text_is_said(daemon):
    for arguments, status, words in [
        ([" "], 1, "blank"),
        (["H", "--font", "comic"], 1, "the fonts are sans"),
        (["H", "--size", "0"], 2, "--size"),
        (["H", "--align", "top"], 2, "left, centre, right"),
        (["H", "-d", "nowhere"], 1, "nowhere"),
        (["H" * 70000], 1, "limit of 65536 bytes"),
        (["Hello", "--size", "100"], 0, "the largest that fits"),
        (["\N{SNOWMAN}"], 0, "U+2603"),
    ]:
        assert words in daemon.ctl("text", *arguments, status=status).stderr


def test_text_spins_but_not_on_a_plotter(start):
    daemon = start("--device", "wav=scope:out", "--device", "pen=ebb:absent")
    samples = wav_samples(drawn_file(daemon, "text", "Hi", "-d", "wav", "--turns", 0.25))
    sweeps = distinct_sweeps(samples, 800)
    assert len(sweeps) == 90 and np.ptp(sweeps[-1][:, 0]) < 0.05 * np.ptp(sweeps[0][:, 0])
    refusal = daemon.ctl("text", "Hi", "-d", "pen", "--spin", status=2)
    assert "on top of each other" in refusal.stderr


def test_a_flat_drawing_turns_about_its_upright_axis(folder):
    Path("plate.svg").write_text(PLATE)
    run("plotctl", "convert", "plate.svg", "a.wav", "--spin", "--set", "channels=3")
    samples = wav_samples("a.wav")
    assert len(samples) == 6 * 48000
    lit = [sweep[sweep[:, 2] > 0, :2] for sweep in samples.reshape(360, 800, 3)]
    for degrees in (0, 30, 60, 80, 120, 180, 250, 359):
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        edges = sorted(0.8 * x * cos / (1 + 0.25 * x * sin) for x in (-0.8, 0.8))
        x, y = lit[degrees].T
        assert [x.min(), x.max()] == pytest.approx(edges, abs=1e-4)
        assert y.max() == pytest.approx(0.64 / (1 - 0.2 * abs(sin)), abs=1e-4)
        bar = x[(np.abs(y) < 1e-6) & (x > edges[0] + 1e-3) & (x < edges[1] - 1e-3)]
        assert len(bar) > 3 and (bar * cos < 1e-4).all(), "the clip region turns with it"


def test_a_drawing_in_a_corner_turns_about_its_own_middle(folder):
    Path("a.plot").write_text("translate 20 20\nscale 2\ncircle 10 10 10\n")
    run("plotctl", "convert", "a.plot", "a.wav", "--spin")
    sweeps = wav_samples("a.wav").reshape(360, 800, 2)
    assert np.abs(sweeps[90, :, 0] + 0.6).max() < 1e-6
    assert np.abs(np.hypot(*(sweeps[180] - [-0.6, 0.6]).T) - 0.16).max() < 1e-3


def test_a_plot_file_spins_whatever_it_leaves_on_its_stacks(folder):
    Path("a.plot").write_text("translate 9 9\nreset\npush\nmove 50 50\ndraw 150 50\nframe\n")
    run("plotctl", "convert", "a.plot", "a.wav", "--spin")
    widths = np.ptp(wav_samples("a.wav")[:, 0].reshape(360, 800), axis=1)
    assert widths[[0, 90, 180, 270]] == pytest.approx([0.8, 0, 0.8, 0], abs=1e-6)


@pytest.mark.parametrize(
    "script, cause",
    [("frame\nframe\n", "frames already"), ("projection perspective 60 1 9\n", "a projection")],
)
def test_a_drawing_that_is_not_flat_and_still_is_refused(folder, script, cause):
    Path("a.plot").write_text(script)
    assert cause in run("plotctl", "convert", "a.plot", "a.wav", "--spin", status=1).stderr


@pytest.mark.parametrize("strokes, refresh", [(150, 60), (1, 47)])
def test_a_spin_lasts_six_seconds_although_its_sweeps_are_slow(folder, strokes, refresh):
    place = random.Random(1).uniform
    Path("a.plot").write_text(
        "".join(f"move {place(0, 200)} 0\ndraw {place(0, 200)} 200\n" for _ in range(strokes))
    )
    result = run("plotctl", "convert", "a.plot", "a.wav", "--spin", "--set", f"refresh={refresh}")
    assert len(wav_samples("a.wav")) == pytest.approx(6 * 48000, abs=48000 / refresh)
    assert "to keep time, the recording leaves out" in result.stderr
