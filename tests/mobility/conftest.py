import pytest

from karnama.models.mobility.economy import observed_demand
from karnama.models.mobility.equilibrium import solve
from karnama.models.mobility.parameters import vector
from karnama.models.mobility.synthetic import TRUTH, example_economy, survey


@pytest.fixture(scope="session")
def truth():
    """The equilibrium of a five-year synthetic economy at the study's costs."""
    economy = example_economy(5)
    return solve(economy, observed_demand(economy), vector(TRUTH))


@pytest.fixture(scope="session")
def sampled(truth):
    """The moments of a survey of that economy."""
    return survey(truth, 60_000, seed=1)
