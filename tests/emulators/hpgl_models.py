"""The HP plotters' figures: limits in plotter units, buffers, pens and speeds."""

from typing import NamedTuple


class Model(NamedTuple):
    unit: float  # mm
    buffer: int
    pens: int
    top_speed: float  # cm/s
    limits: dict
    extras: tuple  # instructions that not every model has


MODELS = {
    "7475A": Model(
        1 / 40.2,
        1024,
        6,
        38.1,
        {"a4": (11040, 7721), "a3": (16158, 11040), "a": (10365, 7962), "b": (16640, 10365)},
        ("PS", "PG"),
    ),
    "7550A": Model(
        0.025,
        1024,
        8,
        80.0,
        {"a4": (10870, 7600), "a3": (15970, 10870), "a": (10170, 7840), "b": (16450, 10170)},
        ("PG", "FS"),
    ),
    "7440A": Model(0.025, 60, 8, 40.0, {"a4": (10900, 7650), "a": (10300, 7650)}, ()),
}
SCALING_POINTS_7475A = {
    "a4": (603, 521, 10603, 7721),
    "a3": (170, 602, 15370, 10602),
    "a": (250, 596, 10250, 7796),
    "b": (522, 259, 15722, 10259),
}
