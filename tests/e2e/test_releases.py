"""What each release said and stored, recorded in tests/releases, holds in this version."""

import shutil
import socket
import sqlite3
import struct

import pytest

from harness import ROOT, fields
from plotters import Ink, meanders
from readback import length, svg_strokes

pytestmark = pytest.mark.parametrize(
    "release", sorted((ROOT / "tests" / "releases").glob("[0-9]*")), ids=lambda path: path.name
)
MAY_DIFFER = {"server", "created", "file", "files", "estimate_s", "warning", "warnings"}


def messages(wire, data):
    while data:
        (size,) = struct.unpack(">I", data[:4])
        yield wire.Reply.FromString(data[4:][:size])
        data = data[4:][size:]


def test_its_conversations_get_the_same_answers(release, start, folder, wire):
    """A later version may add keys, and may reword an error."""
    daemon = start("--config", shutil.copy(release / "plotd.toml", folder))
    replies = daemon.talk((release / "conversation.txt").read_bytes())
    for then, now in zip((release / "replies.txt").read_text().splitlines(), replies, strict=True):
        if then.startswith("error"):
            assert now.split()[:2] == then.split()[:2]
        else:
            kept = {key: value for key, value in fields(then).items() if key not in MAY_DIFFER}
            assert kept.items() <= fields(now).items()

    with daemon.connect() as client:
        client.send((release / "conversation.bin").read_bytes())
        client.socket.shutdown(socket.SHUT_WR)
        replies = messages(wire, client.input.read())
    recorded = messages(wire, (release / "replies.bin").read_bytes())
    for then, now in zip(recorded, replies, strict=True):
        ((kind, body),) = then.ListFields()
        assert now.HasField(kind.name)
        for field, value in body.ListFields():
            assert field.name in MAY_DIFFER or getattr(getattr(now, kind.name), field.name) == value


def test_its_half_finished_plot_is_finished(release, plotter, folder):
    shutil.copytree(release / "spool", folder / "state" / "spool")
    index = sqlite3.connect(folder / "state" / "jobs.sqlite")
    index.executescript((release / "jobs.sql").read_text())
    index.close()
    p = plotter("grbl")
    job = p.ctl("show", 1)
    assert job["state"] == "held" and 0.2 < job["progress"] < 0.8
    p.daemon.ctl("export", 1, "whole.svg")
    assert Ink(meanders(1)).outside(Ink(svg_strokes(folder / "whole.svg"))) == []
    assert p.ctl("resume", 1, "--confirm", "--wait")["state"] == "done"
    assert Ink(p.track()).outside(Ink(meanders(1))) == []
    assert length(p.track()) == pytest.approx((1 - job["progress"]) * job["drawn_mm"], abs=1)
