"""A sparse matrix whose entries keep their places, so that sorting them is paid for once."""

import numpy as np
from scipy import sparse


class Pattern:
    """Entries come in blocks of rows and columns; `fill` takes their values in the same blocks, and adds up repeats."""

    def __init__(self, rows: list[np.ndarray], columns: list[np.ndarray], shape: tuple[int, int]) -> None:
        cells, self._slot = np.unique(np.concatenate(columns) * shape[0] + np.concatenate(rows), return_inverse=True)
        self._rows, self._shape = (cells % shape[0]).astype(np.int32), shape
        self._starts = np.searchsorted(cells // shape[0], np.arange(shape[1] + 1)).astype(np.int32)

    def fill(self, *values: np.ndarray) -> sparse.csc_array:
        data = np.bincount(self._slot, np.concatenate(values))
        return sparse.csc_array((data, self._rows, self._starts), shape=self._shape)
