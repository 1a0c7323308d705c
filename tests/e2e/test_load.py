"""Many clients at once, of which most misbehave."""

import concurrent.futures
import random
import struct
import threading

from harness import fields, frames, script_of
from readback import svg_strokes

CLIENTS = 256


def drawing(seed):
    """No three points are in line, so none may be left out."""
    rng = random.Random(seed)
    return [
        [(5 + i, 5 + row * 20 + i % 2 * 10 + rng.randrange(32) / 8) for i in range(150)]
        for row in range(4)
    ]


def test_every_good_job_is_exact_among_bad_neighbours(daemon, wire):
    all_connected = threading.Barrier(CLIENTS)
    half = frames(wire, {"hello": {"version": 1}}, {"open": {}}) + struct.pack(">I", 900) + b"half"

    def good(client, seed):
        script = "open svg\n" + script_of(drawing(seed)) + "end\n"
        for start in range(0, len(script), 997):
            client.send(script[start:][:997])
        assert svg_strokes(fields(client.finish()[-1])["file"]) == drawing(seed)

    def slow_reader(client, seed):
        client.send("devices\n" * 300)
        assert sum(line.startswith("ok") for line in client.finish()) == 300

    def half_message(client, seed):
        client.send(half)

    def sudden_exit(client, seed):
        client.send("open svg\n" + script_of(drawing(seed))[:-3])
        client.reset_on_close()

    def play(seed):
        with daemon.connect() as client:
            all_connected.wait()
            (good, slow_reader, half_message, sudden_exit)[seed % 4](client, seed)

    with concurrent.futures.ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(play, range(CLIENTS)))
    assert fields(daemon.talk("status\n")[0])["server"]
