"""Images of ITK and SimpleITK."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from .axes import Axes
from .image import Image


class _Placed(Image):
    def __init__(
        self, array: Any, time_axis: Any, spacing: Sequence[float], origin: Sequence[float], direction: Any
    ) -> None:
        count = len(spacing)
        super().__init__(array, Axes.of(array.ndim, -1 if array.ndim > count else None, time_axis), spacing[::-1])
        steps = np.reshape(direction, (count, count)) * np.asarray(spacing)
        space = [count - 1 - axis for axis in reversed(self.axes.space)]
        self.placement = np.column_stack([origin, steps[:, space]])[space]


class ItkImage(_Placed):
    def __init__(self, source: Any, time_axis: Any) -> None:
        itk = sys.modules["itk"]
        self._image = image = itk.output(source)
        image.UpdateOutputInformation()
        image.SetRequestedRegionToLargestPossibleRegion()
        image.Update()
        try:
            array = np.asarray(itk.array_view_from_image(image, update=False))
        except RuntimeError as error:
            raise TypeError(
                f"This ITK cannot show a {type(image).__name__} to NumPy: give an array or a SimpleITK image"
            ) from error
        super().__init__(
            array,
            time_axis,
            list(image.GetSpacing()),
            list(image.TransformIndexToPhysicalPoint(image.GetLargestPossibleRegion().GetIndex())),
            itk.array_from_matrix(image.GetDirection()),
        )
        self.has_alpha_channel = "RGBA" in type(image).__name__

    def _wrap(self, array: Any, is_map: bool) -> Any:
        itk = sys.modules["itk"]
        kind, has_channels = type(self._image), self.axes.channel is not None
        if is_map:
            kind = (itk.VectorImage if has_channels else itk.Image)[itk.F, self._image.GetImageDimension()]
        result = kind.New()
        result.CopyInformation(self._image)
        result.SetRegions(self._image.GetLargestPossibleRegion())
        result.SetNumberOfComponentsPerPixel(array.shape[-1] if has_channels else 1)
        result.SetMetaDataDictionary(self._image.GetMetaDataDictionary())
        result.Allocate()
        itk.array_view_from_image(result)[...] = array
        return result


class SimpleItkImage(_Placed):
    def __init__(self, image: Any, time_axis: Any) -> None:
        array = sys.modules["SimpleITK"].GetArrayViewFromImage(image)
        super().__init__(array, time_axis, image.GetSpacing(), image.GetOrigin(), image.GetDirection())
        self._image = image

    def _wrap(self, array: Any, is_map: bool) -> Any:
        result = sys.modules["SimpleITK"].GetImageFromArray(array, isVector=self.axes.channel is not None)
        result.CopyInformation(self._image)
        for key in self._image.GetMetaDataKeys():
            value = self._image.GetMetaData(key)
            # SimpleITK gives out text that is not UTF-8, but does not take it back.
            result.SetMetaData(key, value.encode(errors="replace").decode())
        return result
