"""A call's arguments, in a form that can travel to another process."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._images import to_native

Placement = Optional[Sequence[Sequence[int]]]


class Inputs(NamedTuple):
    pixels: NDArray[Any]
    mask: NDArray[Any] | None
    noise_map: NDArray[Any] | None

    @classmethod
    def read(cls, pixels: Any, mask: Any, noise_map: Any) -> Inputs:
        """As arrays in memory that the C++ code can read."""
        mask, noise_map = (None if array is None else to_native(np.asarray(array)) for array in (mask, noise_map))
        return cls(to_native(np.asarray(pixels)), mask, noise_map)


@dataclass(frozen=True)
class Request:
    method: str
    keywords: dict[str, Any]
    spacing: Sequence[float]
    has_alpha_channel: bool

    def job(self, shape: Sequence[int]) -> _core.Job:
        return _core.Job(self.method, self.keywords, shape, self.spacing, self.has_alpha_channel)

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
