"""Starting, stopping, letting clients in, and serving many."""

import grp
import os
import resource
import signal
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import Connection, Daemon, fields, poll_until, run
from readback import gcode_strokes, hpgl_strokes, svg_strokes


def test_a_daemon_that_has_aborted_fails_its_test_however_it_is_stopped(folder):
    daemon = Daemon(folder)
    daemon.send_signal(signal.SIGABRT)
    daemon.process.wait()
    for how in (signal.SIGTERM, signal.SIGKILL):
        with pytest.raises(AssertionError, match="plotd ended with -6"):
            daemon.stop(how)


def test_the_socket_is_private_unless_given_a_group(start, folder):
    daemon = start()
    assert stat.S_IMODE(daemon.socket.stat().st_mode) == 0o600
    daemon.stop()
    assert not daemon.socket.exists()
    (folder / "c.toml").write_text(f"socket-group = '{grp.getgrgid(os.getgid()).gr_name}'")
    assert stat.S_IMODE(start("--config", "c.toml").socket.stat().st_mode) == 0o660


def test_a_stale_socket_is_replaced_and_a_live_one_is_not(daemon):
    second = run("plotd", "--socket", daemon.socket, "--state-dir", "other", status=1)
    assert "already listening" in second.stderr
    assert fields(daemon.talk("open\n")[0])["job"] == "1"
    daemon.stop(signal.SIGKILL)
    assert daemon.socket.exists()
    daemon.start()
    assert fields(daemon.talk("open\n")[0])["job"] == "2"


def test_another_file_is_never_taken_for_a_socket(folder):
    (folder / "notes").write_text("mine")
    assert "is not a socket" in run("plotd", "--socket", "notes", status=1).stderr
    assert (folder / "notes").read_text() == "mine"


def test_two_daemons_cannot_share_a_state_folder(daemon):
    result = run("plotd", "--socket", "other", "--state-dir", daemon.state, status=1)
    assert "another plotd is using the state folder" in result.stderr


def test_a_bad_configuration_or_flag_stops_the_start(folder):
    (folder / "c.toml").write_text("# devices\n[devices]\nhp = 'hpgl:out?paper=a9'\n")
    assert (
        "c.toml:3: devices.hp: option 'paper'"
        in run("plotd", "--config", "c.toml", status=1).stderr
    )
    assert "--sockte" in run("plotd", "--sockte", status=2).stderr


def test_sigterm_completes_every_file(daemon):
    with daemon.connect() as client:
        client.ask("open svg,hpgl,gcode page=50x50")
        client.ask("move 10 10\ndraw 20 10\npen 2\ndraw 20 30\nsync")
        assert daemon.stop() == 0
        assert "the daemon is stopping" in client.line()
    strokes = [[(10, 10), (20, 10)], [(20, 10), (20, 30)]]
    assert svg_strokes(daemon.state / "svg/job-000001.svg") == strokes
    assert hpgl_strokes("out/job-000001.hpgl", 50) == strokes
    assert gcode_strokes("out/job-000001.gcode", 50) == strokes
    assert (daemon.folder / "out/job-000001.gcode").read_text().endswith("G0 Z5\nG0 X0 Y0\nM2\n")


def test_an_existing_file_is_not_overwritten(daemon, folder):
    (folder / "out").mkdir()
    (folder / "out/job-000001.hpgl").write_text("mine")
    assert fields(daemon.talk("open hpgl\n")[-1])["files"][0].name == "job-000001-2.hpgl"
    assert (folder / "out/job-000001.hpgl").read_text() == "mine"


def test_tcp_needs_the_token(start):
    daemon = start("--listen", "127.0.0.1:0")
    address = ("127.0.0.1", int(daemon.await_log(r"tcp://127.0.0.1:(\d+)")[1]))
    assert stat.S_IMODE((daemon.state / "token").stat().st_mode) == 0o600
    token = (daemon.state / "token").read_text().strip()
    for first, cause in [
        ("status", "needs a token"),
        ("hello", "needs a token"),
        (f"hello token={token}0", "wrong"),
        ("#" * 9000, "too many bytes"),
    ]:
        with Connection(address) as client:
            client.send(first + "\n")
            assert cause in client.line()
            assert client.ask("status") == ""
    with Connection(address) as client:
        assert fields(client.ask(f"hello token={token}"))["version"] == "1"
    remote = ["--socket", "tcp://%s:%d" % address, "devices"]
    assert "needs a token" in run("plotctl", *remote, status=1).stderr
    assert "svg (default)" in run("plotctl", *remote, env={"PLOTD_TOKEN": token}).stdout


def test_a_silent_tcp_client_is_dropped(start, folder):
    (folder / "c.toml").write_text("listen = '127.0.0.1:0'\n[limits]\nhandshake-seconds = 1")
    port = int(start("--config", "c.toml").await_log(r"tcp://127.0.0.1:(\d+)")[1])
    with Connection(("127.0.0.1", port)) as client:
        assert "handshake-seconds" in client.line()


def test_a_broken_tcp_connection_is_not_the_end_of_a_drawing(start):
    daemon = start("--listen", "127.0.0.1:0")
    with Connection(("127.0.0.1", int(daemon.await_log(r"tcp://127.0.0.1:(\d+)")[1]))) as client:
        client.ask("hello token=" + (daemon.state / "token").read_text().strip())
        client.ask("move 1 1\ndraw 2 2\nsync")
        client.send("draw 190 2")
        client.reset_on_close()
    daemon.await_log("job 1 failed.*the connection broke")
    assert svg_strokes(fields(daemon.talk("show 1\n")[0])["file"]) == [[(1, 1), (2, 2)]]


def test_an_idle_connection_gives_way_and_a_job_does_not(start, folder):
    (folder / "c.toml").write_text("[limits]\nconnections = 2\nhandshake-seconds = 1")
    daemon = start("--config", "c.toml")
    with daemon.connect() as busy, daemon.connect() as idle:
        busy.ask("open")
        poll_until(lambda: daemon.talk("status\n")[0].startswith("ok"))
        assert "another client needed its place" in idle.line()
        assert fields(busy.ask("end"))["state"] == "done"


def test_the_limit_on_connections_is_named(start, folder):
    (folder / "c.toml").write_text("[limits]\nconnections = 2\nhandshake-seconds = 3600")
    daemon = start("--config", "c.toml")
    with daemon.connect() as first, daemon.connect() as second:
        assert fields(second.ask("status"))["connections"] == "2"
        assert "limit connections = 2" in daemon.talk("status\n")[0]
        assert "limit connections = 2" in daemon.ctl("status", status=1).stderr
        first.finish()
        assert daemon.talk("status\n")[0].startswith("ok")


def test_clients_do_not_share_a_clipper(daemon):
    def draw(number):
        with daemon.connect() as client:
            client.ask("open svg page=100x100")
            client.ask(f"move -50 {number}\nsync")
            client.ask(f"draw 50 {number}\nsync")
            return svg_strokes(fields(client.ask(f"draw 150 {number}\nend"))["file"])

    with ThreadPoolExecutor(32) as pool:
        assert list(pool.map(draw, range(64))) == [[[(0, n), (50, n), (100, n)]] for n in range(64)]


def test_a_client_that_does_not_read_holds_up_only_itself(daemon):
    with daemon.connect() as deaf:
        deaf.socket.setblocking(False)
        while deaf.socket.send(b"devices\n" * 8192) == 8 * 8192:
            pass
        assert daemon.talk("status\n")[0].startswith("ok")
        assert daemon.stop() == 0


def test_a_file_that_cannot_grow_fails_its_job_alone(start):
    daemon = start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200000, 200000)))
    replies = daemon.talk("move 1 1\n" + "draw 11.111 22.222\ndraw 1 1\n" * 30000 + "end\n")
    assert "job=1 cannot write" in replies[0] and "File too large" in replies[0]
    assert fields(daemon.talk("move 1 1\ndraw 2 2\n")[0])["state"] == "done"
