"""General equilibrium: an engine for declared nests, and the studies' small open economy declared on it.

`karnama.models.cge.algebraic` gives any declared model as a Pyomo model.
"""

from .declare import Auxiliary, Consumer, Endowment, Flow, Model, Nest, Sector, Tax, Term
from .economy import Economy
from .equations import System
from .newton import Solution, solve

__all__ = [
    "Auxiliary",
    "Consumer",
    "Economy",
    "Endowment",
    "Flow",
    "Model",
    "Nest",
    "Sector",
    "Solution",
    "System",
    "Tax",
    "Term",
    "solve",
]
