"""Curvature maps of height fields."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._images import combine_masks, is_dask, open_image, to_native
from ._keywords import CurvatureKeywords

if TYPE_CHECKING:
    from typing_extensions import Unpack

ImageT = TypeVar("ImageT")


def _map(keywords: dict[str, Any], spacing: Sequence[float], heights: NDArray[Any]) -> NDArray[np.float32]:
    output = np.empty(heights.shape, np.float32)
    _core.map_curvature(keywords, to_native(heights), spacing, output)
    return output


def height_field_curvature_image_filter(image: ImageT, **keywords: Unpack[CurvatureKeywords]) -> ImageT:
    """Map the curvature of the surface whose heights a 2D image holds.

    Parameters
    ----------
    image
        An ``itk.Image``, a SimpleITK image, or a NumPy or Dask array, with heights in the spacing's unit.
    measure
        ``"mean"``, ``"gaussian"`` or ``"total-normal"``, the default.
    number_of_directions
        How many directions the total normal curvature is summed over.
    spacing
        For arrays: the pixel's size along each axis, in the array's order.
    use_image_spacing, number_of_work_units
        As the C++ filter's setters.

    Returns
    -------
    A float32 image of the input's kind and geometry. It is NaN beside heights that are missing.
    """
    settings: dict[str, Any] = dict(keywords)
    opened = open_image(image, settings.pop("spacing", None))
    visible = combine_masks(opened, None)
    heights: Any = opened.pixels if visible is None else np.where(visible, opened.pixels, np.nan)
    compute = partial(_map, settings, opened.spacing)
    if not is_dask(heights):
        return cast(ImageT, opened.restore(compute(heights)))
    _core.map_curvature(settings, np.broadcast_to(np.float32(0), heights.shape), opened.spacing, None)
    depth = {axis: _core.CURVATURE_RADIUS * (heights.numblocks[axis] > 1) for axis in (2, 3)}
    lazy = heights.map_overlap(compute, depth=depth, boundary="none", meta=np.empty((0,) * 5, np.float32))
    return cast(ImageT, opened.restore(lazy.rechunk(heights.chunks)))
