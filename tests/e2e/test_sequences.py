"""Operator actions mixed with faults. `python3 -m sequences` runs many more seeds."""

import random

import pytest

from sequences.drawings import LANDSCAPE, Drawing
from sequences.ink import Line, uncovered
from sequences.models import MODELS
from sequences.operator import Operator
from sequences.sequence import run_sequence
from sequences.workshop import Failure, Workshop

LINE = Line(1, (0, 0), (10, 0))


# The seeds after the range have found faults: 477 in the judge, and 6017 and 7380 in the emulators.
@pytest.mark.parametrize("seed", [*range(160), 477, 4902, 6017, 7380, 7406, 8582])
def test_done_means_all_the_ink_and_nothing_moves_unasked_or_off_the_bed(seed):
    failure, log = run_sequence(seed)
    assert not failure, "\n".join(log)


@pytest.mark.parametrize(
    "cover, is_covered",
    [
        ([Line(1, (10, 0), (4, 0.05)), Line(1, (0, 0), (4, 0))], True),
        ([Line(1, (0, 0), (4, 0)), Line(1, (4.2, 0), (10, 0))], False),
        ([Line(1, (0, 0), (9.9, 0))], False),
        ([Line(1, (0, 0.1), (10, 0.1))], False),
        ([LINE._replace(pen=2)], False),
        ([], False),
    ],
)
def test_the_judge_sees_a_gap_a_shift_and_a_wrong_pen(cover, is_covered):
    assert (uncovered([LINE], cover, 0.06) == []) == is_covered


@pytest.mark.parametrize(
    "meddle, verdict",
    [
        (lambda workshop: workshop.ask("jog 5 5 p"), "unasked move"),
        (lambda workshop: workshop.ask("resume 1"), "unasked move"),
        (lambda workshop: workshop.ask("cancel 1"), "lost job"),
        (lambda workshop: workshop.machine.put_in_pen(2), "wrong pen"),
        (lambda workshop: workshop.machine.put_at_origin(), "missing ink|off the bed"),
    ],
)
def test_the_judge_sees_what_is_done_behind_the_operators_back(folder, meddle, verdict):
    with Workshop(folder, MODELS["ebb"]) as workshop:
        operator = Operator(workshop, random.Random(0))
        job = operator.send(Drawing(LANDSCAPE, [Line(1, (5, 5), (55, 35))]))
        workshop.station.run_until(lambda machine: machine.ink_mm > 5)
        operator.pause(job)
        meddle(workshop)
        with pytest.raises(Failure, match=verdict):
            operator.finish()
