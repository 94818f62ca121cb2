"""What every method promises, the older methods' closed forms, the guard, and the settings."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from karnama.common.errors import DataError, UsageError
from karnama.common.settings.employment import METHODS
from karnama.data_lake.tables import employment as declared
from karnama.models.employment import Sector


def sector(benchmarks, indicator=(), name="a", start=1340, **more):
    indicators = {"output": dict(enumerate(indicator, start))} if len(indicator) else {}
    return Sector(name=name, benchmarks=benchmarks, indicators=indicators, **more)


@st.composite
def awkward_sectors(draw):
    """Uneven benchmarks, wild or flat indicators that start late and have holes, zeros, and years beyond both ends."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    sectors = []
    for name in ("a", "b", "uncategorized")[: draw(st.integers(1, 3))]:
        years = (1340 + rng.integers(1, 12, rng.integers(2, 6)).cumsum()).tolist()
        levels = 10 ** rng.uniform(0, 7) * np.exp(rng.normal(0, 0.4, len(years)))
        levels *= name != "uncategorized" or rng.random(len(years)) < 0.6
        indicators = {}
        for column in rng.permutation(["output", "va_nominal", "wage", "lfs"])[: rng.integers(5)].tolist():
            values = 10 ** rng.uniform(-3, 15) * np.exp(rng.normal(0, rng.choice([0, 0.02, 0.3]), 70).cumsum())
            kept = (rng.random(70) < 0.9) & (np.arange(70) >= rng.choice([0, 0, 15, 69]))
            indicators[column] = {1338 + at: values[at] for at in np.flatnonzero(kept).tolist()}
        span = range(years[0] - rng.integers(3), years[-1] + 1 + rng.integers(6))
        benchmarks = dict(zip(years, levels, strict=True))
        breaks = (int(rng.integers(1341, 1370)),) if rng.random() < 0.3 else ()
        sectors.append(Sector(name=name, benchmarks=benchmarks, indicators=indicators, years=span, breaks=breaks))
    return sectors


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
@settings(derandomize=True, deadline=None, max_examples=20)
@given(sectors=awkward_sectors())
def test_every_method_meets_benchmarks_and_stays_in_a_band_above_zero(run, method, sectors):
    result = run(sectors, method=method)
    for one in sectors:
        rows = result.by_sector[result.by_sector.sector == one.name].set_index("year")
        assert list(rows.index) == list(one.years)
        for column in ("employed", "lower", "upper"):
            assert rows[column][rows.is_benchmark].to_dict() == one.benchmarks
        assert ((rows.lower >= 0) & (rows.lower <= rows.employed) & (rows.employed <= rows.upper)).all()
        assert (rows.upper > rows.lower)[~rows.is_benchmark & (rows.employed > 0)].all()
        outside = (rows.index < min(one.benchmarks)) | (rows.index > max(one.benchmarks))
        assert (rows.is_extrapolated == outside).all()


def test_results_have_the_declared_columns(run, economy):
    result = run(economy()[0])
    for frame, table in zip((result.by_sector, result.total, result.choices), declared.TABLES, strict=True):
        assert list(frame) == [column.name for column in table.columns]


@pytest.mark.parametrize(
    ("method", "middle"),
    [
        ("constant_growth", 200),
        ("linear", 250),
        ("productivity_linear", 60 / ((0.1 + 0.2) / 2)),
        ("productivity_exponential", 60 / np.sqrt(0.1 * 0.2)),
        ("productivity_inverse", 60 * (10 + 5) / 2),
        ("denton", 60 * (10 + 5) / 2),
        ("natural_spline", 100 + 300 * 50 / 70),
        ("monotone_spline", 100 + 300 * 50 / 70),
    ],
)
def test_closed_forms(run, method, middle):
    rows = run([sector({1340: 100, 1342: 400}, [10, 60, 80])], method=method, guard=False).by_sector
    assert rows.employed[1] == pytest.approx(middle)
    assert rows.method[1] == method


@pytest.mark.parametrize("method", ["chow_lin", "fernandez", "natural_spline", "monotone_spline"])
def test_a_straight_line_in_the_indicator_is_recovered(run, method):
    output = np.exp(np.random.default_rng(1).uniform(0, 0.1, 31).cumsum())
    truth = 500 + 300 * output
    given = sector({1340 + at: truth[at] for at in (0, 10, 15, 30)}, output)
    assert run([given], method=method).by_sector.employed.to_numpy() == pytest.approx(truth)


@pytest.mark.parametrize(
    ("method", "indicator", "why"),
    [
        ("monotone_spline", [100, 130, 100.1], "barely changes"),
        ("natural_spline", [100, 190, 120], "leaves the range"),
        ("monotone_spline", [100, 120], "does not cover"),
        ("chow_lin", [100, 110, 120], "three benchmarks"),
        ("log_model", [], "no indicator"),
    ],
)
def test_constant_growth_stands_in_and_says_why(run, method, indicator, why):
    result = run([sector({1340: 100, 1342: 121}, indicator)], method=method)
    assert (result.by_sector.employed[1], result.by_sector.method[1]) == (pytest.approx(110), "constant_growth")
    assert [finding.check for finding in result.findings if why in finding.message] == ["method_applies"]


def test_an_unguarded_spline_explodes_and_is_called_implausible(run):
    result = run([sector({1340: 100, 1342: 121}, [100, 130, 100.1])], method="monotone_spline", guard=False)
    row = result.by_sector.iloc[1]
    assert row.employed == pytest.approx(6400)
    assert row.lower < 110 and not row.is_plausible
    assert [finding.check for finding in result.findings] == ["job_creation_plausible"]


def test_each_interval_may_have_its_own_method_and_a_sum_as_indicator(run):
    series = {"x": dict(enumerate([1, 2, 4], 1342)), "y": dict(enumerate([9, 10, 16], 1342))}
    interval = {"start": 1342, "end": 1344, "method": "natural_spline", "indicator": "x + Y"}
    own = {"Oil Gas": {"method": "linear", "drop": [1341], "correct": {1344: 130}, "intervals": [interval]}}
    given = sector({1340: 100, 1341: 1, 1342: 120, 1344: 7}, name="oil_gas")
    rows = run([given], series=series, sectors=own).by_sector
    assert rows.employed.tolist() == pytest.approx([100, 110, 120, 122, 130])
    assert rows.method.tolist() == ["benchmark", "linear", "benchmark", "natural_spline", "benchmark"]
    assert rows.benchmark_source[4] == "corrected"


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"sectors": {"aa": {}}}, "no such sector; did you mean 'a'"),
        ({"sectors": {"a": {"drop": [1341]}}}, "1341 is not among the benchmark years 1340, 1350"),
        ({"sectors": {"a": {"indicator": "outptu"}}}, "did you mean 'output'"),
        ({"sectors": {"a": {"intervals": [{"start": 1340, "end": 1345}]}}}, "1345 is not among"),
        ({"kinds": {"outpt": "nominal"}}, "no series 'outpt'"),
        ({"breaks": [1986]}, "break of 1986 is far from"),
    ],
)
def test_a_setting_that_matches_nothing_is_refused(run, chosen, message):
    with pytest.raises(UsageError, match=message):
        run([sector({1340: 100, 1350: 120}, [1, 2])], **chosen)


def test_a_column_that_never_changes_is_not_taken_for_the_indicator(run):
    given = sector({1340: 100, 1342: 121}, [10, 12, 13])
    coded = Sector(name="a", benchmarks=given.benchmarks, indicators={"code": {1340: 7, 1342: 7}, **given.indicators})
    assert run([coded]).by_sector.equals(run([given]).by_sector)


def test_a_zero_must_be_confirmed(run):
    given = [sector({1340: 0, 1344: 100})]
    with pytest.raises(DataError, match="a, 1340: employment is 0"):
        run(given)
    assert run(given, sectors={"a": {"correct": {1340: 0}}}).by_sector.employed.tolist() == [0, 25, 50, 75, 100]
