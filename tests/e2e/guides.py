"""Follows a page of the manual as its reader would: types each command on a terminal, and reads.

A `sh` block holds commands. A `console` block also shows what they print: each line that is not a
command must appear, in that order, and `…` stands for any text. Where a program asks something, the
rest of that line is what the reader types. A `python` block names its file in its first line.
"""

import contextlib
import os
import pty
import re
import select
import subprocess
import sys
import termios
from pathlib import Path

from harness import PATIENCE, ROOT

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)
QUESTION = re.compile(r"^(.*[]:.] |Press Enter to go on\.\n)\Z", re.M)
PROGRESS = re.compile(r"\r[^\r\n]*?\x1b\[K")
FAILURE = re.compile(r"plotctl: (?!warning)")


def sections_of(page):
    """The code blocks under each heading that has any."""
    parts = re.split(r"^##+ (.*)\n", page.read_text(), flags=re.M)
    found = {heading: BLOCK.findall(text) for heading, text in zip(["", *parts[1::2]], parts[::2])}
    return {heading: blocks for heading, blocks in found.items() if blocks}


def commands_of(language, text):
    """Each command, with the lines that are shown after it."""
    if language == "sh":
        return [(line, []) for line in text.splitlines()]
    parts = [part.splitlines() for part in re.split(r"^\$ ", text, flags=re.M)[1:]]
    return [(command, shown) for command, *shown in parts]


def check_screen(screen, shown):
    lines = iter(line.rstrip() for line in screen.splitlines())
    for wanted in shown:
        pattern = re.compile(".*".join(map(re.escape, wanted.rstrip().split("…"))))
        assert any(map(pattern.fullmatch, lines)), f"{wanted}\nis not in\n{screen}"


def converse(keyboard, shown, acts):
    """Answers each question as the page does, until the command ends. Gives the screen."""
    answered, fresh, unanswered = "", b"", iter(shown)
    while True:
        assert select.select([keyboard], [], [], PATIENCE)[0], answered + fresh.decode()
        try:
            fresh += os.read(keyboard, 65536)
        except OSError:
            return answered + PROGRESS.sub("", fresh.decode())
        text = PROGRESS.sub("", fresh.decode(errors="replace"))
        if shown and (found := QUESTION.search(text)):
            question = found[1].rstrip()
            line = next((line for line in unanswered if line.startswith(question)), None)
            assert line is not None, f"the page does not show this question:\n{answered}{text}"
            for words, act in acts.items():
                if words in text:
                    act()
            answer = line.removeprefix(question).strip()
            os.write(keyboard, answer.encode() + b"\n")
            answered, fresh = f"{answered}{text.rstrip()} {answer}\n", b""


class Reader(contextlib.ExitStack):
    """`places` maps a path in the page, such as a port, to what stands in for it."""

    def __init__(self, page, folder, places=None):
        super().__init__()
        self.unread = sections_of(ROOT / page)
        self.places = places or {}
        self.folder = folder
        path = f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}"
        self.environment = dict(os.environ, PATH=path, PYTHONDONTWRITEBYTECODE="1")

    def __exit__(self, failure, *rest):
        super().__exit__(failure, *rest)
        assert failure or list(self.unread) == [], "these sections were not followed"

    def follow(self, heading, acts=None):
        """`acts` maps some words that come with a question to what the reader then does by hand."""
        for language, text in self.unread.pop(heading):
            for name, path in self.places.items():
                text = text.replace(name, str(path))
            if language == "python":
                (self.folder / text.split()[1]).write_text(text)
                continue
            for command, shown in commands_of(language, text):
                if command.startswith(("cd ", "export ")):
                    self.change_shell(command)
                elif command.endswith(" &"):
                    self.start(command.removesuffix(" &"), shown)
                else:
                    self.type(command, shown, acts or {})

    def shell(self, command, **streams):
        words = ["bash", "-o", "pipefail", "-ec", command]
        return subprocess.Popen(words, cwd=self.folder, env=self.environment, **streams)

    def change_shell(self, command):
        with self.shell(f"{command}; env -0", stdout=subprocess.PIPE, text=True) as shell:
            variables = shell.stdout.read().split("\0")[:-1]
        assert shell.returncode == 0, command
        self.environment = dict(variable.split("=", 1) for variable in variables)
        self.folder = Path(self.environment["PWD"])

    def start(self, command, shown):
        """A reader sees that a program in the background is ready before typing the next line."""
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        program = self.enter_context(self.shell(f"exec {command}", **streams))
        self.callback(program.terminate)
        check_screen(program.stdout.readline(), shown)

    def type(self, command, shown=(), acts=None):
        keyboard, terminal = pty.openpty()
        modes = termios.tcgetattr(terminal)
        modes[1] &= ~termios.OPOST
        modes[3] &= ~termios.ECHO
        termios.tcsetattr(terminal, termios.TCSANOW, modes)
        with self.shell(command, stdin=terminal, stdout=terminal, stderr=terminal) as shell:
            os.close(terminal)
            try:
                screen = converse(keyboard, shown, acts or {})
                shell.wait(PATIENCE)
            finally:
                shell.kill()
                os.close(keyboard)
        assert (shell.returncode != 0) == any(map(FAILURE.match, shown)), f"$ {command}\n{screen}"
        check_screen(screen, shown)
        return screen
