import pytest

from karnama.common.settings.mobility import EstimationSettings
from karnama.models.mobility.economy import observed_demand
from karnama.models.mobility.equilibrium import solve
from karnama.models.mobility.estimation import assess, checkpoint_at, problem_of
from karnama.models.mobility.parameters import vector
from karnama.models.mobility.synthetic import TRUTH, example_economy, survey


@pytest.fixture(scope="session")
def truth():
    """The equilibrium of a five-year synthetic economy with miscoding and two types."""
    economy = example_economy(5)
    return solve(economy, observed_demand(economy), vector(TRUTH))


@pytest.fixture(scope="session")
def sampled(truth):
    """The moments of a survey of that economy."""
    return survey(truth, 60_000, seed=1)


@pytest.fixture(scope="session")
def at_truth(truth, sampled):
    """The truth, with the standard errors that the survey gives it."""
    return assess(problem_of(sampled, truth.economy, "heis", EstimationSettings()), checkpoint_at(truth))
