"""The web console: its routes and its guards."""

import contextlib
import http.client
import json
import signal
import socket
import struct
import time

import pytest

from console_page import UPGRADE, Console
from harness import PATIENCE, fields, run, script_of
from plotters import meanders

LINE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="300mm" height="200mm" viewBox="0 0 300 200">'
    '<path d="M20 190H270V20H20" fill="none" stroke="black"/></svg>'
)
STROKES = [[(20, 190), (270, 190), (270, 20), (20, 20)]]
ROUTES = [
    *(("GET", path) for path in ("status", "devices", "devices/svg", "devices/svg/beam", "events")),
    *(("GET", path) for path in ("jobs", "jobs/1", "jobs/1/preview", "jobs/1/svg", "nothing")),
    *(("POST", path) for path in ("jobs/1/reprint", "devices/svg/home", "uploads?name=a.svg")),
    *(("GET", path) for path in ("draw", "machines", "options", "ports", "jobs/1/picture")),
    *(("POST", f"drafts{rest}") for rest in ("?job=1", "/job-1/preview", "/job-1/plot")),
    *(("POST", f"devices/svg/{order}") for order in ("add", "remove", "connect", "test-figure")),
    ("POST", "identify?uri=port"),
]


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Authorization": ""}, 401),
        ({"Authorization": "Bearer wrong"}, 401),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "elsewhere.example"}, 403),
        ({"Host": "localhost.elsewhere.example"}, 403),
    ],
)
def test_every_route_refuses_strangers(daemon, headers, status):
    daemon.talk("move 1 1\ndraw 9 9\nend\n")
    console = Console(daemon)
    for method, path in ROUTES:
        upgrade = UPGRADE if path in ("events", "draw") else {}
        assert console.ask(method, path, **upgrade, **headers)[0] == status, path
    assert console.ask("GET", "events", **UPGRADE)[0] == 101
    assert len(console.json("GET", "jobs")["jobs"]) == 1


def test_the_routes_give_what_plotctl_gives(daemon):
    daemon.talk("move 1 2\ndraw 9 8\nend\n")
    console = Console(daemon)
    assert console.json("GET", "jobs/1") == json.loads(daemon.ctl("show", 1, "--json").stdout)
    assert console.json("GET", "devices") == json.loads(daemon.ctl("devices", "--json").stdout)
    records = list(struct.iter_unpack("<3f", console.ask("GET", "jobs/1/preview")[1]))
    assert records[-2:] == [(0, 1, 2), (1, 9, 8)]
    assert "7" in console.json("GET", "jobs/7", status=404)["message"]


def test_a_bad_upload_names_its_fault_and_one_too_large_is_refused(daemon):
    console = Console(daemon)
    message = console.json("POST", "uploads?name=torn.svg", LINE[:120], status=422)["message"]
    assert "torn.svg" in message
    size = {"Content-Length": str((64 << 20) + 1)}
    assert console.ask("POST", "uploads?name=a.svg", **size)[0] == 413
    assert console.json("POST", "uploads?name=../../a.svg", LINE)["drawn_mm"] == 670


def test_a_bad_upload_is_refused_by_a_daemon_that_was_started_with_sigchld_ignored(start):
    daemon = start(preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    answer = Console(daemon).json("POST", "uploads?name=torn.svg", LINE[:120], status=422)
    assert "torn.svg" in answer["message"]


def test_an_upload_may_be_postscript_dxf_or_known_only_by_its_content(daemon):
    console = Console(daemon)
    pages = "%!PS\nshowpage 9 9 moveto 81 9 lineto stroke showpage"
    assert console.json("POST", "uploads?name=a.ps&sheet=2", pages)["drawn_mm"] == 25.4
    line = "0 SECTION 2 ENTITIES 0 LINE 11 9 0 ENDSEC".replace(" ", "\n")
    assert console.json("POST", "uploads?name=a.dxf", line)["drawn_mm"] == 9
    report = console.json("POST", "uploads?name=a.tap", "G0 X1\nG1 X9\n")
    assert report["drawn_mm"] == 8 and "--pen-down 'g1'" in report["warnings"][0]


def test_a_draft_is_previewed_as_plotctl_would_plot_it_and_leaves_no_job(plotter, folder):
    p = plotter("grbl")
    console = Console(p.daemon)
    draft = console.json("POST", "drafts?name=a.svg", LINE)["draft"]
    options = "device=p&scale=0.5&rotate=90&offset=120,10&optimize=on"
    facts, records = console.picture("POST", f"drafts/{draft}/preview?{options}")
    assert console.json("GET", "jobs")["jobs"] == [] and records[0][0] == 2

    (folder / "a.svg").write_text(LINE)
    flags = ["--scale=0.5", "--rotate=90", "--offset=120,10", "--optimize", "--dry-run"]
    dry = p.ctl("plot", "a.svg", "-d", "p", *flags)
    for key in ("page", "drawn_mm", "estimate_s", "cut_mm", "turned", "pens", "name"):
        assert facts["job"][key] == dry[key], key
    assert facts["pen_times"] == [{"number": 1, "seconds": pytest.approx(dry["estimate_s"], 0.01)}]

    job = console.json("POST", f"drafts/{draft}/plot?{options}")["job"]
    p.await_state(job, "done")
    assert p.look("ink_mm") == pytest.approx(335, abs=0.1)
    again = console.json("POST", f"drafts?job={job}")
    assert again["device"] == "p" and {"scale=0.5", "offset=120,10"} <= set(again["options"])


def test_a_draft_names_its_faults_and_reads_no_other_file(daemon):
    console = Console(daemon)

    def fault(name, content, query, status):
        draft = console.json("POST", f"drafts?name={name}", content)["draft"]
        path = f"drafts/{draft}/preview?device=svg&{query}"
        return console.json("POST", path, status=status)["message"]

    assert "torn.svg" in fault("torn.svg", LINE[:120], "", 422)
    assert "a.plot:2" in fault("a.plot", "move 1 1\npen 0\n", "", 422)
    assert "margin" in fault("a.svg", LINE, "margin=900", 422)
    assert "scale" in fault("a.svg", LINE, "scale=big", 400)
    assert "font" in fault("a.svg", LINE, "font=other.svg", 400)
    first = console.json("POST", "drafts?name=a.svg", LINE)["draft"]
    for _ in range(4):
        console.json("POST", "drafts?name=a.svg", LINE)
    assert "again" in console.json("POST", f"drafts/{first}/plot?device=svg", status=404)["message"]


def test_a_browser_may_add_only_a_port_that_the_scan_lists(daemon, folder):
    console = Console(daemon)
    for path in (f"devices/p/add?uri=svg:{folder}", f"identify?uri={folder}/port"):
        assert "only the daemon's own user" in console.json("POST", path, status=409)["message"]


@pytest.mark.parametrize("kind", ["grbl", "marlin", "hpgl", "ebb"])
def test_a_machine_takes_every_order_that_it_lists_and_no_other(plotter, kind):
    p = plotter(kind)
    console = Console(p.daemon)
    every = [
        "connect",
        "pen-down",
        "pen-up",
        "jog",
        "origin",
        "corner",
        "motors-off",
        "jog",
        "home",
    ]
    for order in every + ["remove"]:
        (machine,) = console.json("GET", "machines")["machines"]
        status = console.ask("POST", f"devices/p/{order}")[0]
        assert (status == 200) == (order in machine["orders"]), order


def test_a_browser_that_reads_nothing_delays_no_machine(plotter):
    p = plotter("grbl")
    console = Console(p.daemon)
    headers = "".join(f"{key}: {value}\r\n" for key, value in UPGRADE.items())
    with socket.create_connection(("127.0.0.1", console.port)) as deaf:
        target = f"/api/events?token={console.token}"
        deaf.sendall(f"GET {target} HTTP/1.1\r\nHost: 127.0.0.1\r\n{headers}\r\n".encode())
        assert b" 101 " in deaf.recv(20)
        p.plot(meanders(1))
        p.check(meanders(1))


@contextlib.contextmanager
def event_frames(console):
    """Gives the socket of /api/events, and an iterator of its frames' kinds and contents."""
    headers = "".join(f"{key}: {value}\r\n" for key, value in UPGRADE.items())
    target = f"/api/events?token={console.token}"
    with socket.create_connection(("127.0.0.1", console.port), PATIENCE) as line:
        line.sendall(f"GET {target} HTTP/1.1\r\nHost: 127.0.0.1\r\n{headers}\r\n".encode())

        def frames(stream):
            content, deadline = b"", time.monotonic() + PATIENCE
            while time.monotonic() < deadline and (head := stream.read(2)):
                size = head[1] if head[1] < 126 else struct.unpack(">H", stream.read(2))[0]
                content += stream.read(size)
                if head[0] & 0x80:
                    yield head[0] & 15, content
                    content = b""

        with line.makefile("rb") as stream:
            while stream.readline().strip():
                pass
            yield line, frames(stream)


def test_the_events_go_on_after_a_ping(daemon):
    ping, pong = b"\x89\x82\0\0\0\0hi", (10, b"hi")
    with event_frames(Console(daemon)) as (line, frames):
        line.sendall(ping)
        assert pong in frames
        daemon.talk("open svg name=later\nmove 1 1\ndraw 9 9\nend\n")
        assert any(b'"later"' in content for _, content in frames)


def test_the_events_have_a_heartbeat_while_nothing_changes(daemon):
    with event_frames(Console(daemon)) as (_, frames):
        messages = [json.loads(next(frames)[1]) for _ in range(6)]
    assert messages[-3:] == [{"jobs": []}] * 3


def test_a_taken_port_stops_only_a_daemon_that_asked_for_it(start, folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        assert address in run("plotd", "--http", address, status=1).stderr
    with socket.socket() as usual:
        try:
            usual.bind(("127.0.0.1", 7480))
            usual.listen()
        except OSError:
            pass  # taken already, which serves as well
        daemon = start(any_port=False)
        assert Console(daemon).port != 7480
        assert fields(daemon.talk(script_of(STROKES) + "end\n")[-1])["state"] == "done"


def test_the_consoles_limits(start, folder):
    (folder / "c.toml").write_text("[limits]\nhandshake-seconds = 3600")
    daemon = start("--config", "c.toml")
    console = Console(daemon)
    whole = LINE.ljust(64 << 20)
    assert console.ask("POST", "uploads?name=a.svg", whole)[0] < 300
    assert (
        console.ask("POST", "uploads?name=a.svg", **{"Content-Length": str(len(whole) + 1)})[0]
        == 413
    )
    job = fields(daemon.talk("open null\n")[0])["job"]
    assert console.ask("GET", f"jobs/{job}/svg")[0] == 409

    daemon.stop()
    daemon.start()
    console = Console(daemon)
    with contextlib.ExitStack() as stack:
        statuses = []
        for _ in range(65):
            connection = http.client.HTTPConnection("127.0.0.1", console.port, timeout=PATIENCE)
            stack.callback(connection.close)
            connection.request("GET", f"/api/status?token={console.token}")
            statuses.append(connection.getresponse().status)
    assert statuses == [200] * 64 + [503]
