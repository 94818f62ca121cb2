"""The columns of a sector file that speak of sums of sectors, not of the row's own sector."""

from dataclasses import replace

from ...common.errors import DataError
from ...common.settings.employment import USUAL_GROWTH, EmploymentSettings
from ...models.employment import Sector
from ...models.employment.aggregates import is_aggregate, names_a_group
from ...models.employment.plan import hint
from ...models.employment.sector import Annual
from ...readers import fold_name
from .employment_file import SectorFile


def split_aggregates(given: SectorFile, settings: EmploymentSettings) -> tuple[list[Sector], dict[str, Annual]]:
    """The sectors without those columns, and the columns by year. A year's value may stand in one row or in all."""
    columns, growth = _by_column(given), fold_name(settings.total_growth)
    if growth not in (USUAL_GROWTH, "", *columns):
        raise DataError(f"has no column {growth}, which employment.total_growth names{hint(growth, columns)}")
    aggregates: dict[str, Annual] = {}
    for column, by_sector in columns.items():
        if not is_aggregate(column, settings):
            continue
        values, clashes = {}, []
        for own in by_sector:
            clashes += [(year, value) for year, value in own.items() if values.setdefault(year, value) != value]
        if not clashes:
            aggregates[column] = values
        elif column != USUAL_GROWTH or _mostly_agree(len(clashes), sum(map(len, by_sector)) - len(values)):
            year, value = clashes[0]
            raise DataError(f"column {column} has two values for {year}, {values[year]:,.10g} and {value:,.10g}")
    # A share of a group is no indicator of one sector, even where the settings turn such figures off.
    sectors = [
        replace(
            sector,
            indicators={
                name: values
                for name, values in sector.indicators.items()
                if name not in aggregates and not names_a_group(name)
            },
        )
        for sector in given.sectors
    ]
    return sectors, aggregates


def _by_column(given: SectorFile) -> dict[str, list[Annual]]:
    """Each column's values in each sector's rows, and in those of a total."""
    named = {f"{column}.{sector.name}": column for sector in given.sectors for column in sector.indicators}
    columns: dict[str, list[Annual]] = {}
    for name, values in given.series.items():
        columns.setdefault(named.get(name) or name.rpartition(".")[0], []).append(values)
    return columns


def _mostly_agree(clashes: int, repeats: int) -> bool:
    """Then a clash is a slip. Otherwise the column holds each sector's own head count."""
    return clashes <= repeats / 2
