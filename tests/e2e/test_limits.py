"""Each stated limit is reached, and then passed, under a cap on memory and processor time.

Those that take gigabytes run only with PLOTD_LARGE=1.
"""

import contextlib
import math
import resource
import struct

import pytest

from harness import fields, frames, run
from limits import WAIT_SECONDS, cap, large, limited
from readback import svg_strokes

DOT = "move 1 1\ndraw 1 1\n"
CLIP = "clip begin\nmove 0 0\ndraw 9 0\ndraw 0 9\nclip end\n"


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
    fill = f"fill begin angle=0 spacing=0.01 inset=off\n{shape}fill end\n"
    return on_null(fill, "page=9x30000 hatch=on")


def zigzag(n):
    return "move 1 1\n" + "draw 2 2\ndraw 1 1\n" * ((n - 1) // 2) + "draw 2 2\n" * ((n - 1) % 2)


def spaced(n):
    return on_null(f"fill begin spacing={0.01 - n / 1e9}\ncircle 5 5 1\nfill end\n")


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
        case("100 passes", 100, lambda n: on_null(f"pen 1 passes={n}\n")),
        case("pen-passes", 100, lambda n: on_null("", f"pen-passes=1:{n}")),
        case("a wait is from 0 to 3600", 3600, lambda n: on_null(f"pen 1 wait={n}\n")),
        case("copies", 10_000, lambda n: on_null("", f"copies={n}")),
        case("limit of 0.01 mm", 0, spaced),
        case("hatch-spacing", 0, lambda n: on_null("", f"hatch-spacing={0.01 - n / 1e9}")),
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


def convert(file, text, status):
    file.write_text(text)
    command = ("plotctl", "convert", file.name, "out.plot")
    return run(*command, status=status, preexec_fn=cap, timeout=WAIT_SECONDS).stderr


def svg(body, size=99):
    return f"<svg width='{size}mm' height='9mm' stroke='red'>{body}</svg>"


def padded(n):
    text = svg("<line x2='5'/>")
    return text + " " * (n - len(text))


@pytest.mark.parametrize(
    "words, limit, text",
    [
        case("nesting", 1024, lambda n: svg("<g>" * (n - 2) + "<line x2='5'/>" + "</g>" * (n - 2))),
        case("page size", 100_000, lambda n: svg("<line x2='5'/>", size=n)),
        case("element", 20_000_000, lambda n: svg("<line x2='5'/>" + "<g/>" * (n - 2)), large),
        case("1073741824 bytes", 1 << 30, padded, large),
    ],
)
def test_the_limits_of_svg_files(folder, words, limit, text):
    convert(folder / "in.svg", text(limit), 0)
    assert words in convert(folder / "in.svg", text(limit + 1), 1)


def nested_calls(n):
    calls = "".join(f"O{i}\nM98 P{i + 1}\nM99\n" for i in range(1, n))
    return f"M98 P1\nM30\n{calls}O{n}\nG0 X1 Y1\nG1 X9\nM99\n"


def nested_blocks(n):
    blocks = "".join(f"0 BLOCK 2 b{i} 0 INSERT 2 b{i + 1} 0 ENDBLK " for i in range(1, n))
    blocks += f"0 BLOCK 2 b{n} 0 LINE 11 9 0 ENDBLK"
    tags = f"0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 b1 0 ENDSEC"
    return "\n".join(tags.split())


@pytest.mark.parametrize(
    "name, words, limit, text",
    [
        pytest.param("in.nc", "nesting limit of 32", 32, nested_calls),
        pytest.param("in.dxf", "nesting limit of 64", 64, nested_blocks),
    ],
)
def test_the_limits_of_other_files(folder, name, words, limit, text):
    convert(folder / name, text(limit), 0)
    assert "draw" in (folder / "out.plot").read_text()
    assert words in convert(folder / name, text(limit + 1), 1)


def test_the_limit_of_a_message(daemon, wire):
    def padded_line(size):
        """Protobuf passes over a field that it does not know, here number 2047."""
        line = wire.Request(vertices={"dimensions": 2, "coordinates": [1, 1, 2, 2], "moves": [0]})
        count = size - line.ByteSize() - 6
        varint = bytes(count >> 7 * i & 127 | (128 if i < 3 else 0) for i in range(4))
        padding = b"\xfa\x7f" + varint + bytes(count)
        return struct.pack(">I", size) + line.SerializeToString() + padding

    def last_reply(data):
        with daemon.connect() as client:
            client.send(frames(wire, {"hello": {"version": 1}}) + data)
            return [client.reply(wire) for _ in range(2)][-1]

    report = last_reply(padded_line(16 << 20) + frames(wire, {"end": {}})).job
    assert svg_strokes(report.files[0]) == [[(1, 1), (2, 2)]]
    fault = last_reply(padded_line((16 << 20) + 1)[:99]).fault
    assert "limit message-bytes = 16777216" in fault.message


class TestCurvePieces:
    """Curves are cut by halving. A circle of 30 m needs 65,536 pieces to stay within 0.0001 mm."""

    OPEN = "open svg page=100000x100000 tolerance=0.0001\nmove 1 1\ndraw 2 2\n"
    AT_LIMIT = OPEN + "circle 50000 50000 30000\nend\n"
    PAST_LIMIT = OPEN + "viewport 0 0 300000 300000\ncircle 50000 50000 30000\nend\n"

    def test_a_curve_at_the_limit_keeps_every_piece(self, daemon):
        report = fields(daemon.talk(self.AT_LIMIT)[-1])
        circle = svg_strokes(report["file"])[1]
        assert int(report["vertices"]) == 2 + 65_536 and len(circle) == 1 + 65_536
        assert all(abs(math.dist(point, (50_000, 50_000)) - 30_000) < 0.001 for point in circle)

    def test_one_piece_too_many_is_refused(self, start):
        daemon = limited(start, "curve-pieces = 65535")
        assert "limit curve-pieces = 65535" in daemon.talk(self.AT_LIMIT)[1]

    def test_a_curve_past_the_limit_is_refused_whole_and_earlier_ink_is_kept(self, daemon):
        assert "limit curve-pieces = 65536" in daemon.talk(self.PAST_LIMIT)[1]
        report = fields(daemon.talk("show 1\n")[0])
        assert report["state"] == "failed" and svg_strokes(report["file"]) == [[(1, 1), (2, 2)]]

    def test_a_higher_limit_admits_that_curve(self, start):
        report = fields(limited(start, f"curve-pieces = {1 << 17}").talk(self.PAST_LIMIT)[-1])
        assert report["state"] == "done" and int(report["vertices"]) > 2 + 65_536


@pytest.mark.parametrize(
    "past",
    [
        "-1000000.001 0 1000100 100",
        "0 -1000000.001 100 1000100",
        "0 0 1000000.001 100",
        "0 0 100 1000000.001",
    ],
)
def test_a_viewport_reaches_a_kilometre_each_way(daemon, past):
    widest = "viewport -1000000 -1000000 2000000 2000000\nprojection identity\n"
    line = "move -1 -20.125e-6\ndraw 1 -20.125e-6\nmove 10.001e-6 -30e-6\ndraw 40e-6 -50.002e-6\n"
    replies = daemon.talk(f"open svg page=100x100\n{widest}{line}viewport {past}\n{line}end\n")
    assert "line=8" in replies[1] and "viewport passes the limit of 1000000 mm" in replies[1]
    drawn = svg_strokes(fields(daemon.talk("show 1\n")[0])["file"])
    assert drawn == [[(0, 20.125), (100, 20.125)], [(10.001, 30), (40, 50.002)]]


def test_the_limit_of_a_text(start):
    daemon = limited(start, "line-bytes = 99999", preexec_fn=cap)
    at, past = (daemon.talk(on_null(f'text 1 9 "{"." * n}"\n'))[1] for n in (65536, 65537))
    assert at.startswith("ok") and "65536 bytes" in past


def test_the_limits_of_connections(daemon):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with contextlib.ExitStack() as stack:
        for _ in range(512):
            assert stack.enter_context(daemon.connect()).ask("open null").startswith("ok")
        assert "connections = 512" in daemon.talk("status\n")[0]
