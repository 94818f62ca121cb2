"""All of a model's nests as one forest of arrays, so that they are priced together, a level at a time."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...common.errors import ModelError
from .declare import Flow, Model, Nest, sides


@dataclass(frozen=True)
class Leaf:
    sector: str
    side: int
    flow: Flow
    path: tuple[int, ...]  # nodes, from the root to the leaf itself


class Forest:
    """A node is a nest or a flow. A CET nest is a CES nest whose elasticity σ is negative.

    With benchmark shares θ and log prices c of its parts, a nest's log price is log(Σ θ exp((1 − σ) c)) / (1 − σ).
    A flow's log quantity per unit of activity is the sum, over the nodes on its path, of (σ − σ of the parent) c.
    """

    def __init__(self, model: Model, index: Mapping[str | None, int]) -> None:
        self.leaves: list[Leaf] = []
        nodes: list[tuple[int, int, float, int]] = []  # parent, depth, and the elasticity as coefficient and variable

        def visit(part: Nest | Flow, sector: str, side: int, above: tuple[int, ...]) -> None:
            path = (*above, len(nodes))
            elasticity = 0 if isinstance(part, Flow) else part.elasticity
            coefficient, name = (1, elasticity) if isinstance(elasticity, str) else (elasticity, None)
            nodes.append((above[-1] if above else -1, len(above), side * coefficient, index[name]))
            if isinstance(part, Flow):
                if not (part.quantity > 0 and model.wedge(part, side) > 0):
                    raise ModelError(f"{sector} has no positive flow of {part.commodity}, after tax")
                self.leaves.append(Leaf(sector, side, part, path))
            elif not part.parts:
                raise ModelError(f"{sector} has an empty nest")
            else:
                for child in part.parts:
                    visit(child, sector, side, path)

        for sector in model.sectors:
            for side, root in sides(sector):
                visit(root, sector.name, side, ())

        self.size = len(nodes)
        self.parent, depth, self._coefficient, self._parameter = map(np.array, zip(*nodes, strict=True))
        self.roots = np.flatnonzero(depth == 0).reshape(-1, 2)  # of each sector's inputs and outputs
        self.leaf_node = np.array([leaf.path[-1] for leaf in self.leaves])
        self.quantity = np.array([leaf.flow.quantity for leaf in self.leaves], float)
        self.wedge = np.array([model.wedge(leaf.flow, leaf.side) for leaf in self.leaves], float)
        # A link joins a leaf to one node on its path.
        self.link_leaf = np.repeat(np.arange(len(self.leaves)), [len(leaf.path) for leaf in self.leaves])
        self.link_node = np.concatenate([leaf.path for leaf in self.leaves])
        self.value = np.bincount(self.link_node, (self.quantity * self.wedge)[self.link_leaf])
        self._levels = []
        for level in range(depth.max(), 0, -1):
            children = np.flatnonzero(depth == level)
            parents, slot = np.unique(self.parent[children], return_inverse=True)
            self._levels.append((children, parents, slot, self.value[children] / self.value[parents][slot]))

    def elasticities(self, x: np.ndarray) -> np.ndarray:
        return self._coefficient * x[self._parameter]

    def responses(self, sigma: np.ndarray) -> np.ndarray:
        """For each link, the elasticity of the leaf's quantity to the node's price."""
        return (sigma - np.where(self.parent < 0, 0, sigma[self.parent]))[self.link_node]

    def log_prices(self, leaf_log_prices: np.ndarray, sigma: np.ndarray) -> np.ndarray:
        prices = np.empty(self.size)
        prices[self.leaf_node] = leaf_log_prices
        for children, parents, slot, share in self._levels:
            # Written as Cobb-Douglas plus a correction, it is exact at σ = 1 and loses no digits near it.
            power, below = 1 - sigma[parents], prices[children]
            mean = np.bincount(slot, share * below)
            spread = np.bincount(slot, share * np.expm1(power[slot] * (below - mean[slot])))
            prices[parents] = mean + np.log1p(spread) / np.where(power == 0, 1, power)
        return prices

    def unit_quantities(self, log_prices: np.ndarray, responses: np.ndarray) -> np.ndarray:
        """Each flow per unit of activity, over its benchmark."""
        return np.exp(np.bincount(self.link_leaf, responses * log_prices[self.link_node]))

    def shares(self, log_prices: np.ndarray, unit_quantities: np.ndarray) -> np.ndarray:
        """For each link, the leaf's share of the node's value, which is the derivative of the node's log price."""
        spent = (self.quantity * self.wedge * unit_quantities * np.exp(log_prices[self.leaf_node]))[self.link_leaf]
        return spent / np.bincount(self.link_node, spent)[self.link_node]
