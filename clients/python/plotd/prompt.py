"""Puts a job's stop to someone at a terminal or in a notebook."""

import select
import sys
from collections.abc import Callable

from .reports import JobReport


def has_someone_to_ask() -> bool:
    return _is_notebook() or all(each and each.isatty() for each in (sys.stdin, sys.stderr))


def ask(job: JobReport, is_still_wanted: Callable[[], bool]) -> str | None:
    """Gives a remedy's name, or None if the job is left standing or was answered elsewhere."""
    remedies = job.stops[0].remedies
    lines = [f"Job {job.job} is {job.state}: {job.reason}"]
    if job.state == "paused":
        choices: dict[str, str | None] = {"": "resume"}
        lines.append("Press Enter to go on.")
    else:
        choices = {"": None}
        lines += [f"  {number}  {each.label}" for number, each in enumerate(remedies, 1)]
        lines.append("Type a number, or press Enter to leave the job held.")
    for number, remedy in enumerate(remedies, 1):
        choices[str(number)] = choices[remedy.name] = remedy.name
    read = _read_by_input if _is_notebook() else _read_on_terminal
    while (answer := read("\n".join(lines) + "\n", is_still_wanted)) is not None:
        if answer.strip().lower() in choices:
            return choices[answer.strip().lower()]
    return None


def _is_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


def _read_by_input(question: str, _: Callable[[], bool]) -> str | None:
    try:
        return input(question)
    except (EOFError, NotImplementedError):  # the notebook is run with nobody at it
        return None


def _read_on_terminal(question: str, is_still_wanted: Callable[[], bool]) -> str | None:
    if sys.platform == "win32":
        return _read_by_input(question, is_still_wanted)
    import termios

    termios.tcflush(sys.stdin, termios.TCIFLUSH)  # what was typed before is no answer
    print(question, end="", file=sys.stderr, flush=True)
    while not select.select([sys.stdin], [], [], 0.2)[0]:
        if not is_still_wanted():
            return None
    return sys.stdin.readline() or None
