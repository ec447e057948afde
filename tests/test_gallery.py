"""Each script in examples/ gives a number that is known from a closed form or from shooting."""

import shlex
from math import cosh, exp, pi, sinh, sqrt, tan, tanh
from pathlib import Path

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, fsolve, minimize_scalar
from scipy.special import ellipk

from continuation import load

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "examples").glob("*.sh"))


def commands(script):
    lines = script.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]


@pytest.fixture
def diagram(request, henon, tmp_path, monkeypatch):
    """What the script that is named like the test leaves behind."""
    name = request.node.name.removeprefix("test_")
    monkeypatch.chdir(tmp_path)
    for line in commands(ROOT / "examples" / f"{name}.sh"):
        result = henon(*shlex.split(line)[1:])
        assert result.status == 0, result.err
    return load(f"{name}.h5")


def points(diagram, kind, branch=None):
    chosen = (p for p in diagram.bifurcations if p.kind == kind and branch in (None, p.branch))
    return [point.parameter for point in chosen]


def shoot(slopes, start, length):
    return solve_ivp(slopes, (0, length), start, "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]


def extreme(function, low, high, sign=1):
    found = minimize_scalar(
        lambda a: -sign * function(a), bounds=(low, high), options={"xatol": 1e-9}
    )
    return -sign * found.fun


def load_for_peak(f, peak):
    """The λ at which −u″ = λf(u) on (0, 1) has this peak: rescale x, and shoot from the middle."""

    def ground(x, y):
        return y[0]

    ground.terminal = True
    path = solve_ivp(
        lambda x, y: [y[1], -f(y[0])],
        (0, 9),
        [peak, 0],
        "DOP853",
        events=ground,
        rtol=1e-12,
        atol=1e-13,
    )
    return 4 * path.t_events[0][0] ** 2


def test_the_page_shows_every_script_and_each_has_a_test():
    page = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    for script in SCRIPTS:
        assert "\n".join(commands(script)) in page
        assert f"images/gallery/{script.stem}.png" in page
        assert f"test_{script.stem}" in globals()


def test_bratu(diagram):
    t = brentq(lambda t: t * tanh(t) - 1, 1, 2)
    assert points(diagram, "fold") == approx([8 * t**2 / cosh(t) ** 2], rel=1e-7)
    assert [u.morse_index for u in diagram.at(1)] == [0, 1]


def test_gelfand(diagram):
    def curve(eps):
        return lambda peak: load_for_peak(lambda u: exp(u / (1 + eps * u)), peak)

    folds = [extreme(curve(0.2), 6, 40, -1), extreme(curve(0.2), 1, 6)]
    assert points(diagram, "fold") == approx(folds, rel=1e-7)
    [locus] = diagram.loci
    ends = [extreme(curve(0.15), 6, 90, -1), extreme(curve(0.15), 1, 6)]
    assert sorted(locus.parameter[[0, -1]]) == approx(ends, rel=1e-7)


def test_mems(diagram):
    def voltage(a):
        return 2 * (1 - a) * (sqrt(a) + (1 - a) * np.arctanh(sqrt(a))) ** 2

    assert points(diagram, "fold") == approx([extreme(voltage, 0.1, 0.9)], rel=1e-7)


def test_allen_cahn(diagram):
    on_zero = diagram.branch("trivial").bifurcations
    assert [point.parameter for point in on_zero] == approx([0, 1, 2, 4, 5], abs=1e-7)
    assert [point.multiplicity for point in on_zero] == [1, 2, 1, 2, 2]
    assert all(len(point.children) >= point.multiplicity for point in on_zero)
    assert diagram.at(4.5, on_zero[0].children[0])[0].peak == approx(sqrt(4.5))


def test_mittelmann(diagram):
    """Constants solve λ = u·e⁻ᵘ, and are singular where 10(u − 1) is an eigenvalue of −Δ."""
    levels = [1 + k * pi**2 / 10 for k in (2, 1, 0)]
    constant = diagram.branches[0].bifurcations
    assert [point.parameter for point in constant] == approx([u * exp(-u) for u in levels], 1e-7)
    assert [point.multiplicity for point in constant] == [1, 2, 1]


def test_carrier(diagram):
    def misses(unknowns, mode):
        middle, eps = unknowns

        def slopes(x, y):
            u, du, v, dv = y
            weight = 2 * (1 - x * x)
            return [du, -(weight * u + u * u - 1) / eps**2, dv, -(weight + 2 * u) * v / eps**2]

        return shoot(slopes, [middle, 0, *mode], 1)[::2]

    for kind, mode in (("branch", (0, 1)), ("fold", (1, 0))):
        [point] = (point for point in diagram.bifurcations if point.kind == kind)
        rough = np.round([point.solution.grid([0.0])[0], point.parameter], 2)
        assert point.parameter == approx(fsolve(misses, rough, (mode,), xtol=1e-11)[1], rel=1e-7)


def test_painleve(diagram):
    def at_one(slope):
        return shoot(lambda x, y: [y[1], y[0] ** 2 - x], [0, slope], 1)[0]

    values = sorted(u.grid([1.0])[0] for u in diagram.at(1))
    assert values == approx([at_one(-3.7919906), at_one(0.9243755)], rel=1e-6)


def test_troesch(diagram):
    def speed(u, slope):
        return sqrt(slope**2 + 4 * sinh(5 * u / 2) ** 2)

    def distance(u, slope):
        return quad(lambda v: 1 / speed(v, slope), 0, u, epsabs=1e-13, epsrel=1e-13)[0]

    slope = brentq(lambda s: distance(1, s) - 1, 0.01, 1, xtol=1e-15)
    norm = sqrt(quad(speed, 0, 1, (slope,), epsabs=1e-12)[0])
    assert diagram.at(5)[0].h1_norm == approx(norm, rel=1e-7)


def test_elastica(diagram):
    assert points(diagram, "branch") == approx([pi**2, 4 * pi**2], rel=1e-7)
    [bent] = diagram.at(4 * ellipk(0.5) ** 2, diagram.bifurcations[0].children[0])
    assert bent.peak == approx(pi / 2, rel=1e-7)


def test_weighted_bratu(diagram):
    def ends(s, start):
        """v = u − u(0) solves −v″ = s·x²·eᵛ with s = λ·e^u(0). w solves its linearisation."""

        def slopes(x, y):
            force = s * x * x * exp(y[0])
            return [y[1], -force, y[3], -force * y[2]]

        return shoot(slopes, [0, 0, *start], 1)

    for kind, start in (("fold", (1, 0)), ("branch", (0, 1))):
        s = brentq(lambda s, start=start: ends(s, start)[2], 1, 200)
        assert points(diagram, kind) == approx([s * exp(ends(s, start)[0])], rel=1e-7)


def test_robin(diagram):
    roots = [brentq(lambda k: tan(k) + k / 2, (n - 0.49) * pi, n * pi) for n in (1, 2)]
    assert points(diagram, "branch") == approx(np.square(roots), rel=1e-7)
