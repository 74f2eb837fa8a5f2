"""A call's arguments, in a form that can travel to another process."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import masked_like, to_native

Placement = Sequence[Sequence[int]] | None


def find_missing(pixels: Any, no_data: Any) -> NDArray[np.bool_] | None:
    """What a masked array hides, and what has the value that means no data."""
    missing = np.ma.getmaskarray(pixels) if np.ma.is_masked(pixels) else None
    if no_data is not None:
        marked = np.isin(np.ma.getdata(pixels), no_data)
        missing = marked if missing is None else missing | marked
    return missing


class Inputs(NamedTuple):
    """Arrays in memory that the C++ code can read."""

    pixels: NDArray[Any]
    mask: NDArray[Any] | None
    noise_map: NDArray[Any] | None


@dataclass(frozen=True)
class Request:
    method: str
    keywords: dict[str, Any]
    spacing: Sequence[float]
    has_alpha_channel: bool
    no_data: Any
    kernel: tuple[NDArray[Any], Sequence[float] | None] | None = None

    def _gaps(self, pixels: Any) -> NDArray[np.bool_] | None:
        """The missing pixels that are to be filled, and that the core would not know for missing."""
        return find_missing(pixels, self.no_data) if self.keywords.get("fill_missing") else None

    def read(self, pixels: Any, mask: Any, noise_map: Any) -> Inputs:
        if (gaps := self._gaps(pixels)) is not None:
            pixels = np.where(gaps, np.nan, np.asarray(pixels, np.promote_types(pixels.dtype, np.float32)))
        elif (missing := find_missing(pixels, self.no_data)) is not None:
            visible = ~missing.any(axis=-1, keepdims=True)
            mask = visible.view(np.uint8) if mask is None else mask & visible
        mask, noise_map = (None if array is None else to_native(np.asarray(array)) for array in (mask, noise_map))
        return Inputs(to_native(np.asarray(pixels)), mask, noise_map)

    def finish(self, pixels: Any, output: NDArray[Any]) -> NDArray[Any]:
        """The output in the type of these pixels, and with their marks and mask wherever nothing was filled."""
        if (gaps := self._gaps(pixels)) is None:
            return masked_like(pixels, output.astype(pixels.dtype, copy=False))
        given = np.asarray(pixels)
        left = gaps & np.isnan(output)
        is_kept = left | (output == given)
        if given.dtype.kind != "f":
            limits = np.iinfo(given.dtype)
            output = np.nan_to_num(output.astype(float)).round().clip(limits.min, np.nextafter(limits.max + 1.0, 0))
        result = np.where(is_kept, given, output.astype(given.dtype))
        if isinstance(pixels, np.ma.MaskedArray):
            return np.ma.MaskedArray(result, np.ma.getmaskarray(pixels) & left, fill_value=pixels.fill_value)
        return result

    def job(self, shape: Sequence[int]) -> _core.Job:
        return _core.Job(self.method, self.keywords, shape, self.spacing, self.has_alpha_channel, self.kernel)

    def filter(
        self,
        inputs: Inputs,
        models: Sequence[_core.Model],
        placement: Placement = None,
        progress: Callable[[float], object] | None = None,
    ) -> tuple[NDArray[Any], _core.Outcome]:
        output = np.zeros(inputs.pixels.shape, inputs.pixels.dtype)
        return output, self.job(output.shape).filter(inputs, output, models, placement, progress)

    def map_noise(self, inputs: Inputs, models: Sequence[_core.Model], placement: Placement = None) -> NDArray[Any]:
        output = np.zeros(inputs.pixels.shape, np.float32)
        self.job(output.shape).map_noise(inputs, output, models, placement)
        return output
