from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime, fsolve

from decisionbook import InputError
from decisionbook.analysis.portraits import bifurcation_points
from decisionbook.chapters.wong_wang.experiments import critical_coherence
from decisionbook.models.wong_wang import PhasePlane, branches, firing_rate, preset
from decisionbook.models.wong_wang.kernel import soft_rectify

OFFSETS = [sign * 10.0**power for power in range(-16, 1) for sign in (1, -1)]


def exact_soft_rectify(z):
    with localcontext(prec=60):
        return float(Decimal(z) / (1 - (-Decimal(z)).exp())) if z else 1.0


def test_the_rate_is_accurate_at_and_around_its_singular_point():
    currents = 0.4 + np.array([0, *OFFSETS])
    exact = [exact_soft_rectify(0.154 * (270 * x - 108)) / 0.154 for x in currents]
    np.testing.assert_allclose(firing_rate(currents), exact, rtol=1e-12)
    assert firing_rate([-1e3, 1e3]).tolist() == pytest.approx([0, 270e3 - 108])


def test_so_is_the_kernels():
    points = np.float32([0, *OFFSETS, *np.linspace(-80, 200, 2001)])
    exact = [exact_soft_rectify(float(z)) for z in points]
    np.testing.assert_allclose([soft_rectify(z) for z in points], exact, rtol=1e-6)


def test_the_appendix_model_rests_where_others_find_it():
    points = PhasePlane("wong2006", mu0=0).fixed_points()
    expected = [(0.10265, 0.10265), (0.31384, 0.05579), (0.56699, 0.03189)]
    np.testing.assert_allclose([point.state for point in points[2:]], expected, atol=1e-5)
    assert [point.stable for point in points] == [True, False, True, False, True]


@pytest.fixture(scope="module")
def fold():
    """The saddle-node, from its own equations: no flow and a singular Jacobian."""

    def conditions(unknowns):
        plane = PhasePlane("wong2006", coherence=unknowns[2])
        return [*plane.flow(unknowns[:2]), np.linalg.det(plane.jacobian(unknowns[:2]))]

    return fsolve(conditions, [0.15, 0.57, 0.68], xtol=1e-13)[2]


@pytest.mark.parametrize("distance", [1e-2, 1e-5, 1e-8, 1e-11])
def test_fixed_points_are_found_right_up_to_the_fold(fold, distance):
    before, after = (PhasePlane("wong2006", coherence=fold + d) for d in (-distance, distance))
    assert [point.kind for point in before.fixed_points()] == ["attractor", "saddle", "attractor"]
    assert len(after.fixed_points()) == 1


def test_the_critical_coherence_is_the_fold(fold):
    assert critical_coherence(preset("wong2006")) == pytest.approx(fold, abs=1e-6)
    assert np.isnan(critical_coherence(preset("ayers2008")))


@pytest.mark.parametrize(("guess", "side"), [((0.14, 10.68), -1), ((0.53, 43.02), 1)])
def test_fixed_points_are_found_right_up_to_the_pitchforks(guess, side):
    def conditions(unknowns):
        plane, state = PhasePlane("wong2006", mu0=unknowns[1]), unknowns[[0, 0]]
        return [plane.flow(state)[0], plane.jacobian(state)[0] @ [1, -1]]

    mu0 = fsolve(conditions, guess, xtol=1e-12)[1]
    assert mu0 == pytest.approx(guess[1], abs=0.005)
    for distance in (1e-2, 1e-4, 1e-6):
        assert len(PhasePlane("wong2006", mu0=mu0 + side * distance).fixed_points()) == 5
        assert len(PhasePlane("wong2006", mu0=mu0 - side * distance).fixed_points()) == 3


def test_bifurcations_in_mu0():
    found = bifurcation_points(lambda mu0: PhasePlane("wong2006", mu0=mu0), 50)
    assert found == pytest.approx([10.68, 43.02], abs=0.005)


@given(
    j_self=st.floats(0, 0.6),
    j_cross=st.floats(0, 0.3) | st.sampled_from([0, 1e-9, 1e-7, 1e-4]),
    coherence=st.floats(-1, 1),
    mu0=st.floats(0, 150),
)
def test_fixed_points_are_fixed_and_their_indices_sum_to_one(j_self, j_cross, coherence, mu0):
    plane = PhasePlane(
        preset("printed", j_self=j_self, j_cross=j_cross, mu0=mu0), coherence=coherence
    )
    points = plane.fixed_points()
    assert sum(-1 if point.kind == "saddle" else 1 for point in points) == 1  # Poincaré-Hopf
    np.testing.assert_allclose(plane.flow([point.state for point in points]), 0, atol=1e-5)


@pytest.mark.parametrize("state", [(0.1, 0.6), ((0.4 - 0.3447) / 0.3725, 0)])
def test_the_jacobian_is_the_flows_derivative(state):
    plane = PhasePlane("printed")
    np.testing.assert_allclose(plane.jacobian(state), approx_fprime(state, plane.flow), rtol=1e-4)


@pytest.mark.parametrize("j_cross", [0, 0.02, 0.1137])
def test_nullclines_are_where_one_variable_stands_still(j_cross):
    plane = PhasePlane(preset("printed", j_cross=j_cross), coherence=0.3, mu0=5)
    for pool, curve in enumerate(plane.nullclines()):
        assert np.nanmax(np.abs(plane.flow(curve)[:, pool])) < 1e-9


def test_without_bias_the_diagonal_parts_the_basins():
    plane = PhasePlane("printed")
    loser, saddle, winner = plane.fixed_points()
    stable, unstable = plane.manifolds(saddle)
    np.testing.assert_allclose(stable[:, 0], stable[:, 1], atol=1e-6)
    np.testing.assert_allclose(unstable[[0, -1]], [loser.state, winner.state], atol=1e-6)
    assert plane.basins([(0.3, 0.31), (0.31, 0.3)]).tolist() == [0, 2]


@pytest.mark.parametrize("distance", [0.3, 1e-3, 1e-6])
def test_the_stable_manifold_parts_the_basins_right_up_to_the_fold(fold, distance):
    plane = PhasePlane("wong2006", coherence=fold - distance)
    stable = plane.manifolds(plane.fixed_points()[1])[0][10:-10:10]
    across = np.array([2e-3, -2e-3])
    assert set(plane.basins(stable + across)) == {2}
    assert set(plane.basins(stable - across)) == {0}


def test_branches_find_the_appendixs_pitchforks_and_refuse_what_cannot_be_followed():
    found = branches("wong2006", along="mu0", up_to=50)
    assert found.attrs["bifurcations"] == pytest.approx([10.68, 43.02], abs=0.01)
    for along, up_to, cause in [
        ("sigma", 1, "sigma"),
        ("mu0", 0, "above 0"),
        ("coherence", 2, "2"),
    ]:
        with pytest.raises(InputError, match=cause):
            branches(along=along, up_to=up_to)
