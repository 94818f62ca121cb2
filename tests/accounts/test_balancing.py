import json

import numpy as np
import pandas as pd
import pytest
from accounts.matrices import synthetic_sam
from scipy.optimize import minimize

from karnama.common.errors import DataError
from karnama.common.settings.accounts import BalancingSettings
from karnama.models.accounts import Matrix, balance, gras, iran_1380
from karnama.models.accounts.printed import CORRECTED, MISPRINT, as_printed

METHODS = ("gras", "ras", "cross_entropy")


def noisy(seed, **size):
    cells = synthetic_sam(seed, **size).cells
    return cells * np.random.default_rng(seed).uniform(0.99, 1.01, cells.shape)


def corrected():
    cells = as_printed().cells
    cells.loc[MISPRINT] = CORRECTED
    return cells


def test_gras_matches_its_published_case(shared_data):
    case = json.loads((shared_data / "oracles/balancing/gras_3x4.json").read_text())
    result = gras(case["prior"], case["row_totals"], case["column_totals"])
    np.testing.assert_allclose(result, case["expected"], atol=1e-5, rtol=0)


@pytest.mark.parametrize("seed", range(5))
def test_newton_reaches_the_limit_of_the_ras_iteration(seed):
    rng = np.random.default_rng(seed)
    prior = rng.uniform(1, 9, (4, 6)) * (rng.random((4, 6)) < 0.85)
    target = prior * rng.uniform(0.2, 5, prior.shape)
    iterated = prior.copy()
    for _ in range(2000):
        iterated *= (target.sum(1) / iterated.sum(1))[:, None]
        iterated *= target.sum(0) / iterated.sum(0)
    np.testing.assert_allclose(gras(prior, target.sum(1), target.sum(0)), iterated, rtol=1e-10)


@pytest.mark.parametrize("method", METHODS)
def test_zeros_signs_and_fixed_cells_are_kept(method):
    given, held = noisy(1), ("government", "tax")
    result = balance(Matrix("sam", given), BalancingSettings(method=method, fixed_cells=[held]))
    cells = result.matrix.cells
    np.testing.assert_allclose(cells.sum(axis=1), cells.sum(axis=0), rtol=1e-12)
    assert (np.sign(cells) == np.sign(given)).all(axis=None)
    assert cells.loc[held] == given.loc[held]
    assert (cells.loc["savings", "government"] == given.loc["savings", "government"]) == (method == "ras")
    largest = result.changes.iloc[0]
    assert abs(largest["balanced"] - largest["given"]) == (cells - given).abs().max(axis=None)


def test_cross_entropy_agrees_with_another_optimiser():
    prior = np.array([[0, 52, 20.0], [60, 0, 301], [14, 312, 0]])
    filled = prior > 0
    weights = (prior / prior.sum(0))[filled]

    def gaps(z):
        cells = prior.copy()
        cells[filled] *= z
        return (cells.sum(0) - cells.sum(1))[1:]

    entropy = lambda z: weights @ (z * np.log(z) - z + 1)  # noqa: E731
    best = minimize(entropy, np.ones(6), constraints={"type": "eq", "fun": gaps}, tol=1e-15)
    matrix = Matrix("sam", pd.DataFrame(prior, index=list("abc"), columns=list("abc")))
    ours, scaled = (balance(matrix, BalancingSettings(method=m)).matrix.cells.to_numpy() for m in METHODS[::-2])
    np.testing.assert_allclose(ours[filled], best.x * prior[filled], rtol=1e-6)
    assert np.abs(ours - scaled).max() > 0.1


def test_the_printed_matrix_is_refused_and_its_misprint_named():
    with pytest.raises(DataError, match="likely cell is row mixed_income, column agriculture, which reads -5,800 "):
        balance(as_printed())


def test_the_shipped_matrix_differs_from_the_printed_one_by_the_misprint_and_by_rounding():
    cells = iran_1380().matrix.cells
    assert max(cells.sum(axis=0).abs().max(), cells.sum(axis=1).abs().max()) < 1e-7
    assert (cells.drop("foreign_exchange") - corrected()).abs().max(axis=None) <= 200
    assert cells.loc["foreign_exchange", "exports"] == pytest.approx(129_150, abs=200)


def test_a_tenfold_slip_in_any_large_cell_is_located():
    base = corrected()
    for row, column in base.stack().loc[lambda cells: cells.abs() >= 3000].index:
        cells = base.copy()
        cells.loc[row, column] *= 10
        with pytest.raises(DataError, match=f"likely cell is .*row {row}, column {column}, "):
            balance(Matrix("mcm", cells))


def test_two_misprints_and_a_cell_left_out_are_located():
    cells = as_printed().cells
    cells.loc["food", "households"] = 0
    with pytest.raises(DataError, match=r"row food, column households, which reads 0 .*row mixed_income, column agri"):
        balance(Matrix("mcm", cells))


def test_a_misprint_within_the_tolerance_is_spread_with_a_warning():
    cells = corrected()
    cells.loc["services", "households"] = -162_000
    (found,) = [finding for finding in balance(Matrix("mcm", cells)).findings if finding.warns]
    assert "row services, column households" in found.message


def test_round_numbers_in_a_small_matrix_do_not_pass_for_rounding():
    cells = pd.DataFrame([[0, 100.0], [90, 0]], index=["a", "b"], columns=["a", "b"])
    with pytest.raises(DataError, match="a by 10"):
        balance(Matrix("sam", cells))


def test_errors_everywhere_name_the_accounts_and_blame_no_cell():
    cells = synthetic_sam(2).cells
    with pytest.raises(DataError, match=r"% ?\).*No single cell"):
        balance(Matrix("sam", cells * np.random.default_rng(0).uniform(0.6, 1.4, cells.shape)))


def test_totals_that_the_zeros_forbid_are_refused():
    with pytest.raises(DataError, match="no matrix with these zeros"):
        gras([[1, 0], [1, 1]], [5, 1], [2, 4])
    with pytest.raises(DataError, match=r"no matrix with these zeros.*row 2"):
        gras([[1, 0], [1, 1]], [2, 4], [2, 4])  # only if a cell vanishes
