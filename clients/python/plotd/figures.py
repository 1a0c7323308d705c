"""Places a matplotlib figure on a canvas. matplotlib is imported only when one is drawn."""

from typing import Any

from . import checks
from .canvas import Canvas
from .errors import ArgumentError, warn

MM_PER_INCH = 25.4
MANY_PENS = 12


def _whole_figure(figure: Any) -> Any:
    """An Axes stands for its figure."""
    whole = getattr(figure, "figure", None)
    if not hasattr(whole, "get_size_inches"):
        raise checks.wrong("figure", figure, "a matplotlib figure")
    return whole


def figure_size(figure: Any) -> tuple[float, float]:
    width, height = _whole_figure(figure).get_size_inches() * MM_PER_INCH
    return round(float(width), 6), round(float(height), 6)


def placed(figure: Any, area: Any) -> tuple[tuple[float, float], tuple[float, float]]:
    """The figure's corner and size, in the middle of `area` and as large as fits."""
    width, height = figure_size(figure)
    box = checks.array("area", (0, 0, width, height) if area is None else area)
    if box.shape != (4,) or min(box[2:]) <= 0:
        raise ArgumentError("area", f"{area!r} is not (x, y, width, height), with a size above 0")
    x, y, room_x, room_y = box.tolist()
    scale = min(room_x / width, room_y / height)
    width, height = width * scale, height * scale
    return (x + (room_x - width) / 2, y + (room_y - height) / 2), (width, height)


def draw_figure(figure: Any, canvas: Canvas, spacing: float) -> list[str]:
    """Draws over all the canvas's page, and gives the losses. The job must have `occlude`."""
    from .figure_renderer import POINTS_PER_INCH, StrokeRenderer

    figure = _whole_figure(figure)
    renderer = StrokeRenderer(canvas, figure.get_size_inches() * POINTS_PER_INCH, spacing)
    dpi, figure.dpi = figure.dpi, POINTS_PER_INCH
    try:
        figure.draw(renderer)
    finally:
        figure.dpi = dpi
    for omission in renderer.omissions | renderer.losses:
        warn(f"the figure has {omission}")
    if len(renderer.pens) > MANY_PENS:
        warn(f"the figure needs {len(renderer.pens)} pens; the option max_pens merges them")
    return [f"the figure has {loss}" for loss in renderer.losses]
