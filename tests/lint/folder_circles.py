"""Fails if folders include each other, directly or by way of others."""

import collections
import graphlib
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INCLUDE = re.compile(r'^\s*#\s*include [<"]plotd/(\S+)/[^/]+[>"]', re.M)


def includes_by_folder(root):
    """For each folder, the other folders that it includes, each with one file that does so."""
    found = collections.defaultdict(dict)
    for top in ("protocol", "drivers", "daemon", "clients"):
        for path in sorted((root / top).rglob("*.[ch]pp")):
            file = path.relative_to(root)
            for other in set(INCLUDE.findall(path.read_text())) - {str(file.parent)}:
                found[str(file.parent)].setdefault(other, file)
    return found


def find_circle(root):
    """One line for each step round a circle; none if there is no circle."""
    includes = includes_by_folder(root)
    try:
        graphlib.TopologicalSorter(includes).prepare()
    except graphlib.CycleError as error:
        folders = error.args[1][::-1]
        return [f"{includes[a][b]} includes {b}/" for a, b in zip(folders, folders[1:])]
    return []


if __name__ == "__main__":
    if circle := find_circle(Path(sys.argv[1]) if sys.argv[1:] else ROOT):
        sys.exit("\n  ".join(["These folders include each other:", *circle]))
