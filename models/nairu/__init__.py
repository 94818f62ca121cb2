"""The NAIRU, potential output and core inflation, from real GDP, prices and unemployment."""

from .estimate import NairuResult, estimate_nairu

__all__ = ["NairuResult", "estimate_nairu"]
