"""Numba kernels whose cache on the disk follows all the source behind them."""

from collections.abc import Callable
from typing import Any

from numba import njit

from .source import code_digest


def cached_kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`njit(cache=True, **options)`, but safe.

    Numba builds in the constants and functions of other modules, yet watches only the kernel's own file. It names its
    cache after the function, so the hash of all that source goes into the name.
    """

    def compile_lazily(function: Callable[..., Any]) -> Any:
        function.__qualname__ += f"_{code_digest(function.__module__)[:12]}"
        return njit(cache=True, **options)(function)

    return compile_lazily
