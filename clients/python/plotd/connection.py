"""Requests and replies on a socket."""

import os
import socket
import struct
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from . import wire
from .errors import ConnectionLost, DaemonError

SERVICE_SOCKET = "/run/plotd/plotd.sock"


def default_address() -> str:
    if named := os.environ.get("PLOTD_SOCKET"):
        return named
    runtime = os.environ.get("XDG_RUNTIME_DIR")
    own = Path(runtime or f"/tmp/plotd-{os.getuid()}", "plotd.sock")
    if not own.exists():
        return SERVICE_SOCKET if os.path.exists(SERVICE_SOCKET) else str(own)
    if not runtime and own.parent.lstat().st_uid != os.getuid():
        raise ConnectionLost(f"{own.parent} belongs to another user")
    return str(own)


def open_socket(address: str) -> socket.socket:
    if address.startswith("tcp://"):
        host, _, port = address.removeprefix("tcp://").rpartition(":")
        stream = socket.create_connection((host.strip("[]"), int(port)))
        stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return stream
    stream = socket.socket(socket.AF_UNIX)
    try:
        stream.connect(address)
    except OSError:
        stream.close()
        raise
    return stream


class Connection:
    def __init__(self, address: str | socket.socket) -> None:
        try:
            self._socket = open_socket(address) if isinstance(address, str) else address
        except OSError as error:
            raise ConnectionLost(
                f"no daemon answers on {address} ({error.strerror}); start one with `plotd &`"
            ) from error
        self._requests = 0

    def close(self) -> None:
        self._socket.close()

    def send(self, count: int, *parts: bytes | memoryview) -> None:
        """Sends `count` framed requests that get no reply. Raises any fault that has come."""
        self._write(count, parts)
        try:
            self._socket.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
        except BlockingIOError:
            return
        except OSError as error:
            raise ConnectionLost("the daemon closed the connection") from error
        fault = self._read_reply().fault
        raise DaemonError(fault.message, fault.job)

    def ask(self, **command: Any) -> Any:
        self._write(1, [wire.framed(**command)])
        return self.answer()

    def answer(self) -> Any:
        """Reads up to the last request's reply. Raises the first fault, which caused any others."""
        first_fault = None
        while True:
            try:
                reply = self._read_reply()
            except ConnectionLost:
                if first_fault is None:
                    raise
                break
            kind = reply.WhichOneof("answer")
            if kind != "fault" and first_fault is None:
                return getattr(reply, kind)
            first_fault = first_fault or reply.fault
            if kind != "fault" or reply.fault.request == self._requests:
                break
        raise DaemonError(first_fault.message, first_fault.job)

    def _write(self, count: int, parts: Iterable[bytes | memoryview]) -> None:
        self._requests += count
        try:
            for part in filter(None, parts):
                self._socket.sendall(part)
        except OSError:
            pass  # the next read gives the daemon's reason, or ConnectionLost
        except BaseException:
            self.close()  # nothing can follow half a message
            raise

    def _read_reply(self) -> Any:
        (length,) = struct.unpack(">I", self._read(4))
        return wire.Reply.FromString(self._read(length))

    def _read(self, count: int) -> bytes:
        data = b""
        while len(data) < count:
            try:
                more = self._socket.recv(count - len(data))
            except OSError:
                more = b""
            except BaseException:
                self.close()  # the reply would be taken for that of the next request
                raise
            if not more:
                raise ConnectionLost("the daemon closed the connection")
            data += more
        return data
