"""What a disk may hold after a power cut.

Syncing a file makes its contents safe, but not its name. Syncing a folder makes the names in it
safe. Of all other changes, any may survive.
"""

import os

from .recorder import Kind

SECTOR = 512


class NothingUnsynced:
    def keeps(self):
        return False

    def pieces(self, offset, data):
        return [(offset, data)]


class Everything(NothingUnsynced):
    def keeps(self):
        return True


class Mixture:
    def __init__(self, rng):
        self._rng = rng
        self._share = rng.choice([0.3, 0.6, 0.9])

    def keeps(self):
        return self._rng.random() < self._share

    def pieces(self, offset, data):
        """A write is whole, or stops at any byte, or has only some of its sectors."""
        way = self._rng.random()
        if way < 0.6:
            return [(offset, data)]
        if way < 0.8:
            return [(offset, data[: self._rng.randrange(len(data) + 1)])]
        edges = [0, *range(SECTOR - offset % SECTOR, len(data), SECTOR), len(data)]
        return [(offset + a, data[a:b]) for a, b in zip(edges, edges[1:]) if self.keeps()]


class File:
    def __init__(self):
        self.unsynced = []
        self._synced = b""

    def sync(self):
        self._synced, self.unsynced = self.contents(Everything()), []

    def contents(self, luck):
        contents = bytearray(self._synced)
        for event in self.unsynced:
            if not luck.keeps():
                continue
            if event.kind == Kind.TRUNCATE:
                contents = contents[: event.offset].ljust(event.offset, b"\0")
                continue
            for offset, data in luck.pieces(event.offset, event.data):
                contents = contents.ljust(offset, b"\0")
                contents[offset : offset + len(data)] = data
        return bytes(contents)


class Folder:
    def __init__(self):
        self.unsynced = []  # each maps names to a file, a folder or None, and is atomic
        self._synced = {}

    def sync(self):
        self._synced, self.unsynced = self.entries(Everything()), []

    def entries(self, luck):
        entries = dict(self._synced)
        for change in self.unsynced:
            if luck.keeps():
                entries.update(change)
        return {name: entry for name, entry in entries.items() if entry}

    def contents(self, luck):
        return {name: entry.contents(luck) for name, entry in self.entries(luck).items()}


def image_after(events, luck):
    """A folder is a dictionary of its entries, and a file is its bytes."""
    root = Folder()

    def find(path):
        entry = root
        for name in path.split("/"):
            entry = entry if name in ("", ".") else entry.entries(Everything())[name]
        return entry

    for event in events:
        parent, name = os.path.split(event.path)
        if event.kind in (Kind.WRITE, Kind.TRUNCATE):
            find(event.path).unsynced.append(event)
        elif event.kind == Kind.SYNC:
            find(event.path).sync()
        elif event.kind == Kind.RENAME:
            new_parent, new_name = os.path.split(event.data.decode())
            assert new_parent == parent, "a move between folders is not modelled"
            find(parent).unsynced.append({name: None, new_name: find(event.path)})
        elif event.kind == Kind.REMOVE:
            find(parent).unsynced.append({name: None})
        elif event.kind != Kind.MOMENT:
            find(parent).unsynced.append({name: File() if event.kind == Kind.CREATE else Folder()})
    return root.contents(luck)


def read_image(folder):
    return {
        path.name: read_image(path) if path.is_dir() else path.read_bytes()
        for path in folder.iterdir()
    }


def write_image(image, folder):
    folder.mkdir(mode=0o700)
    for name, contents in image.items():
        if isinstance(contents, dict):
            write_image(contents, folder / name)
        else:
            (folder / name).write_bytes(contents)
