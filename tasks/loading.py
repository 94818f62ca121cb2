"""Importing a step's code, one thread at a time."""

import gc
import sys
import threading
from importlib import import_module

from ..common.source import modules_behind

# Two threads that import one large library at once can each see it half loaded.
_IMPORTING = threading.Lock()


def load_code(*modules: str) -> None:
    with _IMPORTING:
        names = [name for module in modules for name in modules_behind(module)]
        # Importing makes many objects and little garbage. Frozen, they are not searched again, even at exit.
        pausing = gc.isenabled() and not sys.modules.keys() >= set(names)
        if pausing:
            gc.disable()
        try:
            for name in names:
                import_module(name)
        finally:
            if pausing:
                gc.freeze()
                gc.enable()
