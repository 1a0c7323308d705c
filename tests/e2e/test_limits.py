"""Each stated limit is reached, and then passed, under a cap on memory and processor time.

Those that take gigabytes run only with PLOTD_LARGE=1.
"""

import contextlib
import math
import os
import resource
from pathlib import Path

import pytest

from harness import run

IS_LARGE = bool(os.environ.get("PLOTD_LARGE"))
large = pytest.mark.skipif(not IS_LARGE, reason="PLOTD_LARGE is not set")
CPU_SECONDS = 300 if IS_LARGE else 60
WAIT_SECONDS = 10 * CPU_SECONDS  # a busy computer may give a program a small share of its time
DOT = "move 1 1\ndraw 1 1\n"
CLIP = "clip begin\nmove 0 0\ndraw 9 0\ndraw 0 9\nclip end\n"


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, ((12 if IS_LARGE else 1) << 30,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS,) * 2)


def on_null(lines, options=""):
    return f"open null {options}\n{lines}"


def face(n):
    points = "".join(
        f"points 1 {9 + 9 * math.cos(i * math.tau / n)} {9 + 9 * math.sin(i * math.tau / n)} 0\n"
        for i in range(n)
    )
    indices = " ".join(map(str, range(n)))
    return on_null(f"mesh 1\n{points}face 1 {indices}\ninstance 1 style=shaded\n")


def nested_clips(n):
    return on_null(
        CLIP
        + "".join(CLIP + ("clip union\n", "clip intersect\n")[i % 2] for i in range(n - 1))
        + DOT
    )


def hatch_lines(n):
    shape = f"move 1 0\ndraw 2 0\ndraw 2 {n / 100}\ndraw 1 {n / 100}\n"
    return on_null(f"fill begin angle=0 spacing=0.01\n{shape}fill end\n", "page=9x30000 hatch=on")


def zigzag(n):
    return "move 1 1\n" + "draw 2 2\ndraw 1 1\n" * ((n - 1) // 2) + "draw 2 2\n" * ((n - 1) % 2)


def case(words, limit, make, *marks):
    return pytest.param(words, limit, make, id=words, marks=marks)


@pytest.mark.parametrize(
    "words, limit, script",
    [
        case("line-bytes", 65536, lambda n: on_null("#" * n + "\n")),
        case("transform-stack", 256, lambda n: on_null("push\n" * n)),
        case("hatch-lines", 2_000_000, hatch_lines),
        case("pens are numbered", 1024, lambda n: on_null(f"pen {n}\n")),
        case("1000 mm", 1000, lambda n: on_null(f"pen 1 {n}\n")),
        case("0.001", 0, lambda n: on_null(f"pen 1 speed={0.001 - n / 1e9}\n")),
        case("86400 seconds", 24, lambda n: "open slow\n" + "frame 3600\n" * n, large),
        case("name", 1024, lambda n: on_null("", "name=" + "x" * n)),
        case("1024 bytes", 1024, lambda n: on_null(f"pen 1 label={'x' * n}\n")),
        case("page size limit", 100_000, lambda n: on_null("", f"page=1x{n}")),
        case("0.01", 0, lambda n: on_null("", f"page=1x{0.01 - n / 1e6}")),
        case("corners", 4096, face),
        case("1e+70", 0, lambda n: on_null(f"mesh 1\npoints 1 0 0 1.0000{n}e70\n")),
        case("4096 regions", 4096, lambda n: on_null(CLIP * n + DOT)),
        case("64 levels", 64, nested_clips),
        case("textures are numbered", 1024, lambda n: on_null(f"texture {n} 1 1 000000\n")),
        case("67108864 pixels", 1 << 26, lambda n: on_null(f"texture 1 {n} 1 000000\n")),
        case("3600 seconds", 3600, lambda n: on_null(f"frame {n}\n")),
        case("a side", 1_000_000, lambda n: f"open fine page={n / 100}x0.01\n{DOT}"),
        case("raster limit", 1 << 14, lambda n: f"open fine page={n / 100}x163.84\n{DOT}", large),
        case("PNG frames", 10_000, lambda n: "open png page=2x2\n" + f"{DOT}frame\n" * n, large),
        case("vertices", 5_000_000, lambda n: f"open beam\n{zigzag(n)}frame 0.1\n", large),
        case("gathered-vertices", 50_000_000, lambda n: on_null(zigzag(n), "fit=on"), large),
    ],
)
def test_the_daemons_limits(start, words, limit, script):
    devices = ["fine=raster:out?dpi=2540", "beam=scope:out", "slow=scope:out?rate=8000&format=s16"]
    daemon = start(*(f"--device={device}" for device in devices), preexec_fn=cap)

    def faults(n):
        with daemon.connect() as client:
            client.socket.settimeout(WAIT_SECONDS)
            with contextlib.suppress(BrokenPipeError):
                client.send(script(n) + "end\n")
            return [line for line in client.finish() if line.startswith("error")]

    assert faults(limit) == []
    assert words in faults(limit + 1)[0]


def svg(body, start="", size=99):
    return f"{start}<svg width='{size}mm' height='9mm' stroke='red'>{body}</svg>"


def padded(n):
    text = svg("<line x2='5'/>")
    return text + " " * (n - len(text))


@pytest.mark.parametrize(
    "words, limit, text",
    [
        case("nesting", 1024, lambda n: svg("<g>" * (n - 2) + "<line x2='5'/>" + "</g>" * (n - 2))),
        case("page size", 100_000, lambda n: svg("<line x2='5'/>", size=n)),
        case(
            "entity limit",
            1024,
            lambda n: svg(
                f"<line x2='5'/><desc>{'&e;' * n}</desc>",
                f"<!DOCTYPE svg [<!ENTITY e '{'x' * 65536}'>]>",
            ),
        ),
        case("element", 20_000_000, lambda n: svg("<line x2='5'/>" + "<g/>" * (n - 2)), large),
        case("1073741824 bytes", 1 << 30, padded, large),
    ],
)
def test_the_limits_of_svg_files(folder, words, limit, text):
    def convert(n, status):
        (folder / "in.svg").write_text(text(n))
        command = ("plotctl", "convert", "in.svg", "out.plot")
        return run(*command, status=status, preexec_fn=cap, timeout=WAIT_SECONDS).stderr

    convert(limit, 0)
    assert words in convert(limit + 1, 1)


def test_the_limit_of_a_text(start):
    Path("c.toml").write_text("[limits]\nline-bytes = 99999")
    daemon = start("--config=c.toml", preexec_fn=cap)
    at, past = (daemon.talk(on_null(f'text 1 9 "{"." * n}"\n'))[1] for n in (65536, 65537))
    assert at.startswith("ok") and "65536 bytes" in past


def test_the_limits_of_connections(daemon):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with contextlib.ExitStack() as stack:
        for _ in range(512):
            assert stack.enter_context(daemon.connect()).ask("open null").startswith("ok")
        assert "connections = 512" in daemon.talk("status\n")[0]
