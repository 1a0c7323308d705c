"""The formats that a Drawing is saved in, and how a finished file gets its name."""

import errno
import os
import shutil
from pathlib import Path

from .errors import ArgumentError
from .tables import DRIVERS


def driver_for(path: Path) -> str:
    if path.suffix.lower() not in DRIVERS:
        raise ArgumentError("path", f"{str(path)!r} must end in one of {', '.join(DRIVERS)}")
    if not path.parent.is_dir():
        raise ArgumentError("path", f"there is no folder {str(path.parent)!r}")
    if path.exists() and not path.is_file():
        raise ArgumentError("path", f"{str(path)!r} is not a plain file")
    return DRIVERS[path.suffix.lower()]


def move_into_place(made: list[str], path: Path) -> list[str]:
    """Gives the new names. Several files, one for each frame, are numbered."""
    numbered = (path.with_stem(f"{path.stem}-{index + 1:05}") for index in range(len(made)))
    targets = [path] if len(made) == 1 else list(numbered)
    for file, target in zip(made, targets):
        _replace(file, target.resolve())
    return list(map(str, targets))


def _replace(file: str, target: Path) -> None:
    """Replaces the target in one step, even from another file system."""
    try:
        os.replace(file, target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        beside = target.with_name(f"{target.name}.{os.getpid()}.part")
        try:
            shutil.copyfile(file, beside)
            os.replace(beside, target)
        finally:
            beside.unlink(missing_ok=True)
