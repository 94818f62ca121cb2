"""Estimates and standard errors against samplics, the jackknife and repeated sampling."""

import numpy as np
import pandas as pd
import pytest

from karnama.surveys.statistics.design import Domains, design_of
from karnama.surveys.statistics.estimators import Ranked, mean, share, share_below_median, total


def whole(people):
    return Domains(design_of(people), np.zeros(len(people), dtype=np.intp), 1)


def figures(statistic, domains):
    estimate = statistic(domains)
    return estimate.value, estimate.std_error


def gini_by_pairs(y, weight):
    return weight @ np.abs(y[:, None] - y) @ weight / (2 * weight.sum() * (weight @ y))


def mean_by_rank(y, weight, low, high):
    order = np.argsort(y)
    edges = np.clip(np.concatenate([[0], np.cumsum(weight[order])]) / weight.sum(), low, high)
    return np.diff(edges) @ y[order] / (high - low)


@pytest.fixture(scope="module")
def homes(draw_people):
    return draw_people(provinces=range(2), clusters=40, households=5).query("member == 1").reset_index(drop=True)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("estimator", [mean, total])
def test_domains_agree_with_samplics(draw_people, taylor, estimator, seed):
    people = draw_people(seed, provinces=range(4))
    # The first domains are rare, and so absent from most clusters.
    code, y = np.searchsorted([2, 6, 40], people["age"]), people["net_spending_rial"].to_numpy()
    value, error = figures(estimator(y), Domains(design_of(people), code, 4))
    expected, expected_error = taylor(estimator.__name__, people, y, domain=code)
    assert value == pytest.approx([expected[domain] for domain in range(4)], rel=1e-10)
    assert error == pytest.approx([expected_error[domain] for domain in range(4)], rel=1e-10)


def test_people_without_a_cluster_are_clustered_by_household(draw_people, taylor):
    people = draw_people(provinces=range(2))
    unknown = pd.Series(None, index=people.index, dtype="str")
    _, error = figures(mean(people["luck"].to_numpy()), whole(people.assign(cluster=unknown, stratum=unknown)))
    _, expected = taylor("mean", people.assign(cluster=people["household_id"], stratum="one"), people["luck"])
    assert error[0] == pytest.approx(expected)


def test_a_cluster_number_used_in_two_strata_is_two_clusters(draw_people):
    people = draw_people(provinces=range(3))
    y = people["luck"].to_numpy()
    renumbered = mean(y)(whole(people.assign(cluster=people["block"])))
    assert renumbered.std_error == pytest.approx(mean(y)(whole(people)).std_error)


def test_a_stratum_with_one_cluster_joins_its_neighbour(draw_people, taylor):
    people = draw_people(provinces=range(3)).query("stratum != '012' or block == 0").reset_index(drop=True)
    _, expected = taylor("mean", people.replace({"stratum": {"012": "011"}}), people["luck"])
    assert design_of(people).lonely == 1
    assert mean(people["luck"].to_numpy())(whole(people)).std_error[0] == pytest.approx(expected)


def test_one_cluster_has_no_standard_error(draw_people):
    people = draw_people().query("cluster == '001000'")
    value, error = figures(mean(people["age"].to_numpy()), whole(people))
    assert np.isfinite(value[0]) and np.isnan(error[0])


@pytest.mark.parametrize("heaped", [False, True])
def test_distributions_in_domains_agree_with_their_definitions(homes, heaped):
    y, weight = homes["net_spending_rial"].to_numpy() - 2e7, homes["weight"].to_numpy()  # some are negative
    y = np.round(y, -7) if heaped else y
    code = np.arange(len(y)) % 4 - 1
    ranked, domains = Ranked(y), Domains(design_of(homes), code, 4)
    for domain in range(3):
        own, own_weight = y[code == domain], weight[code == domain]
        assert ranked.gini()(domains).value[domain] == pytest.approx(gini_by_pairs(own, own_weight))
        for p in (0.1, 0.5, 0.9):
            assert ranked.quantile(p)(domains).value[domain] == np.quantile(
                own, p, weights=own_weight, method="inverted_cdf"
            )
        for ends in ((0, 0.1), (0.4, 0.5), (0.9, 1)):
            assert ranked.mean_between(*ends)(domains).value[domain] == pytest.approx(
                mean_by_rank(own, own_weight, *ends)
            )
    assert np.isnan(ranked.gini()(domains).value[3]) and np.isnan(ranked.quantile(0.5)(domains).value[3])


def test_a_quantile_that_falls_on_a_record_is_that_record(homes):
    equal = homes.head(100).assign(weight=0.1)
    ranked, domains = Ranked(np.arange(1.0, 101)), whole(equal)
    assert [ranked.quantile(tenth / 10)(domains).value[0] for tenth in range(1, 10)] == list(range(10, 100, 10))


def test_a_quantile_whose_interval_leaves_the_sample_has_no_error(homes):
    few = homes.iloc[::60]
    assert np.isnan(Ranked(few["net_spending_rial"].to_numpy()).quantile(0.1)(whole(few)).std_error[0])


def test_a_median_on_a_heap_of_round_answers_keeps_the_error_of_the_exact_ones():
    rng, count = np.random.default_rng(0), 20_000
    exact = rng.lognormal(np.log(120), 0.7, count)
    rounded = np.where(rng.random(count) < 0.7, np.round(exact, -1), exact)
    sample = whole(pd.DataFrame({"stratum": 0, "cluster": np.arange(count), "weight": 1.0}))
    value, error = figures(Ranked(rounded).quantile(0.5), sample)
    # A lognormal median m has the standard error m σ √(π / 2n).
    assert (value[0], error[0]) == (120, pytest.approx(120 * 0.7 * np.sqrt(np.pi / 2 / count), rel=0.15))


def test_gini_and_decile_errors_agree_with_the_jackknife(homes, jackknife):
    y = homes["net_spending_rial"].to_numpy()
    ranked, domains, gaps = Ranked(y), whole(homes), np.abs(y[:, None] - y)
    gini = jackknife(homes, lambda w: w @ gaps @ w / (2 * w.sum() * (w @ y)))
    assert ranked.gini()(domains).std_error[0] == pytest.approx(gini, rel=0.02)
    for ends in ((0, 0.1), (0.4, 0.5), (0.9, 1)):
        expected = jackknife(homes, lambda w, ends=ends: mean_by_rank(y, w, *ends))
        assert ranked.mean_between(*ends)(domains).std_error[0] == pytest.approx(expected, rel=0.04)


def test_errors_match_the_spread_of_repeated_samples():
    """The jackknife is inconsistent for quantiles, so draw 1,000 clustered samples: each is a domain and a stratum."""
    rng, samples, clusters, size = np.random.default_rng(1), 1000, 100, 4
    cluster = np.repeat(np.arange(samples * clusters), size)
    y = np.exp(rng.normal(0, 0.4, samples * clusters)[cluster] + rng.normal(0, 0.4, len(cluster)))
    sample = cluster // clusters
    rows = pd.DataFrame({"stratum": sample, "cluster": cluster, "weight": rng.uniform(1, 3, len(y))})
    ranked, domains = Ranked(y), Domains(design_of(rows), sample, samples)
    statistics = [*(ranked.quantile(p) for p in (0.1, 0.5, 0.9)), ranked.gini(), ranked.mean_between(0.9, 1)]
    for value, error in (figures(statistic, domains) for statistic in statistics):
        assert np.sqrt(np.mean(error**2)) == pytest.approx(value.std(), rel=0.08)


def test_the_error_of_relative_poverty_allows_for_the_line():
    """A poor sample has a low line, so an error that took the line as known would be too large."""
    rng, clusters, size, found = np.random.default_rng(2), 300, 4, []
    cluster = np.repeat(np.arange(clusters), size)
    design, everyone = design_of(pd.DataFrame({"stratum": 0, "cluster": cluster, "weight": 1.0})), cluster >= 0
    for _ in range(600):
        y = np.exp(rng.normal(0, 0.4, clusters)[cluster] + rng.normal(0, 0.3, len(cluster)) - 0.5 * (cluster < 30))
        row = []
        for domains in (Domains(design, 0 * cluster, 1), Domains(design, np.where(cluster < 30, 0, -1), 1)):
            known_line = share(y < 0.8 * np.median(y))(domains).std_error
            row.append([*figures(share_below_median(design, everyone, y, 0.8), domains), known_line])
        found.append(row)
    value, error, known_line = np.array(found)[..., 0].T
    assert error.mean(axis=1) == pytest.approx(value.std(axis=1), rel=0.08)
    assert known_line[0].mean() > 1.4 * value[0].std()
