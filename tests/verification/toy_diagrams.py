"""Toy equations whose diagrams have closed forms, and honest claims about them.

CUBIC has the parent (√(1 + l), 0), of index 1 up to l = 3 and 2 beyond. There the child (a, b) is
born, with l = 3 + 4b² and a² = 4 + b², and has index 1. SQUARE is the same on four points, where
l = 3 is a double point. FOLD has the curve (v, 0) with l = 2v − v², which turns at l = 1.
From u = 0, LOGISTIC has the curve (l − 2, 0) in both directions.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev

from verification import Symmetry, prove_bifurcation, prove_curve
from verification.arithmetic.jets import Jet
from verification.arithmetic.scalars import upper
from verification.bounds.models import model_of
from verification.claims.arcs import Arc, Birth, Mode
from verification.theorems.arc_tube import ArcTube
from verification.theorems.fold import FoldSystem
from verification.theorems.paths import Series
from verification.theorems.proofs import prove_birth, prove_fold

from .toy import Toy, curve_claim, fit, series_claim

CUBIC = Toy((1, 9), ((1, 3, 0), (-1, 1, 1)))
SQUARE = replace(CUBIC, stiffness=((1, 9), (9, 40)))
FOLD = Toy((2, 20), ((1, 0, 1), (1, 2, 0)))
LOGISTIC = Toy((2, 20), ((1, 1, 1), (-1, 2, 0)), has_zero_branch=True)

TRIVIAL, EVEN = CUBIC.groups()
MIRROR = max(EVEN)
AXIAL = SQUARE.groups()[0] | {Symmetry((0, 1), (False, True), 1)}


def placed(toy, *first):
    """A function of the first coordinate alone."""
    coefficients = np.zeros(toy.eigenvalues.shape)
    coefficients.reshape(2, -1)[: len(first), 0] = first
    return coefficients


def parent(l, toy=CUBIC):
    return placed(toy, np.sqrt(1 + l))


def child(l, toy=CUBIC):
    return placed(toy, np.sqrt(4 + (l - 3) / 4), np.sqrt((l - 3) / 4))


def parent_claim(ends, toy=CUBIC, error=0.0, **effort):
    return curve_claim(toy, ends, lambda l: parent(l, toy) * (1 + error), toy.groups()[1], **effort)


def mode_along(toy, curve, start, count=8):
    """The eigenpair of T at (u, l) = curve(s) whose vector is nearest to `start`, densely."""
    roots = np.sqrt(toy.eigenvalues)

    def pair(s):
        u, l = curve(s)
        operator = toy.operator(u, l)
        kept = np.linalg.matrix_power(np.abs(operator) > 1e-13, 4) @ (start.ravel() != 0)
        values, vectors = np.linalg.eigh(operator[np.ix_(kept, kept)])
        products = start.ravel()[kept] @ vectors
        k, vector = np.abs(products).argmax(), np.zeros(start.size)
        vector[kept] = vectors[:, k] * np.sign(products[k])
        return vector.reshape(start.shape) / roots, 1 / values[k]

    return Mode(*(fit(lambda s, k=k: pair(s)[k], count) for k in (0, 1)))


def parent_mode(claim):
    toy, line = claim.equation, claim.parameter()

    def curve(s):
        return chebyshev.chebval(s, claim.coefficients), float(line(arb(s)))

    return mode_along(toy, curve, placed(toy, 0, 1))


def fold_arc(toy=FOLD, middle=1.0, half=0.05, ends=("0.9", "1.1"), step=1e-3, l=None, **effort):
    """v = middle + half·s, and l is a function of v."""
    l = l or (lambda v: 2 * v - v * v)

    def curve(s):
        return placed(toy, middle + half * s), l(middle + half * s)

    claim = series_claim(toy, ends, fit(lambda s: curve(s)[0], 2), **effort)
    return Arc(claim, fit(lambda s: curve(s)[1], 8), mode_along(toy, curve, placed(toy, 1)), step)


def tube_of(arc):
    model = model_of(arc.claim)
    system = FoldSystem(Series(model, arc.claim.coefficients), model.space.volume.sqrt())
    return ArcTube(arc, model, system, None)


def spoiled(arc, odd=(0,), parameter=(0,)):
    """The true curve stays the same, since the odd part is orthogonal to the mode."""
    terms = np.zeros((4, 2))
    terms[:2], terms[: len(odd), 1] = arc.claim.coefficients, odd
    claim = replace(arc.claim, coefficients=terms)
    return replace(arc, claim=claim, parameter=chebyshev.chebadd(arc.parameter, parameter))


def bare_tube(**attributes):
    tube = object.__new__(ArcTube)
    vars(tube).update(attributes)
    return tube


def birth_claim(toy=CUBIC, length=0.08, parent_error=0.0, companion=False):
    """t = b."""

    def curve(s):
        l = 3 + (length * (1 + s)) ** 2
        return child(l, toy), l

    def direction(s):
        u, l = curve(s)
        return (u - parent(l, toy)) / (length * (1 + s) / 2)

    group = TRIVIAL if toy.eigenvalues.ndim == 1 else AXIAL
    claim = series_claim(toy, ("2.99", "3.05"), fit(direction, 8), group)
    arc = Arc(claim, fit(lambda s: curve(s)[1], 3), mode_along(toy, curve, placed(toy, 0, 1)), 1e-3)
    second = mode_along(toy, curve, placed(toy, 0, 1).T) if companion else None
    return Birth(parent_claim(("2.9", "3.1"), toy, parent_error), arc, length, second)


def zero_claim(ends, toy=LOGISTIC, **effort):
    return series_claim(toy, ends, [placed(toy)], toy.groups()[1], **effort)


def logistic_birth(sign, length=0.05):
    def curve(s):
        t = sign * length * (1 + s) / 2
        return placed(LOGISTIC, t), 2 + t

    claim = series_claim(LOGISTIC, ("1.9", "2.1"), [placed(LOGISTIC, sign)], EVEN)
    mode = mode_along(LOGISTIC, curve, placed(LOGISTIC, 1))
    arc = Arc(claim, fit(lambda s: curve(s)[1], 2), mode, 1e-3)
    return Birth(zero_claim(("1.9", "2.1")), arc, length)


@cache
def parent_piece(start, end):
    return prove_curve(parent_claim((start, end)))


@cache
def child_piece(start, end, sign=1):
    return prove_curve(curve_claim(CUBIC, (start, end), lambda l: child(l) * [1, sign], count=12))


@cache
def fold_piece(start, end, sign):
    def solution(l):
        return placed(FOLD, 1 + sign * np.sqrt(1 - l))

    return prove_curve(curve_claim(FOLD, (start, end), solution, count=12))


@cache
def the_crossing():
    claim = parent_claim(("2.9", "3.1"))
    return prove_bifurcation(claim, [TRIVIAL], parent_mode(claim))


@cache
def the_birth():
    return prove_birth(birth_claim())


@cache
def the_fold():
    return prove_fold(fold_arc())


def jet(*bounds):
    return Jet.of(map(arb, bounds))


def floats(bounds):
    return np.array([upper(bound) for bound in bounds.bounds])
