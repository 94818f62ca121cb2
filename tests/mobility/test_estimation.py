"""The estimator, on surveys of a synthetic economy whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from karnama.common.errors import ModelError, UsageError
from karnama.common.progress import silent
from karnama.common.settings.mobility import EstimationSettings, MobilitySettings
from karnama.models.mobility import study
from karnama.models.mobility.equilibrium import solve
from karnama.models.mobility.estimation import assess, estimate, problem_of
from karnama.models.mobility.identification import REJECTED, Identification, best_of_starts, with_profile
from karnama.models.mobility.parameters import COSTS, NAMES, SCHOOL_COSTS, SECTOR_COSTS, vector
from karnama.models.mobility.results import estimate_tables
from karnama.models.mobility.synthetic import TRUTH

SETTINGS = EstimationSettings(true_values=TRUTH)


@pytest.fixture(scope="module")
def problem(truth, sampled):
    return problem_of(sampled, truth.economy, "heis", SETTINGS)


@pytest.fixture(scope="module")
def search(problem):
    checkpoints = []
    return estimate(problem, save=checkpoints.append), checkpoints


@pytest.fixture(scope="module")
def tables(search, sampled):
    return estimate_tables(Identification(estimate=search[0]), sampled, MobilitySettings(estimation=SETTINGS))[0]


def only_free(truth, sampled, free, known=TRUTH, **more):
    """Moments without sampling error, and all parameters held at the truth but a few."""
    known = dict.fromkeys(NAMES, 0.0) | known
    settings = EstimationSettings(
        hold={name: value for name, value in known.items() if name not in free},
        start={name: known[name] for name in free},
        **more,
    )
    problem = problem_of(sampled, truth.economy, "heis", settings)
    exact = solve(truth.economy, truth.demand, vector(known))
    return replace(problem, targets=replace(problem.targets, data=problem.targets.model(exact.recorded)))


def test_the_truth_misses_each_kind_of_moment_by_its_sampling_error(truth, problem):
    targets = problem.targets
    gaps = targets.gaps(targets.model(truth.recorded))[0]
    misfit = np.bincount(targets.kind, gaps**2) / np.bincount(targets.kind, targets.expected_square)
    assert len(misfit) == 6 and misfit == pytest.approx(1, abs=0.25)


def test_costs_kappas_miscoding_and_types_are_recovered(tables):
    rows = tables["parameters"].set_index("parameter")
    rows = rows.loc[rows.index.str.startswith(("log_cost", "kappa", "miscoding", "type_2.skill"))]
    assert len(rows) == 27 and (rows["status"] == "estimated").all()
    assert (np.abs(rows["estimate"] - rows["true_value"]) < 3.5 * rows["std_error"]).all()
    costs = tables["costs"].iloc[SECTOR_COSTS]
    assert costs["cost_rial"].to_numpy() == pytest.approx(costs["true_cost_rial"], rel=0.1)
    assert tables["costs"].query("destination == 'school'")["cost_rial"].nunique() == 1


def test_without_the_correction_the_costs_between_sectors_come_out_too_low(truth, sampled):
    economy = replace(truth.economy, specification=replace(truth.economy.specification, miscoding=False))
    found = estimate(problem_of(sampled, economy, "heis", SETTINGS))
    assert (np.exp((found.theta - truth.theta)[SECTOR_COSTS]) < 0.7).all()


def test_standard_errors_are_the_size_of_the_errors(tables):
    rows = tables["parameters"].dropna(subset="std_error")
    assert len(rows) == 67
    assert 0.5 < np.sqrt((((rows["estimate"] - rows["true_value"]) / rows["std_error"]) ** 2).mean()) < 1.6


def test_a_true_model_fits_and_needs_no_caveat(tables):
    summary = tables["estimations"].iloc[0]
    assert summary["misfit"] == pytest.approx(1, abs=0.15)
    assert summary["share_error_pct"] < 0.3 and summary["staying_error_pct"] < 1
    assert summary["market_gap"] < 1e-8 and summary["caveat"] is None


def test_a_resumed_search_ends_exactly_as_an_unbroken_one(problem, search):
    whole, checkpoints = search
    resumed = estimate(problem, checkpoints[-2])
    assert resumed.state == whole.state
    assert np.array_equal(resumed.information, whole.information)


def test_what_the_moments_cannot_tell_is_weak_by_its_error_and_by_its_profile(truth, sampled):
    """If every κ is zero, γ6 and the cost of entering school are exactly the same thing."""
    tied = [*(NAMES[place] for place in SCHOOL_COSTS), "school_return.female", "school_return.male"]
    free = [*tied, "log_cost.home.tradable"]
    problem = only_free(truth, sampled, free, TRUTH | dict.fromkeys(study.KAPPAS, 0.0), free_habits=True)
    found = with_profile(Identification(estimate=estimate(problem)), silent)
    tables, findings = estimate_tables(found, sampled, MobilitySettings(estimation=problem.settings))
    assert tables["parameters"].set_index("parameter").loc[free, "status"].tolist() == ["weak"] * 5 + ["estimated"]
    rises = tables["identification"].groupby("destination")["objective_rise"]
    assert rises.max()["school"] < REJECTED and rises.min()["tradable"] > 100
    weak = tables["weak_directions"].query("weak")
    assert set(weak["direction"]) == {1} and {"school_return.female", "school_return.male"} <= set(weak["parameter"])
    assert [finding.check for finding in findings] == ["mobility_identification"]


def test_a_flat_profile_or_an_equally_good_start_overrules_a_small_error(search):
    best, first = search[0], np.arange(len(COSTS)) == 0
    assert Identification(estimate=best).identified.all()
    assert Identification(estimate=best, borrowed=("log_sd.school",)).identified.sum() == 6
    flat = np.where(first[:, None], [50, 1], 50)
    assert (Identification(estimate=best, profile=flat).identified == ~first).all()
    elsewhere = replace(best.here.solution, theta=best.theta + np.eye(len(NAMES))[COSTS[0]])
    rival = replace(best, here=replace(best.here, solution=elsewhere))
    assert (Identification(estimate=best, ends=[(1, rival)]).identified == ~first).all()


def test_the_best_start_wins_and_one_that_fails_is_passed_over(problem, search):
    early = assess(problem, search[1][0])
    ends = {"start 2": early, "start 3": search[0]}

    def canned(name, *_):
        if name not in ends:
            raise ModelError("no luck")
        return ends[name]

    found = best_of_starts(problem, canned)
    assert found.estimate is search[0] and [number for number, _ in found.ends] == [1, 2]
    assert found.rise(early) > REJECTED and found.identified.all()


def test_a_search_that_runs_out_of_steps_has_no_result(problem, search):
    with pytest.raises(ModelError, match="did not converge in 1 steps"):
        estimate(replace(problem, settings=EstimationSettings(max_iterations=1)), search[1][0])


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
        estimate(problem_of(sampled, truth.economy, "heis", EstimationSettings(**given)))


def test_parameters_may_be_written_as_toml_nests_them():
    assert EstimationSettings(hold={"kappa": {"urban": 0}}).hold == {"kappa.urban": 0}
    with pytest.raises(ValueError, match=r"did you mean 'kappa\.female'"):
        EstimationSettings(hold={"kappa.females": 0})
