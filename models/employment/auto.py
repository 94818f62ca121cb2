"""The method `auto`: an average of pooled log models, weighted by how well they predict left-out benchmarks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import softmax

from ...common.phrases import Phrase, joined
from ...common.settings.employment import Kind
from .constants import Constants
from .errors import Errors
from .head_counts import follow_head_counts
from .panel import Panel
from .pooled import Fit, Path, Response, Spread, evidence_weights, fit
from .sector import Flags, Floats
from .signals import Parts, expected_growth, relative_prices, take_apart
from .survey import follow_survey

# The log model's elasticity before any benchmark is seen, and its deviation for all sectors and for each.
PRIOR_ELASTICITY: dict[Kind, float] = {"output": 0.2, "nominal": 0.0, "head_count": 0.7, "other": 0.0}
SHARED_DEVIATION, OWN_DEVIATION = 0.25, 0.12
SMALLEST_ERROR = 1e-4  # differences below this are rounding

Names = Sequence[str | None]  # an indicator for each sector


@dataclass(frozen=True)
class Candidate:
    name: str
    prior: float
    applies: Flags  # by sector
    indicators: Sequence[Names]
    fit: Fit
    elasticity: Floats

    def follows(self, sector: int) -> list[str]:
        return [name for names in self.indicators if (name := names[sector])]


@dataclass(frozen=True)
class Average:
    path: Path
    errors: Errors
    candidates: list[Candidate]
    weights: Floats  # candidate × sector
    holdout_errors: Floats  # candidate × sector: the mean absolute log error at left-out benchmarks
    head_counts: list[list[str]]

    def followed(self, sector: int) -> list[str]:
        """The indicators of the candidate with the most weight, and the head counts."""
        return [*self.candidates[self.weights[:, sector].argmax()].follows(sector), *self.head_counts[sector]]


def average(panel: Panel, c: Constants) -> Average:
    """weight ∝ prior × (own error ratio)^(−own_evidence n) × Π over sectors (error ratio)^(−shared_evidence n)

    n counts a sector's inner benchmarks. The ratio is to the error of the first candidate, which every sector has.
    """
    candidates = list(_candidates(panel, c))
    applies = np.array([candidate.applies for candidate in candidates])
    inner = panel.adjacent.sum(axis=1)
    errors = np.array([np.abs(candidate.fit.holdout).sum(axis=1) for candidate in candidates]) / np.maximum(inner, 1)
    evidence = applies * inner * np.log((errors[0] + SMALLEST_ERROR) / (errors + SMALLEST_ERROR))
    shared = np.log([candidate.prior for candidate in candidates])
    shared += c.shared_evidence * evidence @ evidence_weights(panel)
    score = np.where(applies, shared[:, None] + c.own_evidence * evidence, -np.inf)
    weights = softmax(score, axis=0)

    def mean(values: Sequence[Floats]) -> Floats:
        return np.einsum("cs,cs...->s...", weights, np.array(values))

    paths = [candidate.fit.path for candidate in candidates]
    path = Path(mean([path.logs for path in paths]), mean([path.shifts for path in paths]))
    steady = wobble = np.zeros(())
    for candidate, weight in zip(candidates, weights[..., None, None], strict=True):
        own, spread = candidate.fit.path, candidate.fit.spread()
        apart = panel.state(own.logs - path.logs, own.shifts - path.shifts)[..., None]
        steady, wobble = steady + weight * (spread.steady + apart * apart.mT), wobble + weight * spread.wobble
    scale = mean([candidate.fit.scale for candidate in candidates])
    path, joint = follow_survey(panel, *follow_head_counts(panel, path, Spread(steady, wobble), scale), scale, c)
    counts = [[*plan.head_counts, *([plan.survey.name] if plan.survey else [])] for plan in panel.plans]
    return Average(path, joint, candidates, weights, errors, counts)


def log_model(panel: Panel, names: Names, c: Constants) -> Fit:
    """A constant elasticity to one indicator for each sector, with no lag."""
    kinds: list[Kind] = [plan.kinds.get(name or "", "other") for plan, name in zip(panel.plans, names, strict=True)]
    prior = np.array([PRIOR_ELASTICITY[kind] for kind in kinds])
    return fit(panel, _response_to(panel, names, prior, SHARED_DEVIATION, OWN_DEVIATION), c)


def cycle_response(panel: Panel, output: Parts, prices: Parts, c: Constants) -> tuple[Response, Floats]:
    """The signal of the cycle model, and each sector's prior elasticity."""
    signal, elasticity = expected_growth(output, prices, panel, c)
    return Response(signal, 1, c.shared_doubt, c.own_doubt, ~output.known), elasticity


def _cycles(panel: Panel, c: Constants) -> Iterator[Candidate]:
    """Employment follows output, the other sectors' output and relative prices, with lags."""
    nothing: Names = [None] * len(panel.plans)
    outputs, values = _by_rank(panel, "output") or [nothing], (_by_rank(panel, "nominal") or [nothing])[0]
    nominal = panel.growth(values)
    for rank, names in enumerate(outputs):
        real = panel.growth(names)
        output, prices = take_apart(real), take_apart(relative_prices(real, nominal))
        has_output, has_prices = output.known.sum(axis=1) > 0, prices.known.sum(axis=1) > 0
        if has_output.any() or has_prices.any():
            response, elasticity = cycle_response(panel, output, prices, c)
            priced = [name if known else None for name, known in zip(values, has_prices, strict=True)]
            # A sector with no indicator of its own still shares the others' cycle.
            applies = has_output if rank else has_output | has_prices | has_output.any()
            for name, prior, noise in (("cycle", 1, c), ("cycle_random_walk", c.prior_random_walk, _random_walk(c))):
                result = fit(panel, response, noise)
                own = np.where(has_output, elasticity * result.coefficient, np.nan)
                yield Candidate(_numbered(name, rank), prior / len(outputs), applies, (names, priced), result, own)


def _candidates(panel: Panel, c: Constants) -> Iterator[Candidate]:
    everywhere, unknown = np.ones(len(panel.plans), bool), np.full(len(panel.plans), np.nan)
    silent = Response(np.zeros_like(panel.known_shifts), 0, 1, 0)
    steady = replace(_random_walk(c), wobble=0, scale=3 * c.scale)
    yield Candidate("constant_growth", c.prior_constant, everywhere, (), fit(panel, silent, steady), unknown)
    yield Candidate("smooth_growth", c.prior_smooth, everywhere, (), fit(panel, silent, c), unknown)
    yield from _cycles(panel, c)

    kinds: tuple[Kind, ...] = ("output", "nominal", "other")
    offered = [(kind, names) for kind in kinds for names in _by_rank(panel, kind)]
    for rank, (kind, names) in enumerate(offered):
        applies, trust = np.array([name is not None for name in names]), 1 if kind == "output" else 0.25
        # Where an indicator all but fixes employment, a model that expects little else finds that out.
        tight = _response_to(panel, names, 0.5, 1, 1)
        for name, prior, result in (
            ("log_model", c.prior_log_model, log_model(panel, names, c)),
            ("free_elasticity", c.prior_free, fit(panel, tight, replace(c, scale=c.scale / 10))),
        ):
            yield Candidate(_numbered(name, rank), trust * prior, applies, (names,), result, result.coefficient)


def _random_walk(c: Constants) -> Constants:
    """Unexplained growth that does not carry over into the next year."""
    return replace(c, lasting=0, permanent=0, scale=2 * c.scale, wobble=c.wobble / 4 ** (1 + c.wobble_rise))


def _by_rank(panel: Panel, kind: Kind) -> list[Names]:
    """Every sector's first indicator of a kind, then every sector's second, and so on."""
    names = [plan.of_kind(kind) for plan in panel.plans]
    return [[own[rank] if rank < len(own) else None for own in names] for rank in range(max(map(len, names)))]


def _response_to(panel: Panel, names: Names, mean: Floats | float, shared: float, own: float) -> Response:
    """To the indicator's growth, and to its nearest trend in the years that it does not reach."""
    growth = panel.growth(names)
    guessed = np.isnan(growth)
    return Response(np.where(guessed, take_apart(growth).trend, growth), mean, shared, own, guessed)


def _numbered(name: str, rank: int) -> str:
    return f"{name}_{rank + 1}" if rank else name


def explain(panel: Panel, result: Average, sectors: Sequence[int]) -> pd.DataFrame:
    """The rows of results.employment_choices."""
    inner = panel.adjacent.sum(axis=1)
    priors = np.array([candidate.prior * candidate.applies for candidate in result.candidates])
    priors /= priors.sum(axis=0)
    rows = []
    for index, candidate in enumerate(result.candidates):
        tried = candidate.applies & panel.pooled & (inner > 0)
        overall = (
            [100 * errors[tried].mean() for errors in result.holdout_errors[[index, 0]]] if tried.sum() > 1 else []
        )
        for sector in (sector for sector in sectors if candidate.applies[sector]):
            error, baseline = 100 * result.holdout_errors[[index, 0], sector] if inner[sector] else (np.nan, np.nan)
            reasons = [
                Phrase("Prior weight {weight:.1%}.", weight=priors[index, sector]),
                _on_own_errors(inner[sector], error, baseline if index else None),
                _on_all_errors(overall[0], overall[1] if index else None) if overall else None,
            ]
            if counts := result.head_counts[sector]:
                reasons.append(Phrase("The average is then drawn towards {counts}.", counts=joined(counts)))
            described = (panel.plans[sector].name, candidate.name, ", ".join(candidate.follows(sector)) or None)
            weight = min(100 * result.weights[index, sector], 100)
            rows.append((sector, index, *described, weight, candidate.elasticity[sector], error, joined(reasons, " ")))
    columns = ["sector", "candidate", "indicator", "weight_pct", "elasticity", "holdout_error_pct", "reason"]
    frame = pd.DataFrame([row[2:] for row in sorted(rows)], columns=columns)
    return frame.astype({name: float if name in columns[3:6] else "str" for name in columns})


def _on_own_errors(count: int, error: float, baseline: float | None) -> Phrase:
    if not count:
        return Phrase("The sector has no inner benchmark to leave out.")
    if baseline is None:
        return Phrase("Mean error at left-out benchmarks ({count}): {error:.1f}%.", count=count, error=error)
    return Phrase(
        "Mean error at left-out benchmarks ({count}): {error:.1f}%, against {baseline:.1f}% for constant growth.",
        count=count,
        error=error,
        baseline=baseline,
    )


def _on_all_errors(error: float, baseline: float | None) -> Phrase:
    if baseline is None:
        return Phrase("Over all sectors: {error:.1f}%.", error=error)
    return Phrase("Over all sectors: {error:.1f}% against {baseline:.1f}%.", error=error, baseline=baseline)
