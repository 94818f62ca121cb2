"""The estimator, on surveys of a synthetic economy whose truth is known."""

import numpy as np
import pytest

from karnama.common.errors import ModelError, UsageError
from karnama.common.settings.mobility import EstimationSettings, MobilitySettings
from karnama.models.mobility import study
from karnama.models.mobility.equilibrium import solve
from karnama.models.mobility.estimation import estimate
from karnama.models.mobility.parameters import NAMES, vector
from karnama.models.mobility.results import estimate_tables
from karnama.models.mobility.synthetic import TRUTH, distant_start
from karnama.models.mobility.targets import targets_of

SETTINGS = EstimationSettings(start=distant_start(), true_values=TRUTH)


@pytest.fixture(scope="module")
def search(truth, sampled):
    checkpoints = []
    return estimate(sampled, truth.economy, "lfs", SETTINGS, save=checkpoints.append), checkpoints


@pytest.fixture(scope="module")
def tables(search, sampled):
    return estimate_tables(search[0], sampled, MobilitySettings(estimation=SETTINGS))[0]


def test_the_truth_misses_each_kind_of_moment_by_its_sampling_error(truth, sampled):
    targets = targets_of(sampled, "lfs", truth.economy.years, 500)
    gaps = targets.gaps(targets.model(truth.totals))[0]
    misfit = np.bincount(targets.kind, gaps**2) / np.bincount(targets.kind, targets.expected_square)
    assert misfit == pytest.approx(1, abs=0.25)


def test_costs_and_kappas_are_recovered_from_far_away(tables):
    rows = tables["parameters"].set_index("parameter").loc[[*study.COSTS, *study.KAPPAS]]
    assert (np.abs(np.expm1(rows["start"] - rows["true_value"])) >= 0.3).all()
    assert (rows["status"] == "estimated").all()
    assert (np.abs(rows["estimate"] - rows["true_value"]) < 3 * rows["std_error"]).all()
    assert tables["costs"]["cost_rial"].to_numpy() == pytest.approx(tables["costs"]["true_cost_rial"], rel=0.1)


def test_standard_errors_are_the_size_of_the_errors(tables):
    rows = tables["parameters"].dropna(subset="std_error")
    assert len(rows) == 39
    assert 0.5 < np.sqrt((((rows["estimate"] - rows["true_value"]) / rows["std_error"]) ** 2).mean()) < 1.6


def test_a_true_model_fits_and_needs_no_caveat(tables):
    summary = tables["estimations"].iloc[0]
    assert summary["misfit"] == pytest.approx(1, abs=0.15)
    assert summary["share_error_pct"] < 0.3 and summary["staying_error_pct"] < 1
    assert summary["market_gap"] < 1e-8 and summary["caveat"] is None


def test_a_resumed_search_ends_exactly_as_an_unbroken_one(truth, sampled, search):
    whole, checkpoints = search
    resumed = estimate(sampled, truth.economy, "lfs", SETTINGS, resume=checkpoints[-2])
    assert resumed.iterations == whole.iterations
    assert np.array_equal(resumed.solution.theta, whole.solution.theta)
    assert np.array_equal(resumed.information, whole.information)


def test_what_the_moments_cannot_tell_is_reported_as_weak(truth, sampled):
    """If every κ is zero, γ6 and the costs of entering school are exactly the same thing."""
    tied = ["school_return.female", "log_cost.tradable.school", "log_cost.non_tradable.school", "log_cost.home.school"]
    free = [*tied, "school_return.male", "log_sd.home"]
    known = dict.fromkeys(NAMES, 0.0) | TRUTH | dict.fromkeys(study.KAPPAS, 0.0)
    exact = solve(truth.economy, truth.demand, vector(known))
    moments = sampled.assign(value=targets_of(sampled, "lfs", truth.economy.years, 500).model(exact.totals))
    settings = EstimationSettings(
        hold={name: value for name, value in known.items() if name not in free},
        start={name: known[name] for name in free},
        free_habits=True,
    )
    tables, findings = estimate_tables(estimate(moments, truth.economy, "lfs", settings), moments, MobilitySettings())
    assert tables["parameters"].set_index("parameter").loc[free, "status"].tolist() == ["weak"] * 5 + ["estimated"]
    weak = tables["weak_directions"].query("weak")
    assert set(weak["direction"]) == {1} and {"school_return.female", "school_return.male"} <= set(weak["parameter"])
    assert [finding.check for finding in findings] == ["mobility_identification"]


def test_a_search_that_runs_out_of_steps_has_no_result(truth, sampled, search):
    settings = EstimationSettings(max_iterations=1)
    with pytest.raises(ModelError, match="did not converge in 1 steps"):
        estimate(sampled, truth.economy, "lfs", settings, resume=search[1][0])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"hold": {"log_cost.home.school": 2e8}}, "log_cost.home.school must lie between"),
        ({"start": {"home_habit.male": 1e6}}, "which is held"),
        ({"hold": TRUTH}, "no parameter to estimate"),
    ],
)
def test_settings_that_cannot_work_are_refused(truth, sampled, given, message):
    with pytest.raises(UsageError, match=message):
        estimate(sampled, truth.economy, "lfs", EstimationSettings(**given))


def test_parameters_may_be_written_as_toml_nests_them():
    assert EstimationSettings(hold={"kappa": {"urban": 0}}).hold == {"kappa.urban": 0}
    with pytest.raises(ValueError, match=r"did you mean 'kappa\.female'"):
        EstimationSettings(hold={"kappa.females": 0})
