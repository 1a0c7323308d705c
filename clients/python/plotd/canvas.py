"""All the drawing calls, which a Job and a Drawing share.

Coordinates are page millimetres, y down, until a projection or a transform says otherwise. Angles
are in degrees.
"""

from abc import ABC, abstractmethod

from . import checks
from .area_calls import AreaCalls
from .space_calls import SpaceCalls


def parse_size(page: str) -> tuple[float, float]:
    """Reads "WxH" in millimetres, as plotd writes it."""
    width, height = page.split("x")
    return float(width), float(height)


class Canvas(AreaCalls, SpaceCalls, ABC):
    @property
    @abstractmethod
    def size(self) -> tuple[float, float]:
        """The page's width and height, in millimetres."""

    def frame(self, seconds: float | None = None, *, at: float | None = None) -> None:
        """Shows the picture since the last frame, for `seconds` or else until the next frame.

        `at` is its time in a recording.
        """
        times = {"hold": checks.optional("seconds", seconds, 0), "at": checks.optional("at", at, 0)}
        self._batcher.is_live = False  # a display shows nothing before the next frame
        self._send(frame=times)
        self.flush()
