"""Input that looks like something else: a colour or a comment, a web page, a terminal's codes."""

import contextlib
import fcntl
import re
import socket
import ssl
import struct
import subprocess
import termios
from pathlib import Path

import pytest
from harness import BIN, PATIENCE, poll_until, run
from readback import svg_strokes

TRIANGLE = "move 10 10\ndraw 40 10\ndraw 10 40\n"


def picture(script, status=0):
    Path("a.plot").write_text(f"open page=50x50\n{script}")
    result = run("plotctl", "convert", "a.plot", "a.png", "--set=dpi=30", status=status)
    return result.stderr if status else Path("a.png").read_bytes()


def stroked(line):
    return f"{line}\n{TRIANGLE}"


def filled(lines):
    return f"{lines}\n{TRIANGLE}fill end\n"


@pytest.mark.parametrize(
    "script, usual",
    [
        (stroked("pen 2 0.5 #ff0000"), stroked("pen 2 #ff0000 0.5")),
        (stroked("pen #ff0000 2 0.5"), stroked("pen 2 #ff0000 0.5")),
        (stroked("pen 2 3,#F00 label=a # red"), stroked("pen 2 #ff0000 3")),
        (stroked('pen 2 label="a b" #abcdef speed=9'), stroked("pen 2 #abcdef")),
        (filled("fill begin\nvertex 0 0 #ff0000"), filled("fill begin\nvertex #ff0000 0 0")),
        (filled("fill begin #f00 nonzero"), filled("fill begin nonzero colour=#ff0000")),
        (filled("fill begin evenodd #ff0000"), filled("fill begin colour=#ff0000")),
        (
            filled("texture 1 2 1 #ff0000 #00f\nfill begin texture=1\nvertex 0.7 0"),
            filled("texture 1 2 1 ff0000 0000ff\nfill begin texture=1\nvertex 0.7 0"),
        ),
    ],
    ids=range(8),
)
def test_a_colour_counts_wherever_it_stands(script, usual):
    assert picture(script) == picture(usual)


@pytest.mark.parametrize(
    "line, cause",
    [
        ("pen 2 0.5 #ff000", "not a colour"),
        ("pen 2 0.5 #ff0000 red", "red"),
        ("seed 5 5 #ff0000", "boundary=#ff0000"),
    ],
)
def test_a_colour_that_cannot_be_used_is_refused(line, cause):
    assert cause in picture(stroked(line), status=1)


def test_comments_stay_comments():
    comments = ["# ff0000", "#thick", "#add a pen", "#facade lines", "#2", "#face", "# or #f00"]
    script = "".join(f"pen 2 3 {comment}\n" for comment in comments)
    assert picture(stroked(script + "pen 2 3\npush #ff0000")) == picture(stroked("pen 2 3"))
    assert picture(stroked("pen 2 #00f 3 #ff0000")) == picture(stroked("pen 2 #00f 3"))


def client_hello():
    outgoing = ssl.MemoryBIO()
    tls = ssl.create_default_context().wrap_bio(ssl.MemoryBIO(), outgoing, server_hostname="a")
    with contextlib.suppress(ssl.SSLWantReadError):
        tls.do_handshake()
    return outgoing.read()


def send_when_read(line, piece):
    """Returns once the listener has taken the piece, so that it cannot merge with the next."""
    line.sendall(piece)
    ends = (line.getpeername()[1], line.getsockname()[1])
    unread = re.compile(r":%04X \w+:%04X 01 \w+:0*[1-9A-F]" % ends)
    poll_until(lambda: fcntl.ioctl(line, termios.TIOCOUTQ, bytes(4)) == struct.pack("i", 0))
    poll_until(lambda: not unread.search(Path("/proc/net/tcp").read_text()))


@contextlib.contextmanager
def listening(daemon):
    command = [BIN / "plotctl", "--socket", daemon.socket, "listen", "--once", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as listener:
        try:
            yield listener, ("127.0.0.1", int(listener.stdout.readline().split(":")[-1]))
        finally:
            listener.kill()


PAYLOAD = b";IN;SP1;PU0,0;PD4000,0;PU;PG;"
OPENINGS = {
    "post": b"POST / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n",
    "path": b"GET /",
    "preflight": b"OPTIONS /a HTTP/1.1\r\n\r\n",
    "any method": b"PD9 /a HTTP/1.1\r\n\r\n",
    "websocket": b"GET / HTTP/1.1\r\nUpgrade: websocket\r\nSec-WebSocket-Protocol: ",
    "tls": client_hello()[:11],
    "webrtc": b"\0\3\0\x30\x21\x12\xa4\x42",
}


@pytest.mark.parametrize("first_bytes", [0, 8], ids=["whole", "in pieces"])
@pytest.mark.parametrize("kind", OPENINGS)
def test_the_listener_plots_nothing_that_a_web_page_sends(daemon, kind, first_bytes):
    request = OPENINGS[kind] + PAYLOAD
    with listening(daemon) as (listener, address):
        with socket.create_connection(address) as page, contextlib.suppress(OSError):
            for i in range(first_bytes):
                send_when_read(page, request[i:][:1])
            page.sendall(request[first_bytes:])
        with socket.create_connection(address) as program:
            program.sendall(b"IN SP1 PU 0 0 PD 400 800 PU ")
        file = listener.communicate(timeout=PATIENCE)[0].split()[-1]
    assert svg_strokes(file) == [[(0, 20), (10, 0)]]


def test_the_listener_answers_a_first_query_that_could_begin_an_http_method(daemon):
    with listening(daemon) as (_, address), socket.create_connection(address, PATIENCE) as line:
        line.sendall(b"OP")
        assert line.recv(99) == b"603,521,10603,7721\r"


@pytest.mark.parametrize(
    "ending, content, options",
    [
        ("svg", "<svg width='9' height='9'/>", ["--layer=a"]),
        ("svg", "<svg", []),
        ("dxf", "0\nSECTION\n2\n\x1b[2J", []),
        ("hpgl", "PD1,", []),
        ("gcode", "G1 X1 \x1b[2J\n", []),
        ("obj", "f \x1b[2J\n", []),
        ("pdf", "\x1b[2J", []),
        ("plot", "\x1b[2J\n", []),
        ("missing.svg", None, []),
    ],
)
def test_no_error_holds_control_characters(ending, content, options):
    name = f"a\x1b]0;b\x07\n\x9b.{ending}"
    if content:
        Path(name).write_text(content)
    said = run("plotctl", "convert", name, "out.svg", *options, status=1).stderr
    assert said.removesuffix("\n").isprintable() and "a\\x1b]0;b\\x07\\x0a" in said
