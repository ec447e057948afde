"""Equations that are typed as formulas: values, names, files and first solutions."""

import pickle
from fractions import Fraction

import pytest

from continuation import Box, InputError, Semilinear, SolveError, load, trace
from continuation.storage.records import from_record, to_record


@pytest.mark.parametrize(
    ("box", "f", "range", "expected"),
    [
        (Box(1), "lam*exp(u)", (1, 4), [3.513830719]),
        (Box(1), "λ/(1 - u)²", (0.5, 2), [1.400016477]),
        (Box(1), "lam*exp(u/(1 + u/5))", (0, 6), [3.509928942, 4.647918009]),
        (Box((-1, 1)), "lam x^2 e^u", (1, 6), [3.536174946, 5.647839049]),
        (Box((1, 3)), "lam r^2 e^u", (1, 6), [3.536174946, 5.647839049]),
        (Box(1, 1), "lam*exp(u)", (4, 7), [6.808124423]),
    ],
)
def test_special_points_against_shooting_and_another_code(box, f, range, expected):
    diagram = trace(Semilinear(box, f), range)
    assert [point.parameter for point in diagram.bifurcations] == pytest.approx(expected, rel=1e-8)
    assert not diagram.notes


@pytest.mark.parametrize(
    ("f", "order"),
    [
        ("lam*u - u^3", 16),
        ("lam*u + sin(pi x) sin(pi y)", 8),
        ("lam*u + x - 1/2", 4),
        ("lam*u*(sin(x)^2 + cos(x)^2)", 16),
        ("lam*u + 1e-14*max(0, 1e-9 - |x - 0.3| - |y - 0.2|)", 1),
        ("lam*r*|u|^1.5*u", 16),
    ],
)
def test_symmetries(f, order):
    assert len(Semilinear(Box(1, 1), f).symmetries(0, 1)) == order


def test_a_file_is_solvable_and_keeps_names_and_constants(tmp_path):
    problem = Semilinear(Box(1), "Da*exp(u/(1 + eps*u))", constants={"eps": "1/5"}, symmetry="none")
    trace(problem, (0, 4)).save(tmp_path / "gelfand.h5")
    stored = load(tmp_path / "gelfand.h5")
    assert stored.problem == problem == pickle.loads(pickle.dumps(problem))
    assert stored.problem.parameter_name == "Da"
    wider = trace(stored.problem, (0, 6), resume=stored)
    assert len(wider.at(4)) == 3
    locus = wider.bifurcations[1].follow(
        (0, 0.2), lambda eps: stored.problem.with_constant("eps", eps), start=0.2
    )
    assert locus.at(0) == pytest.approx([3.513830719])
    with pytest.raises(InputError, match="another problem"):
        load(tmp_path / "gelfand.h5", problem=problem.with_constant("eps", 0.1))


@pytest.mark.parametrize(
    "change",
    [
        {"formula": "__import__('os').getcwd()"},
        {"formula": 3},
        {"formula": "lam*exp(u) + x"},
        {"formula": "u+" * 5000 + "u"},
        {"parameter": "<b>"},
        {"constants": {"u": "1"}},
        {"constants": ["a"]},
        {"boundary": ["left: neumann"]},
        {"boundary": 7},
        {"bounds": [["0", "1e999"]]},
        {"symmetry": [[5, 0, 1]]},
        {"domain": "torus"},
    ],
    ids=lambda change: str(change)[:30],
)
def test_a_changed_record_is_refused(change):
    record = to_record(trace(Semilinear(Box(1), "lam*exp(u)"), (0, 0.1), step=0.1))
    with pytest.raises(InputError):
        from_record({**record, "problem": {**record["problem"], **change}})


def test_a_guess_as_a_formula():
    problem = Semilinear(Box(1), "lam*exp(u)", constants={"a": 6})
    (upper,) = trace(problem, (1.9, 2), start=2, guess="a*sin(pi x)/lam").at(2)
    assert upper.peak == pytest.approx(2.895531265)
    with pytest.raises(InputError, match=r"the guess.*both lam and b"):
        trace(problem, (1, 2), guess="b*x")


def test_a_first_solution_from_another_start():
    problem = Semilinear(Box(1), "(10 - lam)*exp(u)")
    assert trace(problem, (0, 8)).bifurcations[0].parameter == pytest.approx(10 - 3.513830719)
    with pytest.raises(SolveError, match="other guesses fail too"):
        trace(problem, (0, 8), start=1)


def test_a_first_solution_from_another_guess():
    (solution,) = trace(Semilinear(Box(1), "lam/u - u", boundary="neumann"), (1, 2)).at(2)
    assert solution.peak == pytest.approx(2**0.5)


def test_a_solution_remembers_an_exact_parameter():
    (solution,) = trace(Semilinear(Box(1), "lam - u^3"), (0, 3)).at(Fraction(7, 3))
    assert pickle.loads(pickle.dumps(solution.refined(20))).exact_parameter == Fraction(7, 3)
    assert solution.refined(20, 2.0).exact_parameter is None


@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        ("a*u + b", {}, "both a and b"),
        ("lam*y", {}, "not a coordinate"),
        ("lam*u + du", {"constants": {"lam": 1}}, "du"),
        ("lam*u", {"constants": {"x": 1}}, "fixed meaning"),
        ("lam*u", {"constants": {"a": "b"}}, "must be a constant"),
        ("lam*u", {"derivative": "lam"}, "needs no derivative"),
    ],
)
def test_mistakes(f, options, message):
    with pytest.raises(InputError, match=message):
        Semilinear(Box(1), f, **options)
