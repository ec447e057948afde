"""Interrupted and extended traces end as an uninterrupted one does; records are not trusted."""

from copy import deepcopy
from math import pi

import numpy as np
import pytest

from continuation import Box, Henon, InputError, Semilinear, trace
from continuation.storage.records import from_record, to_record

LOOP = Semilinear(Box(1), lambda x, u, lam: (3 + lam**2) * np.exp(u))
CASES = {
    "segment": (Henon(Box(1)), (0, 8), None),
    "rectangle": (Henon(Box(1, 1.02)), (0.2, 0.8), None),
    "in p": (Henon(Box(1), l=2), (1.5, 4), 3),
    "loop": (LOOP, (-2, 2), 0),
    "double": (Semilinear(Box(pi, pi), lambda x, u, lam: lam * u - u**3), (0, 6), None),
    "lens": (Semilinear(Box(pi), lambda x, u, lam: (2 - lam**2) * u - u**3), (-2, 2), None),
    "crossing": (Semilinear(Box(pi), lambda x, u, lam: (2 - lam**2) * u - u**2), (-2, 2), None),
}


def assert_same(first, second):
    assert second.complete
    assert [(b.name, b.parent) for b in first.branches] == [
        (b.name, b.parent) for b in second.branches
    ]
    for a, b in zip(first.bifurcations, second.bifurcations, strict=True):
        assert (a.kind, a.branch, a.children) == (b.kind, b.branch, b.children)
        assert a.parameter == pytest.approx(b.parameter, abs=1e-7)
    for value in np.linspace(*first.range, 6):
        norms = [sorted(solution.h1_norm for solution in d.at(value)) for d in (first, second)]
        assert norms[0] == pytest.approx(norms[1], rel=1e-7)


@pytest.mark.parametrize("case", CASES)
def test_a_trace_resumes_from_any_checkpoint(case):
    problem, bounds, start = CASES[case]
    partial = []
    whole = trace(problem, bounds, start=start, checkpoint=partial.append)
    assert not any(diagram.complete for diagram in partial)
    for number in np.random.default_rng(1).choice(len(partial), 2, replace=False):
        stored = from_record(to_record(partial[number]))
        assert_same(whole, trace(problem, bounds, resume=stored))


@pytest.mark.parametrize("case", ["segment", "in p", "loop", "lens", "crossing"])
def test_a_larger_range_extends_a_diagram(case):
    problem, (low, high), start = CASES[case]
    origin = low if start is None else start
    small = trace(
        problem, (origin - 0.2 * (origin - low), origin + 0.3 * (high - origin)), start=start
    )
    small.proofs.append("a proof")
    points = len(small.branches[0].solutions)
    extended = trace(problem, (low, high), resume=small)
    assert_same(trace(problem, (low, high), start=start), extended)
    assert extended.proofs == ["a proof"]
    assert len(small.branches[0].solutions) == points


def test_branches_that_meet_beyond_the_old_range_are_not_traced_twice():
    problem = Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u))
    diagram = trace(problem, (1, 3))
    diagram.search(2)
    extended = trace(problem, (1, 4), resume=diagram)
    assert len(extended.at(2)) == len(extended.at(3.4)) == 2
    assert [point.parameter for point in extended.bifurcations] == pytest.approx([3.513830719])
    assert "joins the branch isolated" in extended.branches[0].end


def test_a_range_is_extended_downwards():
    problem = Henon(Box(1))
    extended = trace(problem, (1, 3), resume=trace(problem, (3, 4)))
    assert extended.range == (1, 4)
    assert [branch.parameter[0] for branch in extended.branches] == pytest.approx(
        [1, 1.21689586375]
    )


def test_an_interrupted_search_is_finished():
    problem, partial = Henon(Box(1), centre=0.49), []
    whole = trace(problem, (0, 4))
    whole.search(3, checkpoint=partial.append)
    assert_same(whole, trace(problem, (0, 4), resume=partial[1]))


def test_progress_only_advances():
    fractions = []
    trace(Henon(Box(1)), (0, 4), progress=lambda fraction, text: fractions.append(fraction))
    assert fractions == sorted(fractions)
    assert fractions[0] < 0.2 < 0.7 < fractions[-1] <= 1


def test_a_record_holds_the_same_numbers(square):
    copy = from_record(to_record(square))
    for ours, theirs in zip(square.branches, copy.branches, strict=True):
        assert (ours.end, ours.group) == (theirs.end, theirs.group)
        for name in ("parameter", "peak", "h1_norm", "asymmetry", "morse_index", "mu"):
            assert np.array_equal(getattr(ours, name), getattr(theirs, name))
        assert np.array_equal(ours.solutions[5].coefficients, theirs.solutions[5].coefficients)
    assert copy.at(2.46)[-1].peak == pytest.approx(square.at(2.46)[-1].peak, rel=1e-9)


def test_another_problem_is_refused(segment):
    with pytest.raises(InputError, match="another problem"):
        trace(Henon(Box(1), p=4), (0, 8), resume=segment)
    with pytest.raises(InputError, match="needs a new trace"):
        trace(Henon(Box(1)), (0, 8), resume=segment, tolerance=1e-9)
    other = Semilinear(Box(1), lambda x, u, lam: (3.1 + lam**2) * np.exp(u))
    with pytest.raises(InputError, match="another problem"):
        from_record(to_record(trace(LOOP, (-1, 1), start=0)), other)


def test_a_stored_diagram_needs_its_function_only_for_new_solutions():
    diagram = trace(LOOP, (-1, 1), start=0)
    stored = from_record(to_record(diagram))
    assert np.array_equal(stored.branches[0].peak, diagram.branches[0].peak)
    assert stored.branches[0].solutions[2](0.5) == diagram.branches[0].solutions[2](0.5)
    for action in (stored.at, stored.search):
        with pytest.raises(InputError, match=r"load\(path, problem="):
            action(0.123)
    assert len(from_record(to_record(stored), LOOP).at(0.123)) == 2


def leaves(record, path=()):
    children = record.items() if isinstance(record, dict) else enumerate(record)
    for key, value in children:
        yield (*path, key)
        if isinstance(value, dict | list):
            yield from leaves(value, (*path, key))


def test_a_damaged_record_is_refused_or_harmless():
    record = to_record(trace(Henon(Box(1)), (0, 2), step=1, tolerance=1e-3))
    rubbish = [None, "1e999999999", -7, 10**12, float("nan"), [], {}, np.full(3, np.inf)]
    refused = 0
    for *parents, key in leaves(record):
        for value in rubbish:
            holder = damaged = deepcopy(record)
            for parent in parents:
                holder = holder[parent]
            holder[key] = value
            try:
                diagram = from_record(damaged)
            except InputError:
                refused += 1
            else:
                assert all(np.isfinite(b.peak).all() and b.end for b in diagram.branches)
    assert refused > 400
