"""A terminal program, with which an owner talks to the firmware before plotd does."""

import os
import select


class Console:
    def __init__(self, runner):
        self.runner = runner
        self.port = open(os.open(runner.port, os.O_RDWR | os.O_NOCTTY), "r+b", 0)

    def close(self):
        self.port.close()

    def await_text(self, text):
        heard = bytearray()

        def has_come():
            if select.select([self.port], [], [], 0)[0]:
                heard.extend(self.port.read(4096))
            return text in heard.replace(b"\r", b"")

        self.runner.run_until(has_come)

    def type(self, line):
        self.port.write(f"{line}\n".encode())
        self.await_text(b"ok\n")
