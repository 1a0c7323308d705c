"""The part of logind that hands out inhibitor locks, on a message bus of the test's own.

usage: logind.py BUS_ADDRESS grant|refuse|hang

It prints a line for each event: `ready`, `asked` with Inhibit's arguments, and `released`.
"""

import os
import sys

import dbus.service
from dbus.mainloop.glib import DBusGMainLoop
from gi.repository import GLib


def say(*words):
    print(*words, sep="|", flush=True)


def note_release(end, _condition):
    os.close(end)
    say("released")


class Manager(dbus.service.Object):
    def __init__(self, bus, manner):
        super().__init__(bus, "/org/freedesktop/login1")
        self._manner = manner

    @dbus.service.method(
        "org.freedesktop.login1.Manager", "ssss", "h", async_callbacks=("reply", "refuse")
    )
    def Inhibit(self, what, who, why, mode, reply, refuse):
        """As in logind, the lock is the writing end of a pipe, and lasts until that is closed."""
        if self._manner == "refuse":
            name = "org.freedesktop.DBus.Error.AccessDenied"
            refuse(dbus.DBusException("Permission denied", name=name))
        elif self._manner == "grant":
            watched, lock = os.pipe()
            GLib.io_add_watch(watched, GLib.PRIORITY_DEFAULT, GLib.IO_HUP, note_release)
            reply(dbus.types.UnixFd(lock))
            os.close(lock)
        say("asked", what, who, why, mode)


if __name__ == "__main__":
    connection = dbus.bus.BusConnection(sys.argv[1], mainloop=DBusGMainLoop())
    manager = Manager(connection, sys.argv[2])
    connection.request_name("org.freedesktop.login1")
    say("ready")
    GLib.MainLoop().run()
