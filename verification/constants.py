"""Constants of the box. ‖v‖ is the norm of ∇v in L², and N is the dimension."""

from collections.abc import Sequence

from flint import arb

from verification.arithmetic.scalars import best, largest, rational
from verification.claims.claim import Equation
from verification.refusals import NotProved


def first_eigenvalue(equation: Equation) -> arb:
    """λ₁ = π² Σ 1/a_i², the lowest Dirichlet eigenvalue of −Δ."""
    return arb.pi() ** 2 * sum((rational(1 / side**2) for side in equation.sides), arb(0))


def embedding_constant(equation: Equation, s: int) -> arb:
    """C_s with ‖v‖_(L^s) ≤ C_s‖v‖ on H¹₀.

    C₂ = λ₁^(−1/2). In 1D, interpolate between that and ‖v‖∞ ≤ ½√a‖v‖. Otherwise Hölder's inequality
    and Talenti's constant for W^(1,q) ⊂ L^s, q = Ns/(N + s), as in the paper's Theorem 2.
    """
    dimension, volume = equation.dimension, rational(equation.volume)
    if s < 2 or (dimension == 3 and s > 6):
        raise NotProved(f"no embedding of H¹₀ in L^{s} is known in {dimension}D")
    poincare = first_eigenvalue(equation).rsqrt()
    if s == 2:
        return poincare
    if dimension == 1:
        return ((volume.sqrt() / 2) ** (s - 2) * poincare**2).root(s)
    n = arb(dimension)
    q = n * s / (n + s)
    gammas = (1 + n / 2).gamma() * n.gamma() / ((n / q).gamma() * (1 + n - n / q).gamma())
    talenti = ((q - 1) / (n - q)) ** (1 - 1 / q) * gammas ** (1 / n) / n ** (1 / q)
    return volume ** ((2 - q) / (2 * q)) * talenti / arb.pi().sqrt()


def projection_constant(equation: Equation, degrees: Sequence[int]) -> arb:
    """C_M with ‖z‖ ≤ C_M‖g‖_L² and ‖z‖_L² ≤ C_M²‖g‖_L² for z = (−Δ)⁻¹g.

    It holds if g is orthogonal to the polynomials of these degrees m_i: C_M is the largest
    a_i/(2√(m_i(m_i + 1))), and never more than C₂.
    """
    poincare = embedding_constant(equation, 2)
    if min(degrees) < 1:
        return poincare
    pairs = zip(equation.sides, degrees, strict=True)
    return best(poincare, largest(*(rational(a) / arb(4 * m * (m + 1)).sqrt() for a, m in pairs)))


def green_constant(equation: Equation) -> arb:
    """Γ with ‖v‖∞ ≤ Γ‖Δv‖_L² on H¹₀: Γ² = (4π)^(−N/2) λ₁^(N/2−2) (2 + 2/(4 − N))."""
    half = arb(equation.dimension) / 2
    scale = (4 * arb.pi()) ** -half * first_eigenvalue(equation) ** (half - 2)
    return (scale * (2 + 1 / (2 - half))).sqrt()


def weight_maximum(equation: Equation, l: arb) -> arb:
    """d: the largest |x − x0|^l in the box, for l ≥ 0."""
    return rational(equation.reach_squared) ** (l / 2)


def weight_norm(equation: Equation, l: arb) -> arb:
    """Bound |x − x0|^l in L², for l > −N/2, by its integral over a ball that covers the box."""
    dimension = equation.dimension
    if not 2 * l + dimension > 0:
        raise NotProved("the weight is not square integrable")
    sphere = (arb(2), 2 * arb.pi(), 4 * arb.pi())[dimension - 1]
    radial = rational(equation.reach_squared) ** (l + arb(dimension) / 2) / (2 * l + dimension)
    return (sphere * radial).sqrt()
