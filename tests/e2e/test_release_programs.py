"""Programs written against a release's libraries print the same with this version's."""

from pathlib import Path

import pytest

from harness import RELEASES
from release_programs import output_of, programs_of


@pytest.mark.parametrize(
    "source",
    [source for release in RELEASES for source in programs_of(release)],
    ids=lambda source: f"{source.parent.name}/{source.name}",
)
def test_its_program_prints_the_same(source, daemon):
    assert output_of(source, daemon) == Path(f"{source}.txt").read_text()
