"""Results in version 1 of the format. Every later release must open them, so never remake them."""

import ast
import copy
import json
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import extremal as ex
import extremal.verify

STORED = Path(__file__).with_name("version1")
UNCHECKED = ["classify", "count", "lcp-explain"]
CHECKED = sorted({path.name.split(".")[0] for path in STORED.iterdir()} - set(UNCHECKED))


def stored(name):
    return STORED / f"{name}.json", json.loads((STORED / f"{name}.result.json").read_text())


def forgeries(value, place=()):
    """Each rational, float and index of a result, changed by a little, with its place."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            for where, forged in forgeries(value[key], (*place, key)):
                changed = copy.copy(value)
                changed[key] = forged
                yield where, changed
    elif isinstance(value, str) and value[-1].isdigit():
        yield place, str(Fraction(value) + Fraction(1, 10**30))
    elif isinstance(value, float) and place != ("residual",):
        yield place, value + 1e-9
    elif type(value) is int and len(place) > 1:
        yield place, value + 1


@pytest.mark.parametrize("name", CHECKED)
def test_a_stored_result_is_accepted(name, verify):
    code, report = verify(*stored(name))
    assert code == 0
    assert report.startswith("proved: ")


@pytest.mark.parametrize("name", UNCHECKED)
def test_a_result_with_no_check_does_not_pass_for_proved(name, verify):
    code, report = verify(*stored(name))
    assert code == 3
    assert report.startswith("not proved: ")


@pytest.mark.parametrize("name", ["vertices", "facets"])
def test_a_stored_polyhedron_is_read(name):
    assert ex.read(STORED / f"{name}.result.json") == ex.read(STORED / f"{name}.json")


@pytest.mark.parametrize("name", CHECKED)
def test_any_changed_number_is_refuted(name, verify):
    problem, result = stored(name)
    outcomes = {place: verify(problem, forged)[0] for place, forged in forgeries(result)}
    still_true = {
        "lp_infeasible": [
            ("farkas", "upper", 0),
            ("farkas", "upper", 1),
        ],  # There is no such bound.
        "vertices": [("rays", 0, 0), ("rays", 1, 1)],  # Modulo the line, these only grow longer.
    }
    assert outcomes
    assert [place for place, code in outcomes.items() if code != 1] == still_true.get(name, [])


@pytest.mark.parametrize("name", CHECKED)
def test_a_damaged_result_gives_no_internal_error(name, verify):
    problem, result = stored(name)
    for key in result:
        for value in (None, [[{}]]):
            code, _ = verify(problem, {**result, key: value})
            assert code in (1, 2) or key in ("method", "pivots", "exact", "complete", "finite"), key


@pytest.mark.parametrize(("name", "key"), [("nash", "maximal_subsets"), ("solution_set", "pieces")])
def test_a_repeated_group_is_refuted(name, key, verify):
    problem, result = stored(name)
    code, report = verify(problem, {**result, key: result[key] + result[key][:1]})
    assert (code, "twice" in report) == (1, True)


def test_a_later_format_is_refused(verify):
    problem, result = stored("lp")
    code, message = verify(problem, {**result, "format_version": 99})
    assert (code, "format_version" in message) == (2, True)


def test_swapped_files_are_explained(verify):
    problem, result = stored("lp")
    code, message = verify(result, problem)
    assert (code, "after its problem" in message) == (2, True)


def test_the_checks_share_nothing_with_the_engines():
    allowed = ("extremal.verify.", "extremal.errors", "extremal.exact.text")
    readers = ("extremal.formats.", "extremal.exact.matrix", "extremal.exact.numbers")
    for path in Path(extremal.verify.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None) or node.names[0].name
                own = allowed + readers * (path.stem == "problems")
                assert module.startswith(own) or module.split(".")[0] in sys.stdlib_module_names
