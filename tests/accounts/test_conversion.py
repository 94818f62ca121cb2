import numpy as np
import pandas as pd
import pytest
from accounts.matrices import synthetic_sam

from karnama.common.errors import DataError
from karnama.models.accounts import Matrix, iran_1380, to_mcm, to_sam
from karnama.models.accounts.mapping import Rule, aggregate, apply_rules
from karnama.models.accounts.supply_use import from_supply_and_use


def test_the_1380_matrix_survives_the_round_trip():
    mcm = iran_1380().matrix
    sam = to_sam(mcm)
    np.testing.assert_allclose(sam.cells.sum(axis=0), sam.cells.sum(axis=1), rtol=1e-12)
    assert sam.cells.loc["rest_of_world", "product.food"] == mcm.cells.loc["food", "imports"]
    assert sam.cells.loc["product.food", "households"] == -mcm.cells.loc["food", "households"]
    pd.testing.assert_frame_equal(to_mcm(sam).cells, mcm.cells, check_like=True)


@pytest.mark.parametrize("seed", range(3))
def test_any_sam_gives_an_mcm_that_adds_up_to_zero_and_comes_back(seed):
    sam = synthetic_sam(seed)
    mcm = to_mcm(sam)
    assert max(mcm.cells.sum(axis=0).abs().max(), mcm.cells.sum(axis=1).abs().max()) < 1e-9
    back = to_sam(mcm, sam.roles)
    assert back.roles == sam.roles
    # Only net payments between two accounts survive.
    pd.testing.assert_frame_equal(back.cells - back.cells.T, sam.cells - sam.cells.T, check_like=True)


def test_an_account_without_a_role_is_named():
    cells = iran_1380().matrix.cells.rename(columns={"households": "huseholds"}, index={"food": "fod"})
    with pytest.raises(DataError, match="no known role: fod, food, huseholds"):
        to_sam(Matrix("mcm", cells))


def test_a_name_goes_before_a_pattern():
    rules = [Rule("c*", "product", "goods"), Rule("cap", "capital")]
    roles, groups = apply_rules(rules, ["cap", "Corn", "row"])
    assert (roles, groups) == ({"cap": "capital", "Corn": "product"}, {"Corn": "goods"})
    with pytest.raises(DataError, match="does not have: corm"):
        apply_rules([Rule("corm", "product")], ["corn"])


def test_aggregation_adds_up_and_keeps_activities_apart_from_products():
    sam = synthetic_sam(0)
    joined = ["activity.s0", "activity.s1", "product.s0", "product.s1"]
    matrix, roles = aggregate(sam.matrix, sam.roles, dict.fromkeys(joined, "goods"))
    assert matrix.cells.loc["product.goods", "activity.goods"] == pytest.approx(
        sam.cells.loc[joined[2:], joined[:2]].sum(axis=None)
    )
    assert matrix.cells.sum(axis=None) == pytest.approx(sam.cells.sum(axis=None))
    assert roles["activity.goods"] == "activity"
    with pytest.raises(DataError, match=r"different roles: graduates \(skilled_labour\), land \(capital\)"):
        aggregate(sam.matrix, sam.roles, {"land": "factors", "graduates": "factors"})


def test_supply_and_use_tables_close_into_a_sam():
    supply = pd.DataFrame(
        [[100, 5, 20, 12, 3], [0, 80, 0, -12, 2]],
        index=["goods", "services"],
        columns=["goods", "services", "imports", "margins", "taxes"],
    )
    use = pd.DataFrame(
        [[30, 10, 60, 0, 25, 15], [15, 5, 35, 15, 0, 0], [25, 50, 0, 0, 0, 0], [30, 20, 0, 0, 0, 0]],
        index=["goods", "services", "wages", "operating_surplus"],
        columns=["goods", "services", "households", "government", "investment", "exports"],
    )
    cells = from_supply_and_use(supply, use, {"wages": "skilled_labour"}).cells
    np.testing.assert_allclose(cells.sum(axis=0), cells.sum(axis=1))
    assert cells.loc["activity.services", "product.goods"] == 5
    assert cells.loc["product.services", "margins"] == cells.loc["margins", "product.goods"] == 12
    assert cells.loc["savings", ["households", "government", "rest_of_world"]].tolist() == [125 - 95, 5 - 15, 20 - 15]
    with pytest.raises(DataError, match="no known role: wages"):
        from_supply_and_use(supply, use, {})
