"""A power cut at a write to the state folder. PLOTD_POWER_CUTS=all tries every write."""

import os
import random

import pytest

from harness import poll_until
from power_cuts.disk import Everything, Mixture, NothingUnsynced, image_after
from power_cuts.recorder import Event, Kind
from power_cuts.recording import Recording
from sequences.drawings import LANDSCAPE, Drawing, random_stroke
from sequences.ink import Pen
from sequences.models import MODELS

CUTS = os.environ.get("PLOTD_POWER_CUTS", "15")  # for each plot and each kind of luck

LUCK = {
    "nothing unsynced": lambda rng: NothingUnsynced(),
    "everything": lambda rng: Everything(),
    "a mixture": Mixture,
}


def drawing_in(pens, segments=(20, 0, 3), colour="#000000", **options):
    rng = random.Random(colour)
    strokes = [
        random_stroke(rng, LANDSCAPE, Pen(pen, colour), segments[index % len(segments)])
        for index, pen in enumerate(pens)
    ]
    return Drawing(LANDSCAPE, sum(strokes, []), **options)


def is_checkpoint(event, kind):
    return event.kind == kind and event.path.endswith(".checkpoint")


def await_ink(recording, millimetres):
    machine = recording.workshop.machine
    assert recording.workshop.station.run_until(lambda _: machine.ink_mm >= millimetres)
    recording.workshop.settle()
    recording.operator.look()


def await_checkpoint_sync(recording):
    """The clock stands meanwhile. Without this a plot is over before the first sync is due."""

    def is_synced():
        syncs, writes = (
            [index for index, event in enumerate(recording.events) if is_checkpoint(event, kind)]
            for kind in (Kind.SYNC, Kind.WRITE)
        )
        return syncs and writes and syncs[-1] > writes[-1]

    poll_until(is_synced)


def plot_whole(recording):
    recording.operator.send(recording.drawing)
    await_ink(recording, 0.3 * sum(line.length for line in recording.drawing.lines))
    await_checkpoint_sync(recording)


def stream(recording):
    job = recording.operator.send(recording.drawing, 5)
    while job in recording.operator.streams:
        recording.operator.wait(0.9)
        recording.operator.send_more(job, 9)


def pause_in_the_second_pen(recording):
    operator = recording.operator
    job = operator.send(recording.drawing)
    operator.wait_until(lambda: job.state == "paused", "the change of pen")
    ink = recording.workshop.machine.ink_mm
    operator.attend(job)
    await_ink(recording, ink + 12)
    operator.pause(job)
    assert job.state == "paused"
    return job


def go_back_into_the_first_pen(recording):
    recording.operator.resume(pause_in_the_second_pen(recording), "back=45")


def begin_again(recording):
    recording.operator.begin_again(pause_in_the_second_pen(recording))


def send(recording):
    recording.operator.send(recording.drawing)


def queue_a_red_drawing(recording):
    send(recording)
    recording.operator.send(drawing_in([1], [3], "#ff0000"))


def change_the_pen_and_cancel(recording):
    queue_a_red_drawing(recording)
    operator = recording.operator
    for job in operator.judge.jobs:
        operator.wait_until(lambda: job.state == "paused", "a stop for a pen")
        operator.prepare_desk(job)
        operator.cancel(job)


PLOTS = {
    "pen change": ("grbl", drawing_in([1, 1, 1, 2, 2, 1]), plot_whole),
    "carousel": ("hpgl", drawing_in([1, 1, 1, 2, 2, 1]), send),
    "optimised": ("ebb", drawing_in([1, 1, 2, 1, 2], (8, 0, 2), is_optimised=True), plot_whole),
    "streamed": ("marlin", drawing_in([1, 1, 1, 2]), stream),
    "back": ("ebb", drawing_in([1, 2, 2], (20, 20, 3)), go_back_into_the_first_pen),
    "from the start": ("grbl", drawing_in([1, 2, 2], (20, 20, 3)), begin_again),
    "queue": ("ebb", drawing_in([1], [3]), queue_a_red_drawing),
    "cancelled": ("grbl", drawing_in([1, 2], [3]), change_the_pen_and_cancel),
    "copies": ("marlin", drawing_in([1, 2], [3], copies=2), send),
    "reload": ("hpgl-without-oh", drawing_in([1, 2, 3], [20]), queue_a_red_drawing),
    "fed paper": ("hpgl-feeding", drawing_in([1], [20], copies=2), queue_a_red_drawing),
}


@pytest.mark.parametrize("plot", PLOTS)
def test_a_power_cut_at_any_write_loses_no_ink_and_spoils_no_sheet(plot):
    model, drawing, act = PLOTS[plot]
    with Recording(MODELS[model], drawing) as recording:
        act(recording)
        recording.operator.finish()

    failures = []
    for name, luck in LUCK.items():
        cuts = range(len(recording.events))
        if CUTS != "all":
            cuts = random.Random(name).sample(cuts, min(int(CUTS), len(cuts)))
        for index in cuts:
            if log := recording.finish_after_cut(index, luck(random.Random(index))):
                failures.append(f"{name} survives event {index}, {recording.events[index]}:\n{log}")
    print(*(f"{index}: {event}" for index, event in enumerate(recording.events)), sep="\n")
    print(*failures, sep="\n\n")
    assert not failures, f"{len(failures)} cuts failed. The first: {failures[0]}"


def test_the_checkpoint_is_synced_again_and_again_during_a_plot():
    with Recording(MODELS["ebb"], drawing_in([1], [60])) as recording:
        job = recording.operator.send(recording.drawing)
        for millimetres in (20, 40):
            before = len(recording.events)
            await_ink(recording, millimetres)
            assert any(is_checkpoint(event, Kind.WRITE) for event in recording.events[before:])
            await_checkpoint_sync(recording)
        recording.operator.look()
        assert job.state == "plotting"


def test_only_what_was_synced_is_sure_to_survive():
    events = [
        Event(kind, path, 0, data, None)
        for kind, path, data in [
            (Kind.CREATE, "draft", b""),
            (Kind.WRITE, "draft", b"old"),
            (Kind.SYNC, "draft", b""),
            (Kind.SYNC, ".", b""),
            (Kind.WRITE, "draft", b"new"),
            (Kind.RENAME, "draft", b"final"),
        ]
    ]
    assert image_after(events[:3], NothingUnsynced()) == {}
    assert image_after(events, NothingUnsynced()) == {"draft": b"old"}
    assert image_after(events, Everything()) == {"final": b"new"}
