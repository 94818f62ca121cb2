"""Every group of steps, and the order that their tables imply."""

import pkgutil
from collections.abc import Sequence
from graphlib import TopologicalSorter
from importlib import import_module

from . import steps
from .step import Group


def all_groups() -> list[Group]:
    modules = [import_module(f"{steps.__name__}.{module.name}") for module in pkgutil.iter_modules(steps.__path__)]
    return [group for module in modules for group in module.GROUPS]


def in_order(groups: Sequence[Group]) -> TopologicalSorter[str]:
    """A group waits for every other group that writes a table it reads."""
    if len({group.name for group in groups}) < len(groups):
        raise ValueError("two groups of steps share a name")
    order = TopologicalSorter(
        {
            group.name: [other.name for other in groups if other is not group and set(other.writes) & set(group.reads)]
            for group in groups
        }
    )
    order.prepare()
    return order
