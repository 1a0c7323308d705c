"""Which pens a drawing has used, so that new colours can be given pens of their own."""

from collections.abc import Collection

from .errors import PlotdError
from .tables import MAX_PEN

BLACK = 0x000000


class PenRack:
    def __init__(self) -> None:
        self.current = 1
        self.colours: dict[int, int | None] = {}  # None where the daemon chooses

    def copy(self) -> "PenRack":
        other = PenRack()
        other.current, other.colours = self.current, dict(self.colours)
        return other

    def select(self, number: int, colour: int | None = None) -> None:
        self.current = number
        known = self.colours.get(number, BLACK if number == 1 else None)
        self.colours[number] = known if colour is None else colour

    def number_for(self, colour: int | None, taken: Collection[int] = ()) -> int:
        """The pen that has this colour, or else the first unused pen. It skips those in `taken`."""
        for number, own in self.colours.items():
            if own == colour and number not in taken:
                return number
        for number in range(1, MAX_PEN + 1):
            if number not in self.colours and number not in taken:
                return number
        raise PlotdError(f"a drawing can have at most {MAX_PEN} pens; use fewer colours")
