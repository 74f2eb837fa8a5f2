"""The functions that denoise and deblur."""

import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Literal

from ._arrays import is_dask, masked_like
from ._enums import TotalNormalCurvatureEnums
from ._images import Image, open_image, open_kernel, open_mask, open_noise_map
from ._report import NoiseWarning, make_report
from ._request import Request


def _looks_like_colour(image: Image) -> bool:
    shape = image.shape
    last_is_space = type(image) is Image and image.axes.channel is None and len(shape) - 1 in image.axes.space
    return last_is_space and len(shape) > 2 and shape[-1] in {3, 4} and min(shape[-3:-1]) > 4


def _open(keywords: dict[str, Any]) -> Image:
    """Takes the image, and the keywords that describe it, out of the arguments."""
    given, spacing = keywords.pop("image"), keywords.pop("spacing")
    image = open_image(given, spacing, keywords.pop("channel_axis"), keywords.pop("time_axis"))
    if image.pixels.dtype.kind == "b":
        raise TypeError("Pixels must be integers, or real or complex numbers, but are bool")
    if image.is_complex and keywords["noise_model"] in ("rician", TotalNormalCurvatureEnums.NoiseModel_Rician):
        raise ValueError("noise_model 'rician' is for magnitudes: a complex image has no bias to remove")
    if spacing is None and _looks_like_colour(image):
        warnings.warn(
            f"An array of shape {image.shape} is filtered as a thin volume, which mixes its colours if it has any. "
            "Give channel_axis=-1 for a colour picture, or a spacing for a volume",
            stacklevel=4,
        )
    return image


def _denoise(method: str, keywords: dict[str, Any]) -> Any:
    image = _open(keywords)
    mask = open_mask(image, keywords.pop("mask_image"))
    noise_map = open_noise_map(image, keywords.pop("noise_map"))
    if noise_map is not None and keywords["noise_sigma"] is not None:
        raise ValueError("noise_sigma must not be given beside a noise_map")
    alpha, progress = keywords.pop("has_alpha_channel"), keywords.pop("progress")
    return_report, return_noise_map = keywords.pop("return_report"), keywords.pop("return_noise_map")
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be callable, but is {progress!r}")
    kernel = open_kernel(image, keywords.pop("kernel_image")) if method == "deconvolution" else None
    request = Request(
        method, keywords, image.spacing, image.has_alpha_channel if alpha is None else alpha, image.no_data, kernel
    )
    if is_dask(image.pixels):
        if return_report or progress:
            raise ValueError("A Dask array is filtered later, so return_report and progress do not apply to it")
        from ._dask import denoise_lazily

        lazy = denoise_lazily(request, image.pixels, mask, noise_map, return_noise_map)
        return (image.restore(lazy[0]), image.restore_map(lazy[1])) if return_noise_map else image.restore(lazy[0])

    start = time.perf_counter()
    inputs = request.read(image.pixels, mask, noise_map)
    job = request.job(inputs.pixels.shape)
    models = job.choose(inputs)
    output, outcome = request.filter(inputs, models, progress=progress)
    seconds = time.perf_counter() - start
    notice = outcome.notice(job.notice(models, output))
    if notice:
        warnings.warn(notice, NoiseWarning, stacklevel=3)
    results = [image.restore(request.finish(image.pixels, output))]
    if return_report:
        results.append(make_report(method, job.noise_model, models, outcome, seconds, notice))
    if return_noise_map:
        results.append(image.restore_map(masked_like(image.pixels, request.map_noise(inputs, models))))
    return tuple(results) if len(results) > 1 else results[0]


def fast_total_normal_curvature_image_filter(
    image: Any,
    *,
    strength: float | None = 1.0,
    refine: bool | None = False,
    fill_missing: bool | None = False,
    remove_spikes: bool | None = False,
    noise_model: Literal["auto", "uniform", "rician"] | int | None = "auto",
    noise_sigma: float | Sequence[float] | None = None,
    noise_map: Any = None,
    mask_image: Any = None,
    spacing: float | Sequence[float] | None = None,
    channel_axis: int | str | None = None,
    time_axis: int | str | None = None,
    joint_channels: bool | None = True,
    has_alpha_channel: bool | None = None,
    slicewise: bool | None = False,
    boundary: Literal["neumann", "periodic"] | int | None = "neumann",
    use_image_spacing: bool | None = True,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    intensity_scale: float | None = None,
    tolerance: float | None = None,
    maximum_number_of_iterations: int | None = 2000,
    maximum_memory: int | str | None = None,
    number_of_work_units: int | None = None,
    compute_energy: bool | None = False,
    progress: Callable[[float], object] | None = None,
    return_report: bool = False,
    return_noise_map: bool = False,
) -> Any:
    """Denoise an image. It needs no settings, and None gives any keyword's default.

    Parameters
    ----------
    image
        A NumPy or Dask array, an ``itk.Image``, a SimpleITK or nibabel image, or an xarray ``DataArray``. Pixels that
        are masked or not finite are missing data, and stay as they are. A complex channel counts as two real ones.
    noise_model
        ``"auto"`` lets the noise vary with brightness and position, ``"uniform"`` keeps one level, and ``"rician"``
        also removes the bias of MR magnitudes.
    noise_sigma
        The noise's standard deviation, in the image's units: one value, or one for each channel or each part. It is
        estimated if not given.
    noise_map
        An image of that standard deviation at each pixel, in place of the estimate.
    joint_channels
        False filters channels apart even where they share their structure.
    strength
        Above 1 smooths more, and below 1 less.
    refine
        Add a second pass that brings fine texture back, at several times the cost.
    fill_missing
        Give missing pixels the values that continue their surroundings. Those outside ``mask_image`` stay as they are.
    remove_spikes
        Find hot and dead pixels, and fill them likewise. The report counts them.
    alpha, beta, gamma, intensity_scale
        The weights of curvature, total variation and fidelity, for the image divided by ``intensity_scale``. Setting
        a weight leaves automatic mode, and the others then take the paper's values.
    mask_image
        Pixels where it is zero are left alone, and have no effect on the rest.
    slicewise
        Filter each slice of a volume in 2D.
    boundary
        ``"neumann"`` or ``"periodic"``.
    spacing
        For arrays: the pixel's size along each axis of space, in the array's order.
    channel_axis
        For arrays: the axis of colours or other channels. A ``DataArray`` also takes its name.
    time_axis
        The axis along which nothing is smoothed. By default it is the first of an array's four, the fourth of a nibabel
        image, or a dim named like time.
    has_alpha_channel
        Leave the last channel alone. By default it is true for ITK's RGBA pixels and for four channels of uint8.
    use_image_spacing, tolerance, maximum_number_of_iterations, maximum_memory, compute_energy, number_of_work_units
        As the C++ filter's setters. Memory is in bytes or a size such as ``"2G"``, without the input and the output.
    progress
        Called with the fraction done. An exception from it stops the filter.
    return_report
        Return a :class:`Report` too.
    return_noise_map
        Return a float32 image of each pixel's sigma too, with 0 where a pixel was copied.

    Returns
    -------
    An image of the input's kind, pixel type and geometry, which is lazy for a Dask array; or a tuple of that, the
    report and the noise map, as far as they were asked for.

    Warns
    -----
    NoiseWarning
        When no noise was found, detail could not be told from it, or rounding erases a dim image's counts.

    Raises
    ------
    ValueError, TypeError
        With the keyword's name and what it must be.
    """
    return _denoise("fast", dict(locals()))


def total_normal_curvature_image_filter(
    image: Any,
    *,
    strength: float | None = 1.0,
    refine: bool | None = False,
    fill_missing: bool | None = False,
    remove_spikes: bool | None = False,
    noise_model: Literal["auto", "uniform", "rician"] | int | None = "auto",
    noise_sigma: float | Sequence[float] | None = None,
    noise_map: Any = None,
    mask_image: Any = None,
    spacing: float | Sequence[float] | None = None,
    channel_axis: int | str | None = None,
    time_axis: int | str | None = None,
    joint_channels: bool | None = True,
    has_alpha_channel: bool | None = None,
    slicewise: bool | None = False,
    boundary: Literal["neumann", "periodic"] | int | None = "neumann",
    use_image_spacing: bool | None = True,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    intensity_scale: float | None = None,
    tolerance: float | None = None,
    maximum_number_of_iterations: int | None = 2000,
    maximum_memory: int | str | None = None,
    number_of_work_units: int | None = None,
    compute_energy: bool | None = False,
    progress: Callable[[float], object] | None = None,
    return_report: bool = False,
    return_noise_map: bool = False,
    tau: float | None = None,
    eta: float | None = 1.0,
    use_acceleration: bool | None = True,
    initialization: Literal["direct", "smoothed"] | int | None = "direct",
    initial_smoothing: float | None = 0.5,
    fixed_point_relaxation: float | None = 0.8,
    fixed_point_tolerance: float | None = 1e-5,
    maximum_number_of_fixed_point_iterations: int | None = 10,
    hessian_tolerance: float | None = 1e-5,
    maximum_number_of_hessian_iterations: int | None = 1,
) -> Any:
    """Denoise an image by the paper's splitting loop.

    It takes all that :func:`fast_total_normal_curvature_image_filter` takes, and these.

    Parameters
    ----------
    tau, eta
        The time step, and the weight of the slopes' evolution.
    use_acceleration
        False gives the paper's plain loop, which has the same steady state.
    initialization, initial_smoothing
        ``"direct"`` or ``"smoothed"``, and how much the second smooths.
    fixed_point_relaxation, fixed_point_tolerance, maximum_number_of_fixed_point_iterations
        Of the inner iteration for the slopes.
    hessian_tolerance, maximum_number_of_hessian_iterations
        Of the inner iteration for the Hessian.
    """
    return _denoise("splitting", dict(locals()))


def total_normal_curvature_deconvolution_image_filter(
    image: Any,
    kernel_image: Any,
    *,
    normalize: bool | None = False,
    non_negative: bool | None = False,
    strength: float | None = 1.0,
    fill_missing: bool | None = False,
    remove_spikes: bool | None = False,
    noise_model: Literal["auto", "uniform"] | int | None = "auto",
    noise_sigma: float | Sequence[float] | None = None,
    noise_map: Any = None,
    mask_image: Any = None,
    spacing: float | Sequence[float] | None = None,
    channel_axis: int | str | None = None,
    time_axis: int | str | None = None,
    joint_channels: bool | None = True,
    has_alpha_channel: bool | None = None,
    slicewise: bool | None = False,
    boundary: Literal["neumann", "periodic"] | int | None = "neumann",
    use_image_spacing: bool | None = True,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    intensity_scale: float | None = None,
    tolerance: float | None = None,
    maximum_number_of_iterations: int | None = 2000,
    maximum_memory: int | str | None = None,
    number_of_work_units: int | None = None,
    compute_energy: bool | None = False,
    progress: Callable[[float], object] | None = None,
    return_report: bool = False,
    return_noise_map: bool = False,
) -> Any:
    """Deblur and denoise an image whose blur is known. It needs no other settings.

    It takes all that :func:`fast_total_normal_curvature_image_filter` takes but ``refine`` and Rician noise, and these.

    Parameters
    ----------
    kernel_image
        The point spread function, with its centre at index ``size // 2``. An array has the image's axes of space, and
        is in its pixels. An image with a geometry must have the image's spacing.
    normalize
        Divide the kernel by its sum, so that the result keeps the image's level. As in ITK, it is off by default.
    non_negative
        Keep the result at or above zero.
    """
    return _denoise("deconvolution", dict(locals()))
