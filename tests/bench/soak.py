"""The benchmark's rows for ten minutes of mixed clients: memory and descriptors must stay flat."""

import concurrent.futures
import itertools
import os
import re
import sys
import time
import urllib.request
from pathlib import Path

from rows import report
from temporary_daemon import temporary_daemon

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import fields  # noqa: E402

MINUTES = 10
RINGS = "".join(f"circle {20 + i} 50 {i % 17 + 1}\n" for i in range(60))
FILL = "fill begin\ncircle 50 50 20\nfill end\n"
SCRIPTS = [
    f"open svg\n{RINGS}end\n",
    f"open png page=60x60\n{FILL}{RINGS}end\n",
    f"open hpgl optimize=on fit=on occlude=on\n{RINGS}{FILL}end\n",
    f"open null\n{RINGS}draw 1 nan\n",
    f"open svg\n{RINGS}move 1",
    "\0\0\1\0half",
    "jobs\ndevices\nstatus\n",
]


def visit(daemon, until):
    link = fields(daemon.talk("console\n")[0])["url"].replace("/?", "/api/jobs?")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for rounds in itertools.count(1):
        for script in SCRIPTS:
            for line in daemon.talk(script):
                for name in re.findall(r"^ok .* file=(\S+)", line):
                    os.remove(name)
        opener.open(link).close()
        daemon.log.clear()
        if time.monotonic() > until:
            return rounds * (len(SCRIPTS) + 1)


def minute(daemon):
    """Its connections, and the daemon's MiB and descriptors after it."""
    until = time.monotonic() + 60
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        connections = sum(pool.map(lambda _: visit(daemon, until), range(4)))
    time.sleep(1)
    process = Path(f"/proc/{daemon.process.pid}")
    memory = int(re.search(r"VmRSS:\s*(\d+)", (process / "status").read_text())[1]) / 1024
    return connections, memory, len(list((process / "fd").iterdir()))


if __name__ == "__main__":
    with temporary_daemon("hpgl=hpgl:{folder}", config="[limits]\nkeep-jobs = 100\n") as daemon:
        connections, memory, descriptors = zip(*(minute(daemon) for _ in range(MINUTES)))
    print(report("soak: connections", sum(connections) / 1000, "thousand"))
    print(report("soak: memory after ten minutes", memory[-1], "MiB"))
    growth = max(memory[5:]) / max(memory[:5])
    print(report("soak: memory in the second half over the first", growth, "×", 1.1))
    print(report("soak: descriptors gained", descriptors[-1] - descriptors[0], "", 0))
