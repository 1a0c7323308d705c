"""No client decides anything by the words of a reason, a warning, a note or an error.

The daemon may reword those at any time. What a client needs to know is data in the reports.
"""

import re

import pytest

from harness import ROOT

CLIENTS = {
    "plotctl": ["clients/plotctl/*.?pp", "clients/cpp/**/*.?pp"],
    "Python": ["clients/python/**/*.py"],
    "JavaScript": ["clients/js/*.js"],
    "console": ["daemon/web/assets/*.js"],
}

NAME = r"\b(?:\w+_)?(?:reason|warning|note|message|cause|remark|refusal|error)"
PROSE = rf"(?:{NAME}\b|\bwhat\(\)|\bstr\(\w+\))"
SEARCH = (
    r"(?:includes|startsWith|endsWith|indexOf|lastIndexOf|match|matchAll|search|replace|replaceAll"
    r"|split|startswith|endswith|partition|index|count|find|rfind|starts_with|ends_with|contains"
    r"|compare)"
)
TEXT = r"""f?["'`](?!["'`])"""  # the start of any text but the empty one
PHRASE = r"""f?(?:"[^"\n]*[a-z] [a-z][^"\n]*"|'[^'\n]*[a-z] [a-z][^'\n]*')"""
EQUALS = r"\s*[!=]==?\s*"
WAYS = re.compile(
    "|".join(
        [
            rf"{PROSE}\)?\??\.{SEARCH}\(",
            rf"{PROSE}{EQUALS}{TEXT}",
            rf"""[^"'`]["'`](?:{EQUALS}|\s+(?:not )?in\s+)[\w.]*{PROSE}(?![.\w])""",
            rf"(?:\.test|\.exec|\bre\.\w+|regex_\w+|strstr)\((?:[^\n]*, )?[\w.]*{PROSE}[,)]",
            # Whatever its variable is called, a phrase is English.
            rf"\.{SEARCH}\(\s*{PHRASE}|{EQUALS}{PHRASE}|{PHRASE}\s+(?:not )?in\s",
        ]
    )
)


@pytest.mark.parametrize("client", CLIENTS)
def test_no_client_matches_the_text_of_a_message(client):
    files = [file for pattern in CLIENTS[client] for file in ROOT.glob(pattern)]
    assert files
    found = [
        f"{file.relative_to(ROOT)}: {match[0]}"
        for file in files
        for match in WAYS.finditer(file.read_text())
    ]
    assert found == []


@pytest.mark.parametrize(
    "line",
    [
        'job.reason === "held"',
        '"held" !== job.reason',
        "job.reason.endsWith(ending)",
        "job.reason?.includes(word)",
        "/lost/.test(device.note)",
        "message.split(/\\. /)",
        'text.includes("lost its position")',
        '"stale" in str(error)',
        '"hold=on" not in report.reason',
        'any("were cut" in each for each in report.warnings)',
        "re.search(pattern, report.reason)",
        "report.reason.starts_with(prefix)",
        "std::string_view(error.what()).find(word)",
        'said == "it was sent with hold=on"',
    ],
)
def test_the_search_finds_each_way_of_matching(line):
    assert WAYS.search(line)
