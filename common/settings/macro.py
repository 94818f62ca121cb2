"""The [macro] section of karnama.toml."""

from typing import Literal

from pydantic import Field

from .section import Section


class MacroSettings(Section):
    """How the series in the inbox's macro folder are understood."""

    names: dict[str, str] = Field(default_factory=dict)
    """A second name under which the models find a series of yours, as in {"شاخص کل" = "cpi"}. The usual Persian names
    and the World Bank's codes need none; give one of them "" to keep it from being recognised."""

    calendars: dict[str, Literal["solar_hijri", "gregorian"]] = Field(default_factory=dict)
    """The months that an annual series covers, where its years do not show it, as in {cpi = "gregorian"}."""

    convert: tuple[str, ...] | None = None
    """The series of Gregorian years to convert to Solar Hijri years by their overlap. By default cpi, unless gdp_real
    is of Gregorian years too. An empty list converts none."""

    annual: dict[str, Literal["sum", "mean"]] = Field(default_factory=dict)
    """How a missing annual series is made from quarters or months, as in {oil_exports = "sum"}. Output and value added
    are summed, and prices, rates and counts of people averaged, without being named here."""
