"""A polynomial f without negative terms. For jets of such series every majorant is attained."""

from math import factorial

import mpmath as mp
from flint import arb

from verification.theorems.contraction import Error
from verification.theorems.paths import Sizes

from .toy_diagrams import jet

DEGREE = 5
DERIVATIVES = {
    (i, j): 1 + (3 * i + 7 * j) % 11 for i in range(DEGREE + 1) for j in range(DEGREE + 1 - i)
}
TABLE = {orders: arb(value) for orders, value in DERIVATIVES.items()}


def f(u, l, i=0, j=0, degree=DEGREE):
    """∂_u^i ∂_l^j f, up to this degree of its series."""
    return sum(
        value * u ** (a - i) * l ** (b - j) / (factorial(a - i) * factorial(b - j))
        for (a, b), value in DERIVATIVES.items()
        if a >= i and b >= j and a - i + b - j <= degree
    )


def polynomial(terms, s):
    return sum(term * s**k for k, term in enumerate(terms))


def taylor(function, count=3):
    return [float(term) for term in mp.taylor(function, 0, count - 1)]


def sizes(*terms):
    """Of a function whose three norms are 3, 2 and 1 times these."""
    return Sizes(*(jet(*terms) * arb(factor) for factor in (3, 2, 1)))


def error(function, parameter):
    return Error(sizes(*function), jet(*parameter))
