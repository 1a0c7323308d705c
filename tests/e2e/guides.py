"""Follows a page of the manual as its reader would.

A `sh` block holds commands. A `console` block also shows what they print, as a Terminal expects it.
A `python` block names its file in its first line.
"""

import re

from harness import ROOT
from terminal import Terminal

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)


def sections_of(page):
    """The code blocks under each heading that has any."""
    parts = re.split(r"^##+ (.*)\n", page.read_text(), flags=re.M)
    found = {heading: BLOCK.findall(text) for heading, text in zip(["", *parts[1::2]], parts[::2])}
    return {heading: blocks for heading, blocks in found.items() if blocks}


def block(page, language, containing):
    blocks = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)
    (found,) = [text for text in blocks if containing in text]
    return found


def commands_of(language, text):
    """Each command, with the lines that are shown after it."""
    if language == "sh":
        return [(line, []) for line in text.splitlines()]
    parts = [part.splitlines() for part in re.split(r"^\$ ", text, flags=re.M)[1:]]
    return [(command, shown) for command, *shown in parts]


class Reader(Terminal):
    """`places` maps a path in the page, such as a port, to what stands in for it."""

    def __init__(self, page, folder, places=None):
        super().__init__(folder)
        self.unread = sections_of(ROOT / page)
        self.places = places or {}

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
