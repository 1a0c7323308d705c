"""Takes the steps that CHANGELOG.md asks of a release's programs."""

import struct

# The text to find, and its replacement.
UPGRADES = {
    "0.1.0/program.cpp": {"{.spacing = 2}": "{.spacing = 2, .inset = false}"},
    "0.1.0/program.py": {"job.fill()": "job.fill(inset=False)"},
    "0.2.0/program.py": {
        "except plotd.DaemonError": "except plotd.PlotdError",
        "spacing=2)": "spacing=2, inset=False)",
    },
    "0.2.0/conversation.txt": {"hatch-angle=30": "hatch-angle=30 hatch-inset=off"},
    "0.2.0/routes.txt": {
        "&margin=10": "&margin=10&pen-width=1:0.5",
        "&fill=outline": "&fill=outline&pen-width=1:0.5",
        "&mirror=on": "&mirror=on&pen-width=1:0.5",
    },
}


def upgraded(source, folder):
    """A copy of the program, with its upgrade steps if it has any."""
    text = source.read_text()
    for old, new in UPGRADES.get(f"{source.parent.name}/{source.name}", {}).items():
        text = text.replace(old, new)
    (folder / source.name).write_text(text)
    return folder / source.name


def upgraded_requests(release, wire):
    """Its Protobuf conversation. Up to 0.2.0, hatching ran right up to the outline."""
    data, requests = (release / "conversation.bin").read_bytes(), b""
    while data:
        (size,) = struct.unpack(">I", data[:4])
        message, data = data[4:][:size], data[4:][size:]
        if release.name == "0.2.0" and wire.Request.FromString(message).HasField("fill"):
            message += wire.Request(fill={"inset": False}).SerializeToString()  # the two merge
        requests += struct.pack(">I", len(message)) + message
    return requests
