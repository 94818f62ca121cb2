"""Histories, and transitions corrected for classification error, on synthetic people whose true moves are known."""

import numpy as np
import pandas as pd
import pytest

from karnama.common.settings.statistics import PrecisionSettings
from karnama.surveys.statistics.histories import chain_links
from karnama.surveys.statistics.latent import correct_transitions

STATES = np.array(["employed", "unemployed", "inactive"])
MOVES = np.array([[0.88, 0.06, 0.06], [0.25, 0.65, 0.10], [0.06, 0.06, 0.88]])
MISCODING = np.array([[0.92, 0.04, 0.04], [0.10, 0.80, 0.10], [0.05, 0.03, 0.92]])


def draw(rng, rows):
    return (rng.random((len(rows), 1)) > rows.cumsum(axis=1)[:, :-1]).sum(axis=1)


def interviews(seed, count, steps=(MOVES, MOVES), years=None, miscoding=MISCODING):
    """In 20 clusters of two strata, with unequal weights. A third of the people leave after their first link."""
    rng, waves = np.random.default_rng(seed), []
    cluster, true = rng.integers(0, 20, count), rng.choice(3, count, p=[0.45, 0.15, 0.4])
    people = pd.DataFrame({"person_id": range(count), "cluster": cluster, "stratum": cluster % 2}).assign(
        weight=rng.uniform(100, 500, count), female=rng.random(count) < 0.5, age=40, choice=None, coverage="national"
    )
    for wave, step in enumerate([np.eye(3), *steps]):
        true = draw(rng, step[true])
        year = years[wave] if years else 1392 + wave
        waves.append(people.assign(wave=wave + 1, year=year, activity=STATES[draw(rng, miscoding[true])]))
    rows = pd.concat(waves, ignore_index=True)
    return rows[(rows["person_id"] % 3 > 0) | rows["wave"].isin([1, 3] if years else [1, 2])]


def corrected(rows, source="heis"):
    return correct_transitions(rows, source=source, precision=PrecisionSettings())


def matrix(table, value="share_pct", names=("origin", "destination")):
    wide = table[table["breakdown"] == "all"].pivot_table(value, *names)
    return wide.loc[STATES, STATES].to_numpy()


def test_true_moves_and_miscoding_are_recovered_and_the_plain_chain_fits_badly():
    latent = corrected(interviews(0, 150_000))
    assert matrix(latent.transitions) == pytest.approx(100 * MOVES, abs=1.2)
    found = matrix(latent.classification, names=("true_state", "recorded_state"))
    assert found == pytest.approx(100 * MISCODING, abs=1.2)
    fit = latent.fit.query("category == 'male'").set_index("model")
    gap = fit["fitted_change_pct"] - fit["recorded_change_pct"]
    assert abs(gap["latent"]) < 0.3 and gap["markov"] > 5
    assert fit.loc["latent", "degrees_of_freedom"] == 26 + 8 - 2 * 2 - 3 * 6
    assert fit.loc["latent", "g_squared"] < 40 < 1000 < fit.loc["markov", "g_squared"]


def test_the_lfs_year_is_a_quarter_and_then_three():
    quarter = 0.7 * np.eye(3) + 0.3 * MOVES
    rows = interviews(1, 150_000, (quarter, MOVES, quarter), years=(1397, 1397, 1398, 1398))
    expected = (3 * quarter @ MOVES + 2 * MOVES @ quarter) / 5
    assert matrix(corrected(rows, "lfs").transitions) == pytest.approx(100 * expected, abs=1)


def test_long_histories_lose_no_move_and_right_answers_stay_as_they_are():
    rows = interviews(2, 30_000, [MOVES] * 5, miscoding=np.eye(3))
    moves = corrected(rows).transitions
    assert matrix(moves) == pytest.approx(100 * MOVES, abs=1.2)
    sizes = moves.query("breakdown == 'all' and destination == 'employed'").groupby("year")["sample_size"].sum()
    assert sizes.to_dict() == {1392: 30_000, 1393: 20_000, 1394: 20_000, 1395: 20_000, 1396: 20_000}


def test_errors_agree_with_the_jackknife(jackknife):
    rows = interviews(3, 20_000)

    def both(latent, value):
        return np.concatenate([latent.transitions[value], latent.classification[value]])

    expected = jackknife(rows, lambda weight: both(corrected(rows.assign(weight=weight)[weight > 0]), "share_pct"))
    assert both(corrected(rows), "std_error") == pytest.approx(expected, rel=0.08)


def test_too_few_three_wave_people_give_a_note_and_no_figures():
    latent = corrected(interviews(4, 600))
    assert latent.transitions.empty and latent.fit.empty
    assert "are seen three times" in latent.findings[-1].message


def links(*rows):
    link = dict.fromkeys(["urban", "province", "education", "education_years", "weight", "stratum", "cluster"], 1)
    for side in ("origin", "destination"):
        link |= dict.fromkeys([side, f"{side}_activity", f"{side}_isic_section", f"{side}_earnings_rial"])
    link |= {"female": False, "coverage": "national", "household_id": "1", "age": 30, "next_age": 31}
    return pd.DataFrame([link | row for row in rows])


def test_a_renumbered_heis_member_keeps_one_history():
    rows = chain_links(
        links(
            {"year": 1392, "member": 4, "next_member": 3},
            {"year": 1393, "member": 3, "next_member": 2},
            {"year": 1394, "member": 2, "next_member": 2},
            {"year": 1393, "member": 4, "next_member": 4},
        ),
        "heis",
    )
    found = [person[["wave", "year", "member", "waves"]].to_numpy().tolist() for _, person in rows.groupby("person_id")]
    assert found == [
        [[1, 1392, 4, 4], [2, 1393, 3, 4], [3, 1394, 2, 4], [4, 1395, 2, 4]],
        [[1, 1393, 4, 2], [2, 1394, 4, 2]],
    ]


@pytest.mark.parametrize(("change", "waves"), [({}, 4), ({"age": 45}, 2), ({"female": True}, 2), ({"member": 2}, 2)])
def test_lfs_visits_are_joined_across_the_new_year(change, waves):
    def visit(number, year):
        keys = {"household_id": f"{year % 100}23100101", "next_household_id": f"{year % 100 + 1}23100101"}
        return keys | {"visit": number, "year": year, "member": 1, "next_member": 1}

    rows = chain_links(links(visit(1, 1393), visit(2, 1394) | change), "lfs").sort_values("wave")
    assert rows["year"].tolist() == [1393, 1394, 1394, 1395] and set(rows["waves"]) == {waves}
