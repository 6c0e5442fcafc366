import json
import math
from fractions import Fraction

import numpy as np
import pytest

from extremal.errors import InputError
from extremal.formats.json_io import json_chunks, parse_json, select_keys
from extremal.formats.output import write_output
from extremal.status import Status


def test_numbers_are_exact():
    text = f'[0.10000000000000000001, -Infinity, 1{"0" * 10_000}, "[[", "{"[" * 200}"]'
    expected = [Fraction(10**19 + 1, 10**20), -math.inf, 10**10_000, "[[", "[" * 200]
    assert parse_json(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[" * 200_000, "nested"),
        ("[1,\n1e999999999]", "line 2: the exponent"),
        ("[NaN]", "not a number"),
        ('{"a": 1, "a": 2}', "twice"),
        ("/* two\nlines */ [1,\n2,,]", "line 3, column 4"),
        ('// "\n' + "[" * 200_000, "nested"),
        ("[1/3/4, 1 2]", "column 3: not valid JSON"),
        ('"' + '\\"' * 100_000, "unterminated"),
    ],
    ids=range(8),
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_json(text)


def test_what_people_type():
    text = '# prices\n{"a//b": [\u22121.5, 1/3, .5,],\u00a0/* , */ "c": "\u2212, ]", // end\n}'
    assert parse_json(text) == {"a//b": [-1.5, "1/3", ".5"], "c": "\u2212, ]"}
    assert parse_json("{“q”: [1]}") == {"q": [1]}


def test_keys():
    with pytest.warns(UserWarning, match="'note' is ignored"):
        assert select_keys({"Q": 1, "note": 2}, ["q"]) == {"q": 1}
    with pytest.raises(InputError, match="'q' is missing"):
        select_keys({"Q": 1}, ["Q", "q"])
    with pytest.raises(InputError, match="expected a JSON object"):
        select_keys([1], ["q"])


def test_results_are_plain_json(capsys):
    fields = {
        "status": Status.SOLVED,
        "rows": ({"x": (Fraction(1, 3), Fraction(k))} for k in range(2)),
        "floats": np.array([0.5, np.inf]),
        "others": [None, True, np.int64(3), frozenset({9, 1}), [], 'a"b'],
    }
    write_output(None, json_chunks("test", fields))
    assert json.loads(capsys.readouterr().out) == {
        "format_version": 1,
        "kind": "test",
        "status": "solved",
        "rows": [{"x": ["1/3", "0"]}, {"x": ["1/3", "1"]}],
        "floats": [0.5, "inf"],
        "others": [None, True, 3, [1, 9], [], 'a"b'],
    }
