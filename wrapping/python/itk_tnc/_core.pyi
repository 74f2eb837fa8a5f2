from collections.abc import Callable, Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

VERSION: str
PATCH_SIDE: int
CURVATURE_RADIUS: int

_Inputs = tuple[NDArray[Any], NDArray[Any] | None, NDArray[Any] | None]
_Placement = Sequence[Sequence[int]] | None

class Model:
    noise_sigma: float
    alpha: float
    beta: float
    gamma: float
    intensity_scale: float
    tau: float
    def with_refinement(self, terms: Sequence[float], /) -> Model: ...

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
    spikes: int
    filled: int
    def notice(self, earlier: str, /) -> str: ...

class Job:
    halo: list[int]
    periodic: bool
    slicewise: bool
    noise_model: str
    def __init__(
        self,
        method: str,
        keywords: Mapping[str, object],
        shape: Sequence[int],
        spacing: Sequence[float],
        has_alpha_channel: bool,
        kernel: tuple[NDArray[Any], Sequence[float] | None] | None,
        /,
    ) -> None: ...
    def survey(self, inputs: _Inputs, corner: Sequence[int], /) -> list[list[Survey]]: ...
    def choose_for_frame(self, frame: int, surveys: Sequence[Survey], /) -> list[Model]: ...
    def choose(self, inputs: _Inputs, /) -> list[Model]: ...
    def notice(self, models: Sequence[Model], output: NDArray[Any], /) -> str: ...
    def filter(
        self,
        inputs: _Inputs,
        output: NDArray[Any],
        models: Sequence[Model],
        placement: _Placement,
        progress: Callable[[float], object] | None,
        /,
    ) -> Outcome: ...
    def map_noise(
        self, inputs: _Inputs, output: NDArray[Any], models: Sequence[Model], placement: _Placement, /
    ) -> None: ...
    def rule_inputs(self, inputs: _Inputs, /) -> tuple[float, list[float]]: ...
    def with_terms(self, model: Model, terms: Sequence[float], /) -> Model: ...

def default_keywords(method: str, /) -> dict[str, object]: ...
def map_curvature(
    keywords: Mapping[str, object], heights: NDArray[Any], spacing: Sequence[float], output: NDArray[Any] | None, /
) -> None: ...
