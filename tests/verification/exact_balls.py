"""Random balls with exact members, and the test that a ball holds one."""

from fractions import Fraction

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from verification.arithmetic.balls import Ball
from verification.arithmetic.wide import Wide

rationals = np.vectorize(Fraction, otypes=[object])
seeds = st.integers(0, 2**32)
scales = st.sampled_from([0, 3, 40, 160])
examples = settings(max_examples=20, deadline=None, derandomize=True)


def random_ball(rng, shape, spread):
    """A ball, and an exact member of it that lies on its edge."""
    mid = rng.normal(size=shape) * 10.0 ** rng.uniform(-spread, spread / 4, size=shape)
    rad = np.abs(mid) * rng.choice([0, 1e-17, 1e-9, 2.0])
    return Ball(mid, rad), rationals(mid) + rationals(rad * rng.choice([-1, 1], size=shape))


def random_wide(rng, shape, spread):
    high, low = (random_ball(rng, shape, spread)[0].mid * scale for scale in (1, 1e-17))
    return Wide.exact(high) + Wide.exact(low), rationals(high) + rationals(low)


def contains(result, exact):
    head = rationals(result.head) if isinstance(result, Wide) else 0
    ball = result.tail if isinstance(result, Wide) else result
    return (abs(head + rationals(ball.mid) - exact) <= rationals(ball.rad)).all()
