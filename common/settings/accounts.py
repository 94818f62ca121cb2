"""The [accounts] section of karnama.toml."""

from typing import Literal

from pydantic import Field

from .section import Section

Method = Literal["gras", "ras", "cross_entropy"]
_INDUSTRY = ("va_nominal.manufacturing", "va_nominal.construction")


class BalancingSettings(Section):
    """How a supplied matrix is balanced."""

    method: Method = "gras"
    """gras scales every cell; ras leaves a SAM's negative cells alone; cross_entropy keeps column shares closest."""

    tolerance_pct: float = Field(default=5, ge=0)
    """A matrix is refused if an account is out by more than this share of its size, rounding apart. A fifth of it is
    allowed where one cell explains the imbalance, since that is a misprint."""

    fixed_cells: tuple[tuple[str, str], ...] = ()
    """Cells that must not change, each as ["row", "column"]."""


class AccountsSettings(Section):
    """Accounting matrices: the estimate built from the lake, and tables in the inbox's accounts/ folder."""

    year: int = Field(default=1390, ge=1380, le=1600)
    """The Solar Hijri year to whose value added the 1380 matrix is updated."""

    heis_year: int | None = None
    """The HEIS year that splits labour and households. By default, the nearest one with spending tables."""

    household_groups: int = Field(default=10, ge=1, le=20)
    """Groups of households by spending per head, in urban and again in rural areas: 10 gives deciles."""

    value_added: dict[str, tuple[str, ...]] = Field(
        default={
            "agriculture": ("va_nominal.agriculture",),
            "oil_gas": ("va_nominal.mining",),
            "food": _INDUSTRY,
            "energy": ("va_nominal.utilities",),
            "metals": _INDUSTRY,
            "other_industry": _INDUSTRY,
            "services": (
                "va_nominal.trade_hotels",
                "va_nominal.transport_comm",
                "va_nominal.finance_realestate_business",
                "va_nominal.community_social_personal",
            ),
        }
    )
    """For each of the seven sectors, the series that add up to its value added. Sectors with the same list share its
    sum as they did in 1380."""

    balancing: BalancingSettings = BalancingSettings()
