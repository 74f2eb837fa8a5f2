"""Refining, deblurring and filling with the wheel's kinds of image."""

import inspect

import dask.array as da
import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
import xarray as xr
from support import blurred, gaussian, noisy, rms, scene

import itk_tnc
from itk_tnc import fast_total_normal_curvature_image_filter as fast
from itk_tnc import total_normal_curvature_deconvolution_image_filter as deblur

COMET = np.array([[4, 2, 1, 0, 0, 0], [0, 1, 1, 1, 0, 0], [0, 0, 0, 1, 1, 0], [0, 0, 0, 0, 0, 1]], "f4")
quietly = pytest.mark.filterwarnings("ignore::itk_tnc.NoiseWarning")


@pytest.mark.parametrize("normalize", [False, True])
def test_it_undoes_itks_own_convolution(normalize):
    clean, kernel = sitk.GetImageFromArray(scene((70, 80)).astype("f4")), sitk.GetImageFromArray(COMET)
    result = deblur(sitk.FFTConvolution(clean, kernel, normalize), kernel, normalize=normalize)
    assert rms(sitk.GetArrayFromImage(result)[3:-3, 3:-3], scene((70, 80))[3:-3, 3:-3]) < 1.5


def test_an_array_kernel_is_in_the_order_of_the_images_own_array():
    array, kernel = noisy((6, 40, 36)), np.stack([COMET, 2 * COMET])
    expected = deblur(array, kernel, normalize=True)
    image = nib.Nifti1Image(array.T, np.diag([2, 2, 2, 1]))
    np.testing.assert_array_equal(deblur(image, kernel.T, normalize=True).get_fdata().T, expected)
    same = nib.Nifti1Image(kernel.T, image.affine)
    np.testing.assert_array_equal(deblur(image, same, normalize=True).get_fdata().T, expected)
    with pytest.raises(ValueError, match="kernel_image has a spacing of 1 along x, but the image has 2"):
        deblur(image, nib.Nifti1Image(kernel.T, np.eye(4)))


@pytest.mark.parametrize(
    ("kernel", "message"),
    [
        (np.ones((0, 3)), "is empty"),
        (np.array([[1, -1]]), "sums to zero"),
        (np.array([[1, np.inf]]), "has values that are not finite"),
        (np.ones((3, 3, 3)), "must have the image's 2 axes"),
        (np.ones((3, 3), complex), "must not be complex"),
        (None, "must hold pixels"),
    ],
)
def test_unfit_kernels_are_named(kernel, message):
    with pytest.raises((ValueError, TypeError), match=f"kernel_image {message}"):
        deblur(noisy((20, 20)), kernel)


def test_every_keyword_is_documented_and_shows_the_cores_default():
    defaults = {name: keyword.default for name, keyword in inspect.signature(deblur).parameters.items()}
    assert all(name in deblur.__doc__ + fast.__doc__ for name in defaults)
    core = itk_tnc._core.default_keywords("deconvolution")
    assert all(defaults[name] == core[name] for name in core.keys() - {"refine"})


@pytest.mark.parametrize(
    ("shape", "chunks", "function", "keywords"),
    [
        ((700, 90), (350, 90), fast, {"refine": True}),
        ((270, 30, 32), (135, 30, 32), fast, {"refine": True, "boundary": "periodic"}),
        ((800, 90), (400, 90), fast, {"fill_missing": True, "remove_spikes": True}),
        ((400, 90), (200, 90), deblur, {"kernel_image": gaussian(1.2, 1.2)}),
    ],
)
def test_dask_matches_the_whole(shape, chunks, function, keywords):
    array = blurred(shape, gaussian(1.2, 1.2), 8) if function is deblur else noisy(shape)
    array[chunks[0] - 3 : chunks[0] + 3, 12:16] = np.nan
    whole, blocks = function(array, **keywords), function(da.from_array(array, chunks), **keywords).compute()
    # A deconvolution's margin beyond the image's own faces depends on the block's size.
    inner = np.s_[12:-12] if function is deblur else np.s_[:]
    np.testing.assert_allclose(blocks[inner], whole[inner], atol=0.02 * 8)


@quietly
@pytest.mark.parametrize("dtype", ["i2", "f4"])
@pytest.mark.parametrize("lazy", [False, True])
def test_masked_and_marked_pixels_are_filled_inside_the_mask(dtype, lazy):
    y, x = np.indices((40, 50))
    plane, holes, inside = (100 + 3 * x - 2 * y).astype(dtype), np.hypot(y - 20, x - 35) < 9, x < 40
    marked = np.where(holes, -999, plane).astype(dtype)
    wrap = da.from_array if lazy else lambda array: array
    result = fast(wrap(np.ma.MaskedArray(marked, holes)), fill_missing=True, mask_image=inside)
    result = result.compute() if lazy else result
    assert result.dtype == dtype
    np.testing.assert_array_equal(result.mask, holes & ~inside)
    np.testing.assert_allclose(result.data, np.where(inside, plane, marked), atol=1e-3)
    labelled = xr.DataArray(wrap(marked), dims=("y", "x"), attrs={"_FillValue": -999})
    np.testing.assert_allclose(fast(labelled, fill_missing=True).values, plane, atol=1e-3)


def test_the_report_counts_spikes_and_fills():
    array = noisy((60, 60))
    array[5, 5], array[40, 9:12] = 5000, np.nan
    report = fast(array, fill_missing=True, remove_spikes=True, return_report=True)[1]
    assert (report.number_of_spikes, report.number_of_filled_pixels) == (1, 4)
