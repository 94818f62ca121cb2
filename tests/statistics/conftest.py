import numpy as np
import pandas as pd
import pytest

from karnama.data_lake.tables.surveys import EDUCATION_LEVELS


def _draw_people(seed=0, provinces=range(31), clusters=3, households=4):
    """Synthetic harmonised persons, in clusters that differ, with unequal weights."""
    rng = np.random.default_rng(seed)
    homes = pd.MultiIndex.from_product(
        [provinces, [True, False], range(clusters), range(households)], names=["province", "urban", "block", "number"]
    ).to_frame(index=False)
    stratum = homes["province"].map("{:02}".format) + np.where(homes["urban"], "1", "2")
    cluster = stratum + homes["block"].map("{:03}".format)
    luck = np.repeat(rng.normal(0, 0.5, len(homes) // households), households)
    homes = homes.assign(
        stratum=stratum,
        cluster=cluster,
        household_id="97" + cluster + homes["number"].map("{:02}".format),
        luck=luck,
        weight=rng.uniform(100, 900, len(homes)),
        net_spending_rial=np.exp(18 + luck + rng.normal(0, 0.5, len(homes))),
    )
    people = homes.loc[homes.index.repeat(rng.integers(2, 7, len(homes)))].reset_index(drop=True)
    count, member = len(people), people.groupby("household_id").cumcount() + 1
    age = np.where(member == 1, rng.integers(25, 85, count), rng.integers(0, 70, count))
    draw = rng.normal(people["luck"], 1)
    activity = pd.Series(np.select([draw > 0.3, draw > 0.1], ["employed", "unemployed"], "inactive")).where(age >= 10)
    employed, in_school = activity == "employed", (age < 25) & (rng.random(count) < 0.5)
    section = pd.Series(rng.choice(["agriculture", "manufacturing", "construction", "trade"], count)).where(employed)
    tradable = section.isin(["agriculture", "manufacturing"])
    choice = np.select([tradable, employed, in_school], ["tradable", "non_tradable", "school"], "home")
    earnings = pd.Series(np.exp(17 + draw / 2)).where(employed)
    people = people.assign(
        member=member,
        relation=np.where(member == 1, "head", "child"),
        female=rng.random(count) < 0.5,
        age=age,
        education=rng.choice(EDUCATION_LEVELS[:5], count),
        education_years=8,
        in_school=in_school,
        activity=activity,
        isic_section=section,
        skilled=pd.Series(rng.random(count) < 0.8, dtype="boolean").where(employed),
        choice=pd.Series(choice).where((age >= 16) & (age <= 65)),
        hours_per_week=pd.Series(rng.integers(20, 70, count)).where(employed),
        earnings_rial=earnings,
        all_earnings_rial=earnings,
        visit=1,
        member_reported=True,
        birth_year=1397 - age,
        birth_month=rng.integers(1, 13, count),
        substitute=False,
        newcomer=False,
        quarter=people["number"] % 4 + 1,
    )
    pay = (earnings / 12).where(member % 4 > 0) * np.where(people["female"], 0.8, 1)
    return people.assign(
        monthly_pay_rial=pay,
        gross_monthly_pay_rial=1.1 * pay,
        paid_hours_per_week=people["hours_per_week"].where(pay > 0),
        hourly_pay_rial=pay / (people["hours_per_week"] * 52 / 12),
        total_income_rial=1.2 * people["net_spending_rial"] + 1e7 * people["number"],
        equivalent_size=0.5 + 0.5 * people.groupby("household_id")["number"].transform("size"),
        underemployed=pd.Series(rng.random(count) < 0.1, dtype="boolean").where(employed),
        insured=pd.Series(rng.random(count) < 0.6, dtype="boolean").where(employed),
        potential_labour_force=pd.Series(rng.random(count) < 0.1, dtype="boolean").where(activity == "inactive"),
        search_months=pd.Series(rng.integers(1, 30, count)).where(activity == "unemployed"),
    )


def _jackknife(people, statistic):
    """The stratified delete-one-cluster standard error of `statistic(weights)`."""
    weight, variance = people["weight"].to_numpy(), 0
    for _, stratum in people.reset_index(drop=True).groupby("stratum"):
        clusters, replicates = stratum["cluster"].unique(), []
        for cluster in clusters:
            factor = np.ones(len(people))
            factor[stratum.index] = (stratum["cluster"] != cluster) * len(clusters) / (len(clusters) - 1)
            replicates.append(statistic(weight * factor))
        variance += (len(clusters) - 1) * np.var(replicates, axis=0)
    return np.sqrt(variance)


@pytest.fixture(scope="session")
def draw_people():
    return _draw_people


@pytest.fixture(scope="session")
def jackknife():
    return _jackknife


@pytest.fixture(scope="session")
def taylor():
    """An estimate and its standard error from samplics, as dictionaries by domain if one is given."""
    import warnings

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        from samplics import PopParam, TaylorEstimator

    def estimate(kind, people, y, x=None, domain=None):
        estimator = TaylorEstimator(PopParam[kind])
        estimator.estimate(
            y=np.asarray(y, float),
            x=None if x is None else np.asarray(x, float),
            samp_weight=people["weight"].to_numpy(),
            stratum=pd.factorize(people["stratum"])[0],
            psu=pd.factorize(people["cluster"])[0],
            domain=None if domain is None else np.asarray(domain),
        )
        return estimator.point_est, estimator.stderror

    return estimate
