"""Opens each kind of image. No library is imported here: whoever passes one of its images has done so."""

import sys
from functools import partial
from typing import Any

import numpy as np

from .._arrays import in_memory, is_dask, map_pixels, repeat_volume, to_native
from .axes import Axes
from .image import Image, Spacing
from .itk_images import ItkImage, SimpleItkImage
from .nibabel_image import NibabelImage
from .xarray_image import XarrayImage

__all__ = ["Image", "Spacing", "is_itk", "open_image", "open_kernel", "open_mask", "open_noise_map"]


def _is(image: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(image, getattr(sys.modules[module], name))


def is_itk(image: object) -> bool:
    """An image, or a filter that makes one."""
    return type(image).__module__.partition(".")[0] == "itk" and not isinstance(image, np.ndarray)


def _kind_with_geometry(image: object) -> type[ItkImage | SimpleItkImage | NibabelImage] | None:
    if _is(image, "SimpleITK", "Image"):
        return SimpleItkImage
    if _is(image, "nibabel.spatialimages", "SpatialImage"):
        return NibabelImage
    return ItkImage if is_itk(image) else None


def _array(keyword: str, given: Any) -> Any:
    if is_dask(given) or isinstance(given, np.ma.MaskedArray):
        return given
    array = np.asarray(given)
    if array.ndim == 0 or (array.dtype.kind in "OUS" and not isinstance(given, np.ndarray)):
        is_path = isinstance(given, str | bytes) or hasattr(given, "__fspath__")
        raise TypeError(
            f"{keyword} must hold pixels: a NumPy or Dask array, an itk.Image, a SimpleITK or nibabel image, or an "
            f"xarray DataArray, but is {type(given).__name__}"
            + (". Read the file with itk.imread or nibabel.load, or give it to tnc-denoise" if is_path else "")
        )
    return array


def open_image(image: Any, spacing: Spacing = None, channel_axis: Any = None, time_axis: Any = None) -> Image:
    if kind := _kind_with_geometry(image):
        if spacing is not None or channel_axis is not None:
            raise ValueError(f"spacing and channel_axis are for arrays: a {type(image).__name__} has its own")
        return kind(image, time_axis)
    if _is(image, "xarray", "DataArray"):
        return XarrayImage(image, spacing, channel_axis, time_axis)
    array = _array("image", image)
    return Image(array, Axes.of(array.ndim, channel_axis, time_axis), spacing)


def _open_companion(image: Image, keyword: str, given: Any, channels: int) -> Any:
    if kind := _kind_with_geometry(given):
        other: Image = kind(given, None)
        if len(other.axes.space) > len(image.axes.space) and image.axes.time is not None:
            other = kind(given, image.axes.time)
    elif isinstance(image, XarrayImage) and _is(given, "xarray", "DataArray"):
        other = Image(image.align(keyword, given), image.axes)
    else:
        array = _array(keyword, given.data if _is(given, "xarray", "DataArray") else given)
        other = Image(array, image.axes_of_companion(array.ndim, keyword == "noise_map"))
    if other.is_complex:
        raise TypeError(f"{keyword} must not be complex")
    image.require_same_grid(keyword, other, channels)
    return other.pixels if is_dask(image.pixels) else in_memory(other.pixels)


def _inside(labels: Any) -> Any:
    return (np.ma.filled(labels, 0) != 0).view(np.uint8)


def _sigmas(repeats: int, values: Any) -> Any:
    filled = np.ma.filled(values.astype(float), np.nan) if isinstance(values, np.ma.MaskedArray) else values
    return filled.repeat(repeats, axis=-1) if repeats > 1 else filled


def open_mask(image: Image, given: Any) -> Any:
    """Bytes on the image's five axes, with one channel."""
    if given is None:
        return None
    labels = _open_companion(image, "mask_image", given, 1)
    return repeat_volume(map_pixels(_inside, labels, np.uint8, 1), image.pixels.shape[0])


def open_noise_map(image: Image, given: Any) -> Any:
    """Numbers on the image's five axes, with one channel or all."""
    if given is None:
        return None
    values = _open_companion(image, "noise_map", given, image.pixels.shape[4] // (1 + image.is_complex))
    if values.dtype.kind == "b":
        raise TypeError("noise_map must hold integers or real numbers, but holds bool")
    repeats = 2 if image.is_complex and values.shape[4] > 1 else 1
    sigmas = map_pixels(partial(_sigmas, repeats), values, values.dtype, repeats * values.shape[4])
    return repeat_volume(sigmas, image.pixels.shape[0])


def open_kernel(image: Image, given: Any) -> tuple[Any, list[float] | None]:
    """Numbers on five axes, and their spacing if they have one. An array's axes are the image's, in its order."""
    space = image.axes.space
    if kind := _kind_with_geometry(given):
        kernel: Image = kind(given, None)
    else:
        array = _array("kernel_image", given.data if _is(given, "xarray", "DataArray") else given)
        if array.ndim != len(space):
            raise ValueError(f"kernel_image must have the image's {len(space)} axes of space, but has {array.ndim}")
        kernel = Image(array, Axes(tuple(sorted(space).index(axis) for axis in space)))
    if kernel.is_complex:
        raise TypeError("kernel_image must not be complex")
    values = np.ma.filled(in_memory(kernel.pixels).astype(float), np.nan)
    return to_native(values), kernel.spacing if kind else None
