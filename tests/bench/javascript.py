"""The benchmark's rows for small calls of the JavaScript module, which javascript.mjs times."""

import json
import sys
from pathlib import Path

from rows import report
from temporary_daemon import temporary_daemon

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from console_page import Console  # noqa: E402
from harness import run  # noqa: E402

if __name__ == "__main__":
    script = Path(__file__).resolve().with_suffix(".mjs")
    with temporary_daemon() as daemon:
        node = run("node", script, Console(daemon).link, daemon.folder / "text.svg", timeout=600)
    for call, (drawing, writing) in json.loads(node.stdout).items():
        print(report(f"50,000 `{call}` calls from Node to a running daemon's SVG", drawing, "ms"))
        print(report("The same over template strings", drawing / writing, "times", 5))
