"""What NumPy and Dask arrays can both do. Dask is never imported here: whoever passes its array has done so."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


def is_dask(array: object) -> bool:
    return "dask.array" in sys.modules and isinstance(array, sys.modules["dask.array"].Array)


def in_memory(array: Any) -> Any:
    return array.compute() if is_dask(array) else array


def to_native(array: NDArray[Any]) -> NDArray[Any]:
    """The array itself if the C++ code can read it, or else a copy that it can."""
    dtype = np.dtype(np.float32) if array.dtype.kind == "f" and array.itemsize == 2 else array.dtype.newbyteorder("=")
    whole_strides = all(stride % array.itemsize == 0 for stride in array.strides)
    return array if array.dtype == dtype and array.flags.aligned and whole_strides else array.astype(dtype)


def masked_like(source: Any, array: NDArray[Any]) -> NDArray[Any]:
    """The array, with the source's mask if that has one."""
    if not isinstance(source, np.ma.MaskedArray):
        return array
    fill_value = source.fill_value if source.dtype == array.dtype else None
    return np.ma.MaskedArray(array, np.ma.getmask(source).copy(), fill_value=fill_value)


def empty_like(array: Any, dtype: DTypeLike) -> NDArray[Any]:
    """What tells Dask the kind of a result's blocks, where they are masked as this array's are."""
    meta = sys.modules["dask.array.utils"].meta_from_array(array)
    empty = np.empty((0,) * array.ndim, dtype)
    return np.ma.MaskedArray(empty) if isinstance(meta, np.ma.MaskedArray) else empty


def map_pixels(function: Callable[[Any], Any], array: Any, dtype: DTypeLike, channels: int) -> Any:
    """Applies a function that works pixel by pixel, and gives that many channels along the last axis."""
    if not is_dask(array):
        return function(array)
    chunks = array.chunks[:-1]
    return array.rechunk((*chunks, -1)).map_blocks(
        function, chunks=(*chunks, (channels,)), meta=empty_like(array, dtype)
    )


def repeat_volume(array: Any, times: int) -> Any:
    """A series of one volume, unless the array is that long already."""
    if array.shape[0] == times:
        return array
    if is_dask(array):
        return sys.modules["dask.array"].concatenate([array] * times)
    return np.broadcast_to(array, (times, *array.shape[1:]))
