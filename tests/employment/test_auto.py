"""The pooled model against direct calculations, and `auto` against known truths."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag, toeplitz

from karnama.common.settings.employment import EmploymentSettings
from karnama.models.employment import Sector, pooled, survey
from karnama.models.employment.constants import DEFAULT
from karnama.models.employment.panel import make_panel
from karnama.models.employment.plan import make_plans
from karnama.models.employment.sector import SurveyCounts

EVEN = replace(DEFAULT, scale=0.015, size=0, divergence=0, pace=0)  # the same prior scale in every sector


def error(result, truth):
    return np.abs(result.by_sector.employed.to_numpy() / truth.ravel() - 1).mean()


def fitted(sectors):
    panel = make_panel(make_plans(sectors, EmploymentSettings(), {}))
    signal = panel.growth(["output"] * len(sectors))
    return signal, pooled.fit(panel, pooled.Response(signal, 0.2, 0.25, 0.12), EVEN)


def test_the_pooled_model_is_one_gaussian_conditioned_on_all_benchmarks(economy, monkeypatch):
    monkeypatch.setattr(pooled, "ROUNDS", 0)  # variances stay at their prior values
    sectors, truth = economy(count=3, years=range(1340, 1375))
    signal, result = fitted(sectors)

    change = np.diff(np.eye(35), axis=0)
    wobble = EVEN.wobble * change @ toeplitz(EVEN.wobble_decay ** np.arange(35)) @ change.T
    noise = EVEN.scale**2 * (np.eye(34) + pooled.carried_over(34, EVEN) + wobble) + pooled.DRIFT_VARIANCE
    moved = np.outer(signal, signal)
    growth = np.kron(np.eye(3), noise) + 0.25**2 * moved + 0.12**2 * moved * np.kron(np.eye(3), np.ones((34, 34)))
    add_up = np.kron(np.eye(3), np.tri(34))
    mean, covariance = add_up @ (0.2 * signal.ravel()), add_up @ growth @ add_up.T
    seen = np.flatnonzero(np.tile(np.arange(1, 35) % 10 == 0, 3))
    gain = covariance[:, seen] @ np.linalg.inv(covariance[np.ix_(seen, seen)])
    changes = np.log(truth[:, 1:] / truth[:, :1]).ravel()

    logs = result.path.logs[:, 1:] - np.log(truth[:, :1])
    assert logs.ravel() == pytest.approx(mean + gain @ (changes - mean)[seen], abs=1e-8)
    spread, left = result.spread(), (covariance - gain @ covariance[seen]).reshape(3, 34, 3, 34)
    assert (spread.steady + spread.wobble)[:, 1:, 1:] == pytest.approx(np.einsum("sasb->sab", left), abs=1e-8)


def test_the_error_of_an_estimated_break_is_that_of_one_gaussian(economy, monkeypatch):
    monkeypatch.setattr(pooled, "ROUNDS", 0)
    panel = make_panel(make_plans(economy(count=1)[0], EmploymentSettings(breaks=[1355]), {}))
    spread = pooled.fit(panel, pooled.Response(np.zeros((1, 40)), 0, 1, 0), replace(EVEN, wobble=0)).spread()

    growth = EVEN.scale**2 * (np.eye(40) + pooled.carried_over(40, EVEN)) + pooled.DRIFT_VARIANCE
    to_state = np.eye(41)  # the levels of 1341-1380 and the break, from the years' growth and the break
    to_state[:40, :40], to_state[14:40, 40] = np.tri(40), 1
    before, seen = to_state @ block_diag(growth, 0.1**2) @ to_state.T, [9, 19, 29, 39]
    after = before - before[:, seen] @ np.linalg.solve(before[np.ix_(seen, seen)], before[seen])
    assert spread.steady[0, 1:, 1:] == pytest.approx(after, abs=1e-8)


def test_the_holdout_error_is_that_of_really_leaving_the_benchmark_out(economy, monkeypatch):
    monkeypatch.setattr(pooled, "ROUNDS", 0)
    sectors, truth = economy(count=3)
    fewer = {year: value for year, value in sectors[0].benchmarks.items() if year != 1360}
    refitted = fitted([replace(sectors[0], benchmarks=fewer), *sectors[1:]])[1]
    missed = refitted.path.logs[0, 20] - np.log(truth[0, 20])
    assert fitted(sectors)[1].holdout[0, 1] == pytest.approx(missed, rel=1e-6)


@pytest.mark.parametrize("elasticity", [1, -0.5])
def test_an_indicator_that_fixes_employment_is_found(run, economy, elasticity):
    sectors, truth = economy(count=3, elasticity=elasticity, noise=0)
    result = run(sectors)
    assert error(result, truth) < 0.1 * error(run(sectors, method="constant_growth"), truth)
    best = result.choices.loc[result.choices.groupby("sector").weight_pct.idxmax()]
    assert best.elasticity.tolist() == pytest.approx([elasticity] * 3, abs=0.05)


def test_the_true_indicator_is_preferred_to_noise(run, economy):
    sectors, _ = economy(count=12, elasticity=0.7, noise=0.005)
    decoys, _ = economy(seed=1, count=12)
    mixed = [
        replace(one, indicators={"decoy": other.indicators["output"], **one.indicators})
        for one, other in zip(sectors, decoys, strict=True)
    ]
    choices = run(mixed).choices
    assert choices.groupby("sector").weight_pct.sum().tolist() == pytest.approx([100] * 12)
    assert choices.groupby("indicator").weight_pct.sum()["output"] / 12 > 90


def test_a_sector_with_two_benchmarks_learns_from_the_others(run, economy):
    sectors, truth = economy(count=10, elasticity=0.9, noise=0.003)
    short = replace(sectors[0], benchmarks={year: sectors[0].benchmarks[year] for year in (1340, 1380)})
    among = run([short, *sectors[1:]]).by_sector.employed[:41]
    assert np.abs(among / truth[0] - 1).mean() < 0.7 * error(run([short]), truth[0])


def test_the_band_is_wider_where_the_indicator_does_not_reach(run, economy):
    sectors, _ = economy(elasticity=1, noise=0.001)
    late = [
        replace(one, indicators={"output": {year: one.indicators["output"][year] for year in range(1350, 1381)}})
        for one in sectors
    ]
    rows = run(late).by_sector
    width = np.log(rows.upper / rows.lower).groupby(rows.year).mean()
    assert width[1345] > 3 * width[1365]


def test_bands_learn_their_width_from_the_economy(run, economy):
    def half_width(noise):
        rows = run(economy(count=10, noise=noise)[0]).by_sector
        return np.log(rows.upper / rows.employed).mean()

    assert half_width(0.05) > 4 * half_width(0.005)


def test_a_survey_is_followed_although_its_weights_jump_from_year_to_year(run, economy):
    sectors, truth = economy(count=10, noise=0.03)
    rng = np.random.default_rng(3)
    counts = 1.3 * truth * np.exp(rng.normal(0, 0.06, 41) + rng.normal(0, np.sqrt(1.5 / 8000), truth.shape))
    records = dict.fromkeys(range(1340, 1381), 8000)
    surveyed = [
        replace(one, survey=SurveyCounts("heis", dict(enumerate(row, 1340)), records))
        for one, row in zip(sectors, counts, strict=True)
    ]
    result = run(surveyed)
    assert error(result, truth) < 0.65 * error(run(sectors), truth)
    rows = result.by_sector.assign(truth=truth.ravel()).query("not is_benchmark")
    assert rows.truth.between(rows.lower, rows.upper).mean() > 0.8
    plain = (run(given, method="linear").by_sector.employed.tolist() for given in (surveyed, sectors))
    assert next(plain) == pytest.approx(next(plain))


def test_a_sector_whose_coverage_strays_is_followed_less(run, economy, monkeypatch):
    sectors, truth = economy(count=8, noise=0.02)
    rng = np.random.default_rng(4)
    faults = rng.normal(0, np.sqrt(1.5 / 8000), truth.shape)
    faults[0] += rng.normal(0, 0.06, 41).cumsum()
    records = dict.fromkeys(range(1360, 1381), 8000)
    surveyed = [
        replace(one, survey=SurveyCounts("heis", dict(enumerate(row[20:], 1360)), records))
        for one, row in zip(sectors, truth * np.exp(faults), strict=True)
    ]

    def missed():
        return np.abs(run(surveyed).by_sector.employed[20:41] / truth[0, 20:] - 1).mean()

    wary = missed()
    monkeypatch.setattr(survey, "STRAYING", {1: 1})
    assert wary < 0.8 * missed()


def test_names_tell_how_rough_a_sector_is_before_any_surprise_is_seen(run):
    def half_widths(*names):
        rows = run([Sector(name=name, benchmarks={1340: 100, 1350: 120}) for name in names]).by_sector
        return np.log(rows.upper / rows.employed)[rows.year == 1345].tolist()

    mining, utilities, _ = half_widths("mining", "utilities", "transport")
    assert mining > 1.1 * utilities
    assert half_widths("agriculture", "industry", "services")[0] < 0.85 * utilities


def test_units_and_the_order_of_sectors_do_not_matter(run, economy):
    sectors, _ = economy()
    rescaled = [
        replace(
            one,
            benchmarks={year: value / 1000 for year, value in one.benchmarks.items()},
            indicators={"output": {year: value * 1e12 for year, value in one.indicators["output"].items()}},
        )
        for one in sectors[::-1]
    ]
    first, second = (run(given).by_sector.sort_values(["sector", "year"]).upper for given in (sectors, rescaled))
    assert first.to_numpy() == pytest.approx(1000 * second.to_numpy(), rel=1e-6)


@pytest.mark.parametrize(("noise", "at_most"), [(0.001, 0.15), (0.015, 0.7), (0.3, 1.1)])
def test_a_head_count_is_followed_as_far_as_it_deserves(run, economy, noise, at_most):
    sectors, truth = economy(count=10, noise=0.02)
    counts = 0.8 * truth * np.exp(np.random.default_rng(2).normal(0, noise, truth.shape))
    counted = [
        replace(one, indicators={**one.indicators, "lfs": dict(enumerate(row, 1340))})
        for one, row in zip(sectors, counts, strict=True)
    ]
    result = run(counted)
    assert error(result, truth) < at_most * error(run(sectors), truth)
    rows = result.by_sector.assign(truth=truth.ravel()).query("not is_benchmark")
    assert rows.truth.between(rows.lower, rows.upper).mean() > 0.8


def hide(run, countries, method, indicators, counted):
    """Each country on its own; the estimates of its hidden years beside the truth."""
    frames = []
    for _, rows in countries.groupby("country"):
        sectors = [
            Sector(
                name=name,
                benchmarks=own.employed.iloc[counted].to_dict(),
                indicators={column: own[column][own[column] > 0].to_dict() for column in indicators},
            )
            for name, own in rows.set_index("year").groupby("sector")
        ]
        rows = rows.assign(true_jobs=rows.groupby("sector").employed.diff())
        frames.append(run(sectors, method=method).by_sector.merge(rows.rename(columns={"employed": "truth"})))
    rows = pd.concat(frames).query("not is_benchmark")
    return rows.assign(
        error=100 * abs(rows.employed / rows.truth - 1), covered=rows.truth.between(rows.lower, rows.upper)
    )


@pytest.mark.parametrize(("file", "at_most"), [("ggdc_annual.csv", 0.92), ("etd_annual.csv", 0.97)])
@pytest.mark.parametrize(("indicators", "offsets"), [(["va_real"], (0, 5)), (["va_real", "va_nominal"], (2, 7))])
def test_auto_beats_constant_growth_on_real_countries(run, shared_data, file, at_most, indicators, offsets):
    countries = pd.read_csv(shared_data / "reference" / file).query("employed > 0")
    auto, plain = (
        pd.concat([hide(run, countries, method, indicators, slice(offset, None, 10)) for offset in offsets])
        for method in ("auto", "constant_growth")
    )
    assert auto.error.mean() <= at_most * plain.error.mean()
    assert 0.85 <= auto.covered.mean() <= 0.95
    jobs = auto.dropna(subset=["true_jobs", "net_jobs"])
    assert 0.85 <= jobs.true_jobs.between(jobs.net_jobs_lower, jobs.net_jobs_upper).mean() <= 0.95
