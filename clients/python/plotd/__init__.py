"""Draws on pen plotters and oscilloscopes through the plotd daemon.

    with plotd.connect() as client, client.job("svg") as job:
        job.move(20, 20)
        job.draw(190, 277)
    print(job.report.files[0])
"""

from .client import Client, connect
from .errors import ConnectionLost, DaemonError, PlotdError
from .job import Job
from .reports import DeviceReport, JobReport, PenReport, Setting, Status

__all__ = [
    "Client",
    "ConnectionLost",
    "DaemonError",
    "DeviceReport",
    "Job",
    "JobReport",
    "PenReport",
    "PlotdError",
    "Setting",
    "Status",
    "connect",
]
