"""The two denoising functions."""

from __future__ import annotations

import time
import warnings
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from ._images import combine_masks, is_dask, open_image
from ._keywords import FastKeywords, SplittingKeywords
from ._report import NoiseWarning, Report, make_report
from ._request import Inputs, Request

if TYPE_CHECKING:
    from typing_extensions import Unpack

ImageT = TypeVar("ImageT")


def _denoise(method: str, given: Any, return_report: bool, return_noise_map: bool, keywords: dict[str, Any]) -> Any:
    image = open_image(given, keywords.pop("spacing", None), keywords.pop("channel_axis", None))
    if image.pixels.dtype.kind == "b":
        raise TypeError("Pixels must be integers or real numbers, but are bool")
    mask = combine_masks(image, keywords.pop("mask_image", None))
    given_map = keywords.pop("noise_map", None)
    noise_map = None if given_map is None else image.noise_map_from(given_map)
    if noise_map is not None and keywords.get("noise_sigma") is not None:
        raise ValueError("noise_sigma must not be given beside a noise_map")
    alpha = keywords.pop("has_alpha_channel", None)
    progress = keywords.pop("progress", None)
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be callable, but is {progress!r}")
    request = Request(method, keywords, image.spacing, image.has_alpha_channel if alpha is None else alpha)

    if is_dask(image.pixels):
        if return_report or progress:
            raise ValueError("A Dask array is filtered later, so return_report and progress do not apply to it")
        from ._dask import denoise_lazily

        lazy = [
            image.restore(array) for array in denoise_lazily(request, image.pixels, mask, noise_map, return_noise_map)
        ]
        return tuple(lazy) if return_noise_map else lazy[0]

    start = time.perf_counter()
    inputs = Inputs.read(image.pixels, mask, noise_map)
    job = request.job(inputs.pixels.shape)
    models = job.choose(inputs)
    output, outcome = request.filter(inputs, models, progress=progress)
    seconds = time.perf_counter() - start
    notice = job.notice(models, output)
    if notice:
        warnings.warn(notice, NoiseWarning, stacklevel=3)
    results = [image.restore(output.astype(image.pixels.dtype, copy=False))]
    if return_report:
        results.append(make_report(method, job.noise_model, models, outcome, seconds, notice))
    if return_noise_map:
        results.append(image.restore(request.map_noise(inputs, models)))
    return tuple(results) if len(results) > 1 else results[0]


@overload
def fast_total_normal_curvature_image_filter(
    image: ImageT,
    *,
    return_report: Literal[False] = False,
    return_noise_map: Literal[False] = False,
    **keywords: Unpack[FastKeywords],
) -> ImageT: ...
@overload
def fast_total_normal_curvature_image_filter(
    image: ImageT,
    *,
    return_report: Literal[True],
    return_noise_map: Literal[False] = False,
    **keywords: Unpack[FastKeywords],
) -> tuple[ImageT, Report]: ...
@overload
def fast_total_normal_curvature_image_filter(
    image: ImageT,
    *,
    return_report: Literal[False] = False,
    return_noise_map: Literal[True],
    **keywords: Unpack[FastKeywords],
) -> tuple[ImageT, ImageT]: ...
@overload
def fast_total_normal_curvature_image_filter(
    image: ImageT, *, return_report: Literal[True], return_noise_map: Literal[True], **keywords: Unpack[FastKeywords]
) -> tuple[ImageT, Report, ImageT]: ...
def fast_total_normal_curvature_image_filter(
    image: Any, *, return_report: bool = False, return_noise_map: bool = False, **keywords: Unpack[FastKeywords]
) -> Any:
    """Denoise an image. It needs no settings.

    Parameters
    ----------
    image
        An ``itk.Image``, a SimpleITK image, or a NumPy or Dask array. The first of four axes is time. Pixels that
        are not finite are missing data, and stay as they are.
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
    alpha, beta, gamma, intensity_scale
        The weights of curvature, total variation and fidelity, for the image divided by ``intensity_scale``. Setting
        a weight leaves automatic mode, and the others then take the paper's values.
    mask_image
        Pixels where it is zero are left alone, and have no effect on the rest.
    slicewise
        Filter each slice of a volume in 2D.
    boundary
        ``"neumann"`` or ``"periodic"``.
    spacing, channel_axis
        For arrays: the pixel's size along each of the other axes, in the array's order, and the axis of channels.
    has_alpha_channel
        Leave the last channel alone. By default it is true for ITK's RGBA pixels and for four channels of uint8.
    use_image_spacing, tolerance, maximum_number_of_iterations, maximum_memory, compute_energy, number_of_work_units
        As the C++ filter's setters. Memory is in bytes, without the input and the output.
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
    return _denoise("fast", image, return_report, return_noise_map, dict(keywords))


@overload
def total_normal_curvature_image_filter(
    image: ImageT,
    *,
    return_report: Literal[False] = False,
    return_noise_map: Literal[False] = False,
    **keywords: Unpack[SplittingKeywords],
) -> ImageT: ...
@overload
def total_normal_curvature_image_filter(
    image: ImageT,
    *,
    return_report: Literal[True],
    return_noise_map: Literal[False] = False,
    **keywords: Unpack[SplittingKeywords],
) -> tuple[ImageT, Report]: ...
@overload
def total_normal_curvature_image_filter(
    image: ImageT,
    *,
    return_report: Literal[False] = False,
    return_noise_map: Literal[True],
    **keywords: Unpack[SplittingKeywords],
) -> tuple[ImageT, ImageT]: ...
@overload
def total_normal_curvature_image_filter(
    image: ImageT,
    *,
    return_report: Literal[True],
    return_noise_map: Literal[True],
    **keywords: Unpack[SplittingKeywords],
) -> tuple[ImageT, Report, ImageT]: ...
def total_normal_curvature_image_filter(
    image: Any, *, return_report: bool = False, return_noise_map: bool = False, **keywords: Unpack[SplittingKeywords]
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
    return _denoise("splitting", image, return_report, return_noise_map, dict(keywords))
