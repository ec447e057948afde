"""Each field of Hénon's equation against the true one, with a coarse and inaccurate weight.

û is a plateau, so that the product of the sups in each error is nearly attained.
"""

from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb
from numpy.polynomial import Legendre

from verification import Claim, Effort, Equation
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import upper
from verification.bounds.box import weight
from verification.bounds.interface import Extent
from verification.bounds.models import model_of
from verification.claims.box_group import trivial_group

from .segment_rule import SIDE, WEIGHTS, X, expansion, norm, orthonormal

L = 0.25
PLATEAU = np.array([8.0, 0, 8])  # about 1.1 in the middle


def model_for(p=3, degree=20, side=SIDE, ends=(F(1, 4), F(1, 2)), size=3, uniform=False):
    equation, effort = Equation((F(side),), (F(0),), p), Effort(degree, 30.0, 3, uniform=uniform)
    return model_of(Claim(equation, ends, trivial_group(1), np.ones((1, size)), effort))


def fields(model):
    """Each with the function that it stands for."""
    p, u, y = model.equation.p, 3 * expansion(PLATEAU), 6 * expansion(PLATEAU)
    site, direction = model.at(Ball.exact(3 * PLATEAU), arb(L)), Ball.exact(6 * PLATEAU)
    return [
        (site.source(), u**p),
        (site.potential(), p * u ** (p - 1)),
        (site.secant(direction, arb(0)), p * u ** (p - 1) * y),
        (site.secant(direction, arb(-2)), ((u + 2 * y) ** p - u**p) / 2),
        (site.potential_times(direction, PLATEAU[None]), p * u ** (p - 1) * y),
    ]


def error_of(field, factor):
    nodes = [SIDE * float(t) for t in field.grid.axes[0].nodes]
    polynomial = Legendre.fit(nodes, field.polynomial.mid, field.degrees[0], (0, SIDE))
    return X**L * factor - polynomial(X)


@pytest.mark.parametrize("p", [2, 3, 4])
@pytest.mark.parametrize("wrong", [0, 0.1])
@pytest.mark.parametrize("uniform", [False, True])
def test_the_error_of_each_field_and_its_part_in_the_spare_degrees(p, wrong, uniform, monkeypatch):
    solve = weight._solve
    monkeypatch.setattr(weight, "_solve", lambda *a: solve(*a) + wrong * np.eye(21)[0])
    for field, factor in fields(model_for(p, uniform=uniform)):
        error = error_of(field, factor)
        assert norm(error) <= upper(field.error)
        low = [WEIGHTS @ (error * orthonormal(k)) for k in range(field.spare[0] + 1)]
        assert np.linalg.norm(low) <= upper(field.plain) + 1e-11 * norm(factor)


def test_each_error_is_the_weights_times_a_sup_of_the_other_factor():
    model = model_for()
    error = upper(model.weight(arb(L)).error)
    for field, factor in fields(model):
        assert error * np.abs(factor).max() <= upper(field.rough)


def test_a_level_holds_the_far_end_of_its_cells():
    """û is tiny beside the margin, so q is largest at the far wall."""
    model = model_for()
    bound = model.band(Ball.exact([1e-9])).derivatives(arb(1), arb(1))[1, 0]
    assert upper(bound) == pytest.approx(3 * SIDE)


@pytest.mark.parametrize("coefficients", [PLATEAU, [1, 3, 0], [1, -9, 4]])
def test_the_sup_of_q_and_of_its_derivatives(coefficients):
    model, ball, u = model_for(), Ball.exact(coefficients), np.abs(expansion(coefficients))
    for l in (L, 9):
        true = (3 * X**l * u**2).max()
        assert true <= upper(model.at(ball, arb(l)).potential_sup()) < 1.35 * true
    true = (3 * X**2 * (u + 0.5) ** 2).max()
    assert true <= upper(model.band(ball).derivatives(arb(0.5), arb(2))[1, 0]) < 1.1 * true


@pytest.mark.parametrize(("side", "largest"), [(2, 8), (F(1, 2), 0.5)])
def test_the_largest_weight_is_at_either_end_of_the_range(side, largest):
    model = model_for(side=side, ends=(F(1), F(3)))
    shots = [model.at(Ball.exact(PLATEAU), arb(1)).snapshot()]
    law = model.nonlinearity(Extent(shots, arb(0), arb(0), model.band(Ball.exact(PLATEAU)), arb(0)))
    assert upper(law.weight) == pytest.approx(largest)
