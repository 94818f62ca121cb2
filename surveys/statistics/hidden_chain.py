"""A Markov chain seen through classification error, fitted by weighted maximum likelihood.

A person's true states s follow a chain, and each interview records r with probability E[s, r], whatever was recorded
at the others. Three interviews tell the two apart: a miscoding comes back at the next one, and a move lasts.

Every parameter is a probability in a row that adds up to one: a row of E, of a transition matrix, or a distribution
of first states. A path of true states uses each some number of times x, so its log probability is x · log θ.
"""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from scipy import optimize, sparse, special

from .columns import Floats, Ints

# A tenth of a person spread over each row keeps estimates off zero. A whole one moves rare states by a point.
_PRIOR_PERSONS = 0.1
_WARM_UP = 20  # steps of EM, which is sure-footed but slow to finish


@dataclass(frozen=True, kw_only=True)
class Histories:
    """One row for each person, who is observed at the first wave. -1 stands for none throughout."""

    recorded: Ints  # persons × waves: the state recorded
    start: Ints  # the person's distribution of first states; all who share one are seen at the same waves
    matrix: Ints  # persons × (waves − 1): which transition matrix leads on from that wave
    tally: Ints  # persons × waves: the table that counts the true move from that wave to the one `lag` later
    lag: int
    weight: Floats
    states: int
    tables: int


@dataclass(frozen=True, kw_only=True)
class Counts:
    """Estimated weighted counts, and how they respond to the weight of one more person of each kind."""

    value: Floats
    influence: Floats  # kinds of person × the shape of `value`


@dataclass(frozen=True, kw_only=True)
class ChainFit:
    kind: Ints  # by person; people of one kind have the same history
    moves: Counts  # tables × true origin × true destination
    classified: Counts  # true × recorded
    g_squared: float  # against the saturated model, with weights scaled to the number of persons
    degrees_of_freedom: int
    same_ends: Floats  # by kind: the fitted probability that the last interview records what the first did
    converged: bool


def fit_chain(histories: Histories, miscoding: bool = True) -> ChainFit:
    """Without `miscoding` it is the plain Markov chain of the recorded states."""
    h, k = histories, histories.states
    kinds, kind = _distinct(np.column_stack([h.start, h.matrix, h.tally, h.recorded]))
    scale = h.weight.mean()
    persons = np.bincount(kind, h.weight / scale).astype(np.float64)
    paths = _Paths(h, kinds, miscoding)
    log_theta, converged = _maximise(paths, persons)
    likelihood, posterior = paths.posterior(log_theta)

    # The counts S = Σ n E[x | history] give θ, and θ gives S. Differentiating both, dS = E[x] dn + Cov(x) d log θ.
    uses, tallies = paths.uses, paths.tallies
    average = sparse.csr_array((posterior, np.arange(len(posterior)), paths.bounds))
    mean_uses, mean_tallies = (average @ uses).toarray(), (average @ tallies).toarray()
    weighted = sparse.diags_array(posterior * persons[paths.kind]) @ uses
    spread = (uses.T @ weighted).toarray() - mean_uses.T @ (persons[:, None] * mean_uses)
    cross = (weighted.T @ tallies).toarray() - mean_uses.T @ (persons[:, None] * mean_tallies)
    counts = persons @ mean_uses + _PRIOR_PERSONS / k
    response = np.diag(1 / counts) - np.kron(np.diag(1 / counts.reshape(-1, k).sum(axis=1)), np.ones((k, k)))
    change = mean_uses @ np.linalg.inv(np.eye(len(counts)) - response @ spread)
    moves = mean_tallies + change @ response @ cross

    observed = persons / np.bincount(h.start[kinds], persons)[h.start[kinds]]
    cells = k ** (h.recorded[np.unique(h.start, return_index=True)[1]] >= 0).sum(axis=1) - 1
    parameters = (k - 1) * (len(cells) + k * (h.matrix.max() + 1) + k * miscoding)
    return ChainFit(
        kind=kind,
        moves=Counts(
            value=scale * (persons @ mean_tallies).reshape(-1, k, k), influence=moves.reshape(-1, h.tables, k, k)
        ),
        classified=Counts(
            value=scale * (persons @ mean_uses)[: k * k].reshape(k, k), influence=change[:, : k * k].reshape(-1, k, k)
        ),
        g_squared=float(2 * persons @ (np.log(observed) - likelihood)),
        degrees_of_freedom=int(cells.sum() - parameters),
        same_ends=_same_ends(h, kinds, np.exp(log_theta).reshape(-1, k), miscoding),
        converged=converged,
    )


class _Paths:
    """Every path of true states that each kind of person may have taken. θ holds E, the starts, then the matrices."""

    def __init__(self, h: Histories, kinds: Ints, miscoding: bool) -> None:
        k = self.states = h.states
        first_start = k * k
        first_matrix = first_start + k * (h.start.max() + 1)
        waves = h.recorded.shape[1]
        every = np.array(list(product(range(k), repeat=waves)))
        recorded = h.recorded[kinds]
        ended = np.column_stack([np.zeros(len(kinds), dtype=bool), h.matrix[kinds] < 0])
        # After a history's end one path stands for all.
        fixed = np.where(ended, 0, -1 if miscoding else recorded)[:, None, :]
        self.kind, path = np.nonzero(((fixed < 0) | (fixed == every)).all(axis=2))
        self.bounds = np.searchsorted(self.kind, np.arange(len(kinds) + 1))

        true, who = every[path], kinds[self.kind]
        recorded, matrix, tally = h.recorded[who], h.matrix[who], h.tally[who, : -h.lag]
        used = [
            np.where((recorded >= 0) & miscoding, true * k + recorded, -1),
            first_start + h.start[who] * k + true[:, 0],
            np.where(matrix >= 0, first_matrix + (matrix * k + true[:, :-1]) * k + true[:, 1:], -1),
        ]
        self.uses = _count(np.column_stack(used), first_matrix + k * k * (h.matrix.max() + 1))
        moves = np.where(tally >= 0, (tally * k + true[:, : -h.lag]) * k + true[:, h.lag :], -1)
        self.tallies = _count(moves, h.tables * k * k)

    def posterior(self, log_theta: Floats) -> tuple[Floats, Floats]:
        """Each kind's log probability, and each path's probability given its kind."""
        joint = np.exp(self.uses @ log_theta)
        total = np.maximum(np.add.reduceat(joint, self.bounds[:-1]), 1e-300)
        return np.log(total), joint / total[self.kind]

    def expected_counts(self, log_theta: Floats, persons: Floats) -> tuple[float, Floats]:
        """The log posterior, and how often each parameter is expected to have been used."""
        likelihood, posterior = self.posterior(log_theta)
        prior = _PRIOR_PERSONS / self.states
        return persons @ likelihood + prior * log_theta.sum(), (posterior * persons[self.kind]) @ self.uses + prior


def _maximise(paths: _Paths, persons: Floats) -> tuple[Floats, bool]:
    k = paths.states

    def normalised(logits: Floats) -> Floats:
        return special.log_softmax(logits.reshape(-1, k), axis=1).ravel()

    # Starting from answers that are mostly right keeps each true state with the recorded one of its name.
    counts = np.ones(paths.uses.shape[1])
    counts[: k * k] += 9 * k * np.eye(k).ravel()
    for _ in range(_WARM_UP):
        _, counts = paths.expected_counts(normalised(np.log(counts)), persons)

    def loss(scaled: Floats, unit: Floats) -> tuple[float, Floats]:
        log_theta = normalised(scaled / unit)
        value, counts = paths.expected_counts(log_theta, persons)
        return -value, (np.exp(log_theta) * counts.reshape(-1, k).sum(axis=1).repeat(k) - counts) / unit

    # The root of its count is each logit's natural unit. The counts move as the search goes on, so it is restarted.
    log_theta = normalised(np.log(counts))
    for _ in range(40):
        unit = np.sqrt(paths.expected_counts(log_theta, persons)[1])
        options = {"maxiter": 60, "maxcor": 30, "ftol": 0, "gtol": 1e-4}
        found = optimize.minimize(loss, log_theta * unit, (unit,), "L-BFGS-B", jac=True, options=options)
        log_theta = normalised(found.x / unit)
        if np.abs(found.jac).max() <= 1e-4:
            return log_theta, True
    return log_theta, False


def _same_ends(h: Histories, kinds: Ints, rows: Floats, miscoding: bool) -> Floats:
    k = h.states
    classification, starts, matrices = np.split(rows, [k, k + h.start.max() + 1])
    classification = classification if miscoding else np.eye(k)
    matrices = np.concatenate([matrices.reshape(-1, k, k), [np.eye(k)]])  # -1, the end of a history, changes nothing
    joint = classification.T * starts[h.start[kinds], None, :]
    for matrix in h.matrix[kinds].T:
        joint = joint @ matrices[matrix]
    return np.trace(joint @ classification, axis1=1, axis2=2)


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    """The first of each distinct row, and each row's place among them."""
    code = np.zeros(len(rows), dtype=np.intp)
    for column in rows.T:
        code = np.unique(code * (column.max() + 2) + column + 1, return_inverse=True)[1]
    return np.unique(code, return_index=True)[1], code


def _count(places: Ints, width: int) -> Any:
    """A sparse matrix of how often each row names each place."""
    row, column = np.nonzero(places >= 0)
    return sparse.csr_array((np.ones(len(row)), (row, places[row, column])), shape=(len(places), width))
