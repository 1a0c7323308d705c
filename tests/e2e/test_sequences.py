"""Operator actions mixed with faults. `python3 -m sequences` runs many more seeds."""

import random
import shutil
import signal

import pytest

from sequences.drawings import LANDSCAPE, Drawing
from sequences.ink import Line, Pen, uncovered
from sequences.models import MODELS
from sequences.operator import Operator
from sequences.sequence import run_sequence
from sequences.workshop import Failure, Workshop

BLACK, RED = Pen(1), Pen(1, "#ff0000")
LINE = Line(BLACK, (0, 0), (10, 0))
FIRST = Drawing(LANDSCAPE, [Line(BLACK, (5, 5), (55, 35))])
SECOND = Drawing(LANDSCAPE, [Line(BLACK, (5, 30), (15, 30))])

# Seeds beyond the range that have found faults.
FINDERS = [683, 1033, 2203, 2595, 3792, 3986, 5316, 7164, 9255, 14123]


@pytest.mark.parametrize("seed", [*range(200), *FINDERS])
def test_no_sheet_is_spoilt_and_nothing_moves_unasked_or_off_the_bed(seed):
    failure, log = run_sequence(seed)
    assert not failure, "\n".join(log)


@pytest.mark.parametrize(
    "cover, is_covered",
    [
        ([Line(BLACK, (10, 0), (4, 0.05)), Line(BLACK, (0, 0), (4, 0))], True),
        ([Line(BLACK, (0, 0), (4, 0)), Line(BLACK, (4.2, 0), (10, 0))], False),
        ([Line(BLACK, (0, 0), (9.9, 0))], False),
        ([Line(BLACK, (0, 0.1), (10, 0.1))], False),
        ([LINE._replace(pen=RED)], False),
        ([], False),
    ],
)
def test_the_judge_sees_a_gap_a_shift_and_a_wrong_pen(cover, is_covered):
    assert (uncovered([LINE], cover, 0.06) == []) == is_covered


@pytest.fixture
def workshop(folder, request):
    with Workshop(folder, MODELS[getattr(request, "param", "ebb")]) as workshop:
        yield workshop


@pytest.fixture
def operator(workshop):
    return Operator(workshop, random.Random(0))


def finish(operator):
    operator.finish()
    operator.judge.check_paper()


@pytest.mark.parametrize(
    "meddle, verdict",
    [
        (lambda workshop: workshop.ask("jog 5 5 p"), "unasked move"),
        (lambda workshop: workshop.ask("resume 1"), "unasked move"),
        (lambda workshop: workshop.ask("cancel 1"), "lost job"),
        (lambda workshop: workshop.machine.put_in_pen(RED), "wrong pen"),
        (lambda workshop: workshop.machine.put_in_pen(BLACK._replace(label="fine")), "wrong pen"),
        (lambda workshop: workshop.machine.lay_fresh_sheet(), "missing ink"),
        (lambda workshop: workshop.machine.put_at_origin(), "stray ink|off the bed"),
    ],
)
def test_the_judge_sees_what_is_done_behind_the_operators_back(workshop, operator, meddle, verdict):
    job = operator.send(FIRST)
    workshop.station.run_until(lambda machine: machine.ink_mm > 5)
    operator.pause(job)
    meddle(workshop)
    with pytest.raises(Failure, match=verdict):
        finish(operator)


def rewrite_requests(monkeypatch, workshop, rewrite):
    """The daemon then behaves as a faulty one would with the true requests."""
    connect = workshop.connect

    def meddle(client):
        send = client.send
        client.send = lambda text: send(rewrite(text))
        return client

    meddle(workshop.requests)
    monkeypatch.setattr(workshop, "connect", lambda: meddle(connect()))


@pytest.mark.parametrize(
    "drawing, secret, verdict",
    [
        (SECOND, "ask-paper=off", "shared sheet"),
        (SECOND._replace(lines=[SECOND.lines[0]._replace(pen=RED)]), "ask-pen=off", "wrong pen"),
        (SECOND._replace(offset=(70, 0), is_optimised=True), "overflow=cut", "unagreed loss"),
        (SECOND, "copies=2", "wrong copies"),
    ],
)
def test_the_judge_sees_a_stop_that_is_left_out_or_added(
    monkeypatch, workshop, operator, drawing, secret, verdict
):
    operator.send(FIRST)
    rewrite_requests(monkeypatch, workshop, lambda text: text.replace("open p", f"open p {secret}"))
    operator.send(drawing)
    with pytest.raises(Failure, match=verdict):
        finish(operator)


def test_the_judge_sees_a_job_that_passes_another(monkeypatch, workshop, operator):
    rewrite_requests(monkeypatch, workshop, lambda text: text.replace("name=late", "hold=on"))
    operator.send(FIRST._replace(other_options=("name=late",)))
    operator.send(SECOND)
    with pytest.raises(Failure, match="out of turn|unasked move"):
        finish(operator)


def test_the_judge_sees_a_stale_answer_that_is_taken(monkeypatch, workshop, operator):
    job = operator.send(FIRST._replace(other_options=("hold=on",)))
    rewrite_requests(monkeypatch, workshop, lambda text: text.replace("stop=99", ""))
    with pytest.raises(Failure, match="stale answer"):
        operator.answer_stale(job, 99, "")


def test_the_judge_sees_a_cancel_that_was_not_saved(folder, operator):
    job = operator.send(FIRST._replace(other_options=("hold=on",)))
    shutil.copytree(folder / "state", folder / "before")
    operator.cancel(job)
    shutil.rmtree(folder / "state")
    (folder / "before").rename(folder / "state")
    with pytest.raises(Failure, match="lost request"):
        operator.restart(signal.SIGKILL)


def test_the_judge_sees_a_plot_that_is_finished_on_a_twin(folder):
    model = MODELS["hpgl"]
    with Workshop(folder, model, twins=[model.make_machine(), model.make_machine()]) as workshop:
        team = [Operator(place, random.Random(0)) for place in (workshop, workshop.at_twin())]
        for operator in team:
            operator.team = team
            operator.order("penup")
        job = operator.send(FIRST)
        operator.pause(job)
        operator.exchange_ports()
        operator.look()
        workshop.ask("same q")  # which is untrue
        with pytest.raises(Failure, match="unasked move"):
            operator.finish()


@pytest.mark.parametrize("way", ["full", "quota", "copy-on-write"])
def test_a_disk_that_is_made_full_takes_no_job_until_there_is_room(operator, way):
    operator.fill_disk(way)
    job = operator.send(FIRST)
    assert not job or job.state == "failed"
    operator.free_disk()
    job = operator.send(SECOND)
    finish(operator)
    assert job.state == "done"


# Faults that sequences have found


def test_a_job_whose_start_fails_keeps_its_turn(operator):
    operator.suffer("go_silent")
    first, second = operator.send(FIRST), operator.send(SECOND)
    operator.wait_until(lambda: first.state == "held", "the fault")
    operator.mend()
    operator.wait(10)
    assert (second.state, second.report.started) == ("queued", False)
    finish(operator)


def test_a_held_job_that_wants_another_pen_does_not_undo_the_answer_for_the_next(operator):
    red = [FIRST.lines[0]._replace(pen=RED)]
    operator.send(FIRST._replace(lines=red, other_options=("hold=on", "ask-pen=always")))
    second = operator.send(SECOND)
    assert second.report.wants == "pen"
    operator.resume(second)
    assert second.state == "plotting"
    finish(operator)


def test_a_fit_that_cannot_be_saved_leaves_the_job_as_it_was(folder, operator):
    job = operator.send(SECOND._replace(offset=(70, 0), is_optimised=True))
    (folder / "state" / "spool" / "2.journal").mkdir()
    operator.fit(job)
    assert (job.state, job.report.wants) == ("held", "cut")
    finish(operator)


@pytest.mark.parametrize("workshop", ["hpgl"], indirect=True)
def test_a_pen_left_in_the_holder_is_put_away_before_its_stall_is_reloaded(workshop, operator):
    job = operator.send(FIRST)
    workshop.station.run_until(lambda machine: machine.ink_mm > 5)
    operator.suffer("unplug")
    operator.cancel(job)
    operator.send(SECOND._replace(lines=[Line(RED, (25, 30), (35, 30))]))
    finish(operator)


@pytest.mark.parametrize("workshop", ["ebb", "hpgl"], indirect=True)
def test_a_first_pen_whose_ink_is_all_cut_does_not_pass_for_its_next_colour(workshop, operator):
    lines = [Line(BLACK, (55, 5), (58, 5)), Line(RED, (15, 30), (20, 30))]
    offset = (250, 0) if workshop.model.is_hpgl else (50, 0)
    operator.send(Drawing(LANDSCAPE, lines, offset=offset))
    finish(operator)


def test_a_dot_within_reach_is_drawn_although_every_line_is_cut(workshop, operator):
    lines = [Line(BLACK, (55, 5), (58, 5)), Line(BLACK, (15, 30), (15, 30))]
    job = operator.send(Drawing(LANDSCAPE, lines, offset=(50, 0)))
    finish(operator)
    assert (job.state, workshop.machine.stroke_count) == ("done", 1)


def test_a_job_that_another_has_passed_no_longer_asks_for_the_carriage(operator):
    operator.switch_motors_off()
    older = operator.send(FIRST._replace(other_options=("hold=on",)))
    newer = operator.send(SECOND)
    operator.wait_until(lambda: newer.report.wants == "position", "the refusal")
    operator.resume(older)
    assert (newer.report.wants, newer.report.position_lost) == ("operator", False)
    finish(operator)


def test_a_job_that_has_not_begun_hears_that_the_position_is_found(operator):
    operator.switch_motors_off()
    job = operator.send(FIRST)
    operator.wait_until(lambda: job.report.position_lost, "the refusal")
    operator.find_position(job)
    assert not job.report.position_lost
    operator.jog_to(30, 20)
    finish(operator)
