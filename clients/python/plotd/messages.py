"""The reports of plotd.proto. `./dev format` writes this file."""

from dataclasses import dataclass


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
class StopReport:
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
    files: list[str]
    devices: list[str]
    name: str
    reason: str
    vertices: int
    clipped: int
    strokes: int
    drawn_mm: float
    travel_mm: float
    cut_mm: float
    warnings: list[str]
    created: int
    progress: float
    estimate_s: float
    remaining_s: float
    position_lost: bool
    wanted_pen: int
    fills: int
    page: str
    strokes_before: int
    travel_mm_before: float
    estimate_s_before: float
    dry_run: bool
    pens: list[PenReport]
    pen_changes: int
    turned: bool
    wants: str
    copy: int
    copies: int
    lifts_saved: int
    seconds_saved: float
    extra_ink_mm: float
    done_mm: float
    started: bool
    journal: bool
    stop: int
    stops: list[StopReport]
    off_page_mm: float
    partial: bool
    solid: str
    paper: str


@dataclass(frozen=True)
class Setting:
    key: str
    value: str
    source: str
    live: bool
    values: str


@dataclass(frozen=True)
class DeviceReport:
    name: str
    driver: str
    state: str
    default: bool
    page: str
    uri: str
    note: str
    job: int
    refresh_hz: float
    dropped_frames: int
    underruns: int
    machine: bool
    settings: list[Setting]
    machine_name: str
    takes_name: bool
    screen: bool
    pixels: bool
    margins: bool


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


@dataclass(frozen=True)
class Choice:
    value: str
    label: str


@dataclass(frozen=True)
class Question:
    form: str
    text: str
    hint: str
    choices: list[Choice]
    usual: str
    notes: list[str]
    fault: str
    back: bool
    device: str
