"""The plotters' figures: limits in plotter units, buffers, pens and speeds."""

from typing import NamedTuple


class Model(NamedTuple):
    unit: float  # mm
    buffer: int
    pens: int
    top_speed: float  # cm/s
    limits: dict
    extras: tuple  # instructions that not every model has
    lacks: tuple = ()  # queries
    is_centred: bool = False  # 0,0 is the middle of the sheet, and the limits are from its corner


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
    "7470A": Model(0.025, 255, 2, 38.1, {"a4": (10900, 7650), "a": (10300, 7650)}, (), ("OH",)),
    # A flatbed's limits are those of its bed, whatever sheet lies on it.
    "DXY-1300": Model(0.025, 1024, 8, 42.0, dict.fromkeys(("a4", "a3"), (16800, 11880)), ()),
    "DXY-880": Model(0.025, 1024, 8, 20.0, {"a4": (15200, 10800)}, (), ("OH",)),
    # It stands for HP's large plotters. The figures are round ones, not the model's own.
    "7580B": Model(0.025, 1024, 8, 60.0, {"a1": (32000, 22000)}, (), is_centred=True),
}
SCALING_POINTS_7475A = {
    "a4": (603, 521, 10603, 7721),
    "a3": (170, 602, 15370, 10602),
    "a": (250, 596, 10250, 7796),
    "b": (522, 259, 15722, 10259),
}
