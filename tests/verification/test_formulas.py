"""The formula language, against mpmath on text that it never sees as a tree."""

import pickle
import random
import xml.etree.ElementTree as ET
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from matplotlib.mathtext import MathTextParser

from continuation.problems.formula_values import FormulaFunction
from verification.claims.formula import (
    find_parameter,
    parse,
    provably_equal,
    typeset,
    typeset_name,
)
from verification.claims.formula.names import FUNCTIONS
from verification.refusals import InputError

NAMES = ("u", "x", "lam")


def real(function):
    def checked(*args):
        value = function(*args)
        if not isinstance(value, mp.mpf) or not abs(value) < 1e4:
            raise ArithmeticError
        return value

    return checked


def sample(rng, depth):
    """Random text, and the function of (u, x, lam) that it stands for."""
    if depth == 0 or rng.random() < 0.1:
        word = rng.choice([*NAMES, *NAMES, "pi", "e", "2", "3", "0.5", "1.25", "1e-1"])
        if word in NAMES:
            return word, lambda *v: v[NAMES.index(word)]
        return word, lambda *v: +getattr(mp, word) if word.isalpha() else mp.mpf(word)
    (a, f), (b, g) = sample(rng, depth - 1), sample(rng, depth - 1)
    name = rng.choice(FUNCTIONS)
    n = rng.choice([2, 3, -1, -2, 14])
    text, function = rng.choice(
        [
            (f"({a}) + {b}", lambda *v: f(*v) + g(*v)),
            (f"{a} − ({b})", lambda *v: f(*v) - g(*v)),
            (f"({a})*({b})", lambda *v: f(*v) * g(*v)),
            (f"({a}) ({b})", lambda *v: f(*v) * g(*v)),
            (f"({a})/({b})", lambda *v: f(*v) / g(*v)),
            (f"-({a})^{n}", lambda *v: -(f(*v) ** n)),
            (f"|({a})|**({b})", lambda *v: abs(f(*v)) ** g(*v)),
            (f"({a})*abs({a})^1.5", lambda *v: f(*v) * abs(f(*v)) ** 1.5),
            (f"max({a}, {b})", lambda *v: max(f(*v), g(*v))),
            (f"min({a}, {b})", lambda *v: min(f(*v), g(*v))),
            *[(f"{name}({a})", lambda *v: getattr(mp, name, abs)(f(*v)))] * 4,
        ]
    )
    return text, real(function)


def samples(seed, count, depth=3):
    rng = random.Random(seed)
    while count:
        text, function = sample(rng, depth)
        point = [mp.mpf(rng.uniform(-2, 2)) for _ in NAMES]
        try:
            function(*point)
        except ArithmeticError:
            continue
        count -= 1
        yield parse(text), function, point


def test_values_and_derivatives_agree_with_mpmath():
    with mp.workdps(40):
        for formula, function, point in samples(1, 400):
            for orders in [(0, 0, 0), (1, 0, 0), (0, 0, 1), (2, 0, 0), (1, 0, 1)]:
                derived = formula
                for name, order in zip(NAMES, orders, strict=True):
                    for _ in range(order):
                        derived = derived.derivative(name)
                value = FormulaFunction(derived, NAMES)(*map(float, point))
                exact = float(mp.diff(function, point, orders))
                # |u − u|^x has no finite slope in its base, and may be NaN; nothing may be wrong.
                singular = np.isnan(value) and any(
                    FormulaFunction(part, NAMES)(*map(float, point)) == 0 for part in formula.walk()
                )
                assert singular or value == pytest.approx(exact, rel=1e-7, abs=1e-8), formula


def test_text_unicode_and_pickle_read_back():
    for formula, _, _ in samples(2, 300, depth=4):
        assert parse(formula.text) == formula == pickle.loads(pickle.dumps(formula))
        assert provably_equal(image(typeset(formula, "unicode"), λ="lam"), formula), formula


@pytest.mark.parametrize(
    "number", ["1e-30", "-2.5e40", "1/3", "-7/1024", "0", "1e100", "1000000", "123456789.125"]
)
def test_numbers_are_exact(number):
    assert parse(number).rational == parse(parse(number).text).rational == Fraction(number)
    assert parse(typeset(parse(number), "unicode")).rational == Fraction(number)


def test_constants():
    assert float(parse("2pi")) == 2 * np.pi
    assert parse("pi").rational is None
    assert parse("(0.1 + 0.2)^2").rational == Fraction(9, 100)


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("λu − u³", "lambda*u - u^3"),
        ("lambda * u**2", "lambda*u^2"),
        ("2u + 2 pi x + 2πx", "2*u + 2*pi*x + 2*pi*x"),
        ("2×u·x", "2*u*x"),
        ("|u|^1.5 u", "abs(u)^1.5*u"),
        ("||u| - 1| + |x||u|", "abs(abs(u) - 1) + abs(x)*abs(u)"),
        ("x² e^u + 2e^-u", "x^2*exp(u) + 2*exp(-u)"),
        ("ln(u) + 1e-3", "log(u) + 0.001"),
        ("lam sin u - u", "lam*sin(u) - u"),
        ("u^2(1-u)(u-x)", "u^2*(1 - u)*(u - x)"),
        ("-u^2 + 2^3^2", "-u^2 + 2^(3^2)"),
        ("μ₁/(1-u)⁻²", "mu1/(1 - u)^(-2)"),
        ("max(u, 0, x)", "max(max(u, 0), x)"),
        ("e^{u/[1+u]}", "exp(u/(1 + u))"),
    ],
)
def test_as_people_type_them(typed, text):
    assert parse(typed).text == text


@pytest.mark.parametrize(
    "marked",
    [
        *["1/2▸u", "1/2 ▸u", "1/x^2 ▸u", "1/x²▸u", "e^2▸u", "e^-2▸(u+1)", "▸sin 2x", "▸sin^2(x)"],
        *["|x|u▸|x|", "|2|u▸|-1|", "u²▸^3", "2 ▸3", "1▸,5", "exp▸(u", "u▸)", "▸(u]", "▸|u", "u +▸"],
        *["▸", "u * ▸* 2", "▸erf(u)", "▸u(x)", "▸max(u)", "▸sin(u, x)", "u/▸0", "u + ▸log(-1)"],
        *[
            "u▸.real",
            "▸__import__('os')",
            "u ▸= 1",
            "u▸'",
            "u\n▸$",
            "u/▸/2",
            "u^▸1001",
            "▸1e999999999",
        ],
        *["u + 9^▸9^9", "▸(9^99)^99", "▸" + "a" * 33],
    ],
)
def test_mistakes_get_one_line_that_points_at_the_place(marked):
    with pytest.raises(InputError, match=f"at character {marked.index('▸') + 1} of") as error:
        parse(marked.replace("▸", ""))
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    "text", ["u+" * 5000 + "u", "(" * 900 + "u" + ")" * 900, "-" * 1900 + "u", "u^" * 900 + "u"]
)
def test_size_and_depth_are_limited(text):
    with pytest.raises(InputError, match="at most"):
        parse(text)


def test_any_text_is_read_or_refused():
    rng = random.Random(3)
    words = [*"ux2e.+-*/^()|, ²λ[]", "sin", "max", "**", "1e", "√"]
    read = 0
    for _ in range(20000):
        try:
            formula = parse("".join(rng.choices(words, k=rng.randint(1, 7))))
        except InputError as error:
            assert "nest" not in str(error)  # noqa: PT017
            continue
        read += 1
        assert parse(formula.text) is formula
    assert read > 500


def test_the_parameter_is_the_one_name_left():
    known = ["u", "x", "y", "r", "ε"]
    assert find_parameter("λ e^u + epsilon x", known) == "lambda"
    assert find_parameter("pi x", known, required=False) is None
    for marked in ["a*u + ▸b", "a*▸z", "▸lamu - u^3", "u^3▸"]:
        with pytest.raises(InputError, match=marked.partition("▸")[2][:1] + ".*▸") as error:
            find_parameter(marked.replace("▸", ""), known)
        assert marked in str(error.value)


@pytest.mark.parametrize(
    ("text", "name", "order", "u", "value"),
    [
        ("lam |u|^0.5 u", "u", 1, 0, 0),
        ("-u lam |u|^1.5", "u", 2, 0, 0),
        ("|u|^2", "u", 2, 0, 2),
        ("|u|^2 u", "u", 3, 0, 6),
        ("max(u, 0)^1.5", "u", 2, -1, 0),
        ("|u|^lam", "lam", 2, 0, 0),
    ],
)
def test_derivatives_of_powers_are_finite_at_zero(text, name, order, u, value):
    formula = parse(text)
    for _ in range(order):
        formula = formula.derivative(name)
    assert FormulaFunction(formula, ["u", "lam"])(np.array([float(u)]), 2.0) == value


def image(text, **moves):
    return parse(text).substitute({name: parse(move) for name, move in moves.items()})


def test_symmetries_are_decided():
    for text in ["sin(pi x)", "(x - 1/2)^2", "x(1-x)", "cos(2pi x)", "|2x-1|^lam", "min(x, 1-x)"]:
        assert provably_equal(image(text, x="1 - x"), parse(text)), text
    for text in ["cos(pi x)", "sin(3.14159265358979323846 x)", "sin(2pi x)", "(x - 1/2)^101"]:
        assert not provably_equal(image(text, x="1 - x"), parse(text)), text
    for text in ["λu − u³", "sin u", "|u|^1.5 u", "tanh u", "u/(1+u²)", "e^u - e^-u", "tan u"]:
        assert provably_equal(image(text, u="-u"), -parse(text)), text
    assert provably_equal(image("x² e^u", x="-x"), parse("x² e^u"))
    assert provably_equal(image("sin(pi x) sin(pi y)", x="y", y="x"), parse("sin(pi x) sin(pi y)"))
    assert not provably_equal(parse("sqrt(u^2)"), parse("u"))
    assert not provably_equal(parse("(u^2)^0.5"), parse("u"))


def test_shifted_sines_are_equal_exactly_when_their_values_are():
    waves = [(f, s, k) for f in ("sin", "cos") for s in (1, -1, 0) for k in range(-5, 6)]
    formulas = [parse(f"{f}({s}*x + {k}*pi/2)") for f, s, k in waves]
    values = [getattr(np, f)(s * 0.3 + k * np.pi / 2) for f, s, k in waves]
    for f, a in zip(formulas, values, strict=True):
        assert [provably_equal(f, g) for g in formulas] == [abs(a - b) < 1e-9 for b in values]


def test_what_is_provably_equal_is_equal():
    shown = 0
    moves = [
        ({"u": "-u"}, lambda u, x, lam: (-u, x, lam)),
        ({"x": "pi - x"}, lambda u, x, lam: (u, mp.pi - x, lam)),
        ({"u": "x", "x": "u"}, lambda u, x, lam: (x, u, lam)),
    ]
    with mp.workdps(40):
        for formula, function, point in samples(4, 500, depth=2):
            for move, moved in moves:
                for sign in (1, -1):
                    if provably_equal(image(formula.text, **move), formula * sign):
                        shown += bool(formula.names & move.keys())
                        assert abs(function(*moved(*point)) - sign * function(*point)) < 1e-25
    assert shown > 50


def test_the_work_of_comparing_is_bounded():
    text = "*".join(f"(a{i} + b{i} + 1)" for i in range(40))
    assert not provably_equal(parse(text), parse(text + " + 0"))
    tower = "((((3u)^999)^999)^999)^999"
    assert not provably_equal(parse(tower), parse(tower + " + 0"))


def test_typesetting():
    formula = parse("lam*exp(u) - |u|^3/(1 + x_1)")
    assert typeset(formula, "unicode") == "λ e^u − |u|³/(1 + x_1)"
    assert typeset(formula, "latex") == r"\lambda\,{e}^{u} - {|u|}^{3}/(1 + {x}_{1})"
    for formula, _, _ in samples(5, 25):
        MathTextParser("path").parse(f"${typeset(formula, 'latex')}$")
        tree = ET.fromstring(typeset(formula, "mathml"))
        assert all(len(power) == 2 for power in tree.iter("msup"))


@pytest.mark.parametrize(
    "name", ["</script><b>", r"$\input{x}%", "a__b_", "input", "", "日本", "^^5c"]
)
def test_no_name_breaks_out(name):
    assert ET.fromstring(typeset_name(name, "mathml")).tag == "mi"
    latex = typeset_name(name, "latex")
    assert not set(latex.removeprefix(r"\mathrm{")[:-1].replace(r"\_", "")) & set("\\{}$%^_&#~")
    MathTextParser("path").parse(f"${latex}$")
