"""Reads files and checks options with `plotctl encode`, so both mean the same as in plotctl."""

import functools
import json
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from . import tables, wire
from .errors import ArgumentError, PlotdError
from .options import Option, option_text
from .programs import find_program

# Those of `plotctl plot` that say how a file is read. All others are job options.
READING_OPTIONS = {*tables.READING_OPTIONS, "by_color", "paper_color"}

# The styles that draw areas as a viewer shows them.
TRUE_FILLS = ("solid", "concentric", "spiral")

# What plotctl adds to any job.
_ADDED_OPTIONS = ("whole", "keep-order", "name")
_USAGE_ERROR = 2


class EncodedFile(NamedTuple):
    options: dict[str, str]  # the job options that it asks for
    requests: list[Any]  # its drawing commands
    warnings: list[str]
    losses: list[str]  # the warnings that stand for missing ink
    losses_on_looks: list[str]  # in their place, for a job that shows the file's appearance
    shift: list[float]  # the x and y by which plotd moves it to keep its origin, if it does


class SplitOptions(NamedTuple):
    job: Mapping[str, str]  # in their usual spelling
    driver: Mapping[str, str]
    page: str  # that the options give, as WxH in millimetres


def read_file(
    path: Path, device_page: str, reading: Mapping[str, Option], job: Mapping[str, str]
) -> EncodedFile:
    """`device_page` is for a file that has no size of its own."""
    flags = [flag for name, value in reading.items() for flag in _reading_flags(name, value)]
    options, requests, facts = _encode(str(path.absolute()), device_page, flags + _set_flags(job))
    for key in _ADDED_OPTIONS:
        options.pop(key, None)
    said = facts["warnings_on_looks" if options.get("fill") in TRUE_FILLS else "warnings"]
    losses = facts["losses"], facts["losses_on_looks"]
    return EncodedFile(options, requests, facts["ignored"] + said, *losses, facts["shift"])


def split_options(options: Mapping[str, str]) -> SplitOptions:
    """Checks the job options, and takes all others to be a driver's."""
    return _split_flags(tuple(_set_flags(options)))


@functools.lru_cache(maxsize=64)
def _split_flags(flags: tuple[str, ...]) -> SplitOptions:
    job, _, facts = _encode("-", "a4", flags)
    driver = dict(each.split("=", 1) for each in facts["driver_options"])
    return SplitOptions(job, driver, facts["page"])


def _set_flags(options: Mapping[str, str]) -> list[str]:
    return [f"--set={key}={value}" for key, value in options.items()]


def _reading_flags(name: str, value: Option) -> list[str]:
    flag = "--" + name.replace("_", "-").replace("color", "colour")
    if isinstance(value, bool):
        return [flag] if value else []
    values = value if name == "layer" and isinstance(value, (list, tuple)) else [value]
    return [f"{flag}={option_text(name, each)}" for each in values]


def _encode(
    source: str, device_page: str, flags: Sequence[str]
) -> tuple[dict[str, str], list[Any], dict[str, Any]]:
    with tempfile.TemporaryDirectory(prefix="plotd-") as folder:
        output = Path(folder, "requests")
        command = [find_program("plotctl"), "encode", source, str(output)]
        result = subprocess.run(
            [*command, f"--device-page={device_page}", *flags],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        complaint = result.stderr.removeprefix("plotctl: ").partition("\n")[0]
        if result.returncode == _USAGE_ERROR:
            name, _, problem = complaint.removeprefix("option ").partition(": ")
            raise ArgumentError(name.strip("'\"-").replace("-", "_"), problem)
        if result.returncode != 0:
            raise PlotdError(complaint or f"plotctl ended with status {result.returncode}")
        opening, *requests = wire.requests_in(output.read_bytes())
    return dict(opening.open.options), requests, json.loads(result.stdout)
