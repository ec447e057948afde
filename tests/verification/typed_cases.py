"""Random formulas and polynomials, with their values in mpmath and in NumPy."""

import random
from fractions import Fraction
from functools import reduce

import mpmath as mp
import numpy as np
from numpy.polynomial import chebyshev, legendre

from verification import Claim, Effort
from verification.bounds.models import model_of
from verification.claims.box_domain import BoxDomain
from verification.claims.box_group import trivial_group
from verification.claims.formula import parse
from verification.claims.formula_on_box import FormulaEquation

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")
# Each is analytic for any real arguments of moderate size.
TEMPLATES = (
    "{} + {}",
    "{} - {}",
    "({})*({})",
    "({})/(2 + ({})^2)",
    "({})^3",
    "(3 + sin({}))^-2",
    "(2 + cos({}))^1.5",
    "(2 + sin({}))^tanh({})",
    "log(2 + ({})^2)",
    "sqrt(3 + atan({}))",
    "tan(sin({})/2)",
    "exp(cos({}))",
    "sinh(sin({})) + cosh(cos({}))",
    "abs(sin({}) - 3)",
    "max(sin({}), 3 + cos({}))",
    "min(sin({}), 3 + cos({}))",
)


def random_text(seed, names, depth=2):
    rng = random.Random(seed)

    def build(level):
        if not level:
            return rng.choice(names)
        template = rng.choice(TEMPLATES) if level < depth else TEMPLATES[seed % len(TEMPLATES)]
        return template.format(*(f"({build(level - 1)})" for _ in range(2)))

    return f"{build(depth)} + u*lam"


def in_mpmath(text):
    """Python reads the text here, and abs, max and min are continued off the real axis."""
    words = {name: getattr(mp, name) for name in FUNCTIONS} | {
        "pi": mp.pi,
        "abs": lambda a: a * mp.sign(mp.re(a)),
        "max": lambda *both: max(both, key=mp.re),
        "min": lambda *both: min(both, key=mp.re),
    }
    code = compile(text.replace("^", "**"), "formula", "eval")
    return lambda **names: eval(code, words, {k: mp.mpmathify(v) for k, v in names.items()})


def equation_of(text, *bounds):
    ends = [tuple(map(parse, each.split(","))) for each in bounds or ["0,1"]]
    return FormulaEquation(BoxDomain(tuple(ends)), parse(text))


def model_for(equation, coefficients, degree=24, l=(1, 1), band=0.01, group=None):
    terms, l = np.array([coefficients], dtype=float), tuple(map(Fraction, l))
    effort = Effort(degree, 100.0, 1 if l[0] == l[1] else 3, band)
    return model_of(Claim(equation, l, group or trivial_group(terms.ndim - 1), terms, effort))


def random_coefficients(seed, shape):
    decay = 0.5 ** np.indices(shape).sum(0)
    return np.random.default_rng(seed).normal(size=shape) * decay * 3 ** len(shape)


def on_grid(coefficients, *axes):
    """The polynomial on a tensor grid of the unit cube, real or complex."""
    values = np.asarray(coefficients)
    for t in axes:
        series = -legendre.legint(np.eye(len(values) + 1)[:, 1:], lbnd=-1, scl=0.5)
        values = np.tensordot(values, legendre.legval(2 * np.asarray(t) - 1, series), (0, 0))
    return values


def interpolated(function, degree, *axes):
    """The tensor Chebyshev interpolant of a function of a grid, on this grid."""
    nodes = chebyshev.chebpts2(degree + 1)
    values = function(*[(1 + nodes) / 2] * len(axes))
    for t in axes:
        terms = np.linalg.solve(chebyshev.chebvander(nodes, degree), np.eye(degree + 1))
        values = np.tensordot(values, chebyshev.chebvander(2 * t - 1, degree) @ terms, (0, 1))
    return values


def nodes_of(grid):
    return [np.array([float(x) for x in axis.nodes]) for axis in grid.axes]


def rms(grid, values):
    """By the grid's rule."""
    weights = reduce(np.multiply.outer, [axis.weights().mid for axis in grid.axes])
    return np.sqrt((weights * values**2).sum())


def edge(eta, count=81):
    """The Bernstein ellipse of (0, 1)."""
    return (1 + np.cos(np.linspace(0, np.pi, count) + 1j * eta)) / 2
