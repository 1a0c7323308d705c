"""`--spin` on flat drawings."""

import random
from pathlib import Path

import numpy as np
import pytest
from beams import wav_samples
from harness import run

PLATE = """<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm"
    viewBox="0 0 100 100" fill="none" stroke="black">
    <clipPath id="half"><rect width="50" height="100"/></clipPath>
    <path d="M 10 10 H 90 V 90 H 10 Z M 150 0 V 100"/>
    <path d="M 20 50 H 80" clip-path="url(#half)"/></svg>"""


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


@pytest.mark.parametrize("script", ['text 150 50 "HH" size=20', 'text 60 50 "H" align=right'])
def test_text_turns_about_its_own_middle(folder, script):
    Path("a.plot").write_text(script + "\n")
    run("plotctl", "convert", "a.plot", "a.wav", "--spin")
    x = wav_samples("a.wav")[:, 0].reshape(360, 800)
    assert x[0].min() < x[90].mean() < x[0].max() and np.ptp(x[90]) < 1e-3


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
