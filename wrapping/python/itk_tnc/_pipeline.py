"""The functions as stages of an ITK pipeline."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._curvature import height_field_curvature_image_filter
from ._images import is_itk


def _make_stage(source: Any, output_type: Any, generate_data: Callable[[Any], None]) -> Any:
    import itk

    stage = itk.PyImageFilter[type(source), output_type].New()
    stage.SetInput(source)
    # PyImageFilter learns of its Python object in its own Update, which a downstream filter does not call.
    stage._SetSelf(stage)
    stage.SetPyGenerateOutputInformation(lambda self: None)
    stage.SetPyEnlargeOutputRequestedRegion(lambda self, output: output.SetRequestedRegionToLargestPossibleRegion())
    stage.SetPyGenerateInputRequestedRegion(lambda self: None)
    stage.SetPyGenerateData(generate_data)
    return stage


def _follow(stage: Any, companion: Any, links: list[Any]) -> None:
    """Makes the stage out of date whenever this image is."""
    import itk

    input_type = type(stage.GetInput())
    if (type(companion), input_type) not in list(itk.PyImageFilter.keys()):
        # No filter joins these two types, so only edits of the image itself are seen.
        companion.AddObserver(itk.ModifiedEvent(), stage.Modified)
        return
    # A stage's inputs all have one type. This one has no pixels, and only passes the companion's time on.
    links.append(_make_stage(companion, input_type, lambda self: None))
    links[-1].SetPyGenerateOutputInformation(lambda self: self.GetOutput().CopyInformation(stage.GetInput()))
    links[-1].SetPyGenerateInputRequestedRegion(
        lambda self: self.GetInput().SetRequestedRegionToLargestPossibleRegion()
    )
    stage.SetInput(len(links), links[-1].GetOutput())
    # The function checks the grids, and names the keyword.
    stage.SetCoordinateTolerance(float("inf"))
    stage.SetDirectionTolerance(float("inf"))


def pipeline_stage(function: Callable[..., Any], source: Any, **keywords: Any) -> Any:
    """An ``itk.PyImageFilter`` that calls ``function(image, **keywords)`` when its output is needed and out of date.

    Parameters
    ----------
    function
        One of this package's filter functions.
    source
        A scalar ``itk.Image``, or the filter or reader that makes one. It is not updated now.
    keywords
        The stage follows a ``mask_image`` or ``noise_map`` of those kinds too.

    Keep a reference to the stage while the pipeline is in use, as with any ITK filter.
    """
    import itk

    image = itk.output(source)
    mapping = function is height_field_curvature_image_filter
    links: list[Any] = []

    def generate_data(self: Any) -> None:
        result = function(self.GetInput(), **keywords)
        self.GetOutput().Graft(result[0] if isinstance(result, tuple) else result)

    stage = _make_stage(image, itk.Image[itk.F, 2] if mapping else type(image), generate_data)
    for companion in filter(is_itk, keywords.values()):
        _follow(stage, itk.output(companion), links)
    stage._links = links
    return stage
