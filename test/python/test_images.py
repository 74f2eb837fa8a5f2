"""Axes, complex pixels, and the images of nibabel and xarray."""

import warnings
from pathlib import Path

import dask.array as da
import itk
import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
import xarray as xr
from support import noisy, rms, scene, succeed

from itk_tnc import fast_total_normal_curvature_image_filter as fast
from itk_tnc import height_field_curvature_image_filter as curvature

VOLUME = noisy((10, 40, 36))
SERIES = np.stack([noisy((10, 40, 36), 4 + 4 * t, seed=t) for t in range(3)])
INSIDE = np.indices(VOLUME.shape)[2] > 9
AFFINE = np.array([[0, -1.5, 0, 20], [1, 0, 0, -7], [0, 0, 4, 3], [0, 0, 0, 1.0]])
SPACING = (4, 1.5, 1)


@pytest.mark.parametrize("axis", [0, 2, -1])
def test_time_axis_filters_each_volume_or_frame_alone(axis):
    expected = np.stack([fast(volume, spacing=SPACING, mask_image=INSIDE) for volume in SERIES], axis)
    moved = np.moveaxis(SERIES, 0, axis)
    for mask in (INSIDE, np.stack([INSIDE] * 3, axis)):
        assert np.array_equal(fast(moved, time_axis=axis, spacing=SPACING, mask_image=mask), expected)
    frames = np.stack([fast(frame) for frame in SERIES[:, 0]], axis)
    assert np.array_equal(fast(np.moveaxis(SERIES[:, 0], 0, axis), time_axis=axis), frames)


def test_time_axis_of_an_itk_image():
    expected = np.stack([fast(frame) for frame in VOLUME])
    assert np.array_equal(fast(itk.image_from_array(VOLUME), time_axis=0), expected)


def test_colour_without_its_axis_warns():
    for shape in ((40, 36, 3), (2, 40, 36, 4)):
        with pytest.warns(UserWarning, match="channel_axis") as caught:
            fast(noisy(shape))
        assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*channel_axis")
        fast(noisy((40, 36, 3)), channel_axis=-1)
        fast(noisy((40, 36, 3)), spacing=1)
        fast(noisy((40, 36, 3)), time_axis=-1)
        fast(noisy((3, 40, 36)))


@pytest.mark.parametrize(
    ("image", "keywords", "message"),
    [
        (None, {}, "NumPy or Dask array, an itk.Image"),
        ({"a": 1}, {}, "but is dict"),
        (Path("scan.nii"), {}, "itk.imread"),
        (np.zeros((2,) * 5), {}, "channel_axis"),
        (VOLUME, {"time_axis": 0, "channel_axis": -3}, "must differ"),
        (VOLUME, {"time_axis": "t"}, "time_axis must be the number"),
        (VOLUME, {"maximum_memory": "lots"}, "such as '2G'"),
        (VOLUME * 1j, {"noise_model": "rician"}, "magnitudes"),
    ],
)
def test_errors_say_what_is_accepted(image, keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fast(image, **keywords)


@pytest.mark.parametrize("dtype", ["c8", "c16"])
def test_complex_pixels_are_two_channels(dtype):
    parts = np.stack([noisy((60, 70)), -noisy((60, 70), seed=1)], -1).astype(np.finfo(dtype).dtype)
    image = parts.view(dtype)[..., 0]
    expected = fast(parts, channel_axis=-1).view(dtype)[..., 0]
    result, sigma = fast(image, return_noise_map=True)
    assert result.dtype == dtype and np.array_equal(result, expected)
    assert sigma.dtype == "f4" and abs(sigma.mean() - 8) < 0.5
    assert np.abs(fast(da.from_array(image, chunks=40)).compute() - expected).max() < 0.02 * 8
    hidden = image.real > 170
    assert np.array_equal(fast(np.ma.MaskedArray(image, hidden)).mask, hidden)
    both = fast(np.stack([image, 2 * image]), channel_axis=0, noise_map=np.stack([sigma, 2 * sigma]))
    assert rms(both[1].real / 2, scene((60, 70))) < 4


def test_complex_image_of_simpleitk():
    image = (noisy((60, 70)) + 1j * noisy((60, 70), seed=1)).astype("c8")
    assert np.array_equal(sitk.GetArrayFromImage(fast(sitk.GetImageFromArray(image))), fast(image))


def test_wrapped_phase_keeps_its_jumps():
    phase = 0.3 * np.indices((80, 80))[1]
    error = np.random.default_rng(0).normal(0, 0.3, phase.shape)
    assert np.angle(fast(np.exp(1j * (phase + error))) * np.exp(-1j * phase)).std() < 0.15


@pytest.mark.parametrize(
    ("kind", "name"), [(nib.Nifti1Image, "a.nii"), (nib.Nifti2Image, "a.nii"), (nib.MGHImage, "a.mgz")]
)
def test_nibabel_series_agrees_with_the_command(tmp_path, kind, name):
    kind(SERIES.T, AFFINE).to_filename(tmp_path / name)
    succeed(tmp_path / name, tmp_path / f"b{name}")
    image = nib.load(tmp_path / name)
    result = fast(image)
    assert type(result) is kind and np.array_equal(result.affine, image.affine)
    assert result.header.get_zooms() == image.header.get_zooms()
    np.testing.assert_allclose(result.get_fdata(), nib.load(tmp_path / f"b{name}").get_fdata(), atol=1e-3)


def test_nibabel_scaled_integers_keep_their_values_and_type(tmp_path):
    image = nib.Nifti1Image(VOLUME.T / 1000, AFFINE, dtype="i2")
    image.header.extensions.append(nib.nifti1.Nifti1Extension("comment", b"kept"))
    image.to_filename(tmp_path / "a.nii")
    result, sigma = fast(nib.load(tmp_path / "a.nii"), return_noise_map=True)
    result.to_filename(tmp_path / "b.nii")
    saved = nib.load(tmp_path / "b.nii")
    assert (saved.get_data_dtype(), sigma.get_data_dtype()) == ("i2", "f4")
    assert saved.header.extensions[0].get_content() == b"kept"
    assert rms(1000 * saved.get_fdata().T, fast(VOLUME, spacing=SPACING)) < 0.05


def test_nibabel_masks_of_each_kind(tmp_path):
    image, mask = nib.Nifti1Image(VOLUME.T, AFFINE), nib.Nifti1Image(INSIDE.T.astype("u1"), AFFINE)
    mask.to_filename(tmp_path / "mask.nii")
    expected = fast(VOLUME, spacing=SPACING, mask_image=INSIDE).T
    for given in (mask, INSIDE.T, sitk.ReadImage(tmp_path / "mask.nii")):
        assert np.array_equal(fast(image, mask_image=given).dataobj, expected)
    with pytest.raises(ValueError, match="another grid"):
        fast(image, mask_image=mask.slicer[::-1])


def test_nibabel_colour_and_minc():
    colours = np.ascontiguousarray(SERIES.T.clip(0, 255).astype("u1"))
    image = nib.Nifti1Image(colours.view([(name, "u1") for name in "RGB"])[..., 0], AFFINE)
    result, sigma = fast(image, return_noise_map=True)
    assert np.array_equal(result.dataobj["G"].T, fast(colours.T, channel_axis=0, spacing=SPACING)[1])
    assert sigma.shape == (36, 40, 10, 1, 3)
    minc = nib.load(Path(nib.__file__).parent / "tests/data/minc1_4d.mnc")
    assert np.array_equal(fast(minc, noise_sigma=0.1).dataobj[1], fast(minc.get_fdata()[1], noise_sigma=0.1))


def labelled(array=VOLUME, dims="zyx", **attrs):
    coords = {dim: 7 - step * np.arange(size) for dim, step, size in zip("zyx", SPACING, VOLUME.shape, strict=True)}
    return xr.DataArray(array, coords, tuple(dims), name="scan", attrs=attrs)


def test_xarray_keeps_its_labels_and_knows_its_dims():
    image = labelled(np.moveaxis(SERIES, 0, 2), ["z", "y", "time", "x"], units="HU")
    expected = np.moveaxis(fast(SERIES, spacing=(1, *SPACING), mask_image=INSIDE), 0, 2)
    mask = labelled(INSIDE).transpose("x", "z", "y")
    assert fast(image, mask_image=mask).identical(image.copy(data=expected))
    assert np.array_equal(fast(image.rename(time="echo"), time_axis="echo", mask_image=mask), expected)
    by_channel = fast(image.rename(time="dye").assign_coords(dye=["a", "b", "c"]))
    assert np.array_equal(by_channel, fast(image.values, channel_axis=2, spacing=SPACING))
    lazy = fast(image.chunk(20), mask_image=mask)
    assert isinstance(lazy.data, da.Array) and np.abs(lazy.values - expected).max() < 0.02 * 4
    with pytest.raises(ValueError, match="coordinate 'x' differs"):
        fast(image, mask_image=mask.assign_coords(x=mask.x + 1))


def test_xarray_fill_value_is_missing_data():
    holed = np.where(np.indices(VOLUME.shape).sum(0) % 17 > 0, VOLUME, np.float32(-9999))
    assert np.array_equal(
        fast(labelled(holed, _FillValue=-9999)), fast(holed, spacing=SPACING, mask_image=holed > -9999)
    )
    assert np.nanmax(curvature(labelled(holed, _FillValue=-9999)[0])) < 1000


def test_xarray_coords_that_give_no_sure_spacing():
    image = labelled()
    with pytest.warns(UserWarning, match="'z' is uneven"):
        fast(image.assign_coords(z=np.arange(10) ** 2))
    with pytest.warns(UserWarning, match="'z' has no coordinate"):
        fast(image.drop_vars("z"))
    with pytest.raises(ValueError, match="different units"):
        fast(image.assign_coords(z=image.z.assign_attrs(units="m"), x=image.x.assign_attrs(units="km")))
    terrain = image[0].rename(y="lat", x="lon")
    with pytest.raises(ValueError, match="degrees"):
        curvature(terrain)
    assert np.array_equal(curvature(terrain, spacing=(30, 20)), curvature(VOLUME[0], spacing=(30, 20)))
