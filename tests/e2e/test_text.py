"""Text, through `plotctl text` and through the protocol."""

import json

import numpy as np
import pytest
from beams import distinct_sweeps, wav_samples
from harness import fields
from readback import svg_strokes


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


def test_text_is_upright_aligned_and_reports_missing_glyphs(daemon):
    def bounds(script):
        job = fields(daemon.talk(f"open svg page=100x100\n{script}\nend\n")[-1])
        points = np.concatenate(svg_strokes(job["file"]))
        return [*points.min(axis=0), *points.max(axis=0)], job.get("warning")

    assert bounds('text 50 50 "H" size=21 align=centre') == ([43, 29, 57, 50], None)
    assert bounds('projection ortho 0 100 0 100 -1 1\ntext 50 50 "H" size=21') == (
        [54, 29, 68, 50],
        None,
    )
    assert bounds('text 9 50 "é"') == bounds('text 9 50 "e\u0301"') != bounds('text 9 50 "e"')
    assert bounds('text 0 50 "Žluťoučký ßøłñ ẫ µΩ°" size=3 font=serif')[1] is None
    assert "2 characters without a glyph came out as a box: U+4E2D" in bounds('text 9 9 "中中"')[1]
    assert "the fonts are sans" in daemon.talk('text 1 1 "a" font=x\n')[0]
