"""A call's arguments, in a form that can travel to another process."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._images import to_native


@dataclass(frozen=True)
class Request:
    method: str
    keywords: dict[str, Any]
    spacing: Sequence[float]
    has_alpha_channel: bool

    def job(self, shape: Sequence[int]) -> _core.Job:
        return _core.Job(self.method, self.keywords, shape, self.spacing, self.has_alpha_channel)

    def run(
        self,
        pixels: NDArray[Any],
        mask: NDArray[Any] | None,
        models: Sequence[_core.Model] | None = None,
        progress: Callable[[float], object] | None = None,
    ) -> tuple[NDArray[Any], list[_core.Model], _core.Outcome]:
        native = to_native(pixels)
        output = np.empty(native.shape, native.dtype)
        used, outcome = self.job(native.shape).filter(native, mask, output, models, progress)
        return output.astype(pixels.dtype, copy=False), used, outcome
