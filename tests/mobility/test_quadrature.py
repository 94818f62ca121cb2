"""One person's choice, against closed forms and Simpson's rule over each shock."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import simpson

from karnama.common.settings.mobility import ModelSettings
from karnama.models.mobility.movers import shock_advantage
from karnama.models.mobility.quadrature import BEST, LOG_PAY, OUTPUTS, PAY, differentiate, integrate

NODES = ModelSettings().quadrature_nodes
NEVER = -1e6


def arrays(c, mu):
    return np.array([[c]], float), np.zeros((1, 4, 4)), np.array([[mu]], float)


def moments(c, mu, sd, nodes=NODES):
    integrate(*arrays(c, mu), np.array(sd, float), nodes, out := np.empty((1, 1, 4, OUTPUTS)))
    return out[0, 0, 0]


def random_person(seed):
    rng = np.random.default_rng(seed)
    sd = [*rng.uniform(0.5, 1.1, 2), *np.exp(rng.uniform(-1, 2.5, 2))]
    return rng.normal(0, 3, 4), rng.normal(-0.5, 0.5, 2), np.array(sd)


def test_two_wages_match_the_price_of_an_exchange_option():
    mu, sd = np.array([0.2, -0.1]), np.array([0.9, 0.6])
    mean, spread = np.exp(mu + sd**2 / 2), np.hypot(*sd)
    earned = mean * stats.norm.cdf((mu - mu[::-1] + sd**2) / spread)  # Margrabe (1978)
    found = moments([0, 0, NEVER, NEVER], mu, [*sd, 1, 1])
    assert found[0] == pytest.approx(stats.norm.cdf((mu[0] - mu[1]) / spread), abs=1e-5)
    assert found[PAY : PAY + 2] == pytest.approx(earned, rel=1e-4)
    assert found[BEST] == pytest.approx(earned.sum(), rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_four_options_match_another_integral(seed):
    c, mu, sd = random_person(seed)

    def below(option, value):
        if option < 2:
            return stats.norm.cdf((np.log(np.maximum(value - c[option], 1e-300)) - mu[option]) / sd[option])
        return stats.norm.cdf((value - c[option]) / sd[option])

    z, expected = np.linspace(-8, 9, 40_001), np.zeros(BEST + 1)
    for j in range(4):
        value = c[j] + (np.exp(mu[j] + sd[j] * z) if j < 2 else sd[j] * z)
        density = stats.norm.pdf(z) * np.prod([below(i, value) for i in range(4) if i != j], axis=0)
        expected[j] = simpson(density, x=z)
        expected[BEST] += simpson(density * value, x=z)
        if j < 2:
            log_pay = mu[j] + sd[j] * z
            for place, gain in ((PAY, np.exp(log_pay)), (LOG_PAY, log_pay), (LOG_PAY + 2, log_pay**2)):
                expected[place + j] = simpson(density * gain, x=z)
    assert moments(c, mu, sd)[:4] == pytest.approx(expected[:4], abs=1e-3)
    assert moments(c, mu, sd, 128)[: BEST + 1] == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("seed", range(4))
def test_derivatives_match_differences(seed):
    inputs = np.concatenate(random_person(seed))

    def at(x):
        return moments(x[:4], x[4:6], x[6:], 128)[:10]

    expected = np.column_stack([(at(inputs + step) - at(inputs - step)) / 2e-4 for step in 1e-4 * np.eye(10)])
    given = (*arrays(inputs[:4], inputs[4:6]), inputs[6:].copy())
    integrate(*given, 128, level := np.empty((1, 1, 4, OUTPUTS)))
    differentiate(*given, level, 128, slopes := np.empty((1, 1, 4, 10, 10)))
    assert slopes[0, 0, 0] == pytest.approx(expected, abs=2e-4)


def test_what_shocks_give_movers_matches_a_simulation():
    c, mu, sd = np.array([0.1, -0.2, 0.5, 0.8]), np.array([0.0, 0.3]), np.array([0.6, 0.4, 2.0, 1.0])
    flow = np.eye(4) - 1
    shocks = sd * np.random.default_rng(0).standard_normal((1_000_000, 4))
    values = np.hstack([np.exp(mu + shocks[:, :2]), shocks[:, 2:]])
    surprise = values - values.mean(axis=0)
    found = shock_advantage(c[None, None], flow[None], mu[None, None], sd, 64)[0, 0]
    for k in range(4):
        chosen = (c + flow[k] + values).argmax(axis=1)[:, None] == np.arange(4)
        assert found[k] == pytest.approx((chosen * (surprise - surprise[:, [k]])).mean(axis=0), abs=4e-3)
