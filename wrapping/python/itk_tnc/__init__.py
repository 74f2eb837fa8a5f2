"""Total normal curvature denoising and deblurring for NumPy, Dask, xarray, ITK, SimpleITK and nibabel images."""

from . import _core
from ._curvature import height_field_curvature_image_filter
from ._denoise import (
    fast_total_normal_curvature_image_filter,
    total_normal_curvature_deconvolution_image_filter,
    total_normal_curvature_image_filter,
)
from ._enums import TotalNormalCurvatureEnums
from ._pipeline import pipeline_stage
from ._report import EnergyTerms, NoiseWarning, Part, Report

__version__: str = _core.VERSION

__all__ = [
    "EnergyTerms",
    "NoiseWarning",
    "Part",
    "Report",
    "TotalNormalCurvatureEnums",
    "fast_total_normal_curvature_image_filter",
    "height_field_curvature_image_filter",
    "pipeline_stage",
    "total_normal_curvature_deconvolution_image_filter",
    "total_normal_curvature_image_filter",
]
