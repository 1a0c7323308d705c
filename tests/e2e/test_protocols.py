"""Both protocols, through the socket."""

import random
import struct
from pathlib import Path

import pytest

from harness import fields, frames
from readback import svg_strokes

HELLO = {"hello": {"version": 1}}
WORKED_CASE = [[(66.667, 0), (66.667, 50)]]


def test_the_worked_case_in_text(daemon):
    opened, ended = daemon.talk(
        "open svg page=100x100\nprojection frustum -1 1 -1 1 1 4\n"
        "move 0 2 0\ndraw 1 0 -3\nend wait\n"
    )
    assert opened == "ok job=1"
    assert ended.startswith("ok job=1 state=done file=")
    assert svg_strokes(fields(ended)["file"]) == WORKED_CASE


def test_the_worked_case_in_protobuf(daemon, wire):
    frustum = {"left": -1, "right": 1, "bottom": -1, "top": 1, "near": 1, "far": 4}
    with daemon.connect() as client:
        client.send(
            frames(
                wire,
                HELLO,
                {"open": {"options": {"page": "100x100"}}},
                {"projection": {"frustum": frustum}},
                {"vertices": {"dimensions": 3, "coordinates": [0, 2, 0, 1, 0, -3], "moves": [0]}},
                {"end": {"wait": True}},
            )
        )
        assert client.reply(wire).welcome.version == 1
        assert client.reply(wire).opened.job == 1
        job = client.reply(wire).job
    assert (job.state, job.vertices, job.clipped, job.strokes) == ("done", 2, 1, 1)
    assert svg_strokes(job.files[0]) == WORKED_CASE


def test_protobuf_transforms_and_curves_mean_what_the_text_ones_do(daemon, wire):
    text = daemon.talk(
        "open plot\nprojection perspective 50 1 20\nviewport 10 10 150 100\nlookat 1 2 6 0 0 0\n"
        "push\ntranslate 1 0\nscale 2 1 1\nrotate 30\ncircle 0 0 1\npop\n"
        "pen 2 #112233 0.7\nmove 0 0\nquad 1 1 2 0\nclose\n"
    )
    with daemon.connect() as client:
        client.send(
            frames(
                wire,
                HELLO,
                {"open": {"devices": ["plot"]}},
                {"projection": {"perspective": {"fovy": 50, "near": 1, "far": 20}}},
                {"viewport": {"area": {"left": 10, "top": 10, "right": 160, "bottom": 110}}},
                {"transform": {"look_at": {"eye": {"x": 1, "y": 2, "z": 6}}}},
                {"push": {}},
                {"transform": {"translate": {"x": 1}}},
                {"transform": {"scale": {"x": 2, "y": 1, "z": 1}}},
                {"transform": {"rotate": {"angle": 30}}},
                {"arc": {"radius_x": 1}},
                {"pop": {}},
                {"pen": {"number": 2, "colour": 0x112233, "width": 0.7}},
                {"vertices": {"dimensions": 2, "coordinates": [0, 0], "moves": [0]}},
                {"quadratic": {"control": {"x": 1, "y": 1}, "to": {"x": 2}}},
                {"close": {}},
                {"end": {}},
            )
        )
        job = [client.reply(wire) for _ in range(3)][-1].job
    assert job.strokes == 2
    assert Path(job.files[0]).read_text() == fields(text[-1])["files"][0].read_text()


def test_cutting_the_stream_changes_nothing(daemon, wire):
    rng = random.Random(5)
    vertices = [
        (
            i == 0 or rng.random() < 0.1,
            [rng.uniform(-2, 2) for _ in range(3)] + [rng.uniform(-0.5, 3)],
        )
        for i in range(1500)
    ]
    script = "open plot\nprojection identity\n" + "".join(
        f"{'move' if move else 'draw'} {' '.join(map(repr, point))}\r\n" for move, point in vertices
    )
    whole = fields(daemon.talk(script)[-1])["files"][0].read_text()
    assert whole.count("draw") > 500

    def send_in_pieces(client, data):
        while data:
            cut = rng.randint(1, 700)
            client.send(data[:cut])
            data = data[cut:]

    with daemon.connect() as client:
        send_in_pieces(client, script)
        assert fields(client.finish()[-1])["files"][0].read_text() == whole
    for largest in (3, 40, 900):
        requests = [HELLO, {"open": {"devices": ["plot"]}}, {"projection": {"identity": {}}}]
        rest = vertices
        while rest:
            cut = rng.randint(1, largest)
            batch, rest = rest[:cut], rest[cut:]
            requests.append(
                {
                    "vertices": {
                        "dimensions": 4,
                        "coordinates": [c for _, point in batch for c in point],
                        "moves": [i for i, (move, _) in enumerate(batch) if move],
                    }
                }
            )
        with daemon.connect() as client:
            send_in_pieces(client, frames(wire, *requests, {"end": {}}))
            job = [client.reply(wire) for _ in range(3)][-1].job
        assert Path(job.files[0]).read_text() == whole


def test_the_end_of_input_ends_a_job_on_the_default_device(daemon):
    (reply,) = daemon.talk("move 1 2\ndraw 3 4")
    assert svg_strokes(fields(reply)["file"]) == [[(1, 2), (3, 4)]]


def test_a_client_that_leaves_without_reading_loses_nothing(daemon):
    with daemon.connect() as client:
        client.send("open svg\nmove 0 0\n" + "draw 1 1\ndraw 2 1\n" * 5000)
    file = daemon.await_log(r"job 1 done: (\S+)")[1]
    assert len(svg_strokes(file)[0]) == 10001


def test_a_fault_ends_its_own_job_and_keeps_what_was_drawn(daemon):
    with daemon.connect() as bystander, daemon.connect() as client:
        bystander.send("move 5 5\n")
        assert fields(bystander.ask("sync"))["job"] == "1"
        client.send("move 1 1\ndraw 2 2\ndraw 3 inf\nmove 8 8\ndraw 9 9\n")
        assert client.line() == "error line=3 job=2 draw: 'inf' is not a finite number"
        assert svg_strokes(daemon.state / "svg/job-000002.svg") == [[(1, 1), (2, 2)]]
        assert client.ask("end").startswith("error line=6 job 2 failed at line 3")
        assert fields(client.ask("move 1 1\ndraw 1 1\nend"))["job"] == "3"
        assert svg_strokes(fields(bystander.ask("draw 6 6\nend"))["file"]) == [[(5, 5), (6, 6)]]


def test_drawing_after_a_failed_open_goes_nowhere(daemon):
    (reply,) = daemon.talk("open /etc/passwd\nmove 1 1\ndraw 2 2\n")
    assert reply.startswith("error line=1 unknown device '/etc/passwd'; the devices are svg, ")
    assert not (daemon.state / "svg").exists()


@pytest.mark.parametrize(
    "data, cause",
    [
        (b"\0\0\0\3abc", "not a Request"),
        (b"\0\0\0\3\xfa\x7f\0", "no command that this version knows"),
        (struct.pack(">I", 16 * 2**20 + 1), "limit message-bytes = 16777216"),
    ],
)
def test_a_bad_message_is_named_with_its_place(daemon, wire, data, cause):
    line = {"vertices": {"dimensions": 2, "coordinates": [1, 1, 2, 2], "moves": [0]}}
    with daemon.connect() as client:
        client.send(frames(wire, HELLO, line) + data)
        fault = [client.reply(wire) for _ in range(2)][-1].fault
    assert cause in fault.message
    assert (fault.request, fault.job) == (3, 1)
    assert svg_strokes(daemon.state / "svg/job-000001.svg") == [[(1, 1), (2, 2)]]


def test_the_handshake_comes_first_and_settles_the_version(daemon, wire):
    with daemon.connect() as client:
        client.send(frames(wire, {"status": {}}))
        assert client.reply(wire).fault.message == "the first request must be hello"
    with daemon.connect() as client:
        client.send(frames(wire, {"hello": {"version": 99}}))
        assert client.reply(wire).welcome.version == 1


def test_a_message_at_the_limit_is_drawn(daemon, wire):
    count = 2**20 - 2
    batch = {"dimensions": 2, "coordinates": [1.0, 2.0] * count, "moves": [0]}
    with daemon.connect() as client:
        client.send(
            frames(wire, HELLO, {"open": {"devices": ["null"]}}, {"vertices": batch}, {"end": {}})
        )
        assert [client.reply(wire) for _ in range(3)][-1].job.vertices == count


def test_an_endless_line_is_refused_before_it_ends(daemon):
    with daemon.connect() as client:
        client.send("#" * 70000)
        assert "limit line-bytes = 65536" in client.line()


def test_devices_and_status_are_listed(daemon):
    *devices, ok, status = daemon.talk("devices\nstatus\n")
    assert devices[0].startswith("device name=svg driver=svg state=ready default=true page=210x297")
    assert ok == "ok"
    assert fields(status)["connections"] == "1"
