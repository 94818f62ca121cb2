"""The accounts and the model as steps of a refresh."""

import json

import pandas as pd
import pytest
from accounts.matrices import mapping_csv, synthetic_sam, wide

from karnama.cli.main import main
from karnama.common.errors import UsageError
from karnama.common.settings import Settings
from karnama.common.settings.accounts import AccountsSettings
from karnama.common.settings.cge import Scenario
from karnama.data_lake.lake import Lake
from karnama.data_lake.snapshot import Snapshot
from karnama.data_lake.tables.mobility import ELASTICITIES
from karnama.flows.local import refresh_locally
from karnama.flows.what_if import what_if
from karnama.models.accounts.printed import as_printed
from karnama.models.cge import Economy
from karnama.models.cge.scenarios import figures
from karnama.models.cge.workforce import KEY, Workforce
from karnama.tasks.adapters.accounts_lake import estimate_from, stored_matrix
from karnama.tasks.adapters.accounts_names import supplied_matrices
from karnama.tasks.adapters.cge_workforce import measure_workforce
from karnama.tasks.step import Group, InboxFile, Output, Step
from karnama.tasks.steps import accounts, cge, macro, population_variants, projection

KINDS = list(ELASTICITIES.columns[0].codes)
PROJECTION = "results.cge_projection"
ONLY_YOUNG = {name: {"enabled": False} for name in ("migration", "migration_wage_floor", "ageing")}


@pytest.fixture
def refresh(tmp_path):
    for folder in ("accounts", "macro"):
        (tmp_path / "inbox" / folder).mkdir(parents=True)

    def refresh(models="cge", inbox=tmp_path / "inbox", more_groups=(), **cge_settings):
        settings = Settings.model_validate(
            {"run": {"settle_seconds": 0}, "cge": {"bands": {"draws": 0}} | cge_settings}
        )
        groups = [
            *accounts.GROUPS,
            *cge.GROUPS,
            *macro.GROUPS,
            *population_variants.GROUPS,
            *projection.GROUPS,
            *more_groups,
        ]
        outcome = refresh_locally(inbox, tmp_path / "lake", settings=settings, models=models, groups=groups)
        return {step.step: step for step in outcome.steps}, Lake(tmp_path / "lake").snapshot()

    return refresh


def test_an_empty_inbox_publishes_the_matrix_and_then_every_scenario(refresh):
    steps, lake = refresh(models="none")
    mcm = wide(lake.read("results.mcm"))
    assert max(mcm.sum(axis=0).abs().max(), mcm.sum(axis=1).abs().max()) < 1e-7
    misprints = lake.sql("SELECT row_account, given FROM results.balancing WHERE reason = 'misprint'")
    assert misprints.to_numpy().tolist() == [["mixed_income", -5800]]
    assert steps["matrix-estimate"].status == "skipped"
    assert not lake.has("results.cge")

    steps, lake = refresh(inbox=None, elasticities={"skills": 0.5})
    assert lake.read("results.cge")["scenario"].nunique() == 8
    assert steps["demographic-path"].status == "skipped"
    replication = lake.read("results.replication").set_index("figure")
    assert len(replication) == 40
    assert replication.loc["young: welfare (% change)", "reproduced"] == pytest.approx(7.07, abs=0.01)
    assert "-89%" in lake.read("results.cge_caveats").set_index("topic").loc["wage_floor", "text"]


def test_a_supplied_matrix_takes_the_place_of_the_estimate_and_a_bad_one_does_not(refresh, tmp_path):
    sam, inbox = synthetic_sam(0), tmp_path / "inbox"
    sam.cells.round(2).to_csv(inbox / "accounts" / "Province 1395.csv")
    (inbox / "accounts" / "mapping.csv").write_text(mapping_csv(sam.roles))
    people = [(year, age, sex, 100 + age * (year - 1395)) for year in (1395, 1396) for age in range(90) for sex in "mf"]
    pd.DataFrame(people, columns=["year", "age", "sex", "persons"]).to_csv(inbox / "macro/population.csv", index=False)
    steps, lake = refresh(scenarios=ONLY_YOUNG | {"migration": {}})
    used = lake.sql("SELECT scenario, matrix FROM results.cge_scenarios ORDER BY ALL").to_numpy().tolist()
    assert used == [
        ["migration", "iran_1380"],
        ["migration.recommended", "iran_1380_by_education"],
        ["young", "province_1395"],
        ["young.recommended", "province_1395"],
    ]
    assert "matrix-estimate" not in steps
    assert set(lake.read("results.cge_path")["year"]) == {1395, 1396}
    before = lake.read("results.cge")

    as_printed().cells.to_csv(inbox / "accounts" / "Province 1395.csv")
    (inbox / "accounts" / "mapping.csv").write_text(mapping_csv({"households": "household"}))
    steps, lake = refresh(scenarios=ONLY_YOUNG | {"migration": {}})
    assert "accounts/Province 1395.csv: too far out" in steps["matrix-supplied-province_1395"].message
    pd.testing.assert_frame_equal(lake.read("results.cge"), before)


def test_bands_do_not_depend_on_the_size_of_a_batch_and_a_failed_solve_publishes_nothing(refresh, monkeypatch):
    _, lake = refresh(scenarios=ONLY_YOUNG, bands={"draws": 6})
    whole = lake.read("results.cge_bands")
    assert len(whole) == len(lake.read("results.cge"))
    monkeypatch.setattr(cge, "DRAWS_PER_STEP", 4)
    steps, lake = refresh(scenarios=ONLY_YOUNG | {"absurd": {"wage_floor_pct": 1e9}}, bands={"draws": 6})
    assert steps["draws-young-from-5"].status == "done"
    pd.testing.assert_frame_equal(lake.read("results.cge_bands"), whole, check_exact=True)
    assert "the worst equation is" in steps["cge-absurd"].message
    assert steps["bands-absurd"].status == "skipped"
    assert set(lake.read("results.cge")["scenario"]) == {"young", "young.recommended"}


def write_population(path, ages=range(90), **variants):
    """Synthetic. A variant has that many times the children born from 1385 on."""
    rows = [
        (variant, year, age, sex, (1000 - 9 * age) * (births if year - age >= 1385 else 1))
        for variant, births in (variants or {"medium": 1}).items()
        for year in range(1380, 1392)
        for age in ages
        for sex in ("male", "female")
    ]
    people = pd.DataFrame(rows, columns=["variant", "year", "age", "sex", "persons"]).round().astype({"persons": int})
    people.drop(columns=[] if variants else "variant").to_csv(path, index=False)


def test_the_projection_is_a_step_for_each_scenario_and_equals_the_command(refresh, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_population("inbox/macro/population.csv")
    write_population("inbox/macro/variants.csv", medium=1, low=0.5)
    settings = {"bands": {"draws": 3}, "path": {"years": 0}, "scenarios": ONLY_YOUNG}
    steps, lake = refresh(projection={"from_year": 1385}, **settings)
    assert [step.status for name, step in steps.items() if name.startswith("projection-")] == ["done"] * 6
    used = lake.read("results.cge_projection_scenarios").set_index("scenario")["population_variant"]
    assert used.dropna().to_dict() == {"low_fertility": "low"}

    (tmp_path / "karnama.toml").write_text("[cge.projection]\nfrom_year = 1385\n")
    assert main(["project", "--population", "inbox/macro/variants.csv", "--draws", "3", "--out", "out.csv"]) == 0
    key = ["scenario", "year", "variable", "sector"]
    ours, stored = (rows.set_index(key).sort_index() for rows in (pd.read_csv("out.csv"), lake.read(PROJECTION)))
    numbers = ["value", "lower", "upper"]
    assert ours[numbers].to_numpy() == pytest.approx(stored[numbers].to_numpy(), abs=1e-5)
    lost = sum(1000 - 9 * age for age in range(7)) / 2 / sum(1000 - 9 * age for age in range(90))
    assert ours.loc[("low_fertility", 1391, "population", "all"), "value"] == pytest.approx(100 * (1 - lost), abs=0.01)

    changed = {"later_retirement": {"retirement_delay_years": 2}}
    steps, _ = refresh(projection={"from_year": 1385, "scenarios": changed}, **settings)
    assert [name for name, step in steps.items() if step.status == "done"] == ["projection-later_retirement"]


def test_the_projection_follows_the_lakes_gdp_and_a_partial_population_fails_nothing(refresh, tmp_path):
    macro, settings = tmp_path / "inbox" / "macro", {"path": {"years": 0}, "scenarios": ONLY_YOUNG}
    write_population(macro / "population.csv", range(15, 65))
    (macro / "series.csv").write_text("series,year,value\ngdp_real,1380,200\ngdp_real,1381,190\ngdp_real,1382,230\n")
    steps, lake = refresh(**settings)
    assert "failed" not in {step.status for step in steps.values()}
    assert not lake.has(PROJECTION)
    write_population(macro / "population.csv")
    gdp = refresh(**settings)[1].sql(f"SELECT value FROM {PROJECTION} WHERE variable = 'gdp' AND year = 1382")
    assert list(gdp["value"]) == pytest.approx([115] * 6)


def test_the_form_takes_policies_the_calibration_and_the_lakes_matrix(refresh, tmp_path, prefect_server, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sam = synthetic_sam(0)
    sam.cells.to_csv("inbox/accounts/Province 1395.csv")
    (tmp_path / "inbox" / "accounts" / "mapping.csv").write_text(mapping_csv(sam.roles))
    policy = {"wage_subsidy_pct": {"s1": 20}, "product_tax_pct": {"all": 2}, "tariff_change_pct": -50}
    policy |= {"calibration": "recommended"}
    _, lake = refresh(scenarios=ONLY_YOUNG | {"policy": policy})
    rows = pd.DataFrame(what_if(matrix="latest", **policy))
    assert set(rows["matrix"]) == {"province_1395"}
    assert figures(rows) == pytest.approx(figures(lake.read("results.cge").query("scenario == 'policy'")))
    assert figures(rows)["unskilled_employment", "s1"] > 5
    assert what_if(skilled_pct=-5)[0]["matrix"] == "iran_1380"
    with pytest.raises(UsageError, match="it has iran_1380, province_1395"):
        what_if(matrix="fars_1399")


def publish_mobility(context):
    """Synthetic: only the main, identified estimate nearest to 20 years may be used."""
    rows = [(KINDS[0], True, 1, 0.3, True), (KINDS[0], True, 10, 2.5, True), (KINDS[0], True, 20, 9, False)]
    rows += [(KINDS[1], False, 20, 7, True)]
    columns = ["transitions", "main", "horizon_years", "elasticity", "identified"]
    return Output({ELASTICITIES.name: pd.DataFrame(rows, columns=columns).assign(std_error=0.1)})


def test_the_lakes_estimate_of_mobility_reaches_the_recommended_scenarios_alone(refresh):
    step = Step(name="mobility", run=publish_mobility)
    group = Group(name="mobility", plan=lambda planning: iter([step]), writes=(ELASTICITIES.name,))
    _, lake = refresh(more_groups=[group], scenarios=ONLY_YOUNG)
    used = lake.read("results.cge_scenarios").set_index("scenario")["elasticities"].map(json.loads)
    assert [used[name]["labour_mobility"] for name in ("young", "young.recommended")] == [1, 2.5]
    listed = lake.read("results.cge_calibration").set_index("parameter").loc["labour_mobility"]
    assert list(listed) == [2.5, "lake", "the mobility model, over 10 years"]


def test_the_shipped_workforce_is_what_the_real_surveys_give(real_lake):
    measured = measure_workforce(real_lake).set_index(KEY)["value"]
    shipped = Workforce.of().rows.set_index(KEY)["value"]
    # Mending a survey's dirt may move a figure a little. benchmarks/cge_shipped.py renews them.
    assert measured.to_dict() == pytest.approx(shipped.to_dict(), rel=0.05, abs=0.1)


def test_files_are_grouped_into_matrices_by_their_names(tmp_path):
    names = ["mapping.csv", "a.xlsx", "b_supply.csv", "b_use.csv", "b.mapping.csv", "c/use.csv", "iran_1380.csv"]
    files = [InboxFile(path=tmp_path, name=f"accounts/{name}", sha256="", size=0, synthetic=False) for name in names]
    grouped = {
        key: [file.name.removeprefix("accounts/") for file in own] for key, own in supplied_matrices(files).items()
    }
    assert grouped == {
        "a": ["a.xlsx", "mapping.csv"],
        "b": ["b_supply.csv", "b_use.csv", "b.mapping.csv"],
        "c": ["c/use.csv", "mapping.csv"],
        "iran_1380_supplied": ["iran_1380.csv", "mapping.csv"],
    }


def test_the_estimate_from_the_real_surveys(real_lake):
    parts = tuple(part for part in real_lake.parts if part.step == "matrix-estimate")
    name, year, sam = stored_matrix(Snapshot(real_lake.root, parts))
    assert (name, year, len(sam.having("household"))) == ("iran_1390_estimate", 1390, 20)
    value_added = sam.cells.loc[sam.having("skilled_labour", "unskilled_labour", "capital")].sum(axis=None)
    gdp = real_lake.sql("SELECT value FROM core.series WHERE series = 'gdp_nominal' AND year = 1390")["value"][0]
    assert value_added == pytest.approx(gdp, rel=0.01)  # a series that the estimate does not use
    wages = real_lake.sql("""
        SELECT skilled, sum(weight * net_income_rial) AS paid
        FROM core.heis_jobs JOIN core.heis_households USING (year, household_id)
        WHERE year = 1390 AND kind = 'wage' AND isic_section = 'agriculture' AND skilled IS NOT NULL
        GROUP BY ALL ORDER BY ALL
    """)["paid"]
    farm = sam.cells["activity.agriculture"]
    assert farm["unskilled_labour"] / farm["skilled_labour"] == pytest.approx(wages[0] / wages[1])
    assert Economy(sam).solve(Scenario(skilled_pct=25, unskilled_pct=25))["welfare[rural_01]"] > 1


def test_the_estimate_says_what_it_lacked(real_lake):
    parts = tuple(part for part in real_lake.parts if part.year in (None, 1391))
    output = estimate_from(Snapshot(real_lake.root, parts), AccountsSettings(year=1403), 1391)
    assert [finding.check for finding in output.findings] == ["matrix_update", "household_split"]
    assert output.tables["results.matrices"]["matrix"][0] == "iran_1380_estimate"
