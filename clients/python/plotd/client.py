"""A connection to the daemon: its jobs and its devices."""

import os
from collections.abc import Iterator
from typing import Any

from . import wire
from .connection import Connection, default_address
from .job import Job
from .reports import DeviceReport, JobReport, Status, report_from

Option = str | float | bool


def _open(devices: str, options: dict[str, Option]) -> dict[str, Any]:
    def word(value: Option) -> str:
        return ("on" if value else "off") if isinstance(value, bool) else str(value)

    return {
        "devices": [name for name in devices.split(",") if name],
        "options": {key.replace("_", "-"): word(value) for key, value in options.items()},
    }


class Client:
    """For one thread, and one job, at a time."""

    def __init__(self, address: str, token: str) -> None:
        self._address, self._token = address, token
        self._connection = Connection(address)
        try:
            self._connection.ask(hello={"version": wire.VERSION, "token": token})
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def job(
        self, devices: str = "", *, live: bool = False, wait: bool = False, **options: Option
    ) -> Job:
        """Opens a job on a device, or on several with commas between them.

        No machine starts on it before its end, unless it is `live`. With `wait`, its end returns
        only when it has been drawn. The options are the protocol's, with _ for -.
        """
        opened = self._connection.ask(open=_open(devices, {"whole": not live, **options}))
        return Job(self._connection, opened.job, live, wait)

    def devices(self, scan: bool = False) -> list[DeviceReport]:
        reply = self._connection.ask(devices={"scan": scan})
        return [report_from(DeviceReport, device) for device in reply.devices]

    def status(self) -> Status:
        return report_from(Status, self._connection.ask(status={}))

    def jobs(self) -> list[JobReport]:
        return [report_from(JobReport, job) for job in self._connection.ask(jobs={}).jobs]

    def show(self, job: int) -> JobReport:
        return self._control("SHOW", job)

    def pause(self, job: int) -> JobReport:
        return self._control("PAUSE", job)

    def resume(
        self, job: int, back_mm: float = 0, confirm: bool = False, from_start: bool = False
    ) -> JobReport:
        return self._control("RESUME", job, back_mm=back_mm, confirm=confirm, from_start=from_start)

    def cancel(self, job: int) -> JobReport:
        return self._control("CANCEL", job)

    def trace(self, job: int) -> JobReport:
        return self._control("TRACE", job)

    def reprint(self, job: int, devices: str = "", **options: Option) -> JobReport:
        return self._control("REPRINT", job, changes=_open(devices, options))

    def watch(self, job: int = 0) -> Iterator[JobReport]:
        """Each change of a job until it is over, or of all jobs. It has its own connection."""
        with Client(self._address, self._token) as watcher:
            report = watcher._control("WATCH", job)
            while True:
                yield report
                if job and report.is_over:
                    return
                report = report_from(JobReport, watcher._connection.answer())

    def pen_up(self, device: str = "") -> DeviceReport:
        return self._operate("PEN_UP", device)

    def pen_down(self, device: str = "") -> DeviceReport:
        return self._operate("PEN_DOWN", device)

    def jog(self, dx: float, dy: float, device: str = "") -> DeviceReport:
        return self._operate("JOG", device, x=dx, y=dy)

    def home(self, device: str = "", here: bool = False, corner: bool = False) -> DeviceReport:
        """Moves to the origin, or says that the carriage stands `here` or in the bed's `corner`."""
        return self._operate("SET_CORNER" if corner else "SET_ORIGIN" if here else "HOME", device)

    def _control(self, verb: str, job: int, **details: Any) -> JobReport:
        return report_from(JobReport, self._connection.ask(job=dict(details, verb=verb, job=job)))

    def _operate(self, verb: str, device: str, **details: float) -> DeviceReport:
        reply = self._connection.ask(device=dict(details, verb=verb, device=device))
        return report_from(DeviceReport, reply)


def connect(address: str | os.PathLike[str] = "", token: str = "") -> Client:
    """`address` is a socket's path or tcp://HOST:PORT; by default where plotctl looks.

    TCP needs a token, by default $PLOTD_TOKEN.
    """
    return Client(
        os.fspath(address) or default_address(), token or os.environ.get("PLOTD_TOKEN", "")
    )
