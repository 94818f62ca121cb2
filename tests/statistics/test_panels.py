import numpy as np
import pandas as pd
import pytest

from karnama.common.settings.statistics import StatisticsSettings
from karnama.surveys.statistics.attrition import attrition_factors
from karnama.surveys.statistics.linking import Outcome, link_heis, link_lfs
from karnama.surveys.statistics.panel import NoPanel, build_panel

PERSON = {
    "member": 1,
    "relation": "head",
    "female": False,
    "member_reported": True,
    "birth_year": 1350,
    "birth_month": 5,
    "substitute": False,
    "newcomer": False,
}
UNNUMBERED = {"member_reported": False}


def years(first, second):
    """Two years of interviews, each given by how it differs from one man seen at visits 1 and 3."""
    before = PERSON | {"household_id": "8523100101", "visit": 1, "age": 35}
    after = PERSON | {"household_id": "8623100101", "visit": 3, "age": 36}
    return pd.DataFrame([before | row for row in first]), pd.DataFrame([after | row for row in second])


@pytest.mark.parametrize(
    ("first", "second", "outcome"),
    [
        ({}, {}, Outcome.LINKED),
        ({"visit": 2}, {"visit": 4}, Outcome.LINKED),
        ({"household_id": "9923100101"}, {"household_id": "0023100101"}, Outcome.LINKED),
        ({}, {"age": 35, "birth_year": None}, Outcome.LINKED),
        ({}, {"age": 37, "birth_year": None}, Outcome.LINKED),
        ({}, {"age": None}, Outcome.LINKED),
        ({}, {"age": 34, "birth_year": None}, Outcome.INCONSISTENT),
        ({}, {"age": 38, "birth_year": 1348}, Outcome.INCONSISTENT),
        ({}, {"female": True}, Outcome.INCONSISTENT),
        ({"female": None}, {"female": None}, Outcome.INCONSISTENT),
        ({}, {"substitute": True}, Outcome.SUBSTITUTE),
        ({"substitute": True}, {}, Outcome.SUBSTITUTE),
        ({"substitute": None}, {"substitute": None}, Outcome.LINKED),
        ({}, {"member": 2}, Outcome.PERSON_ABSENT),
        ({}, {"visit": 4}, Outcome.HOUSEHOLD_ABSENT),
        ({}, {"visit": 1}, Outcome.HOUSEHOLD_ABSENT),
        ({}, {"household_id": "8623100102"}, Outcome.HOUSEHOLD_ABSENT),
        ({"visit": 3}, {}, Outcome.NOT_DUE),
        (UNNUMBERED, UNNUMBERED | {"member": 3}, Outcome.LINKED),
        (UNNUMBERED, {"member": 3}, Outcome.LINKED),  # 1386 to 1387
        (UNNUMBERED, UNNUMBERED | {"birth_month": None}, Outcome.LINKED),
        (UNNUMBERED, UNNUMBERED | {"birth_month": 6}, Outcome.PERSON_ABSENT),
        (UNNUMBERED, UNNUMBERED | {"birth_year": 1351}, Outcome.PERSON_ABSENT),
        (UNNUMBERED, UNNUMBERED | {"substitute": True}, Outcome.SUBSTITUTE),
    ],
)
def test_one_lfs_interview(first, second, outcome):
    assert link_lfs(*years([first], [second])).outcome.tolist() == [outcome]


def test_without_member_numbers_order_is_ignored_and_twins_are_not_guessed():
    family = [{}, {"female": True}, *[{"birth_year": 1380}] * 2, {"birth_year": 1380, "birth_month": 12}]
    first, second = (
        [row | UNNUMBERED | {"member": place} for place, row in enumerate(rows, 1)] for rows in (family, family[::-1])
    )
    links = link_lfs(*years(first, second))
    assert links.partner.tolist() == [4, 3, -1, -1, 0]
    assert links.outcome[2] == links.outcome[3] == Outcome.AMBIGUOUS


def heis_links(first, second):
    before, after = years(first, second)
    return link_heis(before, after.assign(household_id=before["household_id"][0]))


def child(member, age):
    return {"member": member, "relation": "child", "age": age}


def test_a_heis_household_with_another_head_gives_no_links():
    assert heis_links([{}, child(2, 10)], [{}, child(2, 11)]).outcome.tolist() == [Outcome.LINKED] * 2
    assert heis_links([{}, child(2, 10)], [{"age": 50}, child(2, 11)]).outcome.tolist() == [Outcome.INCONSISTENT] * 2


@pytest.mark.parametrize(
    ("first", "second", "outcome"),
    [
        ({}, {"substitute": True}, Outcome.SUBSTITUTE),
        ({}, {"newcomer": True}, Outcome.SUBSTITUTE),
        ({}, {"substitute": True, "age": 60}, Outcome.SUBSTITUTE),
        ({"substitute": True}, {"substitute": True}, Outcome.LINKED),
        ({"substitute": True}, {}, Outcome.LINKED),
        ({"newcomer": True}, {}, Outcome.LINKED),
        ({"substitute": None}, {"substitute": None, "newcomer": None}, Outcome.LINKED),
    ],
)
def test_a_heis_household_that_is_new_in_the_second_year_is_refused(first, second, outcome):
    assert heis_links([first], [second]).outcome.tolist() == [outcome]


def test_heis_members_are_followed_when_the_eldest_child_leaves():
    """By number alone, the son of 20 would be taken for his brother, who is 20 a year later."""
    links = heis_links([{}, child(2, 20), child(3, 19), child(4, 9)], [{}, child(2, 20), child(3, 10)])
    assert links.partner.tolist() == [0, -1, 1, 2]
    assert links.outcome.tolist() == [Outcome.LINKED, Outcome.PERSON_ABSENT, Outcome.LINKED, Outcome.LINKED]
    assert links.by_member[[0, 2, 3]].tolist() == [True, False, False]


@pytest.mark.parametrize("seed", range(5))
def test_nobody_is_linked_twice(draw_people, seed):
    first, second = (draw_people(seed + shift, range(9)).eval("age = age % 4") for shift in (0, 9))
    later = second.assign(visit=3, member_reported=second["block"] == 0, birth_year=1397 - second["age"])
    for links in (link_heis(first, second), link_lfs(first.assign(birth_year=1396 - first["age"]), later)):
        partners = links.partner[links.outcome == Outcome.LINKED]
        assert len(set(partners)) == len(partners) > 0 and not links.by_member[links.outcome == Outcome.LINKED].all()


def a_year_later(people, seed=1):
    """Everyone again, a fifth of them with someone else's choice and activity."""
    rng = np.random.default_rng(seed)
    later = people.assign(household_id="98" + people["household_id"].str[2:], visit=3, age=people["age"] + 1)
    for name in ("choice", "activity"):
        other = rng.choice(people[name].dropna(), len(people))
        later[name] = later[name].where((rng.random(len(people)) > 0.2) & later[name].notna(), other)
    return later.assign(choice=later["choice"].where(later["age"].between(16, 65)))


def panel_of(first, second, **settings):
    return build_panel(first, second, source="lfs", year=1397, settings=StatisticsSettings(**settings))


@pytest.fixture(scope="module")
def people(draw_people):
    return draw_people()


def test_transitions_and_flows_agree_with_samplics(people, taylor):
    later, kept = a_year_later(people), people.index % 5 > 0
    panel = panel_of(people, later[kept].sample(frac=1, random_state=0))
    rates = panel.link_rates.query("breakdown == 'all'").iloc[0]
    assert (rates["eligible"], rates["linked"], len(panel.people)) == (len(people), kept.sum(), kept.sum())
    for table, name, origin, destination, of_age in (
        (panel.transitions, "choice", "home", "tradable", people["age"].between(16, 64)),
        (panel.labour_flows, "activity", "unemployed", "employed", people["age"] >= 15),
    ):
        row = table.set_index(["category", "origin", "destination"]).sort_index().loc["female", origin, destination]
        inside = kept & of_age & people["female"] & (people[name] == origin)
        expected = taylor("ratio", people, 100 * (inside & (later[name] == destination)), inside)
        assert (row["share_pct"], row["std_error"], row["sample_size"]) == pytest.approx((*expected, inside.sum()))
        assert table.groupby(["breakdown", "category", "origin"])["share_pct"].sum().to_numpy() == pytest.approx(100)


@pytest.mark.parametrize(("flag", "warns"), [(None, True), (False, False)])
def test_a_heis_panel_warns_if_it_cannot_refuse_substitutes(people, flag, warns):
    first = people.assign(substitute=flag, newcomer=flag)
    panel = build_panel(first, first.eval("age = age + 1"), source="heis", year=1392, settings=StatisticsSettings())
    assert [finding.check for finding in panel.findings if finding.warns] == ["substitutes_unknown"] * warns


def test_reused_keys_give_no_panel(people, draw_people):
    strangers = panel_of(people, a_year_later(draw_people(seed=5)))
    assert isinstance(strangers, NoPanel) and "keys reused" in strangers.reason.message


def test_a_panel_covers_only_the_places_in_both_years(people):
    later = a_year_later(people)
    panel = panel_of(people, later.query("province == 30"))
    assert set(panel.transitions["coverage"]) == {"Alborz"}
    assert panel.link_rates["link_rate_pct"].min() == 100
    assert isinstance(panel_of(people.query("province == 23"), later.query("province == 30")), NoPanel)


def test_a_panel_covers_only_the_quarters_in_both_years(people):
    first = people.assign(quarter=people["number"] + 1)
    later = a_year_later(first)
    rates = panel_of(first, later.query("quarter <= 2")).link_rates
    assert set(rates["coverage"]) == {"all provinces (Q1, Q2 only)"} and rates["link_rate_pct"].min() == 100
    assert len(panel_of(first, later.assign(quarter=np.nan)).people) == len(first)


def test_reweighting_removes_the_bias_of_selective_attrition(draw_people):
    """Young people leave the panel, and only they leave work."""
    people = draw_people(clusters=6)
    young = people["age"] < 35
    later = a_year_later(people).assign(activity=people["activity"].mask(young, "inactive"))
    kept = ~young | (np.random.default_rng(0).random(len(people)) < 0.3)

    def leaving(second, **settings):
        flows = panel_of(people, second, **settings).labour_flows
        return flows.query("category == 'all' and origin == 'employed' and destination == 'inactive'").iloc[0]

    truth, plain, reweighted = leaving(later), leaving(later[kept]), leaving(later[kept], reweight_attrition=True)
    assert (plain["weighting"], reweighted["weighting"]) == ("survey", "attrition")
    assert truth["share_pct"] - plain["share_pct"] > 15
    assert reweighted["share_pct"] == pytest.approx(truth["share_pct"], abs=1.5)


@pytest.mark.parametrize("seed", range(20))
def test_reweighting_loses_no_weight(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(30, 3000)
    weight, eligible = rng.uniform(1, 9, count), rng.random(count) < 0.7
    linked = eligible & (rng.random(count) < 0.6)
    traits = [rng.integers(-1, levels, count) for levels in (3, 2, 6)]
    factor = attrition_factors(weight, eligible, linked, traits)[linked]
    assert weight[linked] @ factor == pytest.approx(weight[eligible].sum())
    assert factor.min() >= 1
