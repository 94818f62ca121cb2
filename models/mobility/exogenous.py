"""What the model takes as given, as rows of the moments table: the population, its first states, and the accounts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.choices import CHOICES, FIRST_AGE, LAST_AGE, SECTORS
from ...common.errors import DataError
from ...common.phrases import Phrase, joined
from ...common.settings.mobility import MomentSettings
from .arrays import AGE_GROUPS, AGES, AREAS, SEXES, Floats, group_of, inner
from .moments import Row


def accounts(series: pd.DataFrame, settings: MomentSettings) -> pd.DataFrame | Phrase:
    """By year: the price level, and each sector's real value added and capital. Or else, in words, what is missing."""
    wide = series.pivot(index="year", columns="series", values="value")
    parts = (settings.tradable_series, settings.non_tradable_series)
    needed = (settings.cpi_series, *parts[0], *parts[1])
    # The lake keeps names in lower case, and the settings may not.
    wide = pd.DataFrame(
        {name: wide[name.lower()] for name in (*needed, *settings.capital_series) if name.lower() in wide}
    )
    if absent := [name for name in needed if name not in wide]:
        return Phrase("the series {names} (or others named under [mobility.moments])", names=joined(absent))
    if settings.base_year not in wide[settings.cpi_series].dropna().index:
        return Phrase(
            "{series} in the base year, {year} (mobility.moments.base_year)",
            series=settings.cpi_series,
            year=settings.base_year,
        )
    cpi = wide[settings.cpi_series]
    table = pd.DataFrame({"prices": cpi / cpi[settings.base_year]})
    for sector, names, capital in zip(SECTORS, parts, settings.capital_series, strict=True):
        nominal = wide[list(names)].sum(axis=1, skipna=False)
        table[f"value_added.{sector}"] = settings.series_unit_rial * nominal / table["prices"]
        table[f"capital.{sector}"] = wide.get(capital, np.nan)
    return table.dropna(subset=[f"value_added.{sector}" for sector in SECTORS])


def account_rows(table: pd.DataFrame, years: range) -> Iterator[Row]:
    """Capital is left out unless every year has it."""
    for column in table.columns.drop("prices"):
        kind, sector = column.split(".")
        values = table.loc[list(years), column].to_numpy()
        if (values <= 0).any():
            raise DataError(f"{sector} {kind} is not positive in {years[int(np.argmax(values <= 0))]}; see core.series")
        if np.isfinite(values).all():
            label = {"kind": kind, "source": "macro", "choice": sector}
            yield from (label | {"year": year, "value": value} for year, value in zip(years, values, strict=True))


def _label(female: int, urban: int, age: int) -> Row:
    return {"sex": SEXES[int(female)], "area": AREAS[int(urban)], "age_from": age, "age_to": age}


def _between_surveys(values: Floats, surveyed: Floats, years: range) -> Floats:
    return np.apply_along_axis(lambda known: np.interp(years, surveyed, known), 0, values)


def population_of(people: pd.DataFrame, counts: pd.DataFrame, years: range) -> tuple[Floats, bool]:
    """Year × female × urban × age, and whether `counts` gave its size. The survey gives the split by area."""
    adults = people.loc[people["age"] >= FIRST_AGE]
    surveyed, place = np.unique(adults["year"].to_numpy(), return_inverse=True)
    weights = np.zeros((len(surveyed), 2, 2, len(AGES)))
    female, urban, age = (adults[name].to_numpy(int) for name in ("female", "urban", "age"))
    np.add.at(weights, (place, female, urban, age - FIRST_AGE), adults["weight"].to_numpy())
    # Five years of age at a time, since people round their ages and single years are thin.
    near = weights @ (np.abs(AGES[:, None] - AGES) <= 2) + 1e-9 * weights.mean()
    split = _between_surveys(near / near.sum(axis=2, keepdims=True), surveyed, years)

    index = pd.MultiIndex.from_product([years, [False, True], AGES])
    counted = counts.set_index(["year", "female", "age"])["persons"].reindex(index).to_numpy(float)
    if complete := bool(np.isfinite(counted).all()):
        return split * counted.reshape(len(years), 2, 1, len(AGES)), complete
    return split * _between_surveys(weights.sum(axis=2, keepdims=True), surveyed, years), complete


def population_rows(population: Floats, years: range, source: str) -> Iterator[Row]:
    for (t, female, urban, age), value in np.ndenumerate(population):
        label = {"kind": "population", "source": source, "year": years[t]}
        yield label | _label(female, urban, FIRST_AGE + age) | {"value": value}


def state_rows(people: pd.DataFrame, first_year: int) -> Iterator[Row]:
    """Schooling and choice of everyone in the first year, and of each year's 15-year-olds."""
    first = (people["year"] == first_year) & people["age"].between(FIRST_AGE, LAST_AGE - 1)
    for kind, chosen in (("start", first), ("entrants", people["age"] == FIRST_AGE - 1)):
        group = people.loc[chosen]
        keys = ["year", "female", "urban", "age", "schooling", "choice"]
        sums = group.groupby(keys)["weight"].sum()
        shares = (sums / sums.groupby(keys[:4]).transform("sum")).reset_index()
        for year, female, urban, age, schooling, choice, share in shares.itertuples(index=False, name=None):
            label = {"kind": kind, "source": "heis", "year": year, "choice": CHOICES[choice], "value": share}
            yield label | _label(female, urban, age) | {"schooling_from": schooling, "schooling_to": schooling}


def earnings_rows(adults: pd.DataFrame, year: int, persons: float) -> Iterator[Row]:
    """Each sector's workers and wage bill in one survey year, grossed up to `persons`."""
    weight = adults["weight"].to_numpy() * persons / adults["weight"].sum()
    for place, sector in enumerate(SECTORS):
        works, pay = adults["choice"].to_numpy() == place, adults["earnings"].to_numpy(float)
        if not (paid := works & (pay > 0)).any():
            raise DataError(f"nobody in HEIS {year} has earnings from the {sector} sector, so it has no labour share")
        label, workers = {"source": "heis", "year": year, "choice": sector}, weight[works].sum()
        yield label | {"kind": "workers", "value": workers}
        yield label | {"kind": "wage_bill", "value": workers * np.average(pay[paid], weights=weight[paid])}


def wage_bill_rows(adults: pd.DataFrame, population: Floats, years: range) -> Iterator[Row]:
    """Each survey year's earnings by sector, grossed up to the population of each sex, area and age group.

    Workers without recorded earnings count as earning the mean of their like, as they do in the model.
    """
    in_group = group_of(AGES, AGE_GROUPS)[:, None] == np.arange(len(AGE_GROUPS))
    for year, own in adults.groupby("year"):
        persons = (population[years.index(int(str(year)))] @ in_group).ravel()
        female, urban, age, choice = (own[name].to_numpy(int) for name in ("female", "urban", "age", "choice"))
        cell, pay = (2 * female + urban) * len(AGE_GROUPS) + group_of(age, AGE_GROUPS), own["earnings"].to_numpy(float)
        weight = own["weight"].to_numpy(float)
        weight = weight * persons[cell] / np.bincount(cell, weight)[cell]
        weight *= persons.sum() / weight.sum()  # in case the survey has nobody in some cell
        for place, sector in enumerate(SECTORS):
            works = choice == place
            if (paid := works & (pay > 0)).any():
                earned, earners = (np.bincount(cell[paid], x[paid], len(persons)) for x in (weight * pay, weight))
                mean = np.divide(
                    earned, earners, np.full(len(persons), earned.sum() / earners.sum()), where=earners > 0
                )
                label = {"kind": "yearly_wage_bill", "source": "heis", "year": year, "choice": sector}
                yield label | {"value": inner(weight[works], mean[cell[works]])}
