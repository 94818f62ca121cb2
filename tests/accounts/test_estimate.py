import numpy as np
import pandas as pd
import pytest

from karnama.common.errors import DataError
from karnama.common.settings.accounts import AccountsSettings
from karnama.models.accounts import estimate, iran_1380, to_sam
from karnama.models.cge import Economy


@pytest.fixture(scope="module")
def sam():
    return to_sam(iran_1380().matrix)


def assert_balanced(sam):
    np.testing.assert_allclose(sam.cells.sum(axis=0), sam.cells.sum(axis=1), rtol=1e-11)


def test_even_growth_scales_every_cell(sam):
    tripled = {sector: 3 * value for sector, value in estimate.value_added(sam).items()}
    pd.testing.assert_frame_equal(estimate.update_value_added(sam, tripled).cells, 3 * sam.cells)


def test_the_update_meets_each_sectors_value_added(sam):
    sources = AccountsSettings().value_added
    names = sorted({name for listed in sources.values() for name in listed})
    series = dict(zip(names, np.random.default_rng(0).uniform(1e5, 2e6, len(names)), strict=True))
    updated = estimate.update_value_added(sam, estimate.value_added_targets(sam, series, sources))
    reached = estimate.value_added(updated)
    assert reached["oil_gas"] == pytest.approx(series["va_nominal.mining"], rel=1e-12)
    assert sum(reached.values()) == pytest.approx(sum(series.values()), rel=1e-12)
    assert (np.sign(updated.cells) == np.sign(sam.cells)).all(axis=None)
    assert_balanced(updated)
    with pytest.raises(DataError, match=r"va_nominal\.manufacturing twice"):
        estimate.value_added_targets(sam, series, sources | {"food": ("va_nominal.manufacturing",)})


def test_labour_splits_as_earnings_do_in_either_isic_revision(sam):
    jobs = pd.DataFrame(
        [
            ("manufacturing", 3, 15, True, 20, 60.0),
            ("manufacturing", 4, 10, False, 20, 40.0),
            ("manufacturing", 4, 15, False, 50, 5.0),  # leather in this revision
            ("construction", 4, np.nan, True, 50, 15.0),
            ("mining", 3, 11, True, 3, 1.0),
            ("mining", 3, 11, False, 3, 9.0),
        ],
        columns=["isic_section", "isic_revision", "isic_division", "skilled", "jobs", "earnings"],
    )
    split, (thin,) = estimate.split_labour(sam, jobs)
    wages = sam.cells.loc[["skilled_labour", "unskilled_labour"]]
    shares = split.cells.loc["unskilled_labour"] / wages.sum()
    assert shares[["activity.food", "activity.other_industry"]].tolist() == pytest.approx([0.4, 0.25])
    assert split.cells["activity.oil_gas"].equals(sam.cells["activity.oil_gas"])
    assert "oil_gas" in thin.message
    assert_balanced(split)


def test_household_groups_hold_equal_weight_and_add_up_to_the_one_household(sam):
    rng, count = np.random.default_rng(1), 4000
    spending = rng.lognormal(0, 0.7, count)
    columns = {"urban": rng.random(count) < 0.7, "weight": rng.uniform(1, 9, count), "size": 1}
    columns |= {"net_spending_rial": spending, "division_1": spending**0.5, "skilled_labour": spending**2}
    columns |= {f"division_{code}": spending for code in range(2, 13)}
    columns |= {"unskilled_labour": 1 / spending, "mixed_income": spending, "operating_surplus": 0.0}
    households = pd.DataFrame(columns)
    groups = estimate.household_groups(households, 10)
    weights = households.groupby(groups)["weight"].sum().filter(like="urban")
    assert weights.to_numpy() == pytest.approx(weights.mean(), rel=0.01)

    split, (unseen,) = estimate.split_households(sam, households, 10)
    names = split.having("household")
    assert len(names) == 20
    assert "operating_surplus" in unseen.message
    assert_balanced(split)
    others = [name for name in sam.cells.index if name != "households"]
    np.testing.assert_allclose(split.cells.loc[others, names].sum(axis=1), sam.cells.loc[others, "households"])
    np.testing.assert_allclose(split.cells.loc[names, others].sum(axis=0), sam.cells.loc["households", others])
    farm = (households["weight"] * households["division_1"]).groupby(groups).sum()
    bought = split.cells.loc["product.agriculture", names]
    np.testing.assert_allclose(bought / bought.sum(), farm / farm.sum())
    unskilled = split.cells.loc[names, "unskilled_labour"] / split.cells.loc[names].sum(axis=1)
    assert unskilled.filter(like="urban").is_monotonic_decreasing
    Economy(split)
