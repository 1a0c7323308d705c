"""A connection to the daemon: its jobs and its devices."""

import os
import socket
from collections.abc import Iterator
from typing import Any

from . import checks
from .connection import Connection, default_address
from .job import Job
from .messages import DeviceReport, Question, Status
from .options import Option, option_texts
from .progress import Follower
from .reports import JobReport, report_from
from .tables import PROTOCOL_VERSION

MAX_JOB = 2**64 - 1


def _open(devices: str, options: dict[str, Option]) -> dict[str, Any]:
    names = checks.string("devices", devices).split(",")
    return {"devices": [name for name in names if name], "options": option_texts(options)}


class Client:
    """For one thread, and one job, at a time."""

    def __init__(self, address: str | socket.socket, token: str) -> None:
        self._address, self._token = address, token
        self._connection = Connection(address)
        try:
            self._connection.ask(hello={"version": PROTOCOL_VERSION, "token": token})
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
        return Job(self._connection, opened.job, live, Follower(self, wait).follow)

    def devices(self, scan: bool = False) -> list[DeviceReport]:
        reply = self._connection.ask(devices={"scan": scan})
        return [report_from(DeviceReport, device) for device in reply.devices]

    def status(self) -> Status:
        return report_from(Status, self._connection.ask(status={}))

    def console(self) -> str:
        """The web console's address, with its token."""
        return str(self._connection.ask(console={}).url)

    def jobs(self) -> list[JobReport]:
        return [report_from(JobReport, job) for job in self._connection.ask(jobs={}).jobs]

    def show(self, job: int = 0) -> JobReport:
        return self._control("SHOW", job)

    def pause(self, job: int = 0) -> JobReport:
        return self._control("PAUSE", job)

    def resume(
        self,
        job: int = 0,
        back_mm: float = 0,
        confirm: bool = False,
        from_start: bool = False,
        *,
        stop: int = 0,
        remedy: str = "",
    ) -> JobReport:
        """Answers the job's present stop, or only the `stop` with that number."""
        return self._control(
            "RESUME",
            job,
            back_mm=checks.number("back_mm", back_mm),
            confirm=confirm,
            from_start=from_start,
            stop=checks.whole("stop", stop, most=MAX_JOB),
            remedy=checks.string("remedy", remedy),
        )

    def start(self, job: int = 0) -> JobReport:
        """Starts a job that is held."""
        return self.resume(job)

    def cancel(self, job: int = 0) -> JobReport:
        return self._control("CANCEL", job)

    def trace(self, job: int = 0) -> JobReport:
        return self._control("TRACE", job)

    def reprint(self, job: int, devices: str = "", **options: Option) -> JobReport:
        return self._control("REPRINT", job, changes=_open(devices, options))

    def fetch(self, job: int) -> bytes:
        """A job's journal, as framed requests: its Open, and then its drawing."""
        request = {"job": checks.whole("job", job, most=MAX_JOB), "offset": 0}
        parts = []
        while True:
            chunk = self._connection.ask(fetch=request)
            parts.append(chunk.requests)
            request["offset"] = chunk.next
            if chunk.next == 0:
                return b"".join(parts)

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
        return self._operate("JOG", device, x=checks.number("dx", dx), y=checks.number("dy", dy))

    def home(self, device: str = "", here: bool = False, corner: bool = False) -> DeviceReport:
        """Moves to the origin, or says that the carriage stands `here` or in the bed's `corner`."""
        return self._operate("SET_CORNER" if corner else "SET_ORIGIN" if here else "HOME", device)

    def motors_off(self, device: str = "") -> DeviceReport:
        return self._operate("MOTORS_OFF", device)

    def set(self, device: str = "", *, reset: bool = False, **settings: Option) -> DeviceReport:
        """Changes a device's options, and gives all of them as the report's `settings`."""
        return self._operate("SET", device, settings=option_texts(settings), reset=reset)

    def add(self, name: str, uri: str, default: bool = False) -> DeviceReport:
        return self._operate("ADD", name, uri=uri, default=default)

    def remove(self, name: str) -> None:
        self._connection.ask(device={"verb": "REMOVE", "device": name})

    def reload(self) -> None:
        self._connection.ask(device={"verb": "RELOAD"})

    def identify(self, port: str) -> DeviceReport:
        """Opens the port, and proposes a `uri` for the machine that answers there."""
        return self._operate("IDENTIFY", "", uri=port)

    def set_up(self, port: str = "", answer: str = "", back: bool = False) -> Question:
        """Begins the dialogue of set-up, or answers its last question."""
        words = {"uri": checks.string("port", port), "answer": checks.string("answer", answer)}
        reply = self._connection.ask(device=dict(words, verb="SET_UP", back=back))
        return report_from(Question, reply)

    def name_machine(self, device: str = "", name: str = "") -> DeviceReport:
        """Stores `name` in the machine, or only reads the name. See the report's `machine_name`."""
        return self._operate("NAME", device, machine_name=checks.string("name", name))

    def same_machine(self, device: str = "") -> DeviceReport:
        """Says that the machine on the device's port is the right one."""
        return self._operate("SAME", device)

    def replaced_machine(self, device: str = "") -> DeviceReport:
        """Says that the machine on the device's port has taken the old one's place."""
        return self._operate("REPLACED", device)

    def _control(self, verb: str, job: int, **details: Any) -> JobReport:
        job = checks.whole("job", job, most=MAX_JOB)
        return report_from(JobReport, self._connection.ask(job=dict(details, verb=verb, job=job)))

    def _operate(self, verb: str, device: str, **details: Any) -> DeviceReport:
        device = checks.string("device", device)
        reply = self._connection.ask(device=dict(details, verb=verb, device=device))
        return report_from(DeviceReport, reply)


def connect(address: str | os.PathLike[str] = "", token: str = "") -> Client:
    """`address` is a socket's path or tcp://HOST:PORT; by default where plotctl looks.

    TCP needs a token, by default $PLOTD_TOKEN.
    """
    return Client(
        os.fspath(address) or default_address(), token or os.environ.get("PLOTD_TOKEN", "")
    )
