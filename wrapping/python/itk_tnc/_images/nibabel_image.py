"""Images of nibabel."""

import sys
from typing import Any

import numpy as np
from numpy.lib import recfunctions

from .axes import Axes
from .image import Image


def _axes(image: Any, count: int, is_colour: bool, time_axis: Any) -> Axes:
    own = count - is_colour
    if count > 5:
        raise ValueError(f"A nibabel image may have five axes, with colour as one, but this one has {count}")
    if isinstance(image, sys.modules["nibabel"].Minc1Image):
        return Axes.of(count, None, time_axis)
    axes = Axes.of(count, -1 if is_colour or own == 5 else None, 3 if time_axis is None and own > 3 else time_axis)
    return Axes(axes.space[::-1], axes.time, axes.channel)


class NibabelImage(Image):
    """Its axes are x, y, z, time and channel; in MINC, time comes first and x usually last."""

    def __init__(self, image: Any, time_axis: Any) -> None:
        self._image = image
        array = np.asarray(image.dataobj)
        self._colour = array.dtype if array.dtype.names else None
        if self._colour:
            array = recfunctions.structured_to_unstructured(array)
        axes = _axes(image, array.ndim, bool(self._colour), time_axis)
        affine = image.header.get_best_affine() if image.affine is None else image.affine
        is_minc_series = isinstance(image, sys.modules["nibabel"].Minc1Image) and array.ndim == 4
        columns = [axis - is_minc_series for axis in axes.space]
        if not set(columns) <= {0, 1, 2}:
            raise ValueError(f"time_axis is {time_axis}, but this image's header names another axis as time")
        super().__init__(array, axes, np.linalg.norm(affine[:3, sorted(columns)], axis=0).tolist())
        self.has_alpha_channel = bool(self._colour) and self.pixels.shape[4] == 4
        self.placement = np.diag([-1.0, -1.0, 1.0]) @ affine[:3, [3, *columns[::-1]]]

    def _wrap(self, array: Any, is_map: bool) -> Any:
        if self._colour and is_map:
            array = np.expand_dims(array, tuple(range(array.ndim - 1, 4)))
        elif self._colour:
            array = recfunctions.unstructured_to_structured(array, self._colour)
        result = type(self._image)(array, self._image.affine, self._image.header, self._image.extra)
        if is_map:
            result.set_data_dtype(np.float32)
            if isinstance(result.header, sys.modules["nibabel"].AnalyzeHeader):
                result.header["cal_min"] = result.header["cal_max"] = 0
        return result
