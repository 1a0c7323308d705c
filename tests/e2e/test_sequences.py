"""Operator actions mixed with faults. `python3 -m sequences` runs many more seeds."""

import pytest

from sequences.ink import Line, uncovered
from sequences.sequence import run_sequence

LINE = Line(1, (0, 0), (10, 0))


@pytest.mark.parametrize("seed", range(160))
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
