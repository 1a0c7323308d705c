"""The web console: its routes, its guards, and the page in a real browser."""

import contextlib
import http.client
import json
import socket
import struct
import urllib.parse

import pytest

from browser import Browser
from harness import PATIENCE, fields, run, script_of
from plotters import inked, meanders
from readback import length, svg_strokes

LINE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="300mm" height="200mm" viewBox="0 0 300 200">'
    '<path d="M20 190H270V20H20" fill="none" stroke="black"/></svg>'
)
STROKES = [[(20, 190), (270, 190), (270, 20), (20, 20)]]
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
ROUTES = [
    *(("GET", path) for path in ("status", "devices", "devices/svg", "devices/svg/beam", "events")),
    *(("GET", path) for path in ("jobs", "jobs/1", "jobs/1/preview", "jobs/1/svg", "nothing")),
    *(("POST", path) for path in ("jobs/1/reprint", "devices/svg/home", "uploads?name=a.svg")),
]


class Console:
    def __init__(self, daemon):
        self.link = daemon.ctl("console").stdout.strip()
        address = urllib.parse.urlsplit(self.link)
        self.port = address.port
        self.token = urllib.parse.parse_qs(address.query)["token"][0]

    def ask(self, method, path, body=None, **headers):
        headers = {"Authorization": f"Bearer {self.token}", **headers}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        connection.request(method, f"/api/{path}", body, {k: v for k, v in headers.items() if v})
        response = connection.getresponse()
        content = response.read()
        connection.close()
        return response.status, content

    def json(self, method, path, body=None, status=200):
        found, content = self.ask(method, path, body)
        assert found == status, content
        return json.loads(content)


def until(browser, condition):
    """Waits for the change of the page that makes `condition` true."""
    browser.run(
        f"""new Promise((done) => {{
            const check = () => ({condition}) && done();
            const all = {{subtree: true, childList: true, attributes: true, characterData: true}};
            new MutationObserver(check).observe(document.body, all);
            check();
        }})"""
    )


def await_text(browser, element, text):
    until(browser, f"document.getElementById('{element}').textContent == {json.dumps(text)}")


def press(browser, label):
    button = f"[...document.querySelectorAll('button')].find((b) => b.textContent == '{label}')"
    until(browser, button)
    browser.run(f"{button}.click()")


def upload(browser, path):
    element = browser.call("Runtime.evaluate", expression="document.getElementById('file')")
    browser.call("DOM.setFileInputFiles", files=[str(path)], objectId=element["result"]["objectId"])


def test_a_browser_uploads_plots_pauses_resumes_and_downloads(plotter, folder):
    p = plotter("grbl", "&feed=2400")
    (folder / "bracket.svg").write_text(LINE)
    with Browser(folder) as browser:
        browser.call(
            "Browser.setDownloadBehavior",
            behavior="allow",
            downloadPath=str(folder / "downloads"),
            eventsEnabled=True,
        )
        browser.visit(Console(p.daemon).link)
        until(browser, "document.querySelector('#devices li')")
        upload(browser, folder / "bracket.svg")
        await_text(browser, "job-state", "preview")
        assert "Estimate" in browser.run("document.getElementById('facts').textContent")
        assert p.track() == []

        p.station.when(inked(10), p.station.stop_clock)
        press(browser, "Plot")
        p.station.wait_until(inked(10))
        with p.station.waking_daemon():
            press(browser, "Pause")
        p.station.start_clock()
        await_text(browser, "job-state", "paused")
        assert not p.look("pen_is_down") and length(p.track()) < 600
        press(browser, "Resume")
        await_text(browser, "job-state", "done")
        p.check(STROKES)

        press(browser, "Download SVG")
        browser.await_event("Browser.downloadProgress", state="completed")
        assert not [e for e in browser.events if e.get("method") == "Runtime.exceptionThrown"]
    assert svg_strokes(folder / "downloads" / "bracket.svg") == STROKES


def test_a_name_that_is_markup_is_shown_as_text(daemon, folder):
    name = "<script>document.title=1</script><img src=x onerror=document.title=2>"
    daemon.talk(f'open svg name="{name}"\nmove 1 1\ndraw 9 9\nend\n')
    with Browser(folder) as browser:
        browser.visit(Console(daemon).link)
        until(browser, "document.querySelector('#history b')")
        assert browser.run("document.querySelector('#history b').textContent") == name
        browser.run("document.querySelector('#history button').click()")
        await_text(browser, "job-name", name)
        assert browser.run("document.querySelectorAll('body script, main img').length") == 0
        assert browser.run("document.title") == "plotd"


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
        upgrade = UPGRADE if path == "events" else {}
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


def test_an_upload_may_be_postscript_dxf_or_known_only_by_its_content(daemon):
    console = Console(daemon)
    pages = "%!PS\nshowpage 9 9 moveto 81 9 lineto stroke showpage"
    assert console.json("POST", "uploads?name=a.ps&sheet=2", pages)["drawn_mm"] == 25.4
    line = "0 SECTION 2 ENTITIES 0 LINE 11 9 0 ENDSEC".replace(" ", "\n")
    assert console.json("POST", "uploads?name=a.dxf", line)["drawn_mm"] == 9
    report = console.json("POST", "uploads?name=a.tap", "G0 X1\nG1 X9\n")
    assert report["drawn_mm"] == 8 and "--pen-down 'g1'" in report["warnings"][0]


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
