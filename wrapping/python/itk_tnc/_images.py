"""Every kind of image as an array with five axes (time, z, y, x, channel), and the way back.

ITK, SimpleITK and Dask are never imported here: whoever passes one of their images has done so.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_dask(array: object) -> bool:
    return "dask.array" in sys.modules and isinstance(array, sys.modules["dask.array"].Array)


def to_native(array: NDArray[Any]) -> NDArray[Any]:
    """The array itself if the C++ code can read it, or else a copy that it can."""
    dtype = np.dtype(np.float32) if array.dtype.kind == "f" and array.itemsize == 2 else array.dtype.newbyteorder("=")
    whole_strides = all(stride % array.itemsize == 0 for stride in array.strides)
    return array if array.dtype == dtype and array.flags.aligned and whole_strides else array.astype(dtype)


class Image:
    """A NumPy or Dask array."""

    def __init__(self, array: Any, spacing: float | Sequence[float] | None, channel_axis: int | None) -> None:
        if array.dtype.kind not in "fiub":
            raise TypeError(f"Pixels must be integers or real numbers, but are {array.dtype}")
        if channel_axis is not None and not -array.ndim <= channel_axis < array.ndim:
            raise ValueError(f"channel_axis is {channel_axis}, but the array has {array.ndim} axes")
        if any(np.isnan(array.shape)):
            raise ValueError("The Dask array's chunk sizes are unknown: call compute_chunk_sizes() first")
        self._channel_axis = channel_axis
        array = array[..., None] if channel_axis is None else np.moveaxis(array, channel_axis, -1)
        self.dimension: int = array.ndim - 1
        if not 1 <= self.dimension <= 4:
            raise ValueError(f"An image must have 1 to 4 axes besides its channels, but has {self.dimension}")
        steps = np.asarray(1.0 if spacing is None else spacing, dtype=float)
        if steps.shape not in {(), (self.dimension,)}:
            raise ValueError(f"spacing must have one value for each of the image's {self.dimension} axes")
        if not np.all(np.isfinite(steps) & (steps > 0)):
            raise ValueError(f"spacing must be finite and greater than 0, but is {spacing}")
        self.pixels: Any = array[(None,) * (4 - self.dimension)]
        self.spacing: list[float] = [1.0, 1.0, *np.broadcast_to(steps, self.dimension).tolist()][-3:]
        self.has_alpha_channel: bool = array.shape[-1] == 4 and array.dtype == np.uint8
        self.placement: tuple[NDArray[np.float64], NDArray[np.float64]] | None = None

    def restore(self, pixels: Any) -> Any:
        """An image of the same kind and geometry around these pixels."""
        array = pixels[(0,) * (4 - self.dimension)]
        return array[..., 0] if self._channel_axis is None else np.moveaxis(array, -1, self._channel_axis)

    def _place(self, first_pixel: Sequence[float], direction: Any, spacing: Sequence[float]) -> None:
        steps = np.reshape(direction, (self.dimension, self.dimension)) * np.asarray(spacing)
        self.placement = np.asarray(first_pixel, dtype=float), steps

    def companion(self, keyword: str, other: Image, channels: int = 1) -> Any:
        """Another image's pixels, with one channel or that many. Throws if it is on another grid."""
        shape, own = other.pixels.shape, self.pixels.shape
        if shape[1:4] != own[1:4] or shape[0] not in {1, own[0]} or shape[4] not in {1, channels}:
            raise ValueError(
                f"{keyword} is on another grid: its shape is {shape[4 - other.dimension : 4 + (shape[4] > 1)]}, "
                f"and the image's is {own[4 - self.dimension : 4]}"
            )
        if self.placement and other.placement:
            n = min(self.dimension, other.dimension, 3)
            ours, theirs = (np.column_stack([p[0][:n], p[1][:n, :n]]) for p in (self.placement, other.placement))
            if not np.allclose(ours, theirs, rtol=1e-6, atol=1e-3 * min(self.spacing[-n:])):
                raise ValueError(f"{keyword} is on another grid: its origin, spacing or direction differs")
        return other.pixels

    def mask_from(self, mask: Image) -> Any:
        """The mask's pixels, repeated over time if it is one volume."""
        return np.broadcast_to((self.companion("mask_image", mask) != 0).view(np.uint8), (*self.pixels.shape[:4], 1))

    def noise_map_from(self, given: Any) -> Any:
        """Likewise for a noise map. An array with as many axes as the image's has its channels too."""
        if isinstance(given, np.ma.MaskedArray):
            given = given.astype(float).filled(np.nan)
        has_channels = getattr(given, "ndim", 0) == self.dimension + 1 and not hasattr(given, "GetSpacing")
        sigmas = open_image(given, None, self._channel_axis if has_channels else None)
        pixels = self.companion("noise_map", sigmas, self.pixels.shape[4])
        if pixels.dtype.kind == "b":
            raise TypeError("noise_map must hold integers or real numbers, but holds bool")
        return np.broadcast_to(pixels, (*self.pixels.shape[:4], pixels.shape[4]))


class _MaskedArray(Image):
    """What a masked array hides is missing data."""

    def __init__(self, array: Any, spacing: float | Sequence[float] | None, channel_axis: int | None) -> None:
        super().__init__(array.data, spacing, channel_axis)
        self._array = array
        self.visible = Image(~np.ma.getmaskarray(array), None, channel_axis).pixels.all(axis=-1, keepdims=True)

    def restore(self, pixels: Any) -> Any:
        return np.ma.MaskedArray(super().restore(pixels), self._array.mask.copy())


class _ItkImage(Image):
    def __init__(self, image: Any) -> None:
        itk = sys.modules["itk"]
        image.UpdateOutputInformation()
        image.SetRequestedRegionToLargestPossibleRegion()
        image.Update()
        array = np.asarray(itk.array_view_from_image(image, update=False))
        spacing = list(image.GetSpacing())
        super().__init__(array, spacing[::-1], -1 if array.ndim > len(spacing) else None)
        self._image = image
        self.has_alpha_channel = "RGBA" in type(image).__name__
        first_pixel = image.TransformIndexToPhysicalPoint(image.GetLargestPossibleRegion().GetIndex())
        self._place(list(first_pixel), itk.array_from_matrix(image.GetDirection()), spacing)

    def restore(self, pixels: Any) -> Any:
        itk = sys.modules["itk"]
        kind = type(self._image)
        if pixels.dtype != self.pixels.dtype:
            kind = (itk.Image if self._channel_axis is None else itk.VectorImage)[itk.F, self.dimension]
        result = kind.New()
        result.CopyInformation(self._image)
        result.SetRegions(self._image.GetLargestPossibleRegion())
        result.SetNumberOfComponentsPerPixel(pixels.shape[-1])
        result.SetMetaDataDictionary(self._image.GetMetaDataDictionary())
        result.Allocate()
        itk.array_view_from_image(result)[...] = super().restore(pixels)
        return result


class _SimpleItkImage(Image):
    def __init__(self, image: Any) -> None:
        array = sys.modules["SimpleITK"].GetArrayViewFromImage(image)
        super().__init__(array, image.GetSpacing()[::-1], -1 if array.ndim > image.GetDimension() else None)
        self._image = image
        self._place(image.GetOrigin(), image.GetDirection(), image.GetSpacing())

    def restore(self, pixels: Any) -> Any:
        array = super().restore(pixels)
        result = sys.modules["SimpleITK"].GetImageFromArray(array, isVector=array.ndim > self.dimension)
        result.CopyInformation(self._image)
        for key in self._image.GetMetaDataKeys():
            value = self._image.GetMetaData(key)
            # SimpleITK gives out text that is not UTF-8, but does not take it back.
            result.SetMetaData(key, value.encode(errors="replace").decode())
        return result


def open_image(image: Any, spacing: float | Sequence[float] | None = None, channel_axis: int | None = None) -> Image:
    library = type(image).__module__.partition(".")[0]
    if "SimpleITK" in sys.modules and isinstance(image, sys.modules["SimpleITK"].Image):
        library = "SimpleITK"
    if library not in {"itk", "SimpleITK"} or isinstance(image, np.ndarray):
        kind = _MaskedArray if isinstance(image, np.ma.MaskedArray) else Image
        return kind(image if is_dask(image) or kind is _MaskedArray else np.asarray(image), spacing, channel_axis)
    if spacing is not None or channel_axis is not None:
        raise ValueError(f"spacing and channel_axis are for arrays: an image of {library} has its own")
    return _ItkImage(sys.modules["itk"].output(image)) if library == "itk" else _SimpleItkImage(image)


def combine_masks(image: Image, mask_image: Any) -> Any:
    """What mask_image and a masked array leave visible, or None for everything."""
    mask = None if mask_image is None else image.mask_from(open_image(mask_image))
    if isinstance(image, _MaskedArray):
        return image.visible.view(np.uint8) if mask is None else mask & image.visible
    return mask
