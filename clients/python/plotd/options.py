"""Keyword arguments as the protocol's KEY=VALUE options."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import checks

# A sequence is for options such as offset=(20, 10), and a mapping for pen_height={2: 35}.
Option = str | float | bool | Sequence[float] | Mapping[int, float]


def option_text(name: str, value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "on" if value else "off"
    if isinstance(value, Mapping):
        return ",".join(f"{pen}:{each}" for pen, each in value.items())
    if isinstance(value, (tuple, list, range, np.ndarray)):
        return ("x" if name in ("page", "size") else ",").join(map(str, value))
    if not isinstance(value, (str, os.PathLike)) and not hasattr(value, "__float__"):
        raise checks.wrong(name, value, "a string, a number, a sequence or a mapping")
    return str(value)


def option_texts(options: Mapping[str, Option]) -> dict[str, str]:
    return {key.replace("_", "-"): option_text(key, value) for key, value in options.items()}
