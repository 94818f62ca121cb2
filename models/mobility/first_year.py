"""The population with which the model starts.

The first survey gives age, schooling and a recorded choice, but neither the true choice nor the type. Bayes' rule gives
both, from the states in which people would be if every earlier year had been like the first. With one type and no
miscoding, the result is the survey itself.
"""

import numpy as np

from .arrays import Floats

_LEAST = 1e-7  # every state keeps this chance, since a survey may find people whom the model would not


def _evidence(settled: Floats, recording: Floats) -> Floats:
    return (settled + _LEAST).sum(axis=-3) @ recording


def first_states(settled: Floats, recording: Floats, surveyed: Floats) -> Floats:
    """Group × type × rung × origin, like `settled`; `surveyed` is group × rung × recorded origin."""
    return (settled + _LEAST) * ((surveyed / _evidence(settled, recording)) @ recording.mT)[:, None]


def first_state_slopes(
    settled: Floats, recording: Floats, surveyed: Floats, d_settled: Floats, d_recording: Floats
) -> Floats:
    """The derivatives of one group's `first_states`. Directions are the last axis."""
    prior, evidence = settled + _LEAST, _evidence(settled, recording)
    ratio = surveyed / evidence
    d_evidence = recording.T @ d_settled.sum(axis=0) + np.tensordot(prior.sum(axis=0), d_recording, (1, 0))
    d_factor = np.tensordot(ratio, d_recording, (1, 1)) - recording @ ((ratio / evidence)[..., None] * d_evidence)
    return d_settled * (ratio @ recording.T)[..., None] + prior[..., None] * d_factor
