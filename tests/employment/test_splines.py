import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from karnama.models.employment.splines import monotone_spline, natural_spline

seeded = settings(derandomize=True, deadline=None, max_examples=150)
step = st.floats(0.02, 50)


@st.composite
def knots(draw, rises=step):
    steps = draw(st.lists(st.tuples(step, rises), min_size=1, max_size=8))
    return tuple(np.cumsum([(1.0, 100.0), *steps], axis=0).T)


any_knots = knots(st.one_of(step, step.map(lambda rise: -rise), st.just(0.0)))


@seeded
@given(any_knots, st.sampled_from([natural_spline, monotone_spline]))
def test_splines_pass_through_their_knots_and_are_twice_differentiable(data, build):
    x, y = data
    spline = build(x, y)
    np.testing.assert_allclose(spline(x), y, atol=1e-9)
    for k, width in enumerate(np.diff(spline.starts)):
        piece, following = (np.polynomial.Polynomial(spline.coefficients[i]) for i in (k, k + 1))
        for order in range(3):
            scale = 1 + np.abs(spline(spline.starts, order)).max()
            assert piece.deriv(order)(width) == pytest.approx(following.deriv(order)(0), abs=1e-6 * scale)


@seeded
@given(any_knots)
def test_monotone_spline_never_turns_between_two_knots(data):
    x, y = data
    spline = monotone_spline(x, y)
    for i, rise in enumerate(np.diff(y)):
        values = spline(np.linspace(x[i], x[i + 1], 400))
        assert (np.sign(rise) * np.diff(values) >= -1e-9).all()
        assert min(y[i : i + 2]) - 1e-9 <= values.min() <= values.max() <= max(y[i : i + 2]) + 1e-9


@seeded
@given(knots())
def test_falling_data_give_the_mirror_image(data):
    x, y = data
    grid = np.linspace(x[0], x[-1], 101)
    np.testing.assert_allclose(monotone_spline(x, -y)(grid), -monotone_spline(x, y)(grid), rtol=1e-10)
    np.testing.assert_allclose(monotone_spline(-x[::-1], y[::-1])(-grid), monotone_spline(x, y)(grid), rtol=1e-8)


@seeded
@given(knots(), st.floats(-5, 5), st.sampled_from([natural_spline, monotone_spline]))
def test_straight_lines_are_kept_even_beyond_the_ends(data, slope, build):
    x = data[0]
    grid = np.linspace(x[0] - 5, x[-1] + 5, 101)
    np.testing.assert_allclose(build(x, 3 + slope * x)(grid), 3 + slope * grid, atol=1e-7)


@seeded
@given(any_knots)
def test_natural_spline_agrees_with_scipy(data):
    x, y = data
    grid = np.linspace(x[0], x[-1], 101)
    np.testing.assert_allclose(natural_spline(x, y)(grid), CubicSpline(x, y, bc_type="natural")(grid), atol=1e-6)


def test_slope_and_curvature_at_a_knot_by_hand():
    # Slopes 1 and 2 over steps 1 and 2: λ = 6/7, s′ = λ · 4/3, s″ = λ · 2/3.
    spline = monotone_spline(np.array([0.0, 1, 3]), np.array([0.0, 1, 5]))
    assert spline(np.array([1.0]), 1) == pytest.approx(8 / 7)
    assert spline(np.array([1.0]), 2) == pytest.approx(4 / 7)


def test_a_step_makes_the_natural_spline_overshoot_but_not_the_monotone_one():
    x, y, grid = np.arange(4.0), np.array([0, 0.1, 10, 10.1]), np.linspace(0, 3, 301)
    assert natural_spline(x, y)(grid).max() > 10.5
    assert monotone_spline(x, y)(grid).max() == pytest.approx(10.1)
