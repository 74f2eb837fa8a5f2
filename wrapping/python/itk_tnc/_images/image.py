"""An image of any kind as an array with five axes, and the way back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import map_pixels
from .axes import Axes

Spacing = float | Sequence[float] | None


def _split(pixels: Any) -> Any:
    stack = np.ma.stack if isinstance(pixels, np.ma.MaskedArray) else np.stack
    return stack([pixels.real, pixels.imag], axis=-1).reshape(*pixels.shape[:-1], 2 * pixels.shape[-1])


def _join(parts: Any) -> Any:
    # A product with 1j would spread a NaN to the other part.
    joined = parts[..., ::2].astype(np.result_type(parts.dtype, np.complex64))
    np.ma.getdata(joined).imag = np.ma.getdata(parts)[..., 1::2]
    return joined


def _pool(sigmas: Any) -> Any:
    return np.hypot(sigmas[..., ::2], sigmas[..., 1::2]) * np.float32(0.5**0.5)


def _steps(spacing: Spacing, axes: Axes) -> list[float]:
    """Along z, y and x. A value for the axis of time may be given, and has no effect."""
    try:
        steps = np.asarray(1.0 if spacing is None else spacing, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"spacing must be a number or a sequence of numbers, but is {spacing!r}") from None
    if not np.all(np.isfinite(steps) & (steps > 0)):
        raise ValueError(f"spacing must be finite and greater than 0, but is {spacing}")
    for listed in (axes.without(axes.channel), (plain := axes.without(axes.channel)).without(plain.time)):
        if steps.shape in {(), (len(listed.order),)}:
            each = np.broadcast_to(steps, len(listed.order))
            return [1.0, 1.0, *(float(each[axis]) for axis in listed.space)][-3:]
    raise ValueError(f"spacing must have one value for each of the image's {len(axes.space)} axes of space")


class Image:
    """A NumPy or Dask array. A complex channel becomes two real ones."""

    def __init__(self, array: Any, axes: Axes, spacing: Spacing = None) -> None:
        if array.dtype.kind not in "fiubc":
            raise TypeError(f"Pixels must be integers, or real or complex numbers, but are {array.dtype}")
        if any(np.isnan(array.shape)):
            raise ValueError("The Dask array's chunk sizes are unknown: call compute_chunk_sizes() first")
        self.axes = axes
        self.shape: tuple[int, ...] = array.shape
        self.spacing = _steps(spacing, axes)
        self.pixels: Any = axes.gather(array)
        self.has_alpha_channel: bool = self.pixels.shape[4] == 4 and array.dtype == np.uint8
        self.is_complex: bool = array.dtype.kind == "c"
        if self.is_complex:
            self.pixels = map_pixels(_split, self.pixels, np.finfo(array.dtype).dtype, 2 * self.pixels.shape[4])
        #: The first pixel's place, and a step along x, y and z, as columns in ITK's coordinates.
        self.placement: NDArray[np.float64] | None = None
        #: The value that marks missing pixels.
        self.no_data: Any = None
        self.is_in_degrees = False

    def restore(self, pixels: Any) -> Any:
        """An image of the same kind, type and geometry around these pixels."""
        if self.is_complex:
            pixels = map_pixels(_join, pixels, np.result_type(pixels.dtype, np.complex64), pixels.shape[4] // 2)
        return self._wrap(self.axes.scatter(pixels), is_map=False)

    def restore_map(self, values: Any) -> Any:
        """Likewise around a float32 measure of each pixel."""
        if self.is_complex:
            values = map_pixels(_pool, values, np.float32, values.shape[4] // 2)
        return self._wrap(self.axes.scatter(values), is_map=True)

    def _wrap(self, array: Any, is_map: bool) -> Any:
        return array

    def axes_of_companion(self, count: int, may_have_channels: bool) -> Axes:
        """A bare array beside an image is in that image's order, and may lack its channels, or its time too."""
        plain = self.axes.without(self.axes.channel)
        for axes in (plain, self.axes if may_have_channels else plain, plain.without(plain.time)):
            if len(axes.order) == count:
                return axes
        return Axes.of(count)

    def require_same_grid(self, keyword: str, other: Image, channels: int) -> None:
        shape, own = other.pixels.shape, self.pixels.shape
        if shape[1:4] != own[1:4] or shape[0] not in {1, own[0]} or shape[4] not in {1, channels}:
            raise ValueError(
                f"{keyword} is on another grid: its shape is {other.shape}, and the image's is {self.shape}"
            )
        if self.placement is not None and other.placement is not None:
            n = min(len(self.axes.space), len(other.axes.space))
            ours, theirs = (placement[:n, : n + 1] for placement in (self.placement, other.placement))
            if not np.allclose(ours, theirs, rtol=1e-6, atol=1e-3 * min(self.spacing[-n:])):
                raise ValueError(f"{keyword} is on another grid: its origin, spacing or direction differs")
