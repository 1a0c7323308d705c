"""The Python client."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, fields, poll_until, run
from plotters import meanders
from python_package import PACKAGE, plotd
from readback import length, svg_strokes


@pytest.fixture
def client(daemon):
    with plotd.connect(daemon.socket) as connected:
        yield connected


def test_the_compiled_protocol_is_current(folder):
    run("protoc", f"-I{ROOT / 'protocol'}", "--descriptor_set_out=now", "plotd.proto")
    assert (folder / "now").read_bytes() == (PACKAGE / "plotd" / "plotd.desc").read_bytes()


def test_points_and_arrays_keep_their_order(client):
    with client.job("svg") as job:
        job.move(1, 2)
        job.draw(3, 4)
        job.polyline(np.array([[[5, 6], [7, 9]], [[10, 11], [12, 14]]]))
        job.polyline([(40, 40, 0, 2), (60, 40, 0, 2)])
        job.draw(30, 30)
    assert svg_strokes(job.report.files[0]) == [
        [(1, 2), (3, 4)],
        [(5, 6), (7, 9)],
        [(10, 11), (12, 14)],
        [(20, 20), (30, 20), (30, 30)],
    ]


def test_an_array_larger_than_a_message_stays_one_stroke(client):
    x = np.linspace(10, 110, 1_500_001)
    with client.job("null") as job:
        job.polyline(np.column_stack([x, np.full_like(x, 5)]))
    assert job.report.strokes == 1 and job.report.drawn_mm == pytest.approx(100)


def test_curves_fills_and_text(client):
    with client.job("svg") as job:
        job.circle(50, 50, 10)
        with job.saved():
            job.translate(100, 0)
            job.move(0, 0)
            job.cubic((10, 0), (20, 0), (30, 0))
    assert length(svg_strokes(job.report.files[0])) == pytest.approx(20 * np.pi + 30, rel=2e-3)
    with client.job("svg") as job:
        with job.fill(colour="#ff0000"):
            job.circle(50, 50, 10)
        job.text((20, 100), "L")
    assert job.report.fills == 1 and job.report.strokes >= 1


def test_an_argument_of_the_wrong_type_does_not_spoil_the_connection(client):
    with pytest.raises(TypeError):
        client.identify(7)
    with pytest.raises(plotd.DaemonError, match="999"):
        client.show(999)


def test_errors_are_exceptions_and_the_connection_lasts(client, folder):
    with pytest.raises(plotd.DaemonError, match="nowhere"):
        client.job("nowhere")
    with pytest.raises(plotd.DaemonError, match="mesh"):
        with client.job("svg") as job:
            job.instance(9)
    assert "svg" in [device.name for device in client.devices()]
    with pytest.raises(plotd.ConnectionLost):
        plotd.connect(folder / "none")


def test_an_exception_in_the_block_plots_nothing(plotter):
    p = plotter("grbl")
    with plotd.connect(p.daemon.socket) as client:
        with pytest.raises(ZeroDivisionError):
            with client.job("p") as job:
                job.polyline([(100, 100), (120, 120)])
                job.flush()
                job.draw(1 / 0, 0)
        assert client.show(job.number).state == "cancelled"

        with client.job("p", page=p.kind.page, hold=True) as job:
            for stroke in meanders(2, rows=1):
                job.polyline(stroke)
        assert job.report.state == "held"
        client.start(job.number)
        assert list(client.watch(job.number))[-1].state == "done"
    p.check(meanders(2, rows=1))


def test_a_live_job_is_sent_call_by_call(client, daemon):
    with client.job("svg", live=True) as job, daemon.connect() as other:
        job.move(1, 1)
        job.draw(2, 2)
        poll_until(lambda: fields(other.ask("show 1"))["vertices"] == "2")
        job.polyline([(3, 3), (4, 4)])
        poll_until(lambda: fields(other.ask("show 1"))["vertices"] == "4")
        job.circle(9, 9, 5)
        poll_until(lambda: int(fields(other.ask("show 1"))["vertices"]) > 20)


def test_a_fault_among_many_small_calls_is_raised_and_the_connection_lasts(client):
    with pytest.raises(plotd.DaemonError, match="mesh 9"), client.job("null") as job:
        for index in range(10_000):
            job.instance(9) if index == 5000 else job.circle(9, 9, 5)
    with pytest.raises(plotd.DaemonError, match="999"):
        client.show(999)
    with client.job("null") as job:
        job.dot(1, 1)
    assert job.report.strokes == 1


def test_a_caught_exception_restores_the_transform(client):
    with client.job("svg") as job:
        with pytest.raises(KeyError), job.saved():
            job.translate(50, 50)
            raise KeyError
        job.polyline([(1, 1), (2, 2)])
    assert svg_strokes(job.report.files[0]) == [[(1, 1), (2, 2)]]


@pytest.mark.parametrize("pattern", [*plotd.tables.PATTERNS, "0102040810204080"])
def test_patterns_are_those_of_the_text_protocol(client, daemon, pattern):
    with client.job("png", page="9x9") as job, job.fill(pattern=pattern):
        job.circle(4, 4, 4)
    script = f"open png page=9x9\nfill begin pattern={pattern}\ncircle 4 4 4\nfill end\n"
    (file,) = fields(daemon.talk(script)[-1])["files"]
    assert file.read_bytes() == Path(job.report.files[0]).read_bytes()


def kinds_of(message):
    """The command, and its verb or the member of its `kind`."""
    command = message.WhichOneof("command")
    body = getattr(message, command)
    if hasattr(body, "verb"):
        return command, body.verb
    return command, body.WhichOneof("kind") if "kind" in body.DESCRIPTOR.oneofs_by_name else None


def make_every_drawing_call(job):
    job.dot(1, 1)
    job.quadratic((1, 2), (3, 4))
    job.cubic((1, 2), (3, 4), (5, 6))
    job.close()
    job.circle(1, 2, 3)
    job.text((1, 2), "A")
    job.pen(2)
    job.seed((5, 5))
    job.texture(1, np.zeros((1, 1, 3)))
    with job.fill():
        job.vertex("red")
    for _ in range(3):
        with job.clip():
            job.rect(0, 0, 5, 5)
    job.unite_clips()
    job.intersect_clips()
    job.unclip()
    job.scissor(0, 0, 5, 5)
    job.appearance("red", 2, "looks")
    job.viewport(0, 0, 5, 5)
    with job.saved():
        job.transform(np.identity(4))
        job.translate(1, 2)
        job.scale(2)
        job.rotate(3)
        job.look_at((0, 0, 4))
        job.reset_transform()
    for matrix in ("page", "identity", np.identity(4)):
        job.projection(matrix)
    job.ortho(-1, 1, -1, 1, 1, 9)
    job.frustum(-1, 1, -1, 1, 1, 9)
    job.perspective(60, 1, 9)
    job.mesh(1, [(0, 0, 0), (1, 0, 0)], [(0, 1)])
    job.instance(1)
    job.frame()
    job.sync()


def test_every_request_of_the_protocol_has_a_call(daemon, wire, monkeypatch):
    sent = bytearray()
    write = plotd.connection.Connection._write

    def overhear(connection, count, parts):
        sent.extend(b"".join(parts))
        write(connection, count, parts)

    monkeypatch.setattr(plotd.connection.Connection, "_write", overhear)
    with plotd.connect(daemon.socket) as client:
        with client.job("png", page="9x9") as job:
            make_every_drawing_call(job)
        assert job.report.state == "done"
        assert client.console().startswith("http://127.0.0.1:")
        client.devices(), client.status(), client.jobs(), client.reload()
        client.show(1), client.fetch(1), client.reprint(1), list(client.watch(1))
        refused = [
            partial(getattr(client, verb), 99) for verb in "pause start cancel trace".split()
        ]
        for verb in "pen_up pen_down home motors_off set remove identify".split():
            refused.append(partial(getattr(client, verb), "nowhere"))
        for verb in "set_up name_machine same_machine replaced_machine".split():
            refused.append(partial(getattr(client, verb), "nowhere"))
        refused += [partial(client.home, "nowhere", **{way: True}) for way in ("here", "corner")]
        for call in [*refused, partial(client.jog, 1, 1), partial(client.add, "a", "nothing:")]:
            with suppress(plotd.DaemonError):
                call()

    wanted = set()
    for command in wire.Request.DESCRIPTOR.oneofs_by_name["command"].fields:
        body = command.message_type
        if "Verb" in body.enum_types_by_name:
            wanted |= {(command.name, v.number) for v in body.enum_types_by_name["Verb"].values}
        elif "kind" in body.oneofs_by_name:
            wanted |= {(command.name, kind.name) for kind in body.oneofs_by_name["kind"].fields}
        else:
            wanted.add((command.name, None))
    assert set(map(kinds_of, plotd.wire.requests_in(bytes(sent)))) == wanted


def test_a_journal_is_fetched_whole(client):
    points = np.random.default_rng(1).uniform(0, 200, (400_000, 2))
    with client.job("null", journal=True) as job:
        job.polyline(points)
    opening, *drawing = plotd.wire.requests_in(client.fetch(job.number))
    assert opening.open.devices == ["null"]
    fetched = np.concatenate([list(request.vertices.coordinates) for request in drawing])
    assert np.array_equal(fetched, points.ravel())
