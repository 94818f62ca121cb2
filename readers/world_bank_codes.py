"""The World Bank's indicators for the series that the models read."""

FETCHED = "macro/world_bank.csv"  # where `karnama fetch` puts them, in the inbox
BILLION = 1e9
_SECTORS = {"agriculture": "AGR.TOTL", "industry": "IND.TOTL", "manufacturing": "IND.MANF", "services": "SRV.TOTL"}
# Our name: the indicator, and what its values are divided by. Money comes in rials and is kept in billions.
SERIES = {
    "gdp_real": ("NY.GDP.MKTP.KN", BILLION),
    "gdp_nominal": ("NY.GDP.MKTP.CN", BILLION),
    "cpi": ("FP.CPI.TOTL", 1),
    "unemployment_pct": ("SL.UEM.TOTL.NE.ZS", 1),  # national estimates, not the ILO's modelled ones
    **{f"va_real.wdi_{name}": (f"NV.{code}.KN", BILLION) for name, code in _SECTORS.items()},
    **{f"va_nominal.wdi_{name}": (f"NV.{code}.CN", BILLION) for name, code in _SECTORS.items()},
}
