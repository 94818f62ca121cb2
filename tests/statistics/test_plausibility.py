import pandas as pd
import pytest
from pydantic import ValidationError

from karnama.common.settings.statistics import PlausibilitySettings
from karnama.surveys.statistics.plausibility import review

ROW = {
    "source": "lfs",
    "breakdown": "all",
    "indicator": "unemployment_pct",
    "std_error": 0.1,
    "sample_size": 200_000,
    "coverage": "national",
    "weighting": "survey",
}
PEOPLE = {"indicator": "population_persons"}


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({"estimate": 11}, {"estimate": 13.5}, []),
        ({"estimate": 11}, {"estimate": 15}, ["jump_between_years"]),
        ({"estimate": 11}, {"estimate": 15, "std_error": None}, ["jump_between_years"]),
        ({"estimate": 11}, {"estimate": 15, "std_error": 2}, []),
        ({"estimate": 11}, {"estimate": 15, "year": 1399}, []),
        ({"estimate": 11}, {"estimate": 15, "source": "heis"}, []),
        ({"estimate": 11}, {"estimate": 15, "coverage": "Alborz"}, ["years_not_comparable"]),
        ({"estimate": 29}, {"estimate": 31}, ["implausible_rate"]),
        (PEOPLE | {"estimate": 78e6}, PEOPLE | {"estimate": 79e6}, []),
        (PEOPLE | {"estimate": 78e6}, PEOPLE | {"estimate": 20e6}, ["jump_between_years", "weights_add_up"]),
        (PEOPLE | {"estimate": 2e6, "coverage": "Alborz"}, PEOPLE | {"estimate": 2e6, "coverage": "Alborz"}, []),
    ],
)
def test_two_years(first, second, expected):
    rows = pd.DataFrame([ROW | {"year": 1396} | first, ROW | {"year": 1397} | second])
    findings = review(rows, {1397: 80e6}, PlausibilitySettings())
    assert [finding.check for finding in findings if finding.warns] == expected
    assert not any(finding.blocks for finding in findings)


def test_a_range_must_be_in_order():
    with pytest.raises(ValidationError, match="lowest rate and then the highest"):
        PlausibilitySettings(unemployment_pct=(30, 2))
