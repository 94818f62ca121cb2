from pathlib import Path

import pandas as pd
import pytest
from accounts.matrices import mapping_csv, synthetic_sam

from karnama.cli.main import main
from karnama.common.settings import Settings
from karnama.data_lake.tables.cge import BANDS, CGE
from karnama.models.accounts.printed import as_printed
from karnama.models.cge.scenarios import figures
from karnama.tasks.adapters.cge_what_if import what_if

KENYA_MAPPING = Path(__file__).with_name("kenya_mapping.csv")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        out = tmp_path / "out.csv"
        out.unlink(missing_ok=True)
        status = main(["cge", *map(str, arguments), "--out", "out.csv"])
        return status, capsys.readouterr().err, pd.read_csv(out) if out.exists() else None

    return run


def test_every_scenario_by_default_with_the_numeraire_and_the_caveat(run):
    status, said, results = run()
    assert status == 0
    assert list(results) == CGE.column_names
    assert list(results["scenario"].unique()) == ["migration", "migration_wage_floor", "young", "ageing"]
    assert "numeraire is consumer prices" in said
    assert "wage falls by 89%" in said


def test_a_shock_a_corrected_file_and_the_plain_function_all_give_the_named_scenario(run):
    named = figures(run("--scenario", "migration")[2])
    assert figures(run("--skilled", -10, "--unskilled", 10)[2]) == named
    assert figures(what_if(Settings(), "young", -10, 10)) == pytest.approx(named)
    as_printed().cells.replace(-5800, -58800).iloc[::-1, ::-1].to_csv("mcm.csv")
    assert figures(run("--scenario", "migration", "--matrix", "mcm.csv")[2]) == pytest.approx(named, abs=1e-6)


def test_settings_add_a_scenario_and_bands_are_written(run, tmp_path):
    (tmp_path / "karnama.toml").write_text(
        '[cge.bands]\ndraws = 5\n[cge.scenarios.mobile]\nskilled_pct = -10\nclosure = {capital = "mobile"}\n'
    )
    _, _, results = run("--scenario", "mobile", "--bands", "bands.csv")
    bands = pd.read_csv("bands.csv")
    assert figures(results)["activity", "oil_gas"] > 0
    assert list(bands) == BANDS.column_names
    assert figures(bands) == figures(results)


def test_the_unit_of_a_matrix_does_not_matter(run, tmp_path):
    sam, found = synthetic_sam(4), []
    (tmp_path / "mapping.csv").write_text(mapping_csv(sam.roles))
    for unit in (1e-6, 1e12):
        (sam.cells * unit).to_csv("sam.csv")
        found.append(figures(run("--matrix", "sam.csv", "--mapping", "mapping.csv", "--scenario", "ageing")[2]))
    assert found[0] == pytest.approx(found[1], abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("--scenario", "nothing"), 2, "choose from migration"),
        (("--skilled", "-100"), 2, "greater than -100"),
        (("--skilled", "nan"), 2, "finite"),
        (("--matrix", "absent.csv"), 2, "no file at absent.csv"),
        (("--matrix", "printed.csv"), 1, "row mixed_income, column agriculture"),
        (("--matrix", "sam.csv"), 1, "sam.csv: these accounts have no known role: graduates"),
        (("--wage-floor", "1e9"), 1, "the worst equation is"),
    ],
)
def test_what_cannot_be_solved_writes_nothing(run, arguments, status, message):
    as_printed().cells.to_csv("printed.csv")
    synthetic_sam(0).cells.to_csv("sam.csv")
    found = run(*arguments)
    assert (found[0], found[2]) == (status, None)
    assert message in found[1]


def test_the_kenya_sam_as_published_needs_only_a_mapping(run, shared_data):
    path = shared_data / "reference/kenya_sam_2019_ifpri.csv"
    status, _, results = run("--matrix", path, "--mapping", KENYA_MAPPING, "--skilled", 0.01, "--unskilled", 0.01)
    assert status == 0
    assert results["variable"].value_counts()[["activity", "welfare"]].tolist() == [43, 11]
    # To first order, GDP grows by the wage bill of the labour that is added; taxes add a little to that.
    found, published = figures(results), pd.read_csv(path, index_col="Code").drop("total")["total"]
    wages = published["flab-s"] * found["skilled_employment", "all"] + published[["flab-n", "flab-p"]].sum() * 0.01
    gdp = published[["flab-n", "flab-p", "flab-s", "flnd", "fcap", "stax", "mtax"]].sum()
    assert 1 < found["gdp", "all"] / (wages / gdp) < 1.15


def test_the_recommended_calibration_by_flag_name_or_setting(run, tmp_path):
    _, said, flagged = run("--scenario", "migration", "--calibration", "recommended")
    assert set(flagged["scenario"]) == {"migration.recommended"}
    assert "warning" not in said
    pd.testing.assert_frame_equal(run("--scenario", "migration.recommended")[2], flagged)
    (tmp_path / "karnama.toml").write_text('[cge]\ncalibration = "recommended"\n')
    pd.testing.assert_frame_equal(run("--scenario", "migration")[2], flagged)
    assert "Do not quote this: the real unskilled wage" in run("--scenario", "migration", "--calibration", "study")[1]
    assert "beyond those for which the wage curve was measured" in run("--skilled", 100, "--unskilled", -50)[1]


@pytest.mark.parametrize("calibration", ["study", "recommended"])
def test_hormozgan_without_a_government_is_warned_of(run, shared_data, tmp_path, calibration):
    (tmp_path / "mapping.csv").write_text(
        "account,role\nVAL,unskilled_labour\nc?_?,savings\npy_*,world\ndy_*,world\nhhh_*,household\n"
        "fc_*,government\nts_*,ignore\nمصرف واسطه,ignore\n",
        encoding="utf-8",
    )
    path = shared_data / "reference/iran_hormozgan_sut_1399.xlsx"
    _, said, results = run(
        "--matrix", path, "--mapping", "mapping.csv", "--unskilled", 10, "--calibration", calibration
    )
    assert figures(results)["investment", "all"] > 500
    assert "Do not quote this: investment" in said
    assert "next to no government" in said
