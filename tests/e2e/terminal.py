"""A user at a terminal, who types commands and expects to see certain lines.

Those lines must appear in their order, and `…` in them stands for any text. Where a program asks
something, the rest of that line is what the user types.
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

from harness import PATIENCE, poll_until

QUESTION = re.compile(r"^(.*[]:.] |Press Enter to go on\.\n)\Z", re.M)
PROGRESS = re.compile(r"\r[^\r\n]*?\x1b\[K")
FAILURE = re.compile(r"plotctl: (?!warning)")


def check_screen(screen, shown):
    lines = iter(line.rstrip() for line in screen.splitlines())
    for wanted in shown:
        pattern = re.compile(".*".join(map(re.escape, wanted.rstrip().split("…"))))
        assert any(map(pattern.fullmatch, lines)), f"{wanted}\nis not in\n{screen}"


def converse(keyboard, shown, acts):
    """Answers each question as shown, until the command ends. Gives the screen."""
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
            assert line is not None, f"this question was not expected:\n{answered}{text}"
            for words, act in acts.items():
                if words in text:
                    act()
            answer = line.removeprefix(question).strip()
            os.write(keyboard, answer.encode() + b"\n")
            answered, fresh = f"{answered}{text.rstrip()} {answer}\n", b""


class Terminal(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        path = f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}"
        self.environment = dict(os.environ, PATH=path, PYTHONDONTWRITEBYTECODE="1")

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
        """A user waits until a program in the background has written its first line."""
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        program = self.enter_context(self.shell(f"exec {command}", **streams))
        self.callback(program.terminate)
        if "2>" in command:
            log = self.folder / command.partition("2>")[2]
            poll_until(lambda: log.exists() and log.read_text())
        else:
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
