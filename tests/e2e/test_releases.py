"""What each release said and stored, recorded in tests/releases, holds in this version."""

import itertools
import json
import shlex
import shutil
import sqlite3

import pytest

from harness import RELEASES
from plotters import Ink, check_same_ink, meanders
from readback import length, svg_strokes
from release_conversations import (
    MAY_DIFFER,
    PORTABLE_URI,
    binary_replies,
    configured_daemon,
    http_replies,
    parse_binary,
    text_replies,
)

ESTIMATES = {"remaining_s", "estimate_s_before", "seconds_saved"}

# What CHANGELOG.md says has changed, as the key with its value then and now.
CHANGED = [
    ("wants", "", "operator"),
    ("default", "cut", ""),  # of overflow
    ("default", "96", ""),  # of dpi
    ("default", "250", "200"),  # of min-supply
    ("value", ["250"], ["200"]),
]


def each_release(having="."):
    releases = [release for release in RELEASES if (release / having).exists()]
    return pytest.mark.parametrize("release", releases, ids=lambda path: path.name)


def check_kept(then, now, where, may_grow=False):
    """A later version may add keys, options and orders. It may reword, and estimate otherwise."""
    if isinstance(then, dict):
        for key, value in then.items():
            if key in ESTIMATES:
                assert (value in (0, "0", ["0"])) == (now[key] in (0, "0", ["0"])), (where, key)
            elif key not in MAY_DIFFER and (key, value, now.get(key)) not in CHANGED:
                assert key in now, where
                grows = may_grow or key in ("settings", "orders")
                check_kept(value, now[key], f"{where}: {key}", grows)
    elif isinstance(then, list):
        if may_grow:
            now = [item for item in now if identity(item) in map(identity, then)]
        assert len(then) == len(now), where
        for old, new in zip(then, now):
            check_kept(old, new, where, may_grow)
    else:
        assert then == now, where


def identity(item):
    return [item.get(key) for key in ("key", "name", "when")] if isinstance(item, dict) else item


def parse_text(replies):
    """A reply's keys may be repeated, and rows such as `device` may come before it."""
    rows = {}
    for line in replies.splitlines():
        if line.startswith("error"):
            yield {"error": line.split()[1]}
            continue
        kind, *words = shlex.split(line)
        keys = {}
        for key, value in (word.split("=", 1) for word in words):
            keys.setdefault(key, []).append(value)
        if kind == "ok":
            yield dict(keys, **rows)
            rows = {}
        else:
            rows.setdefault(f"{kind}s", []).append(keys)


@each_release()
def test_its_conversations_get_the_same_answers(release, start, folder, wire):
    """They are held in turn with one daemon, and so share its jobs."""
    with configured_daemon(release, folder, start) as daemon:
        then, now = (release / "replies.txt").read_text(), text_replies(release, daemon)
        check_kept(list(parse_text(then)), list(parse_text(now)), "text")

        then, now = (release / "replies.bin").read_bytes(), binary_replies(release, daemon, wire)
        then, now = (list(parse_binary(wire, data, folder)) for data in (then, now))
        check_kept(then, now, "Protobuf")

        if (release / "routes.txt").exists():
            recorded = map(json.loads, (release / "routes.jsonl").read_text().splitlines())
            for then, now in zip(recorded, http_replies(release, daemon), strict=True):
                check_kept(then, now, then["request"], then["request"] == "GET options")


def restore(recorded, state):
    state.mkdir()
    for name in ("spool", "machines", "devices"):
        if (source := recorded / name).exists():
            (shutil.copytree if source.is_dir() else shutil.copy)(source, state / name)
    index = sqlite3.connect(state / "jobs.sqlite")
    index.executescript((recorded / "jobs.sql").read_text())
    index.close()


@each_release()
def test_its_half_finished_plot_is_finished(release, plotter, folder):
    restore(release, folder / "state")
    p = plotter("grbl")
    job = p.ctl("show", 1)
    assert job["state"] == "held" and 0.2 < job["progress"] < 0.8
    p.daemon.ctl("export", 1, "whole.svg")
    assert Ink(meanders(1)).outside(Ink(svg_strokes(folder / "whole.svg"))) == []
    assert p.ctl("resume", 1, "--confirm", "--wait")["state"] == "done"
    assert Ink(p.track()).outside(Ink(meanders(1))) == []
    assert length(p.track()) == pytest.approx((1 - job["progress"]) * job["drawn_mm"], abs=1)


@each_release(having="pens")
def test_its_optimised_and_hatched_plot_is_finished_in_the_right_pens(release, plotter, folder):
    """It takes pens 3, 1 and 2, and was killed in pen 1's hatching. Job 1 was the same, whole."""
    restore(release / "pens", folder / "state")
    ink = json.loads((release / "pens" / "ink.json").read_text())
    p = plotter("grbl", uri=PORTABLE_URI)
    job = p.ctl("show", 2)
    assert job["state"] == "held" and 0.2 < job["progress"] < 0.8
    assert [pen["label"] for pen in job["pens"]] == ["first", "hatching", "twice"]
    assert "setting key=speed value=30 source=set" in "\n".join(p.daemon.talk("set p\n"))

    p.machine.put_in_pen(1)
    p.ctl("resume", 2, "--confirm")
    assert [pause["wanted_pen"] for pause in p.see_through(2)] == ["2"]
    assert p.look("violations") == []
    rest = list(zip(p.look("track_pens"), p.look("track")))
    assert [pen for pen, _ in itertools.groupby(p.look("track_pens"))] == [1, 2]

    def of_pen(pen, strokes):
        return [[tuple(point) for point in points] for used, points in strokes if used == pen]

    for pen in (1, 2, 3):
        check_same_ink(of_pen(pen, ink["drawn"] + rest), of_pen(pen, ink["whole"]))
    assert length(of_pen(2, rest)) == pytest.approx(2 * 80, abs=0.1)
    whole_mm = length(points for _, points in ink["whole"])
    assert length(p.look("track")) == pytest.approx(whole_mm - job["done_mm"], abs=1)


@each_release()
def test_its_job_is_reprinted_with_the_same_ink_on_fresh_paper(release, plotter, folder):
    restore(release, folder / "state")
    p = plotter("grbl")
    p.ctl("cancel", 1)
    p.ctl("home", "--corner")
    job = p.ctl("reprint", 1)
    assert job["wants"] == "paper" and p.track() == []
    p.ctl("resume", job["job"], "--wait")
    assert p.check(meanders(1)) == 0


@each_release(having="queue")
def test_its_queue_keeps_its_stops_and_its_defaults(release, plotter, folder):
    """Job 1 waits for the paper of its second copy. Job 2 is too large, and so is job 3, which was
    held for that. Job 4 is fitted by its margin, and was sent with hold=on.
    """
    restore(release / "queue", folder / "state")
    p = plotter("grbl", uri=PORTABLE_URI)
    jobs = p.ctl("jobs")["jobs"]
    assert [job["wants"] for job in jobs] == ["paper", "operator", "cut", "operator"]
    p.ctl("home", "--corner")
    assert [(pause["wants"], pause["wanted_pen"]) for pause in p.see_through(1)] == [
        ("paper", "1"),
        ("pen", "2"),
    ]
    for job in (2, 3, 4):
        assert p.ctl("resume", job, "--wait")["state"] == "done"
    lines = [[(20, 20), (60, 20)], [(20, 30), (60, 30)], [(250, 50), (300, 50)]]
    p.check([*lines, [(250, 60), (300, 60)], [(50, 100), (300, 100)]])
    assert p.ctl("reprint", 2, status=1)["wants"] == "cut"


@each_release(having="layouts")
def test_its_layouts_keep_their_ink_although_the_rules_have_changed(release, plotter, folder):
    """The jobs were sent with hold=on. They have a fit with a scale, a margin with a scale, with
    fit=off or with centre=off, a fit of hidden ink, and keep-order with optimize.
    """
    restore(release / "layouts", folder / "state")
    p = plotter("grbl", uri=PORTABLE_URI)
    p.lay(0, 120, "100x80")
    all_ink = []
    for job, ink in enumerate(json.loads((release / "layouts" / "ink.json").read_text()), 1):
        ink = [[tuple(point) for point in stroke] for stroke in ink]
        p.daemon.ctl("export", job, "exported.svg")
        check_same_ink(svg_strokes("exported.svg"), ink)
        check_same_ink(svg_strokes(p.ctl("reprint", job, "-d", "svg")["files"][0]), ink)
        assert p.ctl("resume", job, "--wait")["state"] == "done"
        all_ink += ink
    p.check(all_ink)


@each_release(having="queue")
def test_its_job_is_migrated_later_if_its_journal_is_away_at_first(release, plotter, folder):
    restore(release / "queue", folder / "state")
    journal = folder / "state" / "spool" / "1.journal"
    journal.rename(folder / "away")
    p = plotter("grbl", uri=PORTABLE_URI)
    assert p.ctl("show", 1)["state"] == "held"
    assert "journal" in p.daemon.ctl("resume", 1, status=1).stderr
    (folder / "away").rename(journal)
    p.restart()
    p.ctl("resume", 1, "--confirm")
    assert [pause["wants"] for pause in p.see_through(1)] == ["paper", "pen"]
    p.check([[(20, 20), (60, 20)], [(20, 30), (60, 30)]])
