"""Printers that answer much as Marlin does, and are not Marlin 2."""

from .marlin import Marlin

PRUSA_LOWEST = (0.0, -4.0, 0.15)
PRUSA_HIGHEST = (255.0, 212.5, 210.0)


class PrusaMk3s(Marlin):
    """Its limits always hold, and they hold for the count that G92 has set."""

    def _announce(self):
        self._say("start\necho: 3.14.1-8237\n")

    def _execute_at_once(self, name, words):
        if name == "M115":
            self._say("FIRMWARE_NAME:Prusa-Firmware 3.14.1 based on Marlin PROTOCOL_VERSION:1.0\n")
        elif name in ("M211", "M280"):
            self._say(f"Unknown M code: {name}\n")
        else:
            super()._execute_at_once(name, words)

    def _limited(self, target):
        ends = zip(target, self._offset, PRUSA_LOWEST, PRUSA_HIGHEST)
        return [min(max(mm - by, low), high) + by for mm, by, low, high in ends]


class Klipper(Marlin):
    """As much of Klipper as a host meets that takes it for Marlin. It starts out homed."""

    def _power_up(self):
        super()._power_up()
        self._unhomed = set()

    def _announce(self):
        pass

    def _unframe(self, line):
        return None, line.partition("*")[0].split(" ", 1)[-1] if line[0] == "N" else line

    def _execute(self, command):
        if command.startswith("M84"):
            self._release()
        elif command.startswith(("G0 ", "G1 ")) and self._unhomed:
            self._say("!! Must home axis first: 0.000 0.000 0.000 [0.000]\n")
        elif command.startswith(("G", "M110", "M114", "M400")):
            yield from super()._execute(command)
        elif command != "M115":
            self._say(f'// Unknown command:"{command}"\n')

    def _acknowledge(self, number):
        is_asked = self._queue[0][1] == "M115"
        self._say("ok FIRMWARE_NAME:Klipper FIRMWARE_VERSION:v0.13.0\n" if is_asked else "ok\n")
