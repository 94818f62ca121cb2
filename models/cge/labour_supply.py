"""Workers and pensioners year by year: population × each cohort's education × rates by age, sex and education."""

from dataclasses import dataclass

import numpy as np

from ...common.errors import DataError
from ...common.settings.projection import Future
from .population import AGES, FEMALE, MALE, Population
from .workforce import SEXES, SKILLS, Workforce

FIRST_AGE, GRADUATE_AGE, RETIRING_AGE, OLD_AGE = 15, 20, 50, 65
EMIGRANTS = (AGES >= 25) & (AGES < 40)


@dataclass(frozen=True, kw_only=True, eq=False)
class People:
    """By year, and the last three by skill too, at the surveys' rates of employment."""

    population: np.ndarray
    adults: np.ndarray
    old: np.ndarray
    pensions: np.ndarray  # in mean earnings
    active: np.ndarray
    employed: np.ndarray
    effective: np.ndarray  # the employed, each weighted by the earnings of their age, sex and education


def phased_in(years: np.ndarray, from_year: int, future: Future) -> np.ndarray:
    return np.clip((years - from_year + 1) / future.phase_in_years, 0, 1)


def people(population: Population, workforce: Workforce, future: Future, from_year: int) -> People:
    """Arrays here are by year, skill, sex and age."""
    years, phase = population.years, phased_in(population.years, from_year, future)
    born = years[:, None] - AGES
    graduates = np.stack([workforce.at("graduates_pct", sex, "all", born) for sex in SEXES], axis=1) / 100
    graduates *= AGES >= GRADUATE_AGE
    staying = _staying(years, from_year, future.graduate_emigration_pct / 100)[:, None]
    persons = population.persons[:, None] * np.stack([graduates * staying, 1 - graduates], axis=1)

    def profile(measure: str, skills: tuple[str, ...] = SKILLS, delay: np.ndarray = 0 * phase) -> np.ndarray:
        ages = np.maximum(AGES - delay[:, None], np.minimum(AGES, RETIRING_AGE))
        by_skill = [np.stack([workforce.at(measure, sex, skill, ages) for sex in SEXES], axis=1) for skill in skills]
        return np.stack(by_skill, axis=1) * (AGES >= FIRST_AGE)

    delay, closed = future.retirement_delay_years * phase, future.women_gap_closed_pct / 100 * phase[:, None, None]

    def rate(measure: str) -> np.ndarray:
        rates = np.maximum(profile(measure), profile(measure, delay=delay)) / 100
        rates[:, :, FEMALE] += closed * np.maximum(rates[:, :, MALE] - rates[:, :, FEMALE], 0)
        return rates

    employed = persons * rate("employment_pct")
    if not (employed.sum(axis=(2, 3)) > 0).all():
        raise DataError(
            f"the population has no workers of one skill in {years[employed.sum(axis=(2, 3)).min(1).argmin()]}"
        )
    pensions = np.minimum(profile("pension", ("all",)), profile("pension", ("all",), delay))
    by_age = persons.sum(axis=(1, 2))
    return People(
        population=by_age.sum(axis=1),
        adults=by_age[:, FIRST_AGE:].sum(axis=1),
        old=by_age[:, OLD_AGE:].sum(axis=1),
        pensions=(persons * pensions).sum(axis=(1, 2, 3)),
        active=(persons * rate("participation_pct")).sum(axis=(2, 3)),
        employed=employed.sum(axis=(2, 3)),
        effective=(employed * profile("earnings")).sum(axis=(2, 3)),
    )


def _staying(years: np.ndarray, from_year: int, leaving: float) -> np.ndarray:
    """The share of each cohort's graduates who have not left, by year and age."""
    staying = np.ones((len(years), len(AGES)))
    for at in range(1, len(years)):
        staying[at, 1:] = staying[at - 1, :-1]
        staying[at] *= 1 - leaving * EMIGRANTS * (years[at] >= from_year)
    return staying
