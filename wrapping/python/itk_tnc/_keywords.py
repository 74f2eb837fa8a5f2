"""The types of the keywords. Their defaults and ranges live in the C++ code, where None means the default."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, TypedDict


class TotalNormalCurvatureEnums:
    """The enumerators under the names that ITK's wrapping gives them. Lower-case strings work too."""

    Boundary_Neumann = 0
    Boundary_Periodic = 1
    Initialization_Direct = 0
    Initialization_Smoothed = 1
    NoiseModel_Auto = 0
    NoiseModel_Uniform = 1
    NoiseModel_Rician = 2
    Measure_Mean = 0
    Measure_Gaussian = 1
    Measure_TotalNormal = 2


class CommonKeywords(TypedDict, total=False):
    spacing: float | Sequence[float] | None
    use_image_spacing: bool | None
    number_of_work_units: int | None


class CurvatureKeywords(CommonKeywords, total=False):
    measure: int | Literal["mean", "gaussian", "total-normal"] | None
    number_of_directions: int | None


class FastKeywords(CommonKeywords, total=False):
    noise_sigma: float | Sequence[float] | None
    noise_model: int | Literal["auto", "uniform", "rician"] | None
    noise_map: Any
    joint_channels: bool | None
    strength: float | None
    alpha: float | None
    beta: float | None
    gamma: float | None
    intensity_scale: float | None
    boundary: int | Literal["neumann", "periodic"] | None
    slicewise: bool | None
    mask_image: Any
    tolerance: float | None
    maximum_number_of_iterations: int | None
    maximum_memory: int | None
    compute_energy: bool | None
    channel_axis: int | None
    has_alpha_channel: bool | None
    progress: Callable[[float], object] | None


class SplittingKeywords(FastKeywords, total=False):
    tau: float | None
    eta: float | None
    use_acceleration: bool | None
    initialization: int | Literal["direct", "smoothed"] | None
    initial_smoothing: float | None
    fixed_point_relaxation: float | None
    fixed_point_tolerance: float | None
    maximum_number_of_fixed_point_iterations: int | None
    hessian_tolerance: float | None
    maximum_number_of_hessian_iterations: int | None
