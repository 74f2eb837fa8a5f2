"""Total normal curvature denoising for ITK, SimpleITK, NumPy and Dask images."""

from ._curvature import height_field_curvature_image_filter
from ._denoise import (
    fast_total_normal_curvature_image_filter,
    total_normal_curvature_image_filter,
)
from ._keywords import TotalNormalCurvatureEnums
from ._pipeline import pipeline_stage
from ._report import EnergyTerms, NoiseWarning, Part, Report

__all__ = [
    "EnergyTerms",
    "NoiseWarning",
    "Part",
    "Report",
    "TotalNormalCurvatureEnums",
    "fast_total_normal_curvature_image_filter",
    "height_field_curvature_image_filter",
    "pipeline_stage",
    "total_normal_curvature_image_filter",
]
