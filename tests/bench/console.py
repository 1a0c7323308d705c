"""The benchmark's rows for the console: how smoothly a large drawing pans."""

import random
import sys
from pathlib import Path

from rows import report
from temporary_daemon import temporary_daemon

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from console_page import Page  # noqa: E402
from harness import script_of  # noqa: E402

# Pans by a key in each of 120 frames, and gives the mean and the longest time of a frame.
PAN = """(async () => {
    const canvas = document.getElementById("paper");
    const times = [];
    for (let i = 0; i <= 120; i++) {
        const key = i % 2 ? "ArrowLeft" : "ArrowRight";
        canvas.dispatchEvent(new KeyboardEvent("keydown", {key}));
        times.push(await new Promise(requestAnimationFrame));
    }
    const gaps = times.slice(1).map((time, i) => time - times[i]);
    return [(times.at(-1) - times[0]) / gaps.length, Math.max(...gaps)];
})()"""


def send_dashes(daemon, count):
    chance = random.Random(1)
    places = ((chance.uniform(5, 200), chance.uniform(5, 290)) for _ in range(count))
    strokes = script_of([(x, y), (x + 2, y + 1)] for x, y in places)
    daemon.talk(f"open svg name={count}\n{strokes}end\n")


def pan(page, count):
    page.pick(str(count))
    page.await_text("#name", str(count))
    page.on_stage(
        f"""new Promise(function wait(done) {{
            stage.shown?.ink.next > {2 * count} ? done() : requestAnimationFrame(() => wait(done));
        }})"""
    )
    page.await_picture()
    return page.run(PAN)


if __name__ == "__main__":
    with temporary_daemon() as fresh:
        send_dashes(fresh, 100)
        send_dashes(fresh, 100_000)
        with Page(fresh) as browser:
            (small, _), (large, longest) = pan(browser, 100), pan(browser, 100_000)
    print(report("console: a frame while panning 100,000 strokes", large, "ms"))
    print(report("console: the longest of those frames", longest, "ms"))
    print(report("console: that frame's time over one with 100 strokes", large / small, "×", 1.1))
