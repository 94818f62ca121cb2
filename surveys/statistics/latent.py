"""Transitions corrected for classification error, from the histories of one run of linked years."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...common.choices import CHOICES, FIRST_AGE, LAST_AGE
from ...common.findings import Finding, note
from ...common.phrases import Phrase, joined
from ...common.settings.statistics import PrecisionSettings
from .breakdowns import SEXES
from .columns import ACTIVITIES, ADULT_AGE, Floats, Ints, Mask, numbers, positions
from .coverage import coverage_columns, label_of
from .design import Domains, design_of
from .hidden_chain import ChainFit, Counts, Histories, fit_chain
from .tabulate import reliable

__all__ = ["Latent", "correct_transitions"]

MIN_THREE_WAVES = 300  # people of one sex; with fewer the classification matrix is mostly noise
MIN_MOVERS = 10  # an estimate that stands for fewer records is too near zero for its linearised error to hold
MAX_MISFIT = 0.2  # of the share who change between their first and last interview; beyond it nothing is reliable
# Pooling the young, who move often, with the old, who do not, would pass for miscoding. Each band has its own chain.
_AGE_BANDS = (25, 55)
_WINDOW = 4  # longer histories are cut into pieces, since the paths multiply with every wave
_SEXES = ("male", "female")
_VARIABLES = {"choice": Phrase("choice"), "activity": Phrase("activity")}
_STATES = {"choice": (CHOICES, FIRST_AGE, LAST_AGE), "activity": (ACTIVITIES, ADULT_AGE, np.inf)}


@dataclass(frozen=True, kw_only=True)
class Latent:
    transitions: pd.DataFrame
    classification: pd.DataFrame
    fit: pd.DataFrame
    findings: list[Finding]


@dataclass(frozen=True, kw_only=True)
class _Sample:
    """Histories, each moved left so that it begins with an interview that counts."""

    people: pd.DataFrame
    recorded: Ints  # histories × waves; -1 where not observed
    year: Ints  # likewise
    first_wave: Ints
    age_band: Ints
    lag: int  # waves in a year

    @property
    def linked(self) -> Mask:
        """Whether a year's move begins at that wave."""
        return _linked(self.recorded, self.lag)

    @property
    def long(self) -> Mask:
        return (self.recorded >= 0).sum(axis=1) >= 3


@dataclass(frozen=True, kw_only=True)
class _Fitted:
    rows: Mask  # of the sample
    chain: ChainFit
    measures: list[dict[str, Any]]  # rows of results.latent_fit: this chain's, then the plain one's

    @property
    def fits(self) -> bool:
        own = self.measures[0]
        return abs(own["fitted_change_pct"] - own["recorded_change_pct"]) <= MAX_MISFIT * own["recorded_change_pct"]


def correct_transitions(interviews: pd.DataFrame, *, source: str, precision: PrecisionSettings) -> Latent:
    """`interviews` are rows of a table of histories. Each sex has one classification matrix for all their years."""
    first_year, last_year = int(interviews["year"].min()), int(interviews["year"].max())
    label, findings = label_of(source, first_year, last_year), list[Finding]()
    transitions, classification, fit = [], [], []
    for variable, (states, *_) in _STATES.items():
        sample = _sample(interviews, variable, lag=1 if source == "heis" else 2)
        female, fits = numbers(sample.people["female"]), dict[str, _Fitted]()
        for code, sex in enumerate(_SEXES):
            fitted = _fit(sample, female == code, len(states), first_year, last_year)
            if isinstance(fitted, str):
                message = Phrase(
                    "{survey} has no corrected transitions of {variable} for {sex}: {why}.",
                    survey=label,
                    variable=_VARIABLES[variable],
                    sex=SEXES[code],
                    why=fitted,
                )
                findings.append(note("no_latent_transitions", message))
            else:
                fits[sex] = fitted
                fit += [{"variable": variable, "category": sex, **row} for row in fitted.measures]
        for tags, estimates in _groups(sample, fits, precision):
            transitions += [tags | row for row in estimates.transitions(states, first_year)]
            classification += [tags | row for row in estimates.classification(states)]

    # The correction for any year rests on all of them, so it is national only if they all are.
    coverages = sorted(set(interviews["coverage"]))
    tags = {"source": source, **coverage_columns(joined(coverages, " / "))}
    run = {"first_year": first_year, "last_year": last_year}
    return Latent(
        transitions=pd.DataFrame(transitions).assign(**tags),
        classification=pd.DataFrame(classification).assign(**tags, **run),
        fit=pd.DataFrame(fit).assign(**tags, **run),
        findings=findings,
    )


def _linked(recorded: Ints, lag: int) -> Mask:
    return np.pad((recorded[:, :-lag] >= 0) & (recorded[:, lag:] >= 0), ((0, 0), (0, lag)))


def _sample(interviews: pd.DataFrame, variable: str, lag: int) -> _Sample:
    states, youngest, oldest = _STATES[variable]
    person, wave = pd.factorize(interviews["person_id"])[0], interviews["wave"].to_numpy(np.intp) - 1
    age = numbers(interviews["age"])
    state = np.where((age >= youngest) & (age <= oldest), positions(interviews[variable], states), -1)
    # Pieces share their end waves, so that no move is lost. The LFS's four visits are one piece.
    pieces = max(-(-wave.max() // (_WINDOW - 1)), 1)
    row = np.full((person.max() + 1, pieces * (_WINDOW - 1) + 1), -1)
    row[person, wave] = np.where(state >= 0, np.arange(len(state)), -1)
    row = np.vstack([row[:, start : start + _WINDOW] for start in range(0, row.shape[1] - 1, _WINDOW - 1)])

    # As in the recorded transitions, an interview counts only with a partner a year away.
    begins = _linked(row, lag)
    row = np.where(begins | np.roll(begins, lag, axis=1), row, -1)[begins.any(axis=1)]
    first = (row >= 0).argmax(axis=1)
    row = np.take_along_axis(np.hstack([row, np.full_like(row, -1)]), first[:, None] + np.arange(_WINDOW), axis=1)
    return _Sample(
        people=interviews.iloc[row[:, 0]].reset_index(drop=True),
        recorded=np.where(row >= 0, state[row], -1),
        year=np.where(row >= 0, interviews["year"].to_numpy(np.intp)[row], -1),
        first_wave=first,
        age_band=np.searchsorted(_AGE_BANDS, age[row[:, 0]], side="right"),
        lag=lag,
    )


def _histories(sample: _Sample, rows: Mask, states: int, first_year: int, last_year: int) -> Histories:
    recorded, year, band = sample.recorded[rows], sample.year[rows] - first_year, sample.age_band[rows]
    seen, steps = recorded >= 0, np.arange(_WINDOW - 1)
    last = _WINDOW - 1 - seen[:, ::-1].argmax(axis=1)
    tally = np.where(sample.linked[rows], year, -1)
    # The HEIS has a matrix for each year. The LFS has one for each of its steps, of one, three and one quarters.
    period = year[:, :1] + steps if sample.lag == 1 else year[:, :1] * _WINDOW + sample.first_wave[rows, None] + steps
    matrix, goes_on = np.full(period.shape, -1), steps < last[:, None]
    matrix[goes_on] = np.unique((period * (len(_AGE_BANDS) + 1) + band[:, None])[goes_on], return_inverse=True)[1]
    # Those who stay in the panel differ from those who leave it, so each pattern of interviews has its own start.
    pattern = pd.MultiIndex.from_arrays([matrix[:, 0], *seen.T, *tally.T])
    return Histories(
        recorded=recorded[:, : last.max() + 1],
        start=pattern.factorize()[0],
        matrix=matrix[:, : last.max()],
        tally=tally[:, : last.max() + 1],
        lag=sample.lag,
        weight=numbers(sample.people["weight"])[rows],
        states=states,
        tables=last_year - first_year,
    )


def _fit(sample: _Sample, rows: Mask, states: int, first_year: int, last_year: int) -> _Fitted | Phrase:
    """Or why there is no fit."""
    if (count := int((rows & sample.long).sum())) < MIN_THREE_WAVES:
        return Phrase(
            "only {count:,} are seen three times, and {needed} are needed", count=count, needed=MIN_THREE_WAVES
        )
    histories = _histories(sample, rows, states, first_year, last_year)
    chain = fit_chain(histories)
    if not chain.converged:
        return Phrase("the estimation did not converge")
    counts = chain.classified.value
    if (counts.argmax(axis=1) != np.arange(states))[counts.sum(axis=0) > 0].any():
        return Phrase("one state would more often be recorded as another than as itself, so the states cannot be named")
    models = {"latent": chain, "markov": fit_chain(histories, miscoding=False)}
    return _Fitted(rows=rows, chain=chain, measures=[_fit_row(*model, histories) for model in models.items()])


def _fit_row(model: str, chain: ChainFit, histories: Histories) -> dict[str, Any]:
    recorded = histories.recorded
    long = (recorded >= 0).sum(axis=1) >= 3
    last = recorded[np.arange(len(recorded)), (histories.matrix >= 0).sum(axis=1)]
    return {
        "model": model,
        "g_squared": max(chain.g_squared, 0.0),
        "degrees_of_freedom": chain.degrees_of_freedom,
        "recorded_change_pct": 100 * np.average(recorded[:, 0] != last, weights=histories.weight * long),
        "fitted_change_pct": 100 * np.average(1 - chain.same_ends[chain.kind], weights=histories.weight * long),
        "sample_size": len(recorded),
        "three_waves": int(long.sum()),
    }


class _Estimates:
    """The fits of one sex, or of both added up."""

    def __init__(self, sample: _Sample, fits: list[_Fitted], precision: PrecisionSettings) -> None:
        self.sample, self.fits, self.precision = sample, fits, precision
        self.inside = np.any([fit.rows for fit in fits], axis=0)
        self.person = pd.factorize(sample.people["person_id"])[0]
        self.domain = Domains(design_of(sample.people), np.zeros(len(self.inside), dtype=np.intp), 1)

    def transitions(self, states: tuple[str, ...], first_year: int) -> Iterator[dict[str, Any]]:
        sample, counts = self.sample, [fit.chain.moves for fit in self.fits]
        linked = sample.linked & self.inside[:, None]
        for table, origin in product(range(len(counts[0].value)), range(len(states))):
            records = (linked & (sample.year == first_year + table) & (sample.recorded == origin)).sum(axis=1)
            for to, row in enumerate(self._shares(counts, (table, origin), records)):
                yield row | {"year": first_year + table, "origin": states[origin], "destination": states[to]}

    def classification(self, states: tuple[str, ...]) -> Iterator[dict[str, Any]]:
        sample, counts = self.sample, [fit.chain.classified for fit in self.fits]
        for true, name in enumerate(states):
            records = self.inside & sample.long & (sample.recorded == true).any(axis=1)
            for recorded, row in enumerate(self._shares(counts, (true,), records.astype(np.intp))):
                yield row | {"true_state": name, "recorded_state": states[recorded]}

    def _shares(self, counts: list[Counts], place: tuple[int, ...], records: Ints) -> Iterator[dict[str, Any]]:
        """One row of the counts as shares. `records` is how many of the row's records each history holds."""
        if not (size := int(records.sum())):
            return
        row: Floats = np.sum([part.value[place] for part in counts], axis=0)
        shares, influence = row / row.sum(), np.zeros((len(records), len(row)))
        for fit, part in zip(self.fits, counts, strict=True):
            change = part.influence[:, *place]
            influence[fit.rows] = ((change - change.sum(axis=1, keepdims=True) * shares) / row.sum())[fit.chain.kind]
        clusters = len(np.unique(self.domain.design.cluster[records > 0]))
        respondents = len(np.unique(self.person[records > 0]))
        for share, scores in zip(100 * shares, 100 * influence.T, strict=True):
            error = self.domain.std_error(scores)[0] if clusters > 1 else np.nan
            sound = all(fit.fits for fit in self.fits) and min(share, 100 - share) / 100 * size >= MIN_MOVERS
            yield {
                "share_pct": min(share, 100.0),
                "std_error": error,
                "sample_size": size,
                "clusters": clusters,
                "respondents": respondents,
                "reliable": bool(sound and reliable(self.precision, share, error, size, clusters)),
            }


def _groups(
    sample: _Sample, fits: dict[str, _Fitted], precision: PrecisionSettings
) -> Iterator[tuple[dict[str, str], _Estimates]]:
    if len(fits) == len(_SEXES):
        yield {"breakdown": "all", "category": "all"}, _Estimates(sample, list(fits.values()), precision)
    for sex, fit in fits.items():
        yield {"breakdown": "sex", "category": sex}, _Estimates(sample, [fit], precision)
