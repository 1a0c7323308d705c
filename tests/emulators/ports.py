"""The two things that a host can connect to: a pseudo-terminal and a TCP port.

Neither ever blocks. `receive` returns the bytes read and whether a host has just opened the port.
What is transmitted while no host listens is lost, as it is on a real line.
"""

import contextlib
import ctypes
import fcntl
import os
import socket
import struct
import termios
import tty

IN_CLOSE, IN_OPEN = 0x18, 0x20
INOTIFY_EVENT = struct.Struct("iIII")


def _read(descriptor, limit):
    try:
        return os.read(descriptor, limit)
    except BlockingIOError:
        return b""


def _watch_opening(path):
    libc = ctypes.CDLL(None, use_errno=True)
    watch = libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
    if watch < 0 or libc.inotify_add_watch(watch, os.fsencode(path), IN_OPEN | IN_CLOSE) < 0:
        raise OSError(ctypes.get_errno(), "cannot watch the pseudo-terminal with inotify", path)
    return watch


class PseudoTerminal:
    """Holds the host's end open too, or the master would signal a hang-up between hosts.

    A pseudo-terminal has no DTR, so inotify tells when a host comes and goes.
    """

    def __init__(self, path):
        self._path = os.fspath(path)
        self._master = None

    def plug_in(self):
        if self._master is not None:
            return
        # Only a link that an earlier station left behind may be replaced.
        if os.path.islink(self._path) and os.readlink(self._path).startswith("/dev/pts/"):
            os.unlink(self._path)
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        name = os.ttyname(self._slave)
        self._watch = _watch_opening(name)
        self._hosts = 0
        os.symlink(name, self._path)

    def unplug(self):
        if self._master is None:
            return
        with contextlib.suppress(FileNotFoundError):
            os.unlink(self._path)
        for descriptor in (self._master, self._slave, self._watch):
            os.close(descriptor)
        self._master = None

    close = unplug

    def rename(self, path):
        """While it is unplugged."""
        self._path = os.fspath(path)

    def descriptors(self, wants_data):
        if self._master is None:
            return []
        return [self._watch, self._master] if wants_data else [self._watch]

    def flow_control(self):
        """What the host has asked of its UART, which the machine's wire then obeys for it."""
        input_flags, _, control_flags, *_ = termios.tcgetattr(self._slave)
        asked = {"xonxoff": input_flags & termios.IXON, "hardware": control_flags & termios.CRTSCTS}
        return {name for name, is_on in asked.items() if is_on}

    def receive(self, limit):
        if self._master is None:
            return b"", False
        # In this order, a host's first bytes are never seen before its arrival.
        data = _read(self._master, limit) if limit > 0 else b""
        was_opened = False
        for _, mask, _, _ in INOTIFY_EVENT.iter_unpack(_read(self._watch, 4096)):
            if mask & IN_OPEN:
                was_opened = was_opened or not self._hosts
                self._hosts += 1
            elif mask & IN_CLOSE:
                self._hosts = max(0, self._hosts - 1)
                if not self._hosts:
                    self._forget_host()
        return data, was_opened

    def transmit(self, data):
        if self._master is not None and self._hosts:
            with contextlib.suppress(BlockingIOError):
                os.write(self._master, data)

    def _forget_host(self):
        """Does what the last close of a real port does: ends exclusive use and any Xoff."""
        fcntl.ioctl(self._slave, termios.TIOCNXCL)
        termios.tcflush(self._slave, termios.TCIFLUSH)
        termios.tcflow(self._slave, termios.TCOOFF)
        termios.tcflow(self._slave, termios.TCOON)


class TcpPort:
    """Serves one connection at a time on the loopback address."""

    def __init__(self):
        self.number = 0
        self._connection = None
        self._bind()

    def plug_in(self):
        self._listener.listen()
        self._is_listening = True

    def unplug(self):
        """Resets the connection and refuses new ones, but keeps the port's number."""
        if self._connection:
            self._connection.setsockopt(
                socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0)
            )
        if self._is_listening:
            # Closing alone would leave it listening for as long as another thread selects on it.
            self._listener.shutdown(socket.SHUT_RDWR)
        self.close()
        self._bind()

    def close(self):
        self._hang_up()
        self._listener.close()

    def descriptors(self, wants_data):
        if self._connection:
            return [self._connection.fileno()] if wants_data else []
        return [self._listener.fileno()] if self._is_listening else []

    def flow_control(self):
        return set()

    def receive(self, limit):
        try:
            if self._connection and limit > 0:
                data = self._connection.recv(limit)
                if not data:
                    self._hang_up()
                return data, False
            if not self._connection and self._is_listening:
                self._connection, _ = self._listener.accept()
                self._connection.setblocking(False)
                self._connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return b"", True
        except BlockingIOError:
            pass
        except ConnectionError:
            self._hang_up()
        return b"", False

    def transmit(self, data):
        if self._connection:
            with contextlib.suppress(BlockingIOError, ConnectionError):
                self._connection.send(data, socket.MSG_NOSIGNAL)

    def _bind(self):
        self._listener = socket.socket()
        self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._listener.setblocking(False)
        self._listener.bind(("127.0.0.1", self.number))
        self.number = self._listener.getsockname()[1]
        self._is_listening = False

    def _hang_up(self):
        if self._connection:
            self._connection.close()
            self._connection = None
