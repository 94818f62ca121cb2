"""The study's 13 sectors, and the national-accounts series that go with each."""

from collections.abc import Mapping

from .sector import Annual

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
