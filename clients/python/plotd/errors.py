"""What can go wrong."""


class PlotdError(Exception):
    """The base of this package's errors."""


class ConnectionLost(PlotdError):
    """The daemon cannot be reached, or has gone."""


class DaemonError(PlotdError):
    """The daemon refused something. Drawing is sent ahead, so it may be about an earlier call."""

    def __init__(self, message: str, job: int) -> None:
        super().__init__(message)
        self.job = job  # the one that it ended, or 0
