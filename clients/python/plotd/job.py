"""One drawing, from its start to its report."""

from contextlib import suppress
from types import TracebackType

from .canvas import Canvas, parse_size
from .connection import Connection
from .errors import PlotdError
from .reports import JobReport, report_from


class Job(Canvas):
    """As a context manager it ends with its block, and is cancelled if that raises."""

    def __init__(self, connection: Connection, number: int, live: bool, wait: bool) -> None:
        super().__init__(connection, live)
        self._connection = connection
        self.number = number
        self._wait = wait
        self._report: JobReport | None = None

    @property
    def report(self) -> JobReport:
        if self._report is None:
            raise PlotdError("the job has not ended yet")
        return self._report

    @property
    def size(self) -> tuple[float, float]:
        return parse_size(self._connection.ask(job={"verb": "SHOW", "job": self.number}).page)

    def sync(self) -> None:
        """Returns when all that was drawn is safely on disk."""
        self._batcher.send_points()
        self._connection.ask(sync={})

    def end(self) -> JobReport:
        if self._report is None:
            self._batcher.send_points()
            self._report = report_from(JobReport, self._connection.ask(end={"wait": self._wait}))
        return self._report

    def abandon(self) -> None:
        """Cancels it. If the connection has gone too, the daemon holds it instead."""
        with suppress(PlotdError):
            self._connection.ask(job={"verb": "CANCEL", "job": self.number})
        with suppress(PlotdError):
            self._report = report_from(JobReport, self._connection.ask(end={}))

    def __enter__(self) -> "Job":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if self._report is not None:
            return
        if error is not None:
            return self.abandon()
        try:
            self.end()
        except Exception:
            self.abandon()
            raise
