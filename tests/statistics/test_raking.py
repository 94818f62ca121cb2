import numpy as np
import pandas as pd
import pytest
from scipy.optimize import root

from karnama.common.settings.statistics import StatisticsSettings
from karnama.surveys.statistics.sample import Sample
from karnama.surveys.statistics.summary import summarise

POPULATION = pd.DataFrame(
    [(age, female, 1e6 * np.exp(-age / 50) * (1.1 - 0.2 * female)) for age in range(101) for female in (False, True)],
    columns=["age", "female", "persons"],
)


def cell_of(rows):
    return (2 * np.minimum(rows["age"] // 5, 15) + rows["female"]).to_numpy()


TARGET = np.bincount(cell_of(POPULATION), POPULATION["persons"])


def rake(people, source, population=POPULATION):
    return summarise(
        Sample(people, source=source, year=1397, settings=StatisticsSettings(rake=True), population=population)
    )


def national(summary, indicator):
    return summary.indicators.set_index(["indicator", "category"]).sort_index().loc[indicator, "all"]


@pytest.fixture(scope="module")
def people(draw_people):
    return draw_people()


def test_raking_is_off_by_default(people):
    summary = summarise(Sample(people, source="heis", year=1397, settings=StatisticsSettings(), population=POPULATION))
    assert summary.raked_weights is None and set(summary.indicators["weighting"]) == {"survey"}


def test_persons_are_poststratified_and_their_errors_agree_with_the_jackknife(people, jackknife):
    cell, summary = cell_of(people), rake(people, "lfs")

    def poststratified(weight):
        return weight * (TARGET / np.bincount(cell, weight))[cell]

    assert summary.raked_weights["weight"].to_numpy() == pytest.approx(poststratified(people["weight"].to_numpy()))
    employed = people.eval("age >= 15 and activity == 'employed'").to_numpy()
    expected = jackknife(people, lambda weight: poststratified(weight) @ employed)
    assert national(summary, "employed_persons")["std_error"] == pytest.approx(expected, rel=0.03)


def test_households_keep_one_weight_and_meet_every_total(people):
    summary = rake(people, "heis")
    weights = summary.raked_weights
    assert (weights.groupby("household_id")["weight"].nunique() == 1).all()
    assert np.bincount(cell_of(people), weights["weight"]) == pytest.approx(TARGET, rel=1e-9)
    population = national(summary, "population_persons")
    assert (population["estimate"], population["std_error"]) == (pytest.approx(TARGET.sum()), 0)
    assert set(summary.indicators["weighting"]) == {"raked"}


def test_household_raking_agrees_with_a_general_solver_and_the_jackknife(draw_people, jackknife):
    people = draw_people(clusters=2, households=12)
    homes = people.query("member == 1")
    counts = pd.crosstab(people["household_id"], cell_of(people)).loc[homes["household_id"]].to_numpy()

    def raked_mean(weight):
        start = weight * TARGET.sum() / (weight @ counts).sum()
        found = root(
            lambda slope: start * np.exp(counts @ slope) @ counts / TARGET - 1,
            np.zeros(len(TARGET)),
            jac=lambda slope: counts.T * (start * np.exp(counts @ slope)) @ counts / TARGET[:, None],
        )
        return np.average(homes["net_spending_rial"], weights=start * np.exp(counts @ found.x))

    row = national(rake(people, "heis"), "mean_net_spending_rial")
    assert row["estimate"] == pytest.approx(raked_mean(homes["weight"].to_numpy()))
    assert row["std_error"] == pytest.approx(jackknife(homes, raked_mean), rel=0.05)


@pytest.mark.parametrize(
    ("sample", "population", "reason"),
    [
        ("province == 30", "age >= 0", "the sample is not"),
        ("age >= 0", "age < 0", "does not have that year"),
        ("age >= 0", "age >= 15", "core.population has no males aged 0-4"),
        ("age < 75 or not female", "age >= 0", "the sample has no females aged 75+"),
    ],
)
def test_a_sample_that_cannot_be_raked_keeps_its_weights_and_says_why(people, sample, population, reason):
    summary = rake(people.query(sample), "heis", POPULATION.query(population))
    assert summary.raked_weights is None and set(summary.indicators["weighting"]) == {"survey"}
    assert any(finding.check == "not_raked" and reason in finding.message for finding in summary.findings)
