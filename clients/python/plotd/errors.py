"""What can go wrong."""

import inspect
import warnings


class PlotdError(Exception):
    """The base of this package's errors."""


class ConnectionLost(PlotdError):
    """The daemon cannot be reached, or has gone."""


class DaemonError(PlotdError):
    """The daemon refused something. Drawing is sent ahead, so it may be about an earlier call."""

    def __init__(self, message: str, job: int) -> None:
        super().__init__(message)
        self.job = job  # the one that it ended, or 0


class ArgumentError(PlotdError, ValueError, TypeError):
    """A call was given something that it cannot use. The message starts with its name."""

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(f"{argument}: {problem}")


class ProgramMissing(PlotdError):
    """plotd or plotctl is not installed, or not on the PATH."""


class PlotdWarning(UserWarning):
    """Something came out otherwise than asked."""


def warn(message: str) -> None:
    """Blames the nearest caller outside this package and the context managers that it uses."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("plotd", "contextlib"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, PlotdWarning, stacklevel=level)
