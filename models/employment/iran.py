"""The study's 13 sectors, and the industries and national-accounts series that go with each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ...common.settings.employment import EmploymentSettings
from .sector import Annual, Sector

# The names under which a sector may hold the workers of an ISIC section, the narrowest first.
_SERVICES = ("services_public_social", "community_social_personal", "services")
SECTIONS = {
    "agriculture": ("agriculture",),
    "mining": ("mining", "industry"),
    "manufacturing": ("manufacturing", "industry"),
    "utilities": ("water_electricity_gas", "utilities", "industry"),
    "construction": ("construction", "industry"),
    "trade": ("trade_hotels_restaurants", "trade_hotels", "trade", "services"),
    "hotels_restaurants": ("hotels_restaurants", "trade_hotels_restaurants", "trade_hotels", "services"),
    "transport_communication": ("transport_storage", "transport_communication", "transport_comm", "services"),
    "finance": ("services_financial", "finance_realestate_business", "finance", "services"),
    "real_estate_business": ("services_real_estate", "real_estate_business", "finance_realestate_business", "services"),
    "public_administration": ("public_administration", *_SERVICES),
    "education": ("education", *_SERVICES),
    "health": ("health", *_SERVICES),
    "other_services": ("other_services", *_SERVICES),
}
# Sectors narrower than a section, by ISIC revision and division. Oil is extraction, its services, and refining.
DIVISIONS = {
    **dict.fromkeys([(3, 11), (3, 23), (4, 6), (4, 9), (4, 19)], "oil"),
    **dict.fromkeys([(3, 64), (4, 53), (4, 61)], "communication"),
}
KNOWN_NAMES = frozenset(DIVISIONS.values()).union(*SECTIONS.values())

# The suffixes of `va_real.` and `va_nominal.` to try after the sector's own name: the nine-sector accounts of the
# Asian Productivity Organization, then the World Bank's four aggregates, which start ten years earlier.
ACCOUNTS = {
    "agriculture": ("wdi_agriculture",),
    "oil": ("mining", "wdi_industry"),
    "mining": ("wdi_industry",),
    "manufacturing": ("wdi_manufacturing",),
    "water_electricity_gas": ("utilities", "wdi_industry"),
    "construction": ("wdi_industry",),
    "transport_storage": ("transport_comm", "wdi_services"),
    "communication": ("transport_comm", "wdi_services"),
    "trade_hotels_restaurants": ("trade_hotels", "wdi_services"),
    "services_financial": ("finance_realestate_business", "wdi_services"),
    "services_real_estate": ("finance_realestate_business", "wdi_services"),
    "services_public_social": ("community_social_personal", "wdi_services"),
}


def sectors_of_industry(section: str, revision: int | None, division: int | None) -> tuple[str, ...]:
    narrow = DIVISIONS.get((revision or 0, division or 0))
    return (narrow, *SECTIONS[section]) if narrow else SECTIONS[section]


def with_value_added(
    sectors: Sequence[Sector], series: Mapping[str, Annual], totals: Iterable[Annual], settings: EmploymentSettings
) -> list[Sector]:
    """Each sector with its default indicators, and with years that run as far as any indicator, survey or total."""
    sectors = [replace(one, indicators={**default_indicators(one.name, series), **one.indicators}) for one in sectors]
    named = [series.get(own.indicator.casefold(), {}) for own in settings.sectors.values() if own.indicator]
    counted = max(year for sector in sectors for year in sector.benchmarks)
    surveyed = [sector.survey.persons for sector in sectors if sector.survey]
    offered = (*totals, *named, *surveyed, *(values for sector in sectors for values in sector.indicators.values()))
    last = min(max([counted, *(max(values) for values in offered if values)]), counted + settings.horizon_years)
    return [replace(sector, years=range(min(sector.benchmarks), last + 1)) for sector in sectors]


def default_indicators(sector: str, series: Mapping[str, Annual]) -> dict[str, Annual]:
    """Real and nominal value added: the closest series at hand, carried on at the growth of the next closest.

    The name of such an indicator lists all that went into it, as `va_real.mining | va_real.wdi_industry`.
    """
    indicators = {}
    for prices in ("va_real", "va_nominal"):
        values: dict[int, float] = {}
        used = []
        for name in (f"{prices}.{suffix}" for suffix in (sector, *ACCOUNTS.get(sector, ()))):
            if added := _beyond(values, series.get(name, {})):
                values |= added
                used.append(name)
        if used:
            indicators[" | ".join(used)] = values
    return indicators


def _beyond(values: Annual, other: Annual) -> Annual:
    """The years of `other` before and after `values`, scaled to meet it."""
    if not values:
        return other
    added = {}
    for end, side in ((min(values), -1), (max(values), 1)):
        if other.get(end, 0) > 0:
            added |= {
                year: value * values[end] / other[end] for year, value in other.items() if side * (year - end) > 0
            }
    return added
