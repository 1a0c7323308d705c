"""A drawing that is kept in memory, to be shown, saved and plotted as often as one likes."""

import dataclasses
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from . import checks, encoder, inclusion, output_file
from .batcher import Batcher
from .canvas import Canvas, parse_size
from .client import Client, connect
from .drawing_state import DrawingState, present_transform
from .errors import ArgumentError, DaemonError, PlotdError, ProgramMissing, warn
from .options import Option, option_texts
from .private_daemon import private_daemon
from .progress import Follower
from .reports import JobReport
from .tables import MIN_HATCH_SPACING

FilePath = str | os.PathLike[str]

# The paper stays white in a dark notebook, and fits the cell.
_PAPER_STYLE = "background:white;box-shadow:0 0 2px grey;max-width:100%;height:auto"

# Prefixes of the options that describe a file's own page. They do not apply when it is added.
_PAGE_OPTIONS = ("page", "own-", "keep-origin", "work-balance")

# With these, fills hide what is beneath them. They cost memory, so only fills turn them on.
_FILL_OPTIONS = {"occlude": "on", "as-seen": "on"}


def _path(path: FilePath) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise checks.wrong("path", path, "a file's name")
    return Path(path).expanduser()


def _read(path: FilePath, page: str, options: Mapping[str, Option]) -> encoder.EncodedFile:
    if not _path(path).is_file():
        raise ArgumentError("path", f"there is no file {os.fspath(path)!r}")
    reading = {key: options[key] for key in options if key in encoder.READING_OPTIONS}
    job = option_texts({key: options[key] for key in options if key not in reading})
    _check_job_options(job)
    file = encoder.read_file(_path(path), page, reading, job)
    for warning in file.warnings:
        warn(warning)
    return file


def _check_job_options(options: Mapping[str, str]) -> None:
    for key in encoder.split_options(options).driver:
        raise ArgumentError(key.replace("-", "_"), "there is no such option of a job or a file")


class Drawing(Canvas):
    """Has the drawing calls of a job, and needs no running daemon.

    `page` is a paper's name, "WxH" or (width, height). The options are a job's, with _ for -.
    """

    def __init__(self, page: Option = "a4", **options: Option) -> None:
        super().__init__(Batcher())
        self._state = DrawingState()
        self._losses: list[str] = []
        self._losses_on_looks: list[str] = []
        self._has_fills = False  # from_file does not set it: its file brings its own options
        self._options = option_texts({"page": page, **options})
        with suppress(ProgramMissing):  # plot() needs only a daemon, which checks them too
            _check_job_options(self._options)

    @classmethod
    def from_file(cls, path: FilePath, **options: Option) -> "Drawing":
        """Any file that plotctl reads, on its own page. The options are those of `plotctl plot`."""
        file = _read(path, "a4", options)
        job = {"name": _path(path).name, **file.options}
        if job.get("own-page") == "none":
            job.setdefault("page", "a4")
        drawing = cls()
        chosen = {key: options[key] for key in ("name", "keep_order") if key in options}
        drawing._options = job | option_texts(chosen)
        drawing._include(file.requests)
        if file.shift:  # undone, so that later calls count from the corner of the page
            drawing.translate(-file.shift[0], -file.shift[1])
        drawing._note_losses(file.losses, file.losses_on_looks)
        return drawing

    @classmethod
    def from_figure(
        cls, figure: Any, page: Option | None = None, *, spacing: float = 0.7, **options: Option
    ) -> "Drawing":
        """A matplotlib figure at its own size, or as large as fits on `page`."""
        from .figures import figure_size

        drawing = cls(figure_size(figure) if page is None else page, **options)
        drawing.add_figure(figure, (0, 0, *drawing.size), spacing=spacing)
        return drawing

    @property
    def size(self) -> tuple[float, float]:
        return parse_size(encoder.split_options(self._options).page)

    def add_file(self, path: FilePath, **options: Option) -> None:
        """Draws any file that plotctl reads, with the present transform.

        The options are plotctl's for reading, such as layer="2" or fill="hatch". A fill
        of "solid", "concentric" or "spiral", and `stroke`, then hold for the whole drawing.
        """
        for name in options.keys() - encoder.READING_OPTIONS:
            raise ArgumentError(name, "it is no option for reading a file; see Drawing.from_file")
        own, _, page = encoder.split_options(self._options)
        file = _read(path, page, options)
        for key, value in file.options.items():
            if key == "fill" and value not in encoder.TRUE_FILLS:
                continue  # the file's own commands say so
            if key in ("fill", "stroke", "paper-colour") and key not in own:
                self._options[key] = value
            elif not key.startswith((*_PAGE_OPTIONS, *_FILL_OPTIONS)) and own.get(key) != value:
                warn(f"{os.fspath(path)} asks for {key}={value}, which this Drawing does not have")
        ends_at_page = file.options.get("own-edge") == "cut"
        bounds = parse_size(file.options["own-page"]) if ends_at_page else None
        self._include(file.requests, bounds)
        if any(request.appearance.HasField("paper") for request in file.requests):
            self.appearance(paper="white")
        self._has_fills |= any(request.HasField("fill") for request in file.requests)
        self._note_losses(file.losses, file.losses_on_looks)

    def add_figure(
        self, figure: Any, area: tuple[float, ...] | None = None, *, spacing: float = 0.7
    ) -> None:
        """Draws a matplotlib figure in single strokes, with a pen for each colour.

        It is fitted into `area`, which is (x, y, width, height), or else has its own size.
        `spacing` is that of the lines in filled shapes.
        """
        from .figures import draw_figure, placed

        corner, size = placed(figure, area)
        # Rendered on a sheet of its own, so that its shapes hide only each other.
        sheet = Drawing(size, as_seen=False)
        losses = draw_figure(figure, sheet, checks.number("spacing", spacing, MIN_HATCH_SPACING))
        with sheet._rendered("plot", {"allow-empty": "on"}) as report:
            file = encoder.read_file(Path(report.files[0]), "a4", {}, {})
        with self.saved():
            self.translate(corner)
            self._include(file.requests)
        self._note_losses(losses, losses)

    def _note_losses(self, on_lines: list[str], on_looks: list[str]) -> None:
        self._losses += on_lines
        self._losses_on_looks += on_looks

    def save(self, path: FilePath, **options: Option) -> JobReport:
        """Writes SVG, HP-GL, G-code, PNG, WAV or .plot, by the name's ending.

        The options are a job's, such as optimize=True, or the format's, such as dpi=300.
        """
        target = _path(path)
        with self._rendered(output_file.driver_for(target), option_texts(options)) as report:
            files = output_file.move_into_place(report.files, target)
        return dataclasses.replace(report, files=files)

    def plot(
        self,
        devices: str = "",
        *,
        wait: bool = False,
        progress: bool = False,
        address: FilePath = "",
        token: str = "",
        **options: Option,
    ) -> JobReport:
        """Sends it to a device of a running daemon, which is found as by `connect`.

        With `wait` it returns when the plot is over or held, and `progress` adds a bar to that.
        A drawing that would lose ink is held, unless overflow="cut". At a terminal or in a
        notebook, you are asked about the job's stops.
        """
        job = {"keep-order": "off", **self._options, **option_texts(options)}
        if "page" in self._options and options.keys() & {"page", "landscape"}:
            job.setdefault("own-page", self._options["page"])
        with connect(address, token) as client:
            follower = Follower(client, wait, progress, self._warner())
            report = self._send_to(client, devices, job, follower)
        if report.state == "failed":
            raise DaemonError(report.reason, report.job)
        if report.state == "held" and job.get("hold") != "on" and not report.is_stopped_for_loss:
            warn(f"job {report.job} is held: {report.reason}")
        return report

    def _warner(self) -> Callable[[JobReport], None]:
        """Gives each warning of a job once. The losses were given when their file was read."""
        given = set(self._losses)

        def warn_of(report: JobReport) -> None:
            for warning in report.warnings:
                if warning not in given:
                    given.add(warning)
                    warn(warning)

        return warn_of

    def _repr_svg_(self) -> str:
        """Fills are hatched and not painted, so that a notebook shows what a pen will draw."""
        hatches = {} if self._options.get("fill") in ("outline", "none") else {"hatch": "on"}
        with self._rendered("svg", {"allow-empty": "on", **hatches}) as report:
            svg = Path(report.files[0]).read_text(encoding="utf-8")
        return svg[svg.index("<svg") :].replace("<svg", f'<svg style="{_PAPER_STYLE}"', 1)

    def __repr__(self) -> str:
        page = self._options.get("page") or self._options["own-page"]
        return f"<plotd.Drawing page={page}>"

    @contextmanager
    def _rendered(self, driver: str, options: Mapping[str, str]) -> Iterator[JobReport]:
        """The report's files last until the block ends."""
        job, settings, _ = encoder.split_options({**self._options, **options})
        job = {"keep-order": "off", **job, "dry-run": "off"}
        with tempfile.TemporaryDirectory(prefix="plotd-") as folder:
            with private_daemon(Path(folder), driver, settings) as client:
                follower = Follower(client, waits=False, on_report=self._warner())
                report = self._send_to(client, driver, job, follower)
            if report.state != "done":
                raise DaemonError(report.reason, report.job)
            yield report

    def _send_to(
        self, client: Client, devices: str, options: Mapping[str, Any], follower: Follower
    ) -> JobReport:
        if self._state.shape:
            raise PlotdError(f"the drawing is not complete inside `with {self._state.shape}()`")
        self.flush()
        options = {**_FILL_OPTIONS, **options} if self._has_fills else options
        with client.job(devices, live=False, wait=False, **options) as job:
            job._losses, job._follow = self._losses, follower.follow
            job._losses_on_looks = self._losses_on_looks
            job._connection.send(self._batcher.count, self._batcher.frames)
        return job.report

    def _include(self, requests: list[Any], bounds: tuple[float, float] | None = None) -> None:
        """Adds a file's requests, and then restores the pen, transform, view and clip regions."""
        before, pen = self._state.copy(), self._pens.current
        was_hidden = before.is_pen_hidden
        inclusion.renumber(requests, self._pens, before)
        # A reset in the file leads back to where the file was placed, and not to the page.
        resets = any(request.HasField("reset") for request in requests)
        placement = present_transform(bytes(self._batcher.frames)) if resets else []
        with self._all_or_nothing():
            self.push()
            if bounds:
                with self.clip():
                    self.rect(0, 0, *bounds)
            for request in requests:
                self._send_request(request)
                if self._state.pushes == before.pushes:
                    raise ArgumentError("path", "a pop in the file has no push before it")
                for step in placement if request.HasField("reset") else []:
                    self._send_request(step)
            if self._state.clips > before.clips:
                self.unclip(self._state.clips - before.clips)
            while self._state.pushes > before.pushes:
                self.pop()
            for kind, request in before.views.items():
                if self._state.views[kind] is not request:
                    self._send_request(request)
            # A file's lines and its looks may end with different pens.
            has_two_views = any(request.appearance.audience for request in requests)
            is_as_before = (self._pens.current, self._state.is_pen_hidden) == (pen, was_hidden)
            if has_two_views or not is_as_before:
                self.pen(pen, hidden=was_hidden)

    def _send_request(self, request: Any) -> None:
        self._state.follow(request)
        super()._send_request(request)

    @contextmanager
    def _shape(self, **begin: Any) -> Iterator[None]:
        with self._all_or_nothing(), super()._shape(**begin):
            yield
        self._has_fills |= "fill" in begin

    @contextmanager
    def _all_or_nothing(self) -> Iterator[None]:
        """Undoes the block if it raises, because a notebook goes on using the drawing."""
        self.flush()
        count, size = self._batcher.count, len(self._batcher.frames)
        before = self._state.copy(), self._pens.copy(), self._at
        try:
            yield
        except BaseException:
            self.flush()
            self._batcher.count = count
            del self._batcher.frames[size:]
            self._state, self._pens, self._at = before
            raise


def plot_figure(
    figure: Any, devices: str = "", page: Option | None = None, **options: Any
) -> JobReport:
    """Plots a matplotlib figure. The options are those of Drawing.plot."""
    return Drawing.from_figure(figure, page).plot(devices, **options)
