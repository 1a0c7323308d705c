"""Follows a job until it is drawn, with a progress bar for a terminal or a notebook."""

import sys
from datetime import timedelta

from .client import Client
from .reports import JobReport

BAR_WIDTH = 30


def follow(client: Client, job: int, shows_bar: bool) -> JobReport:
    """Returns when the job is over or held. A pause, as for a change of pen, is waited out."""
    shown, reason = "", ""
    try:
        for report in client.watch(job):
            if report.state == "paused" and report.reason != reason:
                advice = f"Job {job} is paused: {report.reason}. Go on with `plotctl resume {job}`."
                print("\n" + advice if shown else advice, file=sys.stderr, flush=True)
                shown = ""
            reason = report.reason
            if shows_bar and (line := _bar(report)) != shown:
                print("\r" + line.ljust(len(shown)), end="", file=sys.stderr, flush=True)
                shown = line
            if report.is_over or report.state == "held":
                break
    finally:
        if shown:
            print(file=sys.stderr)
    return report


def _bar(report: JobReport) -> str:
    share = 1 if report.state == "done" else report.progress
    left = f"{timedelta(seconds=round(report.remaining_s))} left"
    bar = ("#" * int(share * BAR_WIDTH)).ljust(BAR_WIDTH, "-")
    return f"[{bar}] {share:4.0%}  {left if report.state == 'plotting' else report.state}"
