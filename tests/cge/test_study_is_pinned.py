"""The study calibration's figures are published, so they must stay as the first release gave them."""

from pathlib import Path

import pandas as pd

from karnama.cli.main import main
from karnama.common.settings.cge import CgeSettings
from karnama.models.accounts import iran_1380, to_sam
from karnama.models.cge.replication import compare

RELEASED = pd.read_csv(Path(__file__).with_name("study_figures.csv"))


def test_every_figure_and_band_of_the_four_scenarios(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("karnama.toml").write_text("[cge.bands]\ndraws = 3\n")
    assert main(["cge", "--out", "out.csv", "--bands", "bands.csv"]) == 0
    pd.testing.assert_frame_equal(pd.read_csv("bands.csv")[RELEASED.columns], RELEASED, atol=2e-6, rtol=0)


def test_the_replication():
    shipped = CgeSettings()
    compared = compare(to_sam(iran_1380().matrix), {name: shipped.complete(s) for name, s in shipped.scenarios.items()})
    both = compared.drop(columns="change_pct").merge(RELEASED, on=["scenario", "variable", "sector"])
    assert len(both) == 40
    assert (both["reproduced"] - both["change_pct"]).abs().max() < 2e-6
