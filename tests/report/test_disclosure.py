"""Trying to get a blanked figure back from what is published.

The reader here knows every weight and who is in which group. Each published figure is then a known weighted sum over
people, and a blank one can be had, by any chain of subtractions in any tables, just if it lies in the span of those.
"""

import numpy as np
import pandas as pd
import pytest

from karnama.data_lake.disclosure import confidential_rows
from karnama.data_lake.lake import Lake
from karnama.data_lake.tables import declared_tables

STATES = ("agriculture", "manufacturing", "trade", "unemployed", "inactive")
WORK, ACTIVE = STATES[:3], STATES[:4]
# For each figure: its ages, the states that it counts, and the states in its base.
INDICATORS = {
    "employment_pct": (15, 200, WORK, STATES),
    "employed_persons": (15, 200, WORK, STATES),
    "unemployed_persons": (15, 200, ("unemployed",), STATES),
    "participation_pct": (15, 200, ACTIVE, STATES),
    "unemployment_pct": (15, 200, ("unemployed",), ACTIVE),
    "youth_unemployment_pct": (15, 24, ("unemployed",), ACTIVE),
    "unemployment_10_plus_pct": (10, 200, ("unemployed",), ACTIVE),
    "participation_10_plus_pct": (10, 200, ACTIVE, STATES),
    "agriculture_pct": (15, 200, ("agriculture",), WORK),
    "sector_agriculture_pct": (15, 200, ("agriculture",), WORK),
    "industry_pct": (15, 200, ("manufacturing",), WORK),
    "services_pct": (15, 200, ("trade",), WORK),
}
CHOICES = {"tradable": (16, 65, WORK[:2], STATES), "non_tradable": (16, 65, ("trade",), STATES)}
AGES = {"10-14": (10, 14), "15-24": (15, 24), "25-34": (25, 34), "35-44": (35, 44), "55-64": (55, 64), "65+": (65, 99)}


def village(seed, size):
    random = np.random.default_rng(seed)
    people = pd.DataFrame(
        {
            "age": random.choice([12, 20, 30, 40, 60, 70], size, p=[0.1, 0.2, 0.3, 0.25, 0.1, 0.05]),
            "sex": random.choice(["male", "female"], size),
            "education": random.choice(["primary", "diploma", "master", "doctorate"], size, p=[0.5, 0.4, 0.07, 0.03]),
            "province": random.choice(["Tehran", "Fars", "Qom", "Ilam"], size, p=[0.5, 0.3, 0.15, 0.05]),
            "state": random.choice(STATES, size, p=[0.1, 0.15, 0.25, 0.15, 0.35]),
            "weight": random.uniform(50, 150, size),
        }
    )
    resting = people["age"].isin([12, 70]) & (random.random(size) < 0.6)
    people.loc[resting, "state"] = "inactive"
    people.loc[people["age"] == 12, "education"] = "primary"
    return people


def members(people, breakdown, category, figure):
    low, high, _, _ = (INDICATORS | CHOICES)[figure]
    inside = people["age"].between(low, high)
    if breakdown == "age":
        first, _, last = category.rstrip("+").partition("-")
        return inside & people["age"].between(int(first), int(last or 200))
    return inside if breakdown == "all" else inside & (people[breakdown] == category)


def tabulated(people):
    groups = [("all", "all"), *(("age", band) for band in AGES)]
    groups += [(name, category) for name in ("sex", "education", "province") for category in sorted(set(people[name]))]
    for figure, (_, _, counted, base) in (INDICATORS | CHOICES).items():
        for breakdown, category in groups:
            if figure in CHOICES:
                category = {"15-24": "16-24", "55-64": "55-65"}.get(category, category)
            sample = people[members(people, breakdown, category, figure) & people["state"].isin(base)]
            total = sample["weight"][sample["state"].isin(counted)].sum()
            if len(sample):
                value = total if figure.endswith("_persons") else 100 * total / sample["weight"].sum()
                yield breakdown, category, figure, value, len(sample)


def publish_cells(made_up, cells):
    tables = {"results.labour_indicators": [], "results.choice_shares": []}
    for breakdown, category, figure, value, size in cells:
        row = {"source": "census", "year": 1395, "breakdown": breakdown, "category": category, "sample_size": size}
        row |= {"indicator": figure, "choice": figure, "estimate": value, "share_pct": value, "reliable": True}
        row |= {"coverage": "national", "weighting": "survey"}
        tables["results.choice_shares" if figure in CHOICES else "results.labour_indicators"].append(row)
    return made_up.add("census", tables).publish().lake


def blanks(lake, source, year):
    withheld = confidential_rows(lake.root, lake.manifest().parts, 10)
    keys = withheld["results.labour_indicators"] | withheld["results.choice_shares"]
    return {key[2:] for key in keys if key[:2] == (source, year)}


def recovered(people, published, wanted):
    """The weighted count in each wanted cell that follows from the published ones."""
    kinds = people.groupby([name for name in people if name not in ("state", "weight")], dropna=False)
    atoms = kinds.size().index.to_frame(index=False)
    truth = people.assign(atom=kinds.ngroup()).pivot_table("weight", "atom", "state", "sum").reindex(columns=STATES)

    def sums(cells):
        counted = (np.isin(STATES, (INDICATORS | CHOICES)[cell[2]][2]) for cell in cells)
        return np.array([np.outer(members(atoms, *c), on).ravel() for c, on in zip(cells, counted, strict=True)], float)

    known, sought = sums(published), sums(wanted)
    recipe = np.linalg.lstsq(known.T, sought.T, rcond=1e-9)[0].T
    exact = (np.abs(recipe @ known - sought).max(axis=1) < 1e-6) & sought.any(axis=1)
    values = recipe @ known @ truth.fillna(0).to_numpy().ravel()
    return {cell: value for cell, value, found in zip(wanted, values, exact, strict=True) if found}


@pytest.mark.parametrize(("seed", "size"), [(0, 120), (1, 200), (2, 300), (3, 400), (4, 600)])
def test_no_chain_of_subtractions_gives_a_thin_figure_back(made_up, seed, size):
    people = village(seed, size)
    cells = list(tabulated(people))
    every, thin = [cell[:3] for cell in cells], [cell[:3] for cell in cells if cell[4] < 10]
    blank = blanks(publish_cells(made_up, cells), "census", 1395)
    assert set(thin) <= blank and ("all", "all", "unemployment_pct") not in blank

    # With the thin cells alone left blank, the same reader does get them back.
    leaked = recovered(people, [cell for cell in every if cell not in thin], thin)
    assert leaked
    for cell, count in leaked.items():
        counted = members(people, *cell) & people["state"].isin((INDICATORS | CHOICES)[cell[2]][2])
        assert count == pytest.approx(people["weight"][counted].sum(), abs=1e-6)

    assert recovered(people, [cell for cell in every if cell not in blank], thin) == {}


def test_nor_in_the_real_labour_force_survey(real_lake):
    year = 1398
    people = real_lake.sql(
        """SELECT CASE WHEN age IN (15, 65) THEN age ELSE least((age - 5) // 10 * 10 + 7 + 3 * (age < 15)::INT, 67) END
                AS age, if(female, 'female', 'male') AS sex, if(urban, 'urban', 'rural') AS area, education, weight,
            'Alborz' AS province, 'Q' || quarter AS quarter,
            CASE WHEN activity <> 'employed' THEN activity WHEN isic_section = 'agriculture'
                THEN 'agriculture' WHEN isic_section IN ('mining', 'manufacturing', 'utilities', 'construction')
                THEN 'manufacturing' ELSE 'trade' END AS state
        FROM core.lfs_persons WHERE year = ? AND age >= 10 AND activity IS NOT NULL""",
        [year],
    )
    query = "SELECT breakdown, category, indicator, sample_size FROM results.labour_indicators "
    query += "WHERE source = 'lfs' AND year = ?"
    cells = [tuple(cell) for cell in real_lake.sql(query, [year]).to_numpy() if cell[2] in INDICATORS]
    thin, blank = [cell[:3] for cell in cells if cell[3] < 10], blanks(Lake(real_lake.root), "lfs", year)
    # Two children are in the labour force, so the rate for ages 10 and over goes whole. Most of the rest must stay.
    rest = {cell[:3] for cell in cells if cell[2] != "unemployment_10_plus_pct"}
    assert {*thin, ("all", "all", "unemployment_10_plus_pct")} <= blank and len(blank & rest) < len(rest) / 4
    assert recovered(people, [cell[:3] for cell in cells if cell[:3] not in thin], thin)
    assert recovered(people, [cell[:3] for cell in cells if cell[:3] not in blank], thin) == {}


def withheld(made_up, table, rows):
    """The rows that are blank, without their source and year."""
    common = {"source": "heis", "year": 1399, "breakdown": "all", "category": "all", "clusters": 1}
    tables = {}
    for row in rows:
        tables.setdefault(f"results.{row.get('table', table)}", []).append(common | row)
    lake = made_up.add("a", tables).publish().lake
    return {key[2:] for keys in confidential_rows(lake.root, lake.manifest().parts, 10).values() for key in keys}


def by_education(sizes, **row):
    levels = ("doctorate", "master", "bachelor", "diploma")
    rows = [
        row | {"breakdown": "education", "category": c, "sample_size": n} for c, n in zip(levels, sizes, strict=True)
    ]
    return [row | {"sample_size": sum(sizes)}, *rows]


@pytest.mark.parametrize(
    ("source", "sizes", "expected"),
    [
        ("heis", (10, 20, 30, 40), set()),
        ("heis", (9, 40, 30, 50), {"doctorate", "bachelor"}),
        ("heis", (5, 5, 30, 40), {"doctorate", "master"}),
        ("heis", (1, 2, 30, 40), {"doctorate", "master", "bachelor"}),  # their sum is as telling as either
        ("lfs", (18, 40, 50, 60), {"doctorate", "master"}),  # 18 interviews may be of nine people
    ],
)
def test_the_smallest_further_categories_go_and_no_more(made_up, source, sizes, expected):
    rows = by_education(sizes, indicator="mean_earnings_rial", source=source)
    assert {key[1] for key in withheld(made_up, "labour_indicators", rows)} == expected


def test_a_figure_at_constant_prices_goes_with_its_twin(made_up):
    rows = by_education((9, 20, 30, 40), indicator="mean_earnings_rial")
    rows += by_education((19, 30, 20, 40), indicator="mean_real_earnings_rial")
    assert len(withheld(made_up, "labour_indicators", rows)) == 4


def test_the_flows_of_the_employed_do_not_give_a_sectors_moves_back(made_up):
    rows = by_education((3, 20, 30, 40), origin="tradable", destination="home")
    rows += by_education((50, 50, 60, 70), origin="non_tradable", destination="home")
    rows += by_education((53, 70, 50, 90), origin="employed", destination="inactive", table="labour_flows")
    rows += by_education((50, 50, 50, 50), origin="home", destination="home")
    blank = {key[1:3] for key in withheld(made_up, "transitions", rows)}
    assert blank == {(c, o) for c in ("doctorate", "master") for o in ("tradable", "non_tradable", "employed")}


def test_a_decile_and_a_figure_per_person_count_their_own_households(made_up):
    names = ("mean_net_spending_rial", "spending_decile_10_mean_rial", "spending_p90_rial")
    rows = [{"indicator": name, "sample_size": 90} for name in names]
    assert {key[2] for key in withheld(made_up, "labour_indicators", rows)} == set(names[1:])
    assert withheld(made_up, "labour_indicators", [{"indicator": "mean_spending_per_person_rial", "sample_size": 12}])


def test_every_table_that_counts_its_respondents_is_controlled(made_up):
    lake = made_up.publish().lake
    counted = {name for name, table in declared_tables().items() if {"year", "sample_size"} <= set(table.column_names)}
    assert {name for name in counted if name.startswith("results.")} == set(confidential_rows(lake.root, [], 10))
