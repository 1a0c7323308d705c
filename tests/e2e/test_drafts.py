"""A draft is read once, its toolpath is made once, and a preview that nobody waits for ends."""

import os
import random
import shutil
import socket
from pathlib import Path

import pytest

from artwork import bar, layer, path, svg_file
from console_page import Console
from harness import BIN, Daemon, poll_until
from plotters import check_same_ink

KEPT = "takes the toolpath of its preview"
FIGURES = ("drawn_mm", "travel_mm", "strokes", "pens", "cut_mm", "estimate_s", "warnings", "page")
# Hatching that would take minutes to order.
ENDLESS = "fill begin spacing=0.01\ncircle 100 100 90\nfill end\n" * 60_000


def scribbles(seed):
    chance = random.Random(seed)

    def stroke():
        return [(chance.randint(0, 100), chance.randint(0, 100)) for _ in range(3)]

    colours = ("red", "blue")
    return "".join(layer(each, path(stroke(), each) + path(stroke(), each)) for each in colours)


def draft_of(console, file):
    return console.json("POST", f"drafts?name={Path(file).name}", Path(file).read_bytes())["draft"]


@pytest.fixture
def counting(folder):
    """A daemon whose plotctl counts its runs, and waits while the file `wait` is there."""
    (folder / "bin").mkdir()
    shutil.copy(BIN / "plotd", folder / "bin")
    reader = folder / "bin" / "plotctl"
    reader.write_text(
        f"#!/bin/sh\necho $$ >>{folder}/readings\n"
        f"test -e {folder}/wait && exec sleep 1000\nexec {BIN}/plotctl \"$@\"\n"
    )
    reader.chmod(0o755)
    flags = ["--device", "hp=hpgl:out?model=hp7475a", "--log-level", "debug"]
    daemon = Daemon(folder, *flags, program=folder / "bin" / "plotd")
    yield daemon
    daemon.stop()


def readings():
    return Path("readings").read_text().split() if Path("readings").exists() else []


def test_only_a_reading_option_has_the_file_read_again(counting):
    console = Console(counting)
    draft = draft_of(console, svg_file(scribbles(1)))
    for query in ("device=hp", "device=hp&offset=9,9&optimize=on", "device=svg&scale=2&page=a3"):
        console.picture("POST", f"drafts/{draft}/preview?{query}")
    console.json("POST", f"drafts/{draft}/plot?device=hp&mirror=on")
    assert len(readings()) == 1
    console.picture("POST", f"drafts/{draft}/preview?device=hp&fill=none")
    assert len(readings()) == 2


@pytest.mark.parametrize(
    "change, is_kept",
    [
        ("", True),
        ("&offset=200,30&hold=on&name=other", True),
        ("&mirror=on", False),
        ("&by-colour=on", False),
        ("&pen-passes=2", False),
    ],
)
def test_plot_takes_the_previews_toolpath_only_if_it_is_the_same(counting, change, is_kept):
    console = Console(counting)
    draft, fresh = (draft_of(console, svg_file(scribbles(2))) for _ in range(2))
    console.picture("POST", f"drafts/{draft}/preview?device=hp&optimize=on")
    plots = [
        console.json("POST", f"drafts/{key}/plot?device=hp&optimize=on{change}")
        for key in (draft, fresh)
    ]
    counting.await_log("job 2 took")
    assert [f"job 1 {KEPT}" in line for line in counting.log if KEPT in line] == [True] * is_kept
    assert len({Path(plot["files"][0]).read_bytes() for plot in plots}) == 1


@pytest.mark.parametrize("options", ["optimize=on", "fit=on", "pens=2", "refill=90"])
@pytest.mark.parametrize("machine", ["", "&blade-offset=0.5&overcut=1"])
def test_a_preview_after_moving_the_paper_is_as_a_first_one(plotter, options, machine):
    console = Console(plotter("grbl", machine).daemon)
    moved = draft_of(console, svg_file(scribbles(3)))
    for offset in ("0,0", "40,20", "250,20", "250,170", "0,0"):
        query = f"preview?device=p&{options}&offset={offset}"
        again, records = console.picture("POST", f"drafts/{moved}/{query}")
        fresh = draft_of(console, svg_file(scribbles(3)))
        first, first_records = console.picture("POST", f"drafts/{fresh}/{query}")
        assert records == first_records and again["pen_times"] == first["pen_times"]
        for key in FIGURES:
            assert again["job"][key] == first["job"][key], (offset, key)


def test_a_plot_with_its_previews_toolpath_is_drawn_and_reprinted_as_shown(plotter):
    p = plotter("grbl")
    console = Console(p.daemon)
    draft = draft_of(console, svg_file(path(bar(10)) + path(bar(30))))
    console.picture("POST", f"drafts/{draft}/preview?device=p&optimize=on")
    shown, _ = console.picture("POST", f"drafts/{draft}/preview?device=p&optimize=on&offset=0,120")
    job = console.json("POST", f"drafts/{draft}/plot?device=p&optimize=on&offset=0,120")
    p.await_state(job["job"], "done")
    check_same_ink(p.track(), [bar(10), bar(30)])
    again = p.ctl("reprint", job["job"], "--dry-run")
    for key in FIGURES:
        assert shown["job"][key] == job[key] == again[key], key


def begin_preview(console, draft, query):
    client = socket.create_connection(("127.0.0.1", console.port))
    client.sendall(
        f"POST /api/drafts/{draft}/preview?{query}&token={console.token} HTTP/1.1\r\n"
        "Host: localhost\r\n\r\n".encode()
    )
    return client


def test_the_reader_is_ended_when_the_browser_leaves(counting):
    console = Console(counting)
    draft = draft_of(console, svg_file(path(bar(10))))
    Path("wait").touch()
    with begin_preview(console, draft, "device=hp"):
        poll_until(readings)
    poll_until(lambda: not os.path.exists(f"/proc/{readings()[0]}"))
    Path("wait").unlink()
    assert console.picture("POST", f"drafts/{draft}/preview?device=hp")[0]["job"]["strokes"] == 1


def test_the_rendering_is_ended_when_the_browser_leaves(counting):
    console = Console(counting)
    Path("a.plot").write_text(ENDLESS)
    draft = draft_of(console, "a.plot")
    with begin_preview(console, draft, "device=hp&work=1e15"):
        poll_until(readings)
        poll_until(lambda: not os.path.exists(f"/proc/{readings()[0]}"))
    # The draft serves one request at a time, so this is answered only once the other has ended.
    shown, _ = console.picture("POST", f"drafts/{draft}/preview?device=svg&work=1e15&crop=0,0,1,1")
    assert shown["job"]["fills"] == 0


def test_one_reading_serves_a_pen_and_a_raster_with_their_own_warnings(counting):
    console = Console(counting)
    draft = draft_of(console, svg_file('<rect width="20" height="20" fill="red" stroke="none"/>'))
    pen, raster = (
        console.picture("POST", f"drafts/{draft}/preview?device={device}")[0]["job"]
        for device in ("hp", "png")
    )
    assert pen["fills"] == 0 and "drawn as outlines" in pen["warnings"][0]
    assert raster["fills"] == 1 and raster["warnings"] == []
    assert len(readings()) == 1


def test_a_fault_names_the_users_file_and_its_option(daemon):
    console = Console(daemon)
    draft = draft_of(console, svg_file(path(bar(10))))
    for query, status in (("dpi=0", 422), ("margin=900", 422), ("scale=big", 400)):
        fault = console.json("POST", f"drafts/{draft}/preview?device=svg&{query}", status=status)
        assert fault["option"] == query.partition("=")[0]
    Path("mine.tap").write_text("G0 X1\nG1 X9\n")
    shown, _ = console.picture("POST", f"drafts/{draft_of(console, 'mine.tap')}/preview?device=svg")
    assert shown["job"]["name"] == "mine.tap" and shown["job"]["warnings"][0].startswith("mine.tap")
