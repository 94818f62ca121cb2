"""Numba's settings for the model's kernels, and the one vector operation that its derivatives are made of."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from ...common.compiled import cached_kernel
from .arrays import Floats

FAST: dict[str, Any] = {"fastmath": {"reassoc", "contract", "nsz", "nnan", "ninf"}, "error_model": "numpy"}
kernel: Any = cached_kernel(nogil=True, **FAST)
inline: Any = njit(forceinline=True, **FAST)
# For code that makes no array. Counting references to those that it is given would take half its time.
_BARE: dict[str, Any] = {"_nrt": False, **FAST}
bare_kernel: Any = cached_kernel(nogil=True, **_BARE)
bare_inline: Any = njit(forceinline=True, **_BARE)

WIDTH = 8  # rows of derivatives are padded to a multiple of this


def zero_rows(*shape: int) -> Floats:
    """Single-precision zeros that begin on a line of the processor's cache."""
    spare = np.zeros(math.prod(shape) + 16, np.float32)
    first = -spare.ctypes.data % 64 // spare.itemsize
    return spare[first : first + math.prod(shape)].reshape(shape)


def _row(_: Any, array: Any, index: Any) -> Any:
    """The address of array[*index, 0], for single-precision C arrays. Unlike a slice, it costs no reference count."""
    if array.dtype != types.float32 or array.layout != "C" or len(index) != array.ndim - 1:
        return None

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        given = zip(cgutils.unpack_tuple(builder, args[1]), index, strict=True)
        places = [context.cast(builder, value, kind, types.intp) for value, kind in given]
        data = context.make_array(array)(context, builder, args[0])
        return cgutils.get_item_pointer(context, builder, array, data, [*places, cgutils.intp_t(0)])

    return types.CPointer(types.float32)(array, index), emit


def _combine(_: Any, length: Any, out: Any, weights: Any, rows: Any) -> Any:
    """out[:length] = Σ weights[i] × rows[i][:length], where `out` may be one of the rows.

    Numba's own loops spend most of their time testing whether such short rows overlap.
    """

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.FloatType(), WIDTH)
        first_lane = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), [0] * WIDTH)
        factors = []
        for value, kind in zip(cgutils.unpack_tuple(builder, args[2]), weights, strict=True):
            lane = builder.insert_element(
                vector(None), context.cast(builder, value, kind, types.float32), cgutils.int32_t(0)
            )
            factors.append(builder.shuffle_vector(lane, lane, first_lane))
        starts = cgutils.unpack_tuple(builder, args[3])
        with cgutils.for_range_slice(builder, cgutils.intp_t(0), args[0], cgutils.intp_t(WIDTH)) as (place, _):

            def at(start: Any) -> Any:
                return builder.bitcast(builder.gep(start, [place]), vector.as_pointer())

            total = None
            for factor, start in zip(factors, starts, strict=True):
                term = builder.fmul(factor, builder.load(at(start), align=4, typ=vector), flags=["contract"])
                total = term if total is None else builder.fadd(total, term, flags=["contract"])
            builder.store(total, at(args[1]), align=4)

    return types.void(types.intp, out, weights, rows), emit


row: Any = intrinsic(_row)
combine: Any = intrinsic(_combine)
