"""The disc and the ball, against closed forms and values that were computed independently."""

import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.special import eval_jacobi, jn_zeros, jnp_zeros, lpmv

from continuation import Ball, Disc, Henon, InputError, Semilinear, load, trace
from continuation.cli import domains
from continuation.discretisation.equation import REMARK
from continuation.discretisation.round.circle import Circle
from continuation.discretisation.round.rotations import number
from continuation.discretisation.round.sphere import Sphere
from continuation.discretisation.round.zernike import gauss_rule, zernike
from continuation.engine.corrector import blocks, jacobian_on

KAPPA = 0.7690783128597
"""For p = 3 the mode k crosses at l = 2k/κ − 2, since r → r^(1 + l/2) removes l."""


@pytest.fixture(scope="module")
def disc():
    return trace(Henon(Disc()), (0, 8))


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_radial_functions_and_their_rule(dimension):
    rule = gauss_rule(9, dimension, True)
    r, beta = rule.radii, 3 + dimension / 2 - 1
    expected = r**3 * eval_jacobi(5, 0, beta, 2 * r * r - 1)
    assert zernike(r, 4, 6, dimension)[3, :, 5] == pytest.approx(expected, abs=1e-13)
    assert rule.times_power(0.7) @ r**16 == pytest.approx(1 / (16.7 + dimension), rel=1e-12)
    plain = gauss_rule(9, dimension, False)
    assert plain.weights @ plain.radii**17 == pytest.approx(1 / (17 + dimension), rel=1e-12)


def test_the_harmonics_of_the_ball_have_schmidts_norm():
    x = [np.array([0.48]), np.array([0.36]), np.array([0.8])]
    expected = np.sqrt(2 * 6 / 5040) * lpmv(2, 5, 0.8) * np.cos(2 * np.arctan2(0.36, 0.48))
    assert Sphere(True).values(2, 6, x)[5] == pytest.approx(expected)


def test_the_disc_has_four_branches_and_three_double_points(disc):
    assert [(b.name, b.symmetry, b.copies) for b in disc.branches] == [
        ("radial", "O(2)", 1),
        *((f"D{k}", f"D{k}", None) for k in (1, 2, 3)),
    ]
    assert [p.parameter for p in disc.bifurcations] == pytest.approx(
        [2 * k / KAPPA - 2 for k in (1, 2, 3)], abs=2e-9
    )
    assert [(p.multiplicity, len(p.modes)) for p in disc.bifurcations] == [(2, 2)] * 3
    assert not disc.notes


@pytest.mark.parametrize(
    ("branch", "l", "norm", "peak", "index"),
    [
        ("radial", 0, 6.6303405362, 3.5739009819, 1),
        ("radial", 4, 34.4522600405, 10.7217029458, 5),
        ("D1", 2, 16.7869450088, 8.7441785969, 1),
        ("D1", 8, 43.7981269386, 22.94196988, 1),
        ("D2", 8, 60.5206882526, 22.36344545, 3),
        ("D3", 8, 70.7358420838, 21.11706316, 5),
    ],
)
def test_solutions_on_the_disc(disc, branch, l, norm, peak, index):
    (u,) = disc.at(l, branch)
    assert (u.h1_norm, u.peak) == pytest.approx((norm, peak), rel=3e-9)
    assert (u.morse_index, u.nullity) == (index, int(branch != "radial"))
    assert (u.mu == 0).sum() == (u.nullity if index < 5 else 0)
    assert (u.asymmetry > 0.1) == (branch != "radial")
    assert u(0.8, 0) >= u(0.8 * np.cos(0.5), 0.8 * np.sin(0.5)) - 1e-12
    assert np.isnan(u(0.8, 0.8))


def test_a_stored_disc_comes_back_and_goes_on(disc, tmp_path):
    disc.save(tmp_path / "disc.h5")
    again = load(tmp_path / "disc.h5")
    assert again.table() == disc.table()
    longer = trace(Henon(Disc()), (0, 8.5), resume=again)
    assert longer.bifurcations[-1].parameter == pytest.approx(8 / KAPPA - 2, abs=1e-8)
    assert [b.name for b in longer.branches] == ["radial", "D1", "D2", "D3", "D4"]
    assert not longer.notes
    u = pickle.loads(pickle.dumps(disc.at(4, "D2")[0]))
    assert (u.morse_index, u.nullity, u.symmetry) == (3, 1, "D2")


def test_a_point_of_the_disc_is_followed_in_p(disc):
    assert disc.bifurcations[1].follow((3, 4)).at(4) == pytest.approx([2.5507044297], abs=1e-8)


def test_the_radius_only_scales_the_solutions():
    (u,) = trace(Henon(Disc("pi")), (0, 2), depth=0).at(2)
    assert u.h1_norm * np.pi**2 == pytest.approx(18.7534350189, rel=1e-9)
    assert u(np.pi, 0) == pytest.approx(0, abs=1e-12)


def test_continuation_in_p_finds_the_branches_that_l_leads_to():
    diagram = trace(Henon(Disc(), l=2), (2.5, 3))
    assert [u.h1_norm for u in diagram.at(3)] == pytest.approx([18.7534350189, 16.7869450088])


def test_a_radial_solution_with_two_nodal_domains():
    (u,) = trace(Henon(Disc(), mode=2), (0, 0.05)).at(0)
    assert (u.h1_norm, u.peak) == pytest.approx((34.1027912194, 12.2870432098), rel=1e-8)
    assert u(0, 0) * u(0.7, 0) < 0


@pytest.mark.slow
def test_secondary_points_of_the_disc_lead_to_both_kinds_of_mirror():
    diagram = trace(Henon(Disc(), mode=2), (0, 0.15))
    (point,) = diagram.branch("D4").bifurcations
    first, second = (diagram.at(0.15, name)[0] for name in point.children)
    assert point.multiplicity == 2
    assert abs(first.morse_index - second.morse_index) == 1
    for u in (first, second):
        assert u(0.3, 0.4) == pytest.approx(u(0.3, -0.4))
    assert not diagram.notes


def test_the_ball_counts_in_the_whole_space_and_names_what_it_leaves_out():
    diagram = trace(Henon(Ball()), (0, 5.5), depth=0)
    points = diagram.bifurcations
    expected = [0.1666530185, 2.7122293091, 5.2959645620]
    assert [p.parameter for p in points] == pytest.approx(expected, abs=5e-9)
    assert [p.multiplicity for p in points] == [3, 5, 7]
    (u,) = diagram.at(2)
    assert (u.h1_norm, u.peak) == pytest.approx((28.1422450787, 9.7229810277), rel=1e-8)
    assert u.morse_index == 4
    (note,) = diagram.notes
    assert "5.295965, and were not traced" in note
    assert note.endswith(REMARK)


def test_an_axial_branch_of_the_ball_has_two_zero_eigenvalues():
    (u,) = trace(Henon(Ball()), (0, 0.5)).at(0.5, "axial")
    assert (u.morse_index, u.nullity, list(u.mu[:3])) == (1, 2, [pytest.approx(-2), 0, 0])
    point, model = u._point, u._model
    tilt = model.spin(point.u)  # its eigenvalue is moved from 0 to 1
    assert jacobian_on(blocks(point), tilt[None])[0] == pytest.approx(tilt, abs=1e-5)
    assert u(0.3, 0.4, 0.2) == pytest.approx(u(0.5, 0, 0.2))
    assert u(0, 0, 0.3) > u(0, 0, -0.3)


@pytest.mark.slow
def test_the_weighted_bratu_problem_folds_at_8_and_breaks_its_symmetry_at_6():
    diagram = trace(Semilinear(Disc(), "lam*r^2*exp(u)"), (0, 9))
    assert [(p.kind, p.parameter) for p in diagram.bifurcations] == [
        ("branch", pytest.approx(6, abs=1e-8)),
        ("fold", pytest.approx(8, abs=1e-8)),
    ]
    assert not diagram.notes


@pytest.mark.parametrize(
    ("boundary", "zeros"),
    [
        ("dirichlet", [jn_zeros(0, 1)[0], jn_zeros(1, 1)[0]]),
        ("neumann", [jnp_zeros(1, 1)[0], jnp_zeros(2, 1)[0], jnp_zeros(0, 1)[0]]),
    ],
)
def test_branches_leave_zero_at_the_zeros_of_bessel_functions(boundary, zeros):
    diagram = trace(Semilinear(Disc(2), "lam*u - u^3", boundary=boundary), (0.1, 3.9))
    assert [2 * p.parameter**0.5 for p in diagram.bifurcations] == pytest.approx(zeros, rel=1e-9)
    (u,) = diagram.at(3.9, "odd-D1")
    assert u(0.5, 0.7) == pytest.approx(-u(-0.5, 0.7))


def test_at_a_kink_the_larger_slope_decides():
    diagram = trace(Semilinear(Disc(), "lam*max(u, 0) - u^3"), (5, 6), depth=0)
    assert [p.parameter for p in diagram.bifurcations] == pytest.approx(jn_zeros(0, 1) ** 2)
    diagram = trace(Semilinear(Disc(), "lam*max(u, u/2) - u^3"), (5, 6), depth=0)
    assert "rests on a kink" in diagram.notes[0]


def test_robins_condition_and_boundary_values():
    (u,) = trace(Semilinear(Disc(2), "lam*r^2", boundary="du + 3*u = lam"), (0, 1)).at(1)
    assert u(1, 0) == pytest.approx(2 - 1 / 16)
    exact = mpmath.quad(lambda r: 2 * mpmath.pi * r * (r**6 / 16 + (2 - r**4 / 16) ** 2), [0, 2])
    assert u.h1_norm**2 == pytest.approx(float(exact))
    (u,) = trace(Semilinear(Ball(2), "-u", boundary="u = lam"), (0, 1)).at(1)
    assert u(0, 1, 0) == pytest.approx(2 * np.sinh(1) / np.sinh(2))


def test_a_guess_in_any_direction_gives_the_stored_image():
    problem = Semilinear(Disc(), "lam*(u - u^3)")
    diagram = trace(problem, (20, 21), guess="3*(x + 0.7*y)*(1 - r^2)")
    assert [branch.name for branch in diagram.branches] == ["odd-D1"]


@pytest.mark.slow
def test_a_jump_in_r_is_reported():
    diagram = trace(Semilinear(Disc(), lambda x, u, lam: lam * (np.hypot(*x) < 0.5)), (1, 1.1))
    assert "too rough" in diagram.notes[0]


def test_the_elements_of_the_circle_compose_as_they_act():
    group, random = Circle(True), np.random.default_rng(0)
    c = random.standard_normal((2, 13, 2))
    g, h = number(Fraction(1, 3), True, -1), number(Fraction(1, 4))
    subgroup = group.generated([g, h])
    images = {group.act(k, c).round(9).tobytes() for k in subgroup}
    assert len(images) == len(subgroup) == 8
    assert group.act(h, group.act(g, c)).round(9).tobytes() in images


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Disc(0), "the radius must lie between"),
        (lambda: Henon(Disc(), centre=(0.1, 0)), "must be its middle"),
        (lambda: Henon(Disc(), mode=(2, 1)), "one number"),
        (lambda: Henon(Ball(), p=5), "critical exponent"),
        (lambda: trace(Semilinear(Disc(), "lam*x"), (0, 1)), "only through r"),
        (lambda: trace(Semilinear(Ball(), "lam", boundary="u = z"), (0, 1)), "only through r"),
        (lambda: Semilinear(Disc(), "lam", boundary="left: neumann"), "not a face"),
    ],
)
def test_what_a_round_domain_refuses(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.parametrize(
    ("text", "domain", "folder"),
    [("disk", Disc(), "disc"), ("disc:2", Disc(2), "disc-2"), ("Ball(pi)", Ball("pi"), "ball-pi")],
)
def test_round_domains_on_the_command_line(text, domain, folder):
    sides = domains.sides(text)
    assert (domains.domain_of(sides), domains.short_name(sides)) == (domain, folder)


def test_the_commands_report_nullity_and_a_continuum_of_copies(henon, tmp_path):
    traced = henon("trace", "disc:2", "--l", "0:1", "-o", tmp_path / "disc.h5", "--json").json
    assert [branch["copies"] for branch in traced["branches"]] == [1, None]
    shown = henon("show", tmp_path / "disc.h5", "--at", "1", "--json").json
    assert [(u["morse_index"], u["nullity"]) for u in shown["solutions"]] == [(3, 0), (1, 1)]
