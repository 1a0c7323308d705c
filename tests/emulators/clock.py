"""Emulated time: named timers, and tasks that let firmware be written as blocking code.

A task is a generator. It yields a number to sleep for that many seconds, or a function to wait
until that function returns true. A name has at most one timer or task; a new one replaces the old.
"""

import math


class Clock:
    def __init__(self):
        self.now = 0.0
        self._due = {}
        self._calls = {}
        self._waiting = {}

    def after(self, name, seconds, call):
        self._due[name] = self.now + seconds
        self._calls[name] = call

    def spawn(self, name, task):
        self.cancel(name)
        self._waiting[name] = (task, lambda: True)

    def cancel(self, name):
        self._due.pop(name, None)
        self._waiting.pop(name, None)

    def cancel_all(self, keep):
        for name in {*self._due, *self._waiting} - set(keep):
            self.cancel(name)

    def is_set(self, name):
        return name in self._due

    def next_due(self):
        return min(self._due.values()) if self._due else math.inf

    def fire_next(self):
        name = min(self._due, key=self._due.get)
        del self._due[name]
        self._calls[name]()

    def settle(self):
        """Runs tasks until all of them wait for something that has not happened."""
        while True:
            for name, (task, is_ready) in self._waiting.items():
                if is_ready():
                    del self._waiting[name]
                    self._resume(name, task)
                    break
            else:
                return

    def _resume(self, name, task):
        for wait in task:
            if not callable(wait):
                self.after(name, wait, lambda: self._resume(name, task))
                return
            if not wait():
                self._waiting[name] = (task, wait)
                return
