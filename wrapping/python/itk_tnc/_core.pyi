from collections.abc import Callable, Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

PATCH_SIDE: int
CURVATURE_RADIUS: int

class Model:
    noise_sigma: float
    alpha: float
    beta: float
    gamma: float
    intensity_scale: float
    tau: float

class Survey:
    def merge(self, other: Survey, /) -> None: ...

class Energy:
    total: float
    curvature: float
    total_variation: float
    fidelity: float

class Outcome:
    iterations: int
    relative_change: float
    converged: bool
    energy: Energy | None
    tiles: int

class Job:
    halo: list[int]
    periodic: bool
    slicewise: bool
    def __init__(
        self,
        method: str,
        keywords: Mapping[str, object],
        shape: Sequence[int],
        spacing: Sequence[float],
        has_alpha_channel: bool,
        /,
    ) -> None: ...
    def survey(self, pixels: NDArray[Any], mask: NDArray[Any] | None, corner: Sequence[int], /) -> list[Survey]: ...
    def choose(self, survey: Survey, /) -> Model: ...
    def filter(
        self,
        pixels: NDArray[Any],
        mask: NDArray[Any] | None,
        output: NDArray[Any],
        models: Sequence[Model] | None,
        progress: Callable[[float], object] | None,
        /,
    ) -> tuple[list[Model], Outcome]: ...

def map_curvature(
    keywords: Mapping[str, object], heights: NDArray[Any], spacing: Sequence[float], output: NDArray[Any] | None, /
) -> None: ...
