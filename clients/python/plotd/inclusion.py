"""Renumbers what a file defines, so that it can join a drawing that has pens and meshes already."""

from typing import Any

from .drawing_state import DrawingState
from .pens import PenRack


def renumber(requests: list[Any], pens: PenRack, state: DrawingState) -> None:
    pen_numbers = _pen_numbers([each.pen for each in requests if each.HasField("pen")], pens)
    first_mesh = max(state.meshes, default=-1) + 1  # meshes count from 0, and textures from 1
    first_texture = max(state.textures, default=0)
    for request in requests:
        kind = request.WhichOneof("command")
        if kind == "pen":
            request.pen.number = pen_numbers[request.pen.number]
        elif kind in ("mesh", "instance"):
            getattr(request, kind).number += first_mesh
        elif kind == "texture":
            request.texture.number += first_texture
        elif kind == "fill" and request.fill.texture:
            request.fill.texture += first_texture


def _pen_numbers(selections: list[Any], pens: PenRack) -> dict[int, int]:
    """A pen keeps its number, unless the drawing has another colour there."""
    colours: dict[int, int] = {}
    for pen in selections:
        if pen.HasField("colour"):
            colours.setdefault(pen.number, pen.colour)
    clashes = [pen for pen, colour in colours.items() if pens.colours.get(pen, colour) != colour]
    numbers = {pen.number: pen.number for pen in selections if pen.number not in clashes}
    for pen in clashes:
        numbers[pen] = pens.number_for(colours[pen], taken=set(numbers.values()))
    return numbers
