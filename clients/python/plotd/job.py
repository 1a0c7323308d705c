"""One drawing, from its start to its report."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from types import TracebackType

from .batcher import Batcher
from .canvas import Canvas, parse_size
from .connection import Connection
from .errors import PlotdError
from .reports import JobReport, report_from


class Job(Canvas):
    """As a context manager it ends with its block, and is abandoned if that raises."""

    def __init__(
        self,
        connection: Connection,
        number: int,
        live: bool,
        follow: Callable[[JobReport], JobReport],
    ) -> None:
        super().__init__(Batcher(connection, live))
        self._connection = connection
        self.number = number
        self._follow = follow
        self._has_synced = False
        self._losses: Sequence[str] = ()  # what the readers of its files have left out
        self._losses_on_looks: Sequence[str] = ()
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
        self.flush()
        self._connection.ask(sync={})
        self._has_synced = True

    def end(self) -> JobReport:
        if self._report is None:
            self.flush()
            end = {"losses": self._losses, "on_looks": {"losses": self._losses_on_looks}}
            ended = self._connection.ask(end=end)
            self._report = report_from(JobReport, ended)
            self._report = self._follow(self._report)
        return self._report

    def abandon(self, cause: str = "its program abandoned it") -> None:
        """Cancels the job, unless `sync` has acknowledged some drawing. Then the job fails instead.

        A machine draws what has arrived of a failed live job. For any other, it stops and asks.
        """
        with suppress(PlotdError):
            if self._has_synced:
                self.flush()
            else:
                self._connection.ask(job={"verb": "CANCEL", "job": self.number})
        with suppress(PlotdError):
            ended = self._connection.ask(end={"failure": cause})
            self._report = report_from(JobReport, ended)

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
            return self.abandon(f"its program raised {type(error).__name__}")
        try:
            self.end()
        except Exception:
            if self._report is None:
                self.abandon()
            raise
