"""The projection: a scenario's people and assumptions made into a path, its figures, and their bands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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
from .dynamics import Drivers, Path, follow, growing_economy
from .economy import Economy
from .labour_market import benchmark_unemployment, wage_bills
from .labour_supply import People, people, phased_in
from .measures import ALL
from .names import of
from .population import Population
from .workforce import SKILLS, Workforce

MEDIUM = "medium"
LEAST_SKILLS = 1.05  # nearer to Cobb-Douglas, no productivity shifts the demand between skills
SHIPPED_CAPITAL_GROWTH_PCT = 3.07  # a year in 1375-80: rnna of the Penn World Table 10.01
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
Key = tuple[str, str]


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

    @cached_property
    def economy(self) -> Economy:
        return growing_economy(self.sam, self.scenario)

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
            runs.append(self._figures(path, found))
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

    def _figures(self, path: Path, found: People) -> dict[Key, np.ndarray]:
        drivers, data = path.drivers, self.economy.data
        force = found.employed / (1 - drivers.normal_unemployment)
        jobless, wages, earned = drivers.normal_unemployment.copy(), {}, np.zeros(len(drivers.years))
        for at, (skill, role) in enumerate(zip(SKILLS, LABOUR, strict=True)):
            if bills := wage_bills(data, role):
                in_work = np.average([path[of("in_work", factor)] for factor in bills], 0, list(bills.values()))
                jobless[:, at] = 1 - in_work * (1 - drivers.normal_unemployment[0, at])
                wages[f"{skill}_wage"] = path.index(f"{skill}_wage") * drivers.productivity * drivers.bias[:, at]
                earned += sum(bill * path[of("work", f)] * path[of("factor", f)] for f, bill in bills.items())
        employed, added = (force * (1 - jobless)).sum(axis=1), path.value_added()
        total = np.sum(list(added.values()), axis=0)
        indices = {
            "gdp": path.volume("gdp"),
            "gdp_per_head": path.volume("gdp") / drivers.population,
            "consumption_per_head": path.volume("consumption") / drivers.population,
            "capital": path.capital,
            "population": drivers.population,
            "labour_force": force.sum(axis=1) / force[0].sum(),
            **wages,
        }
        shares = {
            "unemployment_pct": 1 - employed / force.sum(axis=1),
            **{f"{skill}_unemployment_pct": jobless[:, at] for at, skill in enumerate(SKILLS)},
            "participation_pct": force.sum(axis=1) / found.adults,
            "graduates_pct": force[:, 0] / force.sum(axis=1),
        }
        figures = {(name, ALL): 100 * values for name, values in (indices | shares).items()}
        if found.old.all():
            figures["support_ratio", ALL] = employed / found.old
        if wages:
            figures["pension_bill_pct", ALL] = self._anchored(found.pensions * earned / employed / total)
        return figures | {("value_added_share_pct", sector): 100 * value / total for sector, value in added.items()}

    def _anchored(self, bill: np.ndarray) -> np.ndarray:
        at, measured = self._pension_anchor
        return measured * bill / bill[at]

    @cached_property
    def _pension_anchor(self) -> tuple[int, float]:
        """The bill equals the last one measured before the scenarios part, since pensions by age are recent ones."""
        years = self.population.years
        measured, year, _ = self.workforce.nearest("pension_bill_pct", min(self.from_year - 1, years[-1]))
        return int(np.clip(min(year, self.from_year - 1) - years[0], 0, len(years) - 1)), measured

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
