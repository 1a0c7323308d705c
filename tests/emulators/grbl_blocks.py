"""Grbl's G-code grammar: from the text of a line to its commands and words, or an error code."""

import re

from .machine import Refusal

GROUPS = {
    "motion": "G0 G1 G80",
    "once": "G4 G10 G28.1 G30.1 G53 G92 G92.1",
    "plane": "G17 G18 G19",
    "units": "G20 G21",
    "distance": "G90 G91",
    "arc distance": "G91.1",
    "feed mode": "G93 G94",
    "cutter": "G40",
    "tool length": "G49",
    "system": "G54",
    "path": "G61",
    "stop": "M0 M1 M2 M30",
    "spindle": "M3 M4 M5",
    "coolant": "M8 M9",
}
GROUP_OF = {command: group for group, commands in GROUPS.items() for command in commands.split()}
WORD = re.compile(r"([A-Z])([-+]?(?:\d+\.?\d*|\.\d+))?")
IGNORED = re.compile(r"\([^)]*\)?|;.*|[\x00- /]")


def strip(line):
    """What Grbl keeps of a line: no comments or spaces, and in capitals."""
    return IGNORED.sub("", line).upper()


def parse(line):
    """Returns the commands by modal group and the other words by letter."""
    commands, words = {}, {}
    at = 0
    while at < len(line):
        word = WORD.match(line, at)
        if not word:
            raise Refusal(1, "letter expected")
        if not word[2]:
            raise Refusal(2, "bad number")
        letter, value, at = word[1], float(word[2]), word.end()
        if letter in "GM":
            command = f"{letter}{value:g}"
            if command not in GROUP_OF:
                raise Refusal(20, f"{command} is unsupported")
            if GROUP_OF[command] in commands:
                raise Refusal(21, "two commands of one modal group")
            commands[GROUP_OF[command]] = command
        elif letter not in "FLNPSTXYZ":
            raise Refusal(20, f"the word {letter} is unsupported")
        elif letter in words:
            raise Refusal(25, "repeated word")
        elif value < 0 and letter in "FNPST":
            raise Refusal(4, "negative value")
        else:
            words[letter] = value
    once = commands.get("once")
    has_axes = any(axis in words for axis in "XYZ")
    if once == "G4" and "P" not in words:
        raise Refusal(28, "G4 needs P")
    if once == "G92" and not has_axes:
        raise Refusal(26, "G92 needs an axis")
    if once == "G92" and "motion" in commands:
        raise Refusal(24, "two commands want the axis words")
    if ("P" in words and once not in ("G4", "G10")) or ("L" in words and once != "G10"):
        raise Refusal(36, "unused word")
    return commands, words
