"""Puts a release's requests to this build, for tests/releases/record.py and for the tests."""

import contextlib
import json
import re
import shutil
import socket
import struct

from console_page import Console
from plotters import Plotter
from readback import svg_strokes
from release_upgrades import upgraded, upgraded_requests

# A URI is stored under checksums. This one names the same port in whichever folder plotd runs.
PORTABLE_URI = "gcode:/proc/self/cwd/port?firmware=grbl&boot-wait=0"
MAY_DIFFER = {
    *("created", "file", "files", "server", "simd", "uptime_s", "connections", "url", "draft"),
    *("estimate_s", "pen_times", "warning", "warnings", "message", "reason", "note"),
    *("help", "values", "if_unset"),
}


@contextlib.contextmanager
def configured_daemon(release, folder, start):
    """It has the release's configuration, and a machine `p` that is moved only by hand."""

    def start_configured(*flags):
        return start("--config", shutil.copy(release / "plotd.toml", folder), *flags)

    with Plotter(folder, start_configured, "grbl", "&timeout=3600", 50, uri=PORTABLE_URI) as p:
        yield p.daemon


def text_replies(release, daemon):
    requests = upgraded(release / "conversation.txt", daemon.folder).read_bytes()
    replies = "\n".join(daemon.talk(requests)) + "\n"
    return re.sub(r"url=\S+", "url=", replies.replace(str(daemon.folder), ""))


def binary_replies(release, daemon, wire):
    with daemon.connect() as client:
        client.send(upgraded_requests(release, wire))
        client.socket.shutdown(socket.SHUT_WR)
        return client.input.read()


def parse_binary(wire, data, folder):
    """Gives each reply as a dictionary, without what may differ, and without the folder's path."""

    def plain(value):
        if hasattr(value, "ListFields"):
            return {f.name: plain(v) for f, v in value.ListFields() if f.name not in MAY_DIFFER}
        if isinstance(value, str):
            return value.replace(str(folder), "")
        return value if isinstance(value, (bytes, int, float)) else list(map(plain, value))

    while data:
        (size,) = struct.unpack(">I", data[:4])
        yield plain(wire.Reply.FromString(data[4:][:size]))
        data = data[4:][size:]


def http_replies(release, daemon):
    """Each line of routes.txt is a method, a path, and perhaps a file to send as the body."""
    console = Console(daemon)
    draft = None
    routes = release / "routes.txt"
    asked = upgraded(routes, daemon.folder).read_text().splitlines()
    for line, request in zip(routes.read_text().splitlines(), asked):
        method, path, *file = request.split()
        body = (release / file[0]).read_bytes() if file else None
        status, content = console.ask(method, path.format(draft=draft), body)
        route = path.partition("?")[0]
        reply = {"request": line, "status": status}
        if status == 200 and route.endswith("/svg"):
            (daemon.folder / "download.svg").write_bytes(content)
            reply["strokes"] = svg_strokes(daemon.folder / "download.svg")
        elif status == 200 and re.fullmatch(r"jobs/\d+/preview", route):
            reply["records"] = list(struct.iter_unpack("<3f", content))
        elif status == 200 and route.endswith(("/picture", "/preview")):
            head, _, records = content.partition(b"\n")
            reply.update(json=json.loads(head), records=list(struct.iter_unpack("<3f", records)))
        else:
            reply["json"] = json.loads(content)
            draft = reply["json"].get("draft", draft)
        yield json.loads(json.dumps(reply).replace(str(daemon.folder), ""))
