"""Social accounting and micro-consistent matrices: converting, aggregating, balancing and updating them."""

from .balancing import Balanced, balance
from .convert import to_mcm, to_sam
from .matrix import Matrix, Sam
from .printed import iran_1380
from .scaling import gras

__all__ = ["Balanced", "Matrix", "Sam", "balance", "gras", "iran_1380", "to_mcm", "to_sam"]
