"""What the daemon answers. docs/protocol.md explains the fields."""

from dataclasses import dataclass, field, is_dataclass
from typing import Any, TypeVar, get_args, get_origin

Report = TypeVar("Report")


@dataclass(frozen=True)
class PenReport:
    number: int
    colour: str
    width: float
    strokes: int
    drawn_mm: float
    bounds: str
    label: str


@dataclass(frozen=True)
class Setting:
    key: str
    value: str
    source: str
    live: bool
    values: str


@dataclass(frozen=True)
class WantedPen:
    number: int
    colour: str
    label: str
    stall: int
    name: str


@dataclass(frozen=True)
class Remedy:
    name: str
    label: str
    command: str


@dataclass(frozen=True)
class Stop:
    number: int
    kind: str
    device: str
    message: str
    paper: bool
    pens: list[WantedPen]
    lost_mm: float
    remedies: list[Remedy]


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
    wants: str = ""
    pens: list[PenReport] = field(default_factory=list)
    pen_changes: int = 0
    turned: bool = False
    copy: int = 1
    copies: int = 1
    lifts_saved: int = 0
    seconds_saved: float = 0
    extra_ink_mm: float = 0
    done_mm: float = 0
    started: bool = False
    journal: bool = False
    dry_run: bool = False
    strokes_before: int = 0
    travel_mm_before: float = 0
    estimate_s_before: float = 0
    stop: int = 0
    stops: list[Stop] = field(default_factory=list)
    off_page_mm: float = 0
    partial: bool = False

    @property
    def is_over(self) -> bool:
        return self.state in ("done", "cancelled", "failed")

    @property
    def is_stopped_for_loss(self) -> bool:
        return self.wants in ("cut", "incomplete")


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
    settings: list[Setting] = field(default_factory=list)
    machine_name: str = ""
    takes_name: bool = False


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
    for name, annotation in kind.__annotations__.items():
        value = getattr(message, name)
        if get_origin(annotation) is list:
            item_kind: Any = get_args(annotation)[0]
            is_report = is_dataclass(item_kind)
            value = [report_from(item_kind, item) if is_report else item for item in value]
        values[name] = value
    return kind(**values)
