"""Finds plotd and plotctl, which do the work of a Drawing."""

import shutil

from .errors import ProgramMissing


def find_program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise ProgramMissing(
        f"the program {name} is not on the PATH. A Drawing needs plotd and plotctl to show, save "
        "and read files, although no daemon need be running. Install plotd's package, or add the "
        "folder with both programs (build/bin in a checkout) to os.environ['PATH']."
    )
