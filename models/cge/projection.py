"""The projection: a scenario's people and assumptions made into a path, its figures, and their bands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ...common.errors import DataError, ModelError
from ...common.phrases import Phrase, joined
from ...common.progress import Progress, silent
from ...common.settings.cge import Bands, Recommended, Scenario
from ...common.settings.projection import Future, Projection
from ..accounts import Sam
from ..accounts.roles import LABOUR
from .draws import DIMENSIONS, drawn_scenario
from .dynamics import Drivers, follow, growing_economy
from .economy import Economy
from .labour_market import benchmark_unemployment, wage_bills
from .labour_supply import People, people, phased_in
from .measures import ALL
from .outlook import Key, outlook
from .population import Population
from .workforce import Workforce

MEDIUM = "medium"
LEAST_SKILLS = 1.05  # nearer to Cobb-Douglas, no productivity shifts the demand between skills
SHIPPED_CAPITAL_GROWTH_PCT = 3.07  # a year in 1375-80: rnna of the Penn World Table 10.01
FOLLOWED = ("gdp_real", "unemployment_pct")
COMPARED = (
    "gdp",
    "gdp_per_head",
    "consumption_per_head",
    "skilled_wage",
    "unskilled_wage",
    "unemployment_pct",
    "pension_bill_pct",
)
_RATES = ("productivity_growth_pct", "oil_growth_pct", "oil_price_growth_pct")


@dataclass(frozen=True, eq=False)
class Run:
    """Each figure by draw and year. Draw 0 has the central values."""

    years: np.ndarray
    figures: dict[Key, np.ndarray]
    walras_residual: float

    def against(self, baseline: Mapping[str, np.ndarray]) -> "Run":
        """With the differences from the same draws of the baseline: in points for a rate, else in percent."""
        gaps = {}
        for name, theirs in baseline.items():
            ours = self.figures[name, ALL]
            gap = ours - theirs if name.endswith("_pct") else 100 * (ours / theirs - 1)
            gaps[f"{name}_vs_baseline", ALL] = gap
        return Run(self.years, self.figures | gaps, self.walras_residual)

    def compared(self) -> dict[str, np.ndarray]:
        return {name: self.figures[name, ALL] for name in COMPARED if (name, ALL) in self.figures}

    def frame(self) -> pd.DataFrame:
        """The columns year, variable, sector, value, lower and upper."""
        values = np.array(list(self.figures.values()))
        drawn = values[:, 1:] if values.shape[1] > 1 else np.full_like(values, np.nan)
        lower, upper = np.percentile(drawn, [5, 95], axis=1)
        variables, sectors = np.repeat(list(self.figures), len(self.years), axis=0).T
        numbers = {"value": values[:, 0], "lower": lower, "upper": upper}
        keys = {"year": np.tile(self.years, len(values)), "variable": variables, "sector": sectors}
        # Beyond these digits lies only the solver's tolerance.
        return pd.DataFrame(keys | {name: column.ravel().round(7) + 0.0 for name, column in numbers.items()})


@dataclass(frozen=True, kw_only=True, eq=False)
class Projector:
    """`scenario` is calibrated and has no shock. `population` runs from the first year to the last."""

    sam: Sam
    scenario: Scenario
    settings: Projection
    workforce: Workforce
    population: Population
    variants: Mapping[str, Population]
    capital_growth_pct: float
    history: Mapping[str, Mapping[int, float]] = field(default_factory=dict)  # each of `FOLLOWED`, by year

    @cached_property
    def economy(self) -> Economy:
        return growing_economy(self.sam, self.scenario, self.settings.food_products)

    def run(self, future: Future, bands: Bands, progress: Progress = silent) -> Run:
        found, count, runs, walras = self.people(future), min(self.settings.draws, bands.draws), [], 0.0
        bands = bands.model_copy(update={"held": (*bands.held, "capital")})
        for draw, luck in enumerate([None, *_latin_hypercube(count, DIMENSIONS + 4, bands.seed)]):
            scenario = self.scenario if luck is None else drawn_scenario(self.scenario, bands, luck[4:])
            shifts = [0.0] * 4 if luck is None else [u * self.settings.growth_spread_pct for u in luck[:4]]
            if luck and "skills" not in bands.held and (above := self._skills - 1) > 0:
                # It stays above 1, where better technology for graduates raises the demand for them.
                skills = 1 + above * scenario.elasticities["skills"] / self._skills
                scenario = scenario.model_copy(update={"elasticities": scenario.elasticities | {"skills": skills}})
            drivers = self.drivers(future, found, shifts, scenario.elasticities["skills"])
            try:
                path = follow(self.economy, self.economy.changes(scenario), drivers)
            except ModelError as error:
                hint = f", under draw {draw}; narrow the draws in [cge.bands] or [cge.projection]" if draw else ""
                raise ModelError(f"the projection, {error}{hint}") from None
            runs.append(outlook(path, found, self.measured("unemployment_pct"), self._pensions))
            walras = max(walras, path.walras_residuals.max())
            progress("projection", draw + 1, count + 1)
        return Run(self.population.years, {key: np.array([run[key] for run in runs]) for key in runs[0]}, walras)

    def has_variant(self, future: Future) -> bool:
        return future.population_variant in self.variants and MEDIUM in self.variants

    def people(self, future: Future) -> People:
        population, start = self.population, self.from_year
        if self.has_variant(future):
            population = population.scaled_as(self.variants[future.population_variant or ""], self.variants[MEDIUM])
        elif future.fertility_change:
            population = population.with_fertility(future.fertility_change * phased_in(population.years, start, future))
        elif future.population_variant:
            raise DataError(f"no population file has both the variants {future.population_variant} and {MEDIUM}")
        return people(population, self.workforce, future, start)

    @property
    def from_year(self) -> int:
        return max(self.settings.from_year, int(self.population.years[0]) + 1)

    def drivers(self, future: Future, found: People, shifts: Sequence[float], skills: float) -> Drivers:
        """`shifts` are added to the growth of productivity, oil, its price and the first year's capital."""
        years, settings, indices = self.population.years, self.settings, []
        for name, shift in zip(_RATES, shifts, strict=False):
            common, own = getattr(settings, name), getattr(future, name)
            rates = np.where(years >= self.from_year, common if own is None else own, common) + shift
            indices.append(np.cumprod(np.where(years > years[0], 1 + rates / 100, 1)))
        if settings.depreciation_pct + self.capital_growth_pct + shifts[3] <= 0:
            raise DataError("capital cannot shrink faster than it depreciates; set cge.projection.capital_growth_pct")
        # The young and women are more often unemployed, so the normal rate follows the labour force's make-up.
        recommended = Recommended.model_validate(self.scenario.recommended)
        surveyed = 1 - found.employed / found.active
        mix = np.divide(surveyed, surveyed[0], out=np.ones_like(surveyed), where=surveyed[0] > 0)
        normal = np.clip(mix * [benchmark_unemployment(recommended, role) for role in LABOUR], 0, 0.9)
        labour = found.effective / (1 - normal)
        return Drivers(
            years=years,
            population=found.population / found.population[0],
            labour=labour / labour[0],
            normal_unemployment=normal,
            productivity=indices[0],
            bias=self._bias(skills),
            capital_productivity=np.ones(len(years)),
            oil=indices[1],
            oil_price=indices[2],
            gdp=self._gdp,
            food_elasticity=self.food_elasticity,
            depreciation=settings.depreciation_pct / 100,
            capital_growth=(self.capital_growth_pct + shifts[3]) / 100,
        )

    @property
    def _skills(self) -> float:
        return self.scenario.elasticities["skills"]

    @cached_property
    def premium_elasticity(self) -> float:
        given = self.settings.premium_elasticity
        return max(self.workforce.nearest("premium_elasticity", None)[0], 0) if given is None else given

    @cached_property
    def _rise_of_graduates(self) -> np.ndarray:
        """The logarithm of their relative supply without any scenario, so that all scenarios share one technology."""
        effective = self.people(Future()).effective
        return np.log(effective[:, 0] / effective[:, 1] * effective[0, 1] / effective[0, 0])

    def _bias(self, skills: float) -> np.ndarray:
        """Each skill's productivity, such that the premium falls as it has done and total labour gains nothing.

        With σ the elasticity between skills, log premium = (1 − 1/σ) log relative productivity − log supply / σ.
        """
        rise, fall = self._rise_of_graduates, self.premium_elasticity
        bills = [sum(wage_bills(self.economy.data, role).values()) for role in LABOUR]
        if skills < LEAST_SKILLS or fall >= 1 / skills or not all(bills):
            return np.ones((len(rise), len(LABOUR)))
        relative = (1 / skills - fall) / (1 - 1 / skills)
        # The integral of graduates' share of wages over their rise.
        weighted = np.log((bills[0] * np.exp((1 - fall) * rise) + bills[1]) / sum(bills)) / (1 - fall)
        return np.exp(relative * np.column_stack([rise - weighted, -weighted]))

    def measured(self, series: str) -> dict[int, float]:
        """Only years before the scenarios part, since all of them share their past."""
        values = self.history.get(series, {}) if self.settings.follow_data else {}
        return {year: value for year, value in values.items() if self.population.years[0] <= year < self.from_year}

    @cached_property
    def _pensions(self) -> dict[int, float]:
        """The bills that the surveys measure before the scenarios part. The model needs one for its level."""
        first, last = int(self.population.years[0]), min(self.from_year - 1, int(self.population.years[-1]))
        bills = {
            year: bill for year, bill in self.workforce.by_year("pension_bill_pct").items() if first <= year <= last
        }
        nearest, year, _ = self.workforce.nearest("pension_bill_pct", last)
        return (self.settings.follow_data and bills) or {min(max(year, first), last): nearest}

    @cached_property
    def _gdp(self) -> np.ndarray:
        measured = self.measured("gdp_real")
        values = np.array([measured.get(year, np.nan) for year in self.population.years])
        return values / values[0]

    @cached_property
    def food_elasticity(self) -> float:
        given = self.settings.food_elasticity
        return min(max(self.workforce.nearest("food_elasticity", None)[0], 0), 1) if given is None else given

    def record(self, future: Future, run: Run) -> dict[str, object]:
        """The row of results.cge_projection_scenarios, but for scenario and matrix."""
        rates = {name: getattr(self.settings if getattr(future, name) is None else future, name) for name in _RATES}
        variant = future.population_variant if self.has_variant(future) else None
        return {
            "description": _describe(future, self.from_year, variant, rates),
            "first_year": int(run.years[0]),
            "from_year": self.from_year,
            **rates,
            "capital_growth_pct": self.capital_growth_pct,
            "premium_elasticity": self.premium_elasticity,
            "food_elasticity": self.food_elasticity,
            "data_until": int(run.years[np.isfinite(self._gdp)][-1]) if np.isfinite(self._gdp[1:]).any() else None,
            "population_variant": variant,
            **future.model_dump(
                include={
                    "fertility_change",
                    "graduate_emigration_pct",
                    "women_gap_closed_pct",
                    "retirement_delay_years",
                }
            ),
            "draws": len(run.figures["gdp", ALL]) - 1,
            "walras_residual": run.walras_residual,
        }


def _describe(future: Future, from_year: int, variant: str | None, rates: Mapping[str, float]) -> Phrase:
    parts = []
    if variant:
        parts.append(Phrase("the population's {variant} variant", variant=variant))
    elif future.fertility_change:
        parts.append(Phrase("{change:+g} children per woman", change=future.fertility_change))
    if share := future.graduate_emigration_pct:
        parts.append(Phrase("{share:g}% of graduates aged 25-39 leave each year", share=share))
    if share := future.women_gap_closed_pct:
        parts.append(Phrase("women close {share:g}% of their gap in participation", share=share))
    if years := future.retirement_delay_years:
        parts.append(Phrase("retirement comes {years:g} years later", years=years))
    growth = Phrase(
        "productivity grows by {productivity_growth_pct:g}% a year, oil by {oil_growth_pct:g}% and its price by "
        "{oil_price_growth_pct:g}%",
        **rates,
    )
    return Phrase("From {year}: {assumptions}.", year=from_year, assumptions=joined([*parts, growth], "; "))


def _latin_hypercube(count: int, dimensions: int, seed: int) -> list[list[float]]:
    """Between -1 and 1. Few draws then still cover each range evenly, and every scenario gets the same ones."""
    middles = (2 * np.arange(count) + 1) / max(count, 1) - 1
    return np.random.default_rng(seed).permuted(np.tile(middles, (dimensions, 1)), axis=1).T.tolist()
