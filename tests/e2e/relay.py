"""A network between a browser and the console, which can lose data without closing anything."""

import contextlib
import socket
import socketserver
import threading


class Relay(socketserver.ThreadingTCPServer):
    """Passes connections on to a port of 127.0.0.1. A context manager.

    While `is_deaf` is set, nothing reaches the browser on a WebSocket. While `is_dead` is set,
    nothing reaches it at all. A connection that has lost data never recovers.
    """

    daemon_threads = True

    def __init__(self, port):
        super().__init__(("127.0.0.1", 0), None)
        self.target = ("127.0.0.1", port)
        self.port = self.server_address[1]
        self.is_deaf = self.is_dead = False

    def __enter__(self):
        threading.Thread(target=self.serve_forever).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def finish_request(self, browser, _address):
        with contextlib.suppress(OSError), socket.create_connection(self.target) as console:
            answers = threading.Thread(target=self._answer, args=(console, browser), daemon=True)
            answers.start()
            try:
                while data := browser.recv(1 << 16):
                    console.sendall(data)
            finally:
                console.shutdown(socket.SHUT_RDWR)
                answers.join()

    def _answer(self, console, browser):
        is_websocket = has_lost = False
        with contextlib.suppress(OSError):
            while data := console.recv(1 << 16):
                is_websocket |= data.startswith(b"HTTP/1.1 101")
                has_lost |= self.is_dead or (self.is_deaf and is_websocket)
                if not has_lost:
                    browser.sendall(data)
            if not has_lost:
                browser.shutdown(socket.SHUT_WR)
