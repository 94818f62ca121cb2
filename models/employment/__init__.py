"""Employment by sector between censuses, after Amini, Neshat and Eslahchi."""

from .estimate import Employment, interpolate
from .sector import Sector

__all__ = ["Employment", "Sector", "interpolate"]
