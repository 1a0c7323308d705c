"""Draws on pen plotters and oscilloscopes through the plotd daemon.

    drawing = plotd.Drawing(page="a4")
    drawing.circle(105, 148, 80)
    drawing.save("circle.svg")
    drawing.plot("axidraw")

A job has the same drawing calls, and streams them to a running daemon:

    with plotd.connect() as client, client.job("axidraw") as job:
        job.circle(105, 148, 80)
"""

from .client import Client, connect
from .drawing import Drawing, plot_figure
from .errors import (
    ArgumentError,
    ConnectionLost,
    DaemonError,
    PlotdError,
    PlotdWarning,
    ProgramMissing,
)
from .job import Job
from .messages import DeviceReport, PenReport, Remedy, Setting, Status, WantedPen
from .messages import StopReport as Stop
from .reports import JobReport
from .turtle import Turtle

__all__ = [
    "ArgumentError",
    "Client",
    "ConnectionLost",
    "DaemonError",
    "DeviceReport",
    "Drawing",
    "Job",
    "JobReport",
    "PenReport",
    "PlotdError",
    "PlotdWarning",
    "ProgramMissing",
    "Remedy",
    "Setting",
    "Status",
    "Stop",
    "Turtle",
    "WantedPen",
    "connect",
    "plot_figure",
]
