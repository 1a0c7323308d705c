"""The state that a Drawing's requests leave behind, such as its open pushes and clip regions."""

import copy
from dataclasses import dataclass, field
from typing import Any

from . import wire
from .errors import ArgumentError

_NOT_IN_A_SHAPE = (
    "pen text frame fill clip change_clip scissor seed instance projection viewport appearance"
).split()


def _first_views() -> dict[str, Any]:
    commands: dict[str, Any] = {"projection": {"page": {}}, "viewport": {}, "scissor": {}}
    return {kind: wire.Request(**{kind: command}) for kind, command in commands.items()}


@dataclass
class DrawingState:
    """A command that is out of place ends a job. A Drawing refuses it, and stays usable."""

    pushes: int = 0
    clips: int = 0
    shape: str = ""  # "fill" or "clip", until its end
    is_pen_hidden: bool = False
    meshes: frozenset[int] = frozenset()
    textures: frozenset[int] = frozenset()
    views: dict[str, Any] = field(default_factory=_first_views)  # the last request of each kind

    def copy(self) -> "DrawingState":
        return copy.copy(self)

    def follow(self, request: Any) -> None:
        kind = request.WhichOneof("command")
        command = getattr(request, kind)
        self._check(kind, command)
        if kind in self.views:
            self.views = self.views | {kind: request}
        elif kind in ("push", "pop"):
            self.pushes += 1 if kind == "push" else -1
        elif kind in ("fill", "clip"):
            self.shape = kind
        elif kind == "end_shape":
            self.clips += self.shape == "clip"
            self.shape = ""
        elif kind == "change_clip":
            self.clips -= _regions(command) - (command.verb != command.POP)
        elif kind == "pen":
            self.is_pen_hidden = command.hidden
        elif kind == "mesh":
            self.meshes |= {command.number}
        elif kind == "texture":
            self.textures |= {command.number}

    def _check(self, kind: str, command: Any) -> None:
        if self.shape and kind in _NOT_IN_A_SHAPE:
            raise ArgumentError(kind, f"it cannot stand inside `with {self.shape}()`")
        if kind == "attributes" and not self.shape:
            raise ArgumentError("vertex", "it can stand only inside `with fill()`")
        if kind == "pop" and self.pushes == 0:
            raise ArgumentError("pop", "it has no push before it")
        if kind == "change_clip" and _regions(command) > self.clips:
            raise ArgumentError("count", f"there are only {self.clips} clip regions")
        if kind == "instance" and command.number not in self.meshes:
            raise ArgumentError("number", f"mesh {command.number} has not been defined")
        if kind == "fill" and command.texture and command.texture not in self.textures:
            raise ArgumentError("texture", f"texture {command.texture} has not been defined")


def _regions(change_clip: Any) -> int:
    return int(change_clip.count) if change_clip.HasField("count") else 1


def present_transform(frames: bytes) -> list[Any]:
    """Those of the requests that lead from a reset to the model transform at their end."""
    steps: list[Any] = []
    saved: list[list[Any]] = []
    for request in wire.requests_in(frames):
        kind = request.WhichOneof("command")
        if kind == "transform":
            steps.append(request)
        elif kind == "reset":
            steps = []
        elif kind == "push":
            saved.append(steps.copy())
        elif kind == "pop":
            steps = saved.pop()
    return steps
