from dataclasses import replace

import numpy as np
import pytest

from karnama.common.errors import DataError
from karnama.common.settings.employment import METHODS
from karnama.models.employment import Sector


def table(result, column="employed"):
    return result.by_sector.pivot(index="sector", columns="year", values=column)


@pytest.mark.parametrize("method", ["auto", "linear", "monotone_spline"])
def test_sectors_add_up_to_a_known_total(run, economy, method):
    sectors, truth = economy()
    total = dict(enumerate(truth.sum(axis=0), 1340))
    free, tied = run(sectors, method=method), run(sectors, total, method=method)
    assert table(tied).sum().to_dict() == pytest.approx(total, rel=1e-12)
    assert (table(tied).to_numpy()[:, ::10] == truth[:, ::10]).all()
    assert np.abs(table(tied) / truth - 1).mean(axis=None) < np.abs(table(free) / truth - 1).mean(axis=None)
    assert tied.total.is_given.all() and (tied.total.lower == tied.total.upper).all()


def test_one_sector_left_free_by_a_total_is_known_exactly(run):
    counted = Sector(name="a", benchmarks={1340: 100, 1341: 104, 1342: 110})
    rows = run([counted, Sector(name="b", benchmarks={1340: 50, 1342: 50})], {1341: 160}).by_sector
    assert rows.loc[4, ["lower", "employed", "upper"]].tolist() == pytest.approx([56] * 3)


def test_a_lone_total_fades_out_towards_the_benchmarks(run):
    flat = [Sector(name=name, benchmarks={1340: 100, 1344: 100}) for name in "ab"]
    path = table(run(flat, {1342: 242})).loc["a"]
    assert path[[1340, 1342, 1344]].tolist() == pytest.approx([100, 121, 100])
    assert path[[1341, 1343]].between(105, 116).all()


def test_a_total_cannot_push_a_small_uncertain_sector_below_zero(run):
    wild = Sector(name="a", benchmarks={1340: 10, 1350: 300, 1360: 10})
    result = run([wild, Sector(name="b", benchmarks={1340: 1000, 1350: 1000, 1360: 1000})], {1345: 600})
    assert table(result)[1345].sum() == pytest.approx(600)
    assert (result.by_sector.lower > 0).all()


def test_a_total_that_contradicts_the_benchmarks_is_reported(run):
    flat = [Sector(name=name, benchmarks={1340: 100, 1344: 100}) for name in "ab"]
    result = run(flat, {1340: 210})
    assert result.total.employed[0] == 200 and not result.total.is_given[0]
    assert "1340 (210 against 200)" in result.findings[0].message
    with pytest.raises(DataError, match=r"total of 1342 is 0\.2.*another unit"):
        run(flat, {1342: 0.2})


@pytest.mark.parametrize("method", METHODS)
def test_a_break_of_known_size_only_rescales_the_years_after_it(run, economy, method):
    sectors, _ = economy()
    factor = np.where(np.arange(1340, 1381) >= 1356, 1.2, 1)
    redefined = [
        replace(one, benchmarks={year: value * factor[year - 1340] for year, value in one.benchmarks.items()})
        for one in sectors
    ]
    plain, broken = run(sectors, method=method), run(redefined, method=method, breaks=[{"year": 1356, "shift_pct": 20}])
    for column in ("employed", "net_jobs"):
        assert table(broken, column).to_numpy() == pytest.approx(table(plain, column).to_numpy() * factor, nan_ok=True)
    assert broken.total.year[broken.total.is_break].tolist() == [1356]


def test_a_break_of_unknown_size_is_estimated_and_is_not_job_creation(run):
    levels = {year: 1000 * 1.02 ** (year - 1340) * (1.25 if year >= 1360 else 1) for year in range(1340, 1381, 5)}
    result = run([Sector(name="a", benchmarks=levels)], breaks=[1360])
    rows = result.by_sector.set_index("year")
    assert rows.employed[1359] == pytest.approx(1000 * 1.02**19, rel=0.03)
    assert rows.net_jobs[1360] / rows.employed[1360] == pytest.approx(0.02, abs=0.01)
    assert [finding.check for finding in result.findings] == ["break_estimated", "has_indicator"]


def test_the_total_has_only_the_years_that_every_sector_has(run):
    sectors = [Sector(name="a", benchmarks={1340: 100, 1344: 104}), Sector(name="b", benchmarks={1342: 50, 1346: 54})]
    total = run(sectors, method="linear").total
    assert total.year.tolist() == [1342, 1343, 1344]
    assert total.net_jobs.tolist() == pytest.approx([np.nan, 2, 2], nan_ok=True)
