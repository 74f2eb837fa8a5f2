"""Curvature maps of height fields."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import empty_like, is_dask, masked_like, to_native
from ._images import open_image
from ._request import find_missing

ImageT = TypeVar("ImageT")


def _map(keywords: dict[str, Any], spacing: Sequence[float], no_data: Any, heights: NDArray[Any]) -> NDArray[Any]:
    missing = find_missing(heights, no_data)
    known = np.asarray(heights) if missing is None else np.where(missing, np.nan, np.asarray(heights))
    output = np.empty(heights.shape, np.float32)
    _core.map_curvature(keywords, to_native(known), spacing, output)
    return masked_like(heights, output)


def height_field_curvature_image_filter(
    image: ImageT,
    *,
    measure: Literal["mean", "gaussian", "total-normal"] | int | None = "total-normal",
    number_of_directions: int | None = 8,
    spacing: float | Sequence[float] | None = None,
    use_image_spacing: bool | None = True,
    number_of_work_units: int | None = None,
) -> ImageT:
    """Map the curvature of the surface whose heights a 2D image holds.

    Parameters
    ----------
    image
        Of any kind that the denoising functions take, with heights in the spacing's unit.
    measure
        ``"mean"``, ``"gaussian"`` or ``"total-normal"``.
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
    settings = {
        "measure": measure,
        "number_of_directions": number_of_directions,
        "use_image_spacing": use_image_spacing,
        "number_of_work_units": number_of_work_units,
    }
    opened = open_image(image, spacing)
    if opened.is_complex:
        raise TypeError("Heights must be real numbers, but are complex")
    if opened.is_in_degrees and (use_image_spacing is None or use_image_spacing):
        raise ValueError("The coordinates are in degrees: project the image, or give a spacing in the heights' unit")
    heights = opened.pixels
    compute = partial(_map, settings, opened.spacing, opened.no_data)
    if not is_dask(heights):
        return cast(ImageT, opened.restore_map(compute(heights)))
    _core.map_curvature(settings, np.broadcast_to(np.float32(0), heights.shape), opened.spacing, None)
    depth = {axis: _core.CURVATURE_RADIUS * (heights.numblocks[axis] > 1) for axis in (2, 3)}
    lazy = heights.map_overlap(compute, depth=depth, boundary="none", meta=empty_like(heights, np.float32))
    return cast(ImageT, opened.restore_map(lazy.rechunk(heights.chunks)))
