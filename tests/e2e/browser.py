"""Headless Chromium, driven through its DevTools pipe."""

import atexit
import base64
import functools
import json
import os
import select
import subprocess
import tempfile

from harness import PATIENCE

FLAGS = [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--remote-debugging-pipe",
]


class Chromium:
    """Starting one takes seconds, so all the tests of a process share it."""

    def __init__(self):
        self.home = tempfile.TemporaryDirectory(prefix="plotd-chromium-")
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
            + FLAGS
            + [f"--user-data-dir={self.home.name}"],
            cwd=self.home.name,
            env=dict(os.environ, HOME=self.home.name, XDG_RUNTIME_DIR=self.home.name),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self.unread = b""
        self.calls = 0
        atexit.register(self.close)

    def close(self):
        self.send("Browser.close", {}, {})
        self.process.communicate(timeout=PATIENCE)
        self.home.cleanup()

    def send(self, method, params, session):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": params, **session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        return self.calls

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium is silent"
            more = os.read(self.process.stdout.fileno(), 1 << 20)
            assert more, "Chromium has ended"
            self.unread += more
        message, _, self.unread = self.unread.partition(b"\0")
        return json.loads(message)


shared_chromium = functools.cache(Chromium)


class Browser:
    """A tab with storage of its own."""

    open_tabs = {}

    def __init__(self):
        self.chromium = shared_chromium()
        self.events = []
        self.session = {}
        self.context = self.call("Target.createBrowserContext")
        target = self.call("Target.createTarget", url="about:blank", **self.context)
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.open_tabs[self.session["sessionId"]] = self
        self.call("Page.enable")
        self.call("Runtime.enable")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        del self.open_tabs[self.session.pop("sessionId")]
        self.call("Target.disposeBrowserContext", **self.context)

    def _send(self, method, params):
        return self.chromium.send(method, params, self.session)

    def _next(self):
        message = self.chromium.receive()
        if tab := self.open_tabs.get(message.get("sessionId")):
            tab.events.append(message)
        return message

    def call(self, method, **params):
        number = self._send(method, params)
        while (reply := self._next()).get("id") != number:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def await_event(self, method, **wanted):
        while True:
            for event in self.events:
                if event.get("method") == method and wanted.items() <= event["params"].items():
                    self.events.remove(event)
                    return event["params"]
            self._next()

    def visit(self, url):
        self.events.clear()
        self.call("Page.navigate", url=url)
        self.await_event("Page.loadEventFired")

    def run(self, script):
        reply = self.call(
            "Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True
        )
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])
