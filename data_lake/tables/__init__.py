"""Every table of the lake. Each module of this package lists its declarations in `TABLES`."""

import pkgutil
from functools import cache
from importlib import import_module

from ..declare import Table


@cache
def declared_tables() -> dict[str, Table]:
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    tables = [table for module in modules for table in module.TABLES]
    return {table.name: table for table in sorted(tables, key=lambda table: table.name)}
