"""Importing a step's code, one thread at a time."""

import threading
from importlib import import_module

from ..common.source import modules_behind

# Two threads that import one large library at once can each see it half loaded.
_IMPORTING = threading.Lock()


def load_code(*modules: str) -> None:
    with _IMPORTING:
        for module in modules:
            for name in modules_behind(module):
                import_module(name)
