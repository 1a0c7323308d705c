"""What the daemon answers. docs/protocol.md explains the fields."""

from dataclasses import dataclass, fields
from typing import Any, TypeVar

Report = TypeVar("Report", "JobReport", "DeviceReport", "Status")


@dataclass(frozen=True)
class JobReport:
    job: int
    state: str
    name: str
    reason: str
    page: str
    files: list[str]
    devices: list[str]
    warnings: list[str]
    vertices: int
    clipped: int
    strokes: int
    fills: int
    drawn_mm: float
    travel_mm: float
    cut_mm: float
    created: int
    progress: float
    estimate_s: float
    remaining_s: float
    position_lost: bool
    wanted_pen: int

    @property
    def is_over(self) -> bool:
        return self.state in ("done", "cancelled", "failed")


@dataclass(frozen=True)
class DeviceReport:
    name: str
    driver: str
    state: str
    default: bool
    machine: bool
    page: str
    uri: str
    note: str
    job: int
    refresh_hz: float
    dropped_frames: int
    underruns: int


@dataclass(frozen=True)
class Status:
    server: str
    simd: str
    uptime_s: float
    connections: int
    open_jobs: int
    refresh_hz: float
    dropped_frames: int
    underruns: int


def report_from(kind: type[Report], message: Any) -> Report:
    values: dict[str, Any] = {}
    for field in fields(kind):
        value = getattr(message, field.name)
        values[field.name] = list(value) if field.type == list[str] else value
    return kind(**values)
