"""Many clients at once, of which most misbehave."""

import concurrent.futures
import contextlib
import random
import resource
import struct

import pytest

from harness import fields, frames, poll_until, script_of
from readback import svg_strokes

CLIENTS = 1000
USUAL_OPEN_FILES = 1024


def drawing(seed):
    """No three points are in line, so none may be left out."""
    rng = random.Random(seed)
    return [
        [(5 + i, 5 + row * 20 + i % 2 * 10 + rng.randrange(32) / 8) for i in range(150)]
        for row in range(4)
    ]


@pytest.fixture
def roomy_daemon(start, folder):
    """It starts under the usual soft limit of open files, which it has to raise for itself."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard < 8 * CLIENTS:  # the daemon keeps up to seven open for a client with a job
        pytest.skip(f"the hard limit of {hard} open files is too low for {CLIENTS} clients")
    (folder / "c.toml").write_text(f"[limits]\nconnections = {2 * CLIENTS}")
    resource.setrlimit(resource.RLIMIT_NOFILE, (USUAL_OPEN_FILES, hard))
    try:
        daemon = start("--config=c.toml")
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
        yield daemon
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


def test_every_good_job_is_exact_among_bad_neighbours(roomy_daemon, wire):
    """Each client is a generator, which yields once the daemon has answered it."""

    def good(client, seed):
        fields(client.ask("open svg"))
        yield
        script = script_of(drawing(seed)) + "end\n"
        for start in range(0, len(script), 997):
            client.send(script[start:][:997])
        assert svg_strokes(fields(client.finish()[-1])["file"]) == drawing(seed)

    def slow_reader(client, seed):
        fields(client.ask("hello"))
        yield
        client.send("devices\n" * 300)
        assert sum(line.startswith("ok") for line in client.finish()) == 300

    def half_message(client, seed):
        client.send(frames(wire, {"hello": {"version": 1}}, {"open": {}}))
        assert [client.reply(wire) for _ in range(2)][-1].opened.job
        yield
        client.send(struct.pack(">I", 900) + b"half")

    def sudden_exit(client, seed):
        fields(client.ask("open svg"))
        yield
        client.send(script_of(drawing(seed))[:-3])
        client.reset_on_close()

    def finish(client, role):
        with client:
            next(role, None)

    with contextlib.ExitStack() as stack:
        observer = stack.enter_context(roomy_daemon.connect())

        def connections_and_jobs():
            status = fields(observer.ask("status"))
            return int(status["connections"]) - 1, int(status["open_jobs"])

        clients = [stack.enter_context(roomy_daemon.connect()) for _ in range(CLIENTS)]
        kinds = (good, slow_reader, half_message, sudden_exit)
        roles = [kinds[seed % 4](client, seed) for seed, client in enumerate(clients)]
        with concurrent.futures.ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(next, roles))
            assert connections_and_jobs() == (CLIENTS, CLIENTS * 3 // 4)
            list(pool.map(finish, clients, roles))
        poll_until(lambda: connections_and_jobs() == (0, 0))
