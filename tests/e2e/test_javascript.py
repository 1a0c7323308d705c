"""Drawing through /api/draw: from a page in Chromium, and from Node."""

import contextlib
import functools
import http.server
import json
import math
import re
import threading
from pathlib import Path

import pytest

from artwork import bar
from browser import Browser
from console_page import UPGRADE, Console, Page
from guides import block
from harness import ROOT, run
from plotters import inked
from readback import length, svg_strokes

MODULE = ROOT / "clients" / "js"


@contextlib.contextmanager
def site(folder):
    """Serves a folder on a port of its own, which makes it another origin."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def list_origin(p, folder, origin):
    (folder / "c.toml").write_text(f'http-origins = ["{origin}/", "https://example.org:443"]')
    p.daemon.arguments += ["--config", folder / "c.toml"]
    p.restart()


def connect_sketch(page, origin, link):
    page.visit(f"{origin}/sketch.html")
    page.run(f"document.getElementById('link').value = {json.dumps(link)}")
    page.press("Connect")
    page.until("document.getElementById('status').textContent")
    return page.text("#status")


def test_a_page_of_another_origin_draws_while_the_pen_follows(plotter, folder):
    p = plotter("ebb")
    with site(MODULE) as listed, site(MODULE) as unlisted:
        list_origin(p, folder, listed)
        link = Console(p.daemon).link
        with Page(p.daemon) as page:
            assert f"http-origins lists {unlisted}" in connect_sketch(page, unlisted, link)
            assert "its token" in connect_sketch(page, listed, link.split("?")[0])
            assert "and draw" in connect_sketch(page, listed, link)
            assert p.ctl("jobs")["jobs"] == []

            box = page.run("document.getElementById('sheet').getBoundingClientRect().toJSON()")
            stroke, scale = [(20, 20), (120, 20), (120, 80)], box["width"] / 148
            page.stroke([{"x": box["x"] + scale * x, "y": box["y"] + scale * y} for x, y in stroke])
            p.station.wait_until(inked(159))
            assert p.ctl("show")["state"] == "plotting"
            page.look("sketch")
            page.press("Finish")
            page.await_text("#status", "Job 1 is done")
    track = [point for each in p.track() for point in each]
    assert length(p.track()) == pytest.approx(160, abs=0.5)
    assert math.dist(track[0], (20, 20)) < 0.3 and math.dist(track[-1], (120, 80)) < 0.3


def test_the_sketch_shows_the_stop_for_paper_and_answers_it(plotter, folder):
    p = plotter("ebb")
    p.plot([bar(5)])
    with Page(p.daemon) as page:
        page.visit(page.link.replace("?", "sketch.html?"))
        page.await_text("#status", "and draw")
        page.stroke([{"x": 400, "y": 300}, {"x": 500, "y": 300}])
        page.await_text("#status", "p: put in fresh paper")
        assert len(p.track()) == 1
        page.press("Resume")
        p.station.wait_until(inked(30))
        page.press("Finish")
        page.await_text("#status", "Job 2 is done")


@pytest.mark.parametrize("is_live", [False, True])
def test_a_page_that_is_left_keeps_what_sync_has_acknowledged(plotter, folder, is_live):
    p = plotter("ebb")
    with Page(p.daemon) as page:
        page.run(
            f"""import("./plotd.js").then(async ({{connect}}) => {{
                const client = await connect({json.dumps(page.link)});
                const job = await client.job("p", {{page: "300x218", live: {json.dumps(is_live)}}});
                await job.line(5, 10, 5, 30).sync();
            }})"""
        )
        page.call("Page.reload")
        check_that_it_broke_off_and_is_kept(p, is_live)


def check_that_it_broke_off_and_is_kept(p, is_live):
    if not is_live:
        assert p.await_state(1, "held")["wants"] == "incomplete" and p.track() == []
        p.resume(1)
    assert p.await_state(1, "failed" if is_live else "done")["partial"] == "true"
    p.station.wait_until(inked(19.9))
    p.check([bar(5)])


def run_on(p, script, status=0):
    """Runs a script for Node with a `client` of the plotter's daemon. Gives what it prints."""
    head = f"import {{ connect }} from {json.dumps((MODULE / 'plotd.js').as_uri())};\n"
    head += "const client = await connect(process.argv[2]);\n"
    Path("a.mjs").write_text(f"{head}{script}\nclient.close();")
    return run("node", "a.mjs", Console(p.daemon).link, status=status).stdout.splitlines()


@pytest.mark.parametrize("is_live", [False, True])
@pytest.mark.parametrize("handler", ["throw error", "await job.abandon(error)"])
def test_an_exception_keeps_what_sync_has_acknowledged(plotter, is_live, handler):
    p = plotter("ebb")
    script = f"""
        const job = await client.job("p", {{page: "300x218", live: {json.dumps(is_live)}}});
        try {{
            await job.line(5, 10, 5, 30).sync();
            throw new RangeError("a slip");
        }} catch (error) {{
            {handler};
        }}"""
    run_on(p, script, status=int(handler == "throw error"))
    check_that_it_broke_off_and_is_kept(p, is_live)
    assert handler == "throw error" or "RangeError: a slip" in json.dumps(p.ctl("show", 1))


def test_a_script_sees_stops_and_answers_them_and_a_stale_answer_is_refused(plotter):
    p = plotter("ebb")
    p.plot([bar(5)])
    said = run_on(
        p,
        """const job = await client.job("p", {page: "600x100"});
        const cut = await job.line(0, 50, 600, 50).end({wait: true});
        const paper = await client.resume(cut.job, {stop: cut.stop, remedy: "fit"});
        const stale = await client.resume(paper.job, {stop: cut.stop}).catch(String);
        const still = await client.show(paper.job);
        const going = await client.resume(paper.job, {stop: paper.stop});
        console.log(JSON.stringify([cut, paper, stale, still, going]));""",
    )
    cut, paper, stale, still, going = json.loads(said[0])
    remedies = ["fit", "resume", "cancel"]
    assert cut["wants"] == "cut" and cut["stops"] == [
        {"number": cut["stop"], "kind": "cut", "device": "p", "remedies": remedies}
    ]
    assert (paper["job"], paper["wants"]) == (3, "paper")
    assert "stale" in stale and still["stops"] == paper["stops"]
    assert (going["stop"], going["stops"]) == (0, [])
    assert float(p.await_state(3, "done")["drawn_mm"]) == pytest.approx(300)


def test_a_listed_origin_may_draw_and_load_the_module_and_nothing_else(plotter, folder):
    p = plotter("ebb")
    list_origin(p, folder, "http://localhost:8000")
    console = Console(p.daemon)
    for origin, status in [
        ("https://example.org", 101),
        ("http://example.org", 403),
        ("null", 403),
    ]:
        assert console.ask("GET", "draw", **UPGRADE, Origin=origin)[0] == status
    listed = {"Origin": "http://localhost:8000"}
    assert console.ask("GET", "draw", **UPGRADE, **listed, Authorization="")[0] == 401
    assert console.ask("GET", "draw", **UPGRADE, **listed, Host="elsewhere.example")[0] == 403
    assert console.ask("GET", "jobs", **listed)[0] == 403
    assert console.ask("GET", "events", **UPGRADE, **listed)[0] == 403


@pytest.mark.parametrize("origin", ["*", "null", "localhost:8000", "http://a.example/page"])
def test_what_is_no_origin_is_refused_in_the_configuration(folder, origin):
    (folder / "c.toml").write_text(f'\nhttp-origins = "{origin}"')
    said = run("plotd", "--config", "c.toml", "--check", status=1).stderr
    assert "c.toml:2" in said and "is no origin" in said


def test_a_bare_socket_takes_a_line_a_message_and_tells_a_close_from_a_break(start, folder):
    (folder / "c.toml").write_text("[limits]\nhandshake-seconds = 1")
    daemon = start("--config", "c.toml")
    talk = """(lines) => new Promise((done) => {
        const address = `ws://${location.host}/api/draw?token=${sessionStorage.token}`;
        const socket = new WebSocket(address);
        socket.onopen = () => lines.forEach((line) => socket.send(line));
        socket.onmessage = ({data}) => /vertices|error/.test(data) && done([socket, data]);
    })"""
    with Page(daemon) as page:
        lines = "['open svg', 'move 1 1\\n', new TextEncoder().encode('dr'), 'aw 9 1', 'sync']"
        for job, code, state in [(1, 1000, "done"), (2, 4000, "failed")]:
            said = page.run(f"({talk})({lines}).then(([s, said]) => (s.close({code}), said))")
            assert said == f"ok job={job} vertices=2\n"
            assert f"state={state}" in daemon.talk(f"watch {job}\n")[-1]
        refusal = page.run(f"({talk})(['add x uri=svg:/tmp']).then(([, said]) => said)")
        assert "only the daemon's own user" in refusal


def test_the_manuals_sketch_plots_with_the_module_that_the_daemon_serves(plotter, folder):
    """The few calls of p5.js that it makes are stood in for."""
    p = plotter("grbl")
    (folder / "site").mkdir()
    with site(folder / "site") as origin:
        list_origin(p, folder, origin)
        sketch = block("docs/browser.md", "js", "createCanvas").replace('"plotter"', '"p"')
        sketch = re.sub(r'LINK = ".*"', f'LINK = "{Console(p.daemon).link}"', sketch)
        calls = "var key = 'p', sin = Math.sin, createCanvas = () => {};"
        (folder / "site" / "index.html").write_text(f"<script>{calls}{sketch}</script>")
        with Browser() as browser:
            browser.visit(origin)
            browser.run("setup(), keyPressed()")
    p.await_state(1, "done")
    assert length(p.track()) == pytest.approx(2 * math.pi * (12 * 20 + 4 * 66) / 4, rel=0.005)


@pytest.fixture(params=["its own", "Node's"])
def node(request, folder, daemon):
    """Runs a script with one of the two WebSockets, and gives what it prints."""
    (folder / "node_modules").mkdir()
    (folder / "node_modules" / "plotd").symlink_to(MODULE)
    flags = ["--experimental-websocket"] if request.param == "Node's" else []
    if flags and "websocket" not in run("node", "--help").stdout:
        pytest.skip("this Node has no WebSocket")

    def run_script(script, is_whole=False):
        head = "" if flags else "delete globalThis.WebSocket;\n"
        if not is_whole:
            head += 'import { connect } from "plotd";\n'
            head += "const client = await connect(process.argv[2]);\n"
            script += "\nclient.close();"
        (folder / "a.mjs").write_text(head + script)
        return run("node", *flags, "a.mjs", Console(daemon).link).stdout.splitlines()

    return run_script


def test_the_manuals_script_for_node(node):
    (file,) = node(block("docs/browser.md", "js", "process.argv"), is_whole=True)
    (spiral,) = svg_strokes(file)
    assert length([spiral]) == pytest.approx(2 * math.pi * 40**2, rel=0.001)


def test_each_declared_call_draws_what_it_says(node):
    script = """
        const job = await client.job("svg", {page: "200x200", name: '7 "x"\\n', hatchCross: true});
        job.pen(2, {color: [255, 0, 0], width: 1, label: "<b>"}).rect(10, 10, 20, 5).dot(5, 5);
        job.polygon([{x: 0, y: 0}, [3, 0], new Float32Array([3, 4])]);
        job.polyline([[50, 50], [50, 60]]);
        job.push().translate(100, 100).rotate(90).scale(2).line(0, 0, 5, 0).pop();
        job.circle(50, 50, 10).ellipse(50, 50, 10, 10).arc(50, 50, 10, 0, 180);
        job.move(0, 90).draw(5, 90).quadratic(10, 90, 15, 90).cubic(16, 90, 17, 90, 25, 90).close();
        job.text(100, 50, "I", {size: 10, align: "center"}).command("move 1 1").frame();
        await job.ready();
        await job.sync();
        const report = await job.end({wait: true});
        const other = await client.job("null");
        await other.cancel();
        await (await client.job("svg")).line(1, 1, 2, 2).abandon();
        await client.resume(1).catch(() => {});
        console.log(JSON.stringify([report, await client.jobs(), await client.show(2),
            await client.devices(), await client.request("status")]));"""
    declared = re.findall(r"^  (\w+)\(", (MODULE / "plotd.d.ts").read_text(), re.M)
    assert [name for name in declared if f".{name}(" not in script] == []
    report, jobs, other, devices, status = json.loads(node(script)[0])
    assert report["drawn_mm"] == pytest.approx(50 + 12 + 10 + 10 + 50 * math.pi + 50 + 10, abs=0.2)
    assert [(100, 100), (100, 110)] in svg_strokes(report["files"][0])
    assert report["name"] == '7 "x"\n' and report["pens"][0].startswith("2 #ff0000 1 ")
    assert len(jobs) == 3 and jobs[2]["partial"]
    assert other["state"] == "cancelled" and status["open_jobs"] == 0
    assert {"name": "svg", "default": True}.items() <= devices[0].items()


def test_a_polygon_without_points_does_not_close_the_stroke_before_it(node):
    (file,) = node(
        """const job = await client.job("svg");
        job.polyline([[10, 10], [40, 10], [40, 50]]).polygon([]);
        console.log((await job.end()).files[0]);"""
    )
    assert svg_strokes(file) == [[(10, 10), (40, 10), (40, 50)]]


def test_a_polyline_of_one_point_is_a_dot_and_a_wrong_call_draws_nothing(node):
    *refusals, file = node(
        """const job = await client.job("svg");
        const tell = (work) => { try { work(); } catch (error) { console.log(error.message); } };
        job.polyline([[7, 8]]);
        tell(() => job.line(1, 1, 2, "2"));
        tell(() => job.rect(1, 1, 2, null));
        tell(() => job.rect(1, 1e308, 2, 1e308));
        const report = await job.end();
        tell(() => job.circle(1, 1, 1));
        console.log(report.files[0]);"""
    )
    assert [refusal.split()[-1] for refusal in refusals] == ["2", "null", "Infinity", "ended"]
    assert svg_strokes(file) == [[(7, 8), (7, 8)]]


def test_errors_say_what_is_wrong_and_the_client_goes_on(node):
    said = node(
        """const tell = async (work) => console.log(await (async () => work())().catch(String));
        await tell(() => client.job("nowhere"));
        const job = await client.job("svg", {onError: (error) => console.log("heard", error.job)});
        await tell(() => job.polyline([[1, 1], [2, NaN]]));
        await tell(() => job.pen(1, {colour: "red"}));
        await tell(() => job.command("move 1 1\\ncancel 1"));
        await tell(() => client.job("svg"));
        await tell(() => client.request("pause 9"));
        await tell(() => job.line(1, 1, 2, 2).pop().line(3, 3, 4, 4).end());
        await tell(async () => (await (await client.job("svg")).line(1, 1, 4, 5).end()).drawn_mm);
        await tell(() => connect(process.argv[2], {token: "wrong"}));"""
    )
    wanted = ["nowhere", "polyline() needs finite numbers, and got NaN", "a colour is", "one line"]
    wanted += ["open already", "no job 9", "heard 1", "pop", "5", "its token"]
    assert len(said) == len(wanted) and all(part in line for part, line in zip(wanted, said)), said


def test_a_daemon_that_takes_nothing_holds_the_script_back(node, daemon):
    said = node(
        f"""const job = await client.job("null");
        process.kill({daemon.process.pid}, "SIGSTOP");
        let [points, most, hasWaited] = [0, 0, false];
        try {{
            for (; !hasWaited || points % 1000; points++) {{
                job[points ? "draw" : "move"](100 + 50 * Math.sin(points), 100.123456789);
                most = Math.max(most, job.backlog);
                const isReady = await Promise.race([job.ready().then(() => true),
                    new Promise((done) => job.backlog >> 20 && setTimeout(done, 200))]);
                if (!isReady) {{
                    hasWaited = process.kill({daemon.process.pid}, "SIGCONT");
                    await job.ready();
                }}
            }}
        }} finally {{
            process.kill({daemon.process.pid}, "SIGCONT");
        }}
        console.log(JSON.stringify([points, most, (await job.end()).vertices]));"""
    )
    points, most, vertices = json.loads(said[0])
    assert vertices == points and most < 1.1 * 2**20
