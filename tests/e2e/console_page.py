"""The console's routes, and its page as a user works it."""

import http.client
import json
import os
import struct
import time
import urllib.parse
from pathlib import Path

from browser import Browser
from harness import PATIENCE

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
SCREENS = {
    "desk": {"width": 1366, "height": 800, "deviceScaleFactor": 1, "mobile": False},
    "phone": {"width": 375, "height": 740, "deviceScaleFactor": 2, "mobile": True},
}
KEY_CODES = {"Tab": 9, "Enter": 13, "End": 35, "Home": 36, "ArrowRight": 39, "ArrowDown": 40}

# What is wrong with the page as it stands.
FLAWS = """[
    ...[...document.querySelectorAll("button, input, select")]
        .filter((c) => c.checkVisibility())
        .filter((c) => !(c.ariaLabel || c.labels[0]?.textContent || c.textContent)?.trim())
        .map((c) => `no label: ${c.outerHTML}`),
    document.documentElement.scrollWidth > WIDTH && "it scrolls sideways",
    /undefined|NaN|\\[object/.exec(document.body.innerText)?.[0],
].filter(Boolean)"""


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

    def picture(self, method, path):
        status, content = self.ask(method, path)
        assert status == 200, content
        line, _, records = content.partition(b"\n")
        return json.loads(line), list(struct.iter_unpack("<3f", records))


class Page(Browser):
    """On a phone it is worked by touch. With $PLOTD_SCREENSHOTS, look() saves pictures there."""

    def __init__(self, daemon, screen="desk", link=None):
        super().__init__()
        self.screen = screen
        self.link = link or Console(daemon).link
        self.call("Emulation.setDeviceMetricsOverride", **SCREENS[screen])
        self.call("Emulation.setTouchEmulationEnabled", enabled=screen == "phone")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def __enter__(self):
        try:
            self.load()
        except BaseException:
            super().__exit__()
            raise
        return self

    def __exit__(self, failure, *rest):
        thrown = [e for e in self.events if e.get("method") == "Runtime.exceptionThrown"]
        super().__exit__(failure, *rest)
        assert not thrown, thrown[0]["params"]["exceptionDetails"]["exception"]["description"]

    def load(self):
        self.visit(self.link)
        self.await_text("#connection", "connected")
        self.until("document.querySelector('#recorders li')")

    def until(self, condition):
        """Waits for the change of the page that makes `condition` true."""
        shown = self.run(
            f"""new Promise((done) => {{
                const all = {{subtree: 1, childList: 1, attributes: 1, characterData: 1}};
                const end = (value) => (observer.disconnect(), done(value));
                const check = () => ({condition}) && end(null);
                const observer = new MutationObserver(check);
                observer.observe(document, all);
                setTimeout(() => end(document.body.innerText), {900 * PATIENCE});
                window.onerror = window.onunhandledrejection = () => end("the page has failed");
                check();
            }})"""
        )
        assert shown is None, f"never true: {condition}\n{shown}"

    def text(self, selector):
        return self.run(f"document.querySelector({json.dumps(selector)}).innerText")

    def await_text(self, selector, text):
        element = f"document.querySelector({json.dumps(selector)})"
        self.until(f"{element}?.textContent.includes({json.dumps(text)})")

    def await_state(self, state):
        self.await_text("#state", state)

    def await_picture(self):
        self.run("new Promise(requestAnimationFrame)")
        self.until("document.getElementById('paper').ariaBusy == 'false'")

    def _find(self, selector, test="true"):
        """Waits until there is such a control, and brings it into view. Gives its middle."""
        found = (
            "[...(document.querySelector('dialog[open]') ?? document)"
            f".querySelectorAll({json.dumps(selector)})]"
            f".find((c) => c.checkVisibility() && !c.matches(':disabled') && ({test})"
            " && c.ariaBusy != 'true' && c.ariaDisabled != 'true')"
        )
        self.until(f"window.found = {found}")
        place = self.run(
            """new Promise(requestAnimationFrame).then(() => {
                found.scrollIntoView({block: "nearest"});
                const {x, y, width, height} = found.getBoundingClientRect();
                const place = {x: x + width / 2, y: y + height / 2};
                return found.contains(document.elementFromPoint(place.x, place.y)) && place;
            })"""
        )
        assert place, f"{selector} is covered, or out of reach: {test}"
        return place

    def _touch(self, places, seconds_apart=None):
        """With `seconds_apart`, the finger is as quick on a busy computer."""
        kinds = ["touchStart"] + ["touchMove"] * (len(places) - 1) + ["touchEnd"]
        now = time.time()
        for i, kind in enumerate(kinds):
            when = {"timestamp": now + i * seconds_apart} if seconds_apart else {}
            self.call("Input.dispatchTouchEvent", type=kind, touchPoints=places[i:][:1], **when)

    def stroke(self, places):
        if self.screen == "phone":
            self._touch(places)
            return
        kinds = ["mousePressed"] + ["mouseMoved"] * (len(places) - 1) + ["mouseReleased"]
        for kind, place in zip(kinds, places + places[-1:]):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def place_of(self, label, selector="button, summary"):
        words = "(c.ariaLabel ?? (c.querySelector('b') ?? c.firstChild).textContent)"
        return self._find(selector, f"{words} == {json.dumps(label)}")

    def press(self, label):
        self._tap(self.place_of(label))

    def plot(self):
        """Presses Plot, and answers the stop for paper and the first pen."""
        self.press("Plot")
        self.start()

    def start(self):
        self._tap(self._find("#recovery .primary", "/start$/i.test(c.textContent)"))

    def stops(self):
        """For each stop on the page: its machine, its message, and the labels of its remedies."""
        return self.run(
            """[...document.querySelectorAll("#recovery .stop")].map((card) => [
                card.querySelector(".device").textContent,
                card.querySelector(".message").textContent,
                [...card.querySelectorAll("li:last-child button")].map((b) => b.textContent),
            ])"""
        )

    def overhear_notifications(self):
        """Ticks "Notify me". Each notification's title and body then go to `told`."""
        self.run(
            """window.told = [];
            window.Notification = class {
                static async requestPermission() { return "granted"; }
                constructor(title, {body}) { told.push([title, body]); }
            }"""
        )
        self.tick("#notify")

    def tick(self, selector):
        self._tap(self._find(selector))

    def _tap(self, place):
        self.run("window.tapped = new Promise((done) => addEventListener('click', done)), 0")
        self.stroke([place])
        self.run("tapped.then(() => 0)")

    def pick(self, name):
        """From the lists of machines and jobs."""
        if self.screen == "phone":
            self.press("Machines and jobs")
        self.press(name)

    def drag(self, selector, right, down):
        """By millimetres on the bed."""
        start = self._find(selector)
        scale = self.on_stage("stage.viewport.scale / devicePixelRatio")
        self.stroke(
            [
                {"x": start["x"] + right * scale * i / 4, "y": start["y"] + down * scale * i / 4}
                for i in range(5)
            ]
        )

    def flick(self, selector):
        start = self._find(selector)
        self._touch([{"x": start["x"] + 20 * i, "y": start["y"]} for i in range(6)], 0.005)

    def key(self, key):
        for kind in ("keyDown", "keyUp"):
            text = {"text": "\r"} if (key, kind) == ("Enter", "keyDown") else {}
            code = KEY_CODES[key]
            self.call(
                "Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code, **text
            )

    def fill(self, name, value):
        self._find(f"[name='{name}']")
        if self.run("found.matches('select, [type=range], [type=color]')"):
            self.run(
                f"""found.value = {json.dumps(str(value))};
                ["input", "change"].forEach((type) => found.dispatchEvent(new Event(type)))"""
            )
        else:
            self.run("found.focus(); found.select()")
            self.call("Input.insertText", text=str(value))
            self.run("found.blur()")

    def value(self, name):
        self._find(f"[name='{name}']")
        return self.run("found.type == 'checkbox' ? found.checked : found.value")

    def choose(self, **choices):
        """Sets a draft's options, and waits for each preview."""
        for name, value in choices.items():
            name = name.replace("_", "-")
            self.tick(f"[name='{name}']") if isinstance(value, bool) else self.fill(name, value)
            self.await_state("preview")

    def open_file(self, path):
        self.send_file(path)
        self.await_state("preview")

    def send_file(self, path):
        element = self.call("Runtime.evaluate", expression="document.getElementById('file')")
        files = [str(Path(path).absolute())]
        self.call("DOM.setFileInputFiles", files=files, objectId=element["result"]["objectId"])
        self.await_text("#name", Path(path).name)

    def on_stage(self, expression):
        return self.run(f"import('./stage.js').then(({{stage}}) => {expression})")

    def look(self, name):
        flaws = self.run(FLAWS.replace("WIDTH", str(SCREENS[self.screen]["width"])))
        assert flaws == [], (name, flaws)
        folder = os.environ.get("PLOTD_SCREENSHOTS")
        for theme in ("dark", "light") if folder else ():
            features = [{"name": "prefers-color-scheme", "value": theme}]
            self.call("Emulation.setEmulatedMedia", features=features)
            self.run("new Promise((done) => setTimeout(done, 300))")
            Path(folder, f"{name}-{self.screen}-{theme}.png").write_bytes(self.screenshot())
