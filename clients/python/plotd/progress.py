"""Follows a job: shows its stops or asks about them, and draws a progress bar."""

import sys
from collections.abc import Callable
from datetime import timedelta
from typing import TYPE_CHECKING

from . import prompt
from .errors import DaemonError, warn
from .reports import JobReport

if TYPE_CHECKING:
    from .client import Client

BAR_WIDTH = 30


class Follower:
    """`on_report` is called with each report, before any of its stops is shown."""

    def __init__(
        self,
        client: "Client",
        waits: bool,
        shows_bar: bool = False,
        on_report: Callable[[JobReport], None] = lambda report: None,
    ) -> None:
        self._client, self._waits, self._shows_bar = client, waits or shows_bar, shows_bar
        self._on_report = on_report
        self._presented_stop = 0

    def follow(self, report: JobReport) -> JobReport:
        """If it waits, returns when the job is over or held. A pause is waited out."""
        if self._shows_bar and report.is_over:
            print("\r" + _bar(report), file=sys.stderr, flush=True)
        while True:
            self._on_report(report)
            if self._has_new_stop(report):
                report = self._present_stop(report)
            elif self._waits and not _ends_the_wait(report):
                report = self._watch(report.job)
            else:
                return report

    def _has_new_stop(self, report: JobReport) -> bool:
        asks = bool(report.reason) if report.state == "paused" else report.is_stopped_for_loss
        return asks and report.stop != self._presented_stop

    def _present_stop(self, report: JobReport) -> JobReport:
        job, stop = report.job, report.stop
        self._presented_stop = stop
        if prompt.has_someone_to_ask():
            remedy = prompt.ask(report, lambda: self._client.show(job).stop == stop)
            try:
                if remedy:
                    return self._client.resume(job, stop=stop, remedy=remedy)
            except DaemonError as error:
                print(error, file=sys.stderr, flush=True)
            return self._client.show(job)
        advice = "".join(f"\n  {each.command}  # {each.label}" for each in report.stops[0].remedies)
        if report.is_stopped_for_loss:
            warn(f"job {job} is held: {report.reason}{advice}")
        else:
            print(f"Job {job} is paused: {report.reason}{advice}", file=sys.stderr, flush=True)
        return report

    def _watch(self, job: int) -> JobReport:
        shown = ""
        try:
            for report in self._client.watch(job):
                if self._shows_bar and (line := _bar(report)) != shown:
                    print("\r" + line.ljust(len(shown)), end="", file=sys.stderr, flush=True)
                    shown = line
                if _ends_the_wait(report) or self._has_new_stop(report):
                    break
        finally:
            if shown:
                print(file=sys.stderr)
        return report


def _ends_the_wait(report: JobReport) -> bool:
    return report.is_over or report.state == "held"


def _bar(report: JobReport) -> str:
    share = 1 if report.state == "done" else report.progress
    left = f"{timedelta(seconds=round(report.remaining_s))} left"
    bar = ("#" * int(share * BAR_WIDTH)).ljust(BAR_WIDTH, "-")
    return f"[{bar}] {share:4.0%}  {left if report.state == 'plotting' else report.state}"
