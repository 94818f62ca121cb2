"""Shares and counts of groups, a total on another basis, and the band of net job creation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag

from karnama.common.errors import DataError, UsageError
from karnama.models.employment import Sector
from karnama.models.employment.errors import Errors
from karnama.models.employment.industries import industry_of
from karnama.models.employment.iran import SECTIONS

NAMES = ("agriculture", "mining", "manufacturing", "trade", "finance", "government")
GROUPS = {"agriculture": [0], "industry": [1, 2], "services": [3, 4, 5]}


def by_year(values, first=1340):
    return dict(enumerate(values, first))


def persons(result):
    return result.by_sector.pivot(index="year", columns="sector", values="employed")


def said(result):
    return " ".join(finding.message for finding in result.findings if finding.warns)


def flat(**levels):
    return [Sector(name=name, benchmarks={1340: level, 1344: level}) for name, level in levels.items()]


@pytest.fixture(scope="module")
def named(economy):
    sectors, truth = economy(noise=0.02)
    return [replace(one, name=name) for one, name in zip(sectors, NAMES, strict=True)], truth


def test_the_joint_error_is_the_dense_gaussian():
    rng = np.random.default_rng(0)
    roots, views = rng.normal(size=(3, 4, 4)), rng.normal(size=(3, 4, 2))
    roots = roots @ roots.mT
    errors = Errors.of_sectors(roots @ roots, 0.3).given(views, 0.1 * np.eye(2))
    dense = 0.7 * block_diag(*(roots @ roots)) + 0.3 * np.vstack(roots) @ np.vstack(roots).T
    view = views.reshape(12, 2)
    dense -= dense @ view @ np.linalg.solve(view.T @ dense @ view + 0.1 * np.eye(2), view.T @ dense)
    assert errors.covariance_with(np.eye(12).reshape(3, 4, 12)).reshape(12, 12) == pytest.approx(dense)
    assert errors.by_sector()[1] == pytest.approx(dense[4:8, 4:8])


@pytest.mark.parametrize("method", ["auto", "constant_growth"])
def test_shares_and_counts_of_groups_are_met_and_say_the_same(run, named, method):
    sectors, truth = named
    total, sums = truth.sum(axis=0), {group: truth[rows].sum(axis=0) for group, rows in GROUPS.items()}
    shares = {f"employed_pct.{group}": by_year(100 * own / total) for group, own in sums.items()}
    by_shares = run(sectors, by_year(total), aggregates=shares, method=method)
    by_counts = run(sectors, aggregates={f"employed.{name}": by_year(own) for name, own in sums.items()}, method=method)
    for result in (by_shares, by_counts):
        found = persons(result)[list(NAMES)].to_numpy().T
        assert np.array([found[rows].sum(axis=0) for rows in GROUPS.values()]) == pytest.approx(
            np.array([*sums.values()])
        )
        assert "not" not in said(result)
        assert (result.total.lower == result.total.upper).all()
    assert persons(by_shares).to_numpy() == pytest.approx(persons(by_counts).to_numpy(), rel=2e-3)
    error = [np.abs(persons(one)[list(NAMES)].T / truth - 1).mean(axis=None) for one in (by_shares, run(sectors))]
    assert error[0] < 0.8 * error[1]


@pytest.mark.parametrize(("services", "unclassified"), [(49.9, None), (47, 3)])
def test_shares_are_of_the_classified_unless_they_leave_room(run, services, unclassified):
    shares = {"employed_pct.agriculture": {1342: 20}, "employed_pct.industry": {1342: 30}}
    sectors = flat(farming=200, mining=300, trade=500, unclassified=20)
    year = persons(run(sectors, aggregates={**shares, "employed_pct.services": {1342: services}})).loc[1342]
    assert year.farming / year.trade == pytest.approx(20 / services)
    assert year.unclassified / year.sum() == pytest.approx((unclassified or 2) / 100, rel=1e-9 if unclassified else 0.1)


def test_rounded_counts_give_way_to_the_total(run):
    counts = {"employed.a": {1342: 110}, "employed.b": {1342: 101}}
    result = run(flat(a=100, b=100, unclassified=5), {1342: 210}, aggregates=counts)
    assert persons(result).loc[1342].sum() == pytest.approx(210)
    assert persons(result).a[1342] / persons(result).b[1342] == pytest.approx(110 / 101)


def test_benchmarks_overrule_a_share_and_the_band_of_job_creation_owns_up(run):
    sectors = flat(a=100, b=100)
    result = run(sectors, aggregates={"employed_pct.a": {1340: 60, 1341: 60}})
    assert persons(result).loc[1340].tolist() == [100, 100]
    assert "employed_pct.a in 1340 (60.0% against 50.0%)" in said(result)
    jobs = result.by_sector.set_index(["sector", "year"]).loc["a", 1341]
    assert jobs.net_jobs > 10 and jobs.net_jobs_lower < 0  # by the shares alone, nothing changed
    alone = run(sectors, aggregates={"employed_pct.a": {1340: 60}})
    assert not said(alone) and any("60.0% against 50.0%" in finding.message for finding in alone.findings)


def test_a_census_on_another_basis_than_the_total_creates_no_jobs(run):
    sectors = [Sector(name=name, benchmarks={1340: 100, 1345: 100, 1350: 100}) for name in "ab"]
    result = run(sectors, dict.fromkeys(range(1343, 1348), 210))
    total = result.total.set_index("year")
    assert total.employed.loc[1344:1346].tolist() == pytest.approx([210, 200, 210])
    assert total.index[total.is_break].tolist() == [1345, 1346]
    assert total.loc[1344:1347, ["net_jobs_lower", "net_jobs_upper"]].to_numpy() == pytest.approx(0, abs=1e-6)
    assert result.by_sector.groupby("year").net_jobs.sum().loc[1341:].tolist() == pytest.approx(
        total.net_jobs[1:].tolist()
    )


def test_a_jump_gets_a_warning_only_if_it_moves_the_total(run):
    counts = {"large": (1000, 1000), "small": (1, 2), "middling": (30, 60)}
    result = run([Sector(name=name, benchmarks={1340: one, 1341: other}) for name, (one, other) in counts.items()])
    assert "middling in 1341" in said(result) and "small" not in said(result)
    assert result.by_sector.query("not is_plausible").sector.tolist() == ["small", "middling"]


def test_a_group_is_listed_in_the_settings_where_names_do_not_tell(run):
    sectors, share = flat(a=100, b=100, industry=200), {"employed_pct.industry": {1342: 80}}
    assert "the group of a is not known; list the sectors in employment.groups.industry" in said(
        run(sectors, aggregates=share)
    )
    year = persons(run(sectors, aggregates=share, groups={"industry": ["B", "industry"]})).loc[1342]
    assert year.a / year.sum() == pytest.approx(0.2)
    assert "no sector or group is called female" in said(run(sectors, aggregates={"employed_pct.female": {1342: 9}}))
    with pytest.raises(UsageError, match=r"groups\.industry: there is no sector 'industri'; did you mean 'industry'"):
        run(sectors, groups={"industry": ["industri"]})


def test_names_give_the_same_broad_group_as_industry_codes():
    for names in SECTIONS.values():
        assert {industry_of(name).group for name in names} == {names[-1]}
    assert [industry_of(name).group for name in ("کشاورزی", "صنعت", "خدمات", "non-farm")] == [*GROUPS, None]


@pytest.mark.parametrize(
    ("aggregates", "message"),
    [
        ({"employed_pct.a": {1342: 0.3}}, r"employed_pct.a is 0\.3% in 1342.*fraction"),
        ({"employed_pct.a": {1342: 130}}, "at most 100"),
        ({"employed_pct.a": {1342: 60}, "employed_pct.b": {1342: 50}}, r"come to 110\.0% of the employed in 1342"),
        ({f"employed_pct.{name}": {1342: 30} for name in "abc"}, r"come to 90\.0%"),
        ({"employed.a": {1342: 0.1}}, r"employed.a of 1342 is 0\.1.*another unit"),
        ({"employed.a": {1342: 190}, "employed.ab": {1342: 180}}, "no positive employment.*in 1342"),
        ({"employed_ilo": {1341: 5, 1342: -1}}, "employed_ilo is -1 in 1342"),
    ],
)
def test_impossible_figures_are_refused(run, aggregates, message):
    with pytest.raises(DataError, match=message):
        groups = {"ab": ["a", "b"]} if any(name.endswith(".ab") for name in aggregates) else {}
        run(flat(a=100, b=100, c=100), aggregates=aggregates, groups=groups)


@pytest.mark.parametrize("noise", [0.001, 0.02])
def test_another_total_gives_its_growth_and_is_trusted_as_far_as_it_has_agreed(run, economy, noise):
    sectors, truth = economy(noise=0.02, years=range(1340, 1380))
    total = truth.sum(axis=0)
    other = total * np.exp(np.random.default_rng(1).normal(0, noise, 40).cumsum())
    known = by_year(total[15:33], 1355)
    last, rescaled = (
        run(sectors, known, aggregates={"employed_ilo": by_year(unit * other)}).total.iloc[-1] for unit in (0.9, 1e-3)
    )
    assert last.employed == pytest.approx(rescaled.employed)
    assert last.lower < total[-1] < last.upper
    alone = 1.645 * noise * np.sqrt(7)  # seven years of its drift; the model knows a little more, and must learn it
    assert alone / 2 < np.log(last.upper / last.employed) < alone + 0.007
    assert last.anchored_to == "employed_ilo" and not last.is_given


def test_totals_on_both_sides_of_a_break_measure_it(run):
    def level(year):
        return 1000 * 1.02 ** (year - 1340) * (1.15 if year >= 1355 else 1)

    sectors = [Sector(name=name, benchmarks={year: level(year) for year in range(1340, 1371, 10)}) for name in "ab"]
    year = run(sectors, {year: 2 * level(year) for year in range(1340, 1371)}, breaks=[1355]).total.iloc[15]
    assert year.net_jobs_lower < year.employed * 0.02 / 1.02 < year.net_jobs_upper
    assert year.net_jobs < 0.4 * 2 * (level(1355) - level(1354))


def test_the_band_of_job_creation_follows_from_that_of_the_levels(run, economy):
    result = run(economy()[0])
    for rows in (result.by_sector.query("sector == 's0'"), result.total):
        rows = rows.set_index("year")
        level, jobs = rows.employed * np.log(rows.upper / rows.employed), rows.net_jobs_upper - rows.net_jobs
        # Next to a benchmark only one of the two years is in doubt. Further off, their errors mostly cancel.
        assert jobs[1351] / level[1351] == pytest.approx(jobs[1360] / level[1359])
        assert jobs[1351] == pytest.approx(level[1351], rel=0.1)
        assert jobs[1355] < 0.8 * level[1355]
        assert np.isnan(rows.net_jobs_lower[1340])


def test_job_creation_between_two_counts_is_exact(run):
    rows = run([Sector(name="a", benchmarks={1340: 100, 1341: 104, 1345: 120})]).by_sector
    assert rows.loc[1, ["net_jobs_lower", "net_jobs", "net_jobs_upper"]].tolist() == [4, 4, 4]
