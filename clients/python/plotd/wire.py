"""The messages of plotd.proto, and their framing.

plotd.desc is that file as `protoc --descriptor_set_out` compiles it. Unlike generated code, it
suits every version of the protobuf package.
"""

import functools
import struct
from collections.abc import Callable, Iterator
from importlib import resources
from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

SLOT = 1.23456789e300  # marks the numbers that a packer fills in
XYZ, XYZW = dict.fromkeys("xyz", SLOT), dict.fromkeys("xyzw", SLOT)

_POOL = descriptor_pool.DescriptorPool()
_POOL.Add(
    descriptor_pb2.FileDescriptorSet.FromString(
        resources.files(__package__).joinpath("plotd.desc").read_bytes()
    ).file[0]
)


def _message_class(name: str) -> Any:
    descriptor = _POOL.FindMessageTypeByName(f"plotd.wire.{name}")
    if hasattr(message_factory, "GetMessageClass"):
        return message_factory.GetMessageClass(descriptor)
    return message_factory.MessageFactory(_POOL).GetPrototype(descriptor)


Request = _message_class("Request")
Reply = _message_class("Reply")
Vertices = _message_class("Vertices")


def frame(request: Any) -> bytes:
    message: bytes = request.SerializePartialToString()  # quicker, and no field is required
    return struct.pack(">I", len(message)) + message


def framed(**command: Any) -> bytes:
    return frame(Request(**command))


def packer(**command: Any) -> Callable[..., bytes]:
    """Gives a function that frames this request, with its arguments in place of each SLOT.

    They go in the order of plotd.proto's field numbers. A double always takes eight bytes, so the
    rest of the frame never changes. That makes this several times as quick as building a message.
    """
    parts = framed(**command).split(struct.pack("<d", SLOT))
    layout = struct.Struct("<" + "d".join(f"{len(part)}s" for part in parts))
    if len(parts) == 4:  # as for a circle or a translation, where this saves a fifth of the call
        first, second, third, last = parts
        return lambda x, y, z: layout.pack(first, x, second, y, third, z, last)
    template = [field for part in parts for field in (SLOT, part)][1:]

    def pack(*numbers: float) -> bytes:
        fields = template.copy()
        fields[1::2] = numbers
        return layout.pack(*fields)

    return pack


def requests_in(frames: bytes) -> Iterator[Any]:
    end = 0
    while end < len(frames):
        start = end + 4
        end = start + int.from_bytes(frames[end:start], "big")
        yield Request.FromString(frames[start:end])


def _field_start(message: Any, name: str, length: int) -> bytes:
    start = [message.DESCRIPTOR.fields_by_name[name].number << 3 | 2]
    while length > 127:
        start.append(length & 127 | 128)
        length >>= 7
    return bytes(start + [length])


@functools.lru_cache(maxsize=64)
def vertices_header(dimensions: int, moves: tuple[int, ...], size: int) -> bytes:
    """All of a framed request that comes before `size` bytes of little-endian coordinates.

    An array's memory is a packed field as it stands, so it need not pass through protobuf.
    """
    inner: bytes = Vertices(dimensions=dimensions, moves=moves).SerializePartialToString()
    inner += _field_start(Vertices, "coordinates", size)
    start = _field_start(Request, "vertices", len(inner) + size) + inner
    return struct.pack(">I", len(start) + size) + start
