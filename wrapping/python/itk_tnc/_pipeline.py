"""The functions as stages of an ITK pipeline."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._curvature import height_field_curvature_image_filter


def pipeline_stage(function: Callable[..., Any], source: Any, **keywords: Any) -> Any:
    """An ``itk.PyImageFilter`` that calls ``function(image, **keywords)`` when its output is needed and out of date.

    Parameters
    ----------
    function
        One of this package's three filter functions.
    source
        A scalar ``itk.Image``, or the filter or reader that makes one. It is not updated now.

    Keep a reference to the stage while the pipeline is in use, as with any ITK filter.
    """
    import itk

    image = itk.output(source)
    mapping = function is height_field_curvature_image_filter
    stage = itk.PyImageFilter[type(image), itk.Image[itk.F, 2] if mapping else type(image)].New()

    def generate_data(self: Any) -> None:
        result = function(self.GetInput(), **keywords)
        self.GetOutput().Graft(result[0] if isinstance(result, tuple) else result)

    stage.SetInput(image)
    # PyImageFilter learns of its Python object in its own Update, which a downstream filter does not call.
    stage._SetSelf(stage)
    stage.SetPyGenerateOutputInformation(lambda self: None)
    stage.SetPyEnlargeOutputRequestedRegion(lambda self, output: output.SetRequestedRegionToLargestPossibleRegion())
    stage.SetPyGenerateInputRequestedRegion(lambda self: None)
    stage.SetPyGenerateData(generate_data)
    return stage
