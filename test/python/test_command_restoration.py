"""Refining, deblurring, filling and spikes in the command."""

import json

import numpy as np
import pytest
import tifffile
from support import blurred, denoise, gaussian, noisy, read_mha, refuse, rms, scene, succeed, warnings_of, write_mha


def test_widths_are_physical_and_agree_with_a_file(tmp_path):
    kernel, spacing = gaussian(0.8, 1.0, 1.5), {"ElementSpacing": "0.2 0.2 0.5"}
    array = blurred((12, 40, 44), kernel)
    widths = ",".join(str(width * np.sqrt(8 * np.log(2))) for width in (0.3, 0.2, 0.4))
    by_widths = denoise(tmp_path, array, "--psf-fwhm", widths, **spacing)
    assert rms(by_widths, scene(array.shape)) < 0.7 * rms(array, scene(array.shape))
    by_file = denoise(tmp_path, array, "--psf", write_mha(tmp_path / "psf.mha", 50 * kernel, **spacing), **spacing)
    np.testing.assert_allclose(by_file, by_widths, atol=0.1)


def test_a_psf_in_other_units_or_without_any(tmp_path):
    def write(name, array, step, unit):
        metadata = {"axes": "ZYX", "spacing": step, "unit": unit}
        tifffile.imwrite(tmp_path / name, array, imagej=True, resolution=(1 / step, 1 / step), metadata=metadata)
        return tmp_path / name

    kernel = gaussian(1, 1, 1)
    source = write("in.tif", blurred((10, 40, 36), kernel), 0.1, "um")
    assert not warnings_of(source, tmp_path / "a.tif", "--psf", write("psf.tif", kernel, 100, "nm"))
    tifffile.imwrite(tmp_path / "bare.tif", kernel, photometric="minisblack", metadata=None)
    assert "taken for the input's" in warnings_of(source, tmp_path / "b.tif", "--psf", tmp_path / "bare.tif")
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "a.tif"), tifffile.imread(tmp_path / "b.tif"))
    message = refuse(source, tmp_path / "c.tif", "--psf", write("fine.tif", kernel, 50, "nm"))
    assert "--psf has a spacing of 0.05 along x, but the image has 0.1" in message
    assert not (tmp_path / "c.tif").exists()


def test_integers_channels_and_series_are_deblurred_alike(tmp_path):
    planes = [blurred((50, 60), gaussian(1.3, 1.3), seed=seed).round() for seed in range(2)]
    expected = np.stack([denoise(tmp_path, plane, "--psf-fwhm", 3) for plane in planes])
    series = denoise(tmp_path, np.stack(planes)[:, None].astype("u1"), "--psf-fwhm", 3)
    np.testing.assert_allclose(series[:, 0], expected.clip(0, 255), atol=0.501)
    colours = np.stack(planes, axis=-1)
    apart = denoise(tmp_path, colours, "--psf-fwhm", 3, "--no-joint-channels", channels=2)
    np.testing.assert_array_equal(np.moveaxis(apart, -1, 0), expected)
    clean = scene((50, 60))[..., None]
    assert rms(denoise(tmp_path, colours, "--psf-fwhm", 3, channels=2), clean) < 1.05 * rms(apart, clean)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--psf-fwhm 1,2,3", "--psf-fwhm must be one width, or one for each of the image's 2 axes"),
        ("--psf-fwhm=-1", "--psf-fwhm must be a finite number"),
        ("--psf-fwhm 250", "--psf-fwhm must be less than the image"),
        ("--psf-fwhm 2 --refine", "--refine is for denoising"),
        ("--psf-fwhm 2 --solver splitting", "--solver"),
        ("--psf-fwhm 2 --noise-model rician", "cannot be rician"),
        ("--non-negative", "--non-negative needs --psf"),
        ("--psf zero.mha", "--psf sums to zero"),
        ("--psf cube.mha", "--psf spreads along z"),
        ("--psf absent.mha", "absent.mha"),
    ],
)
def test_refusals(tmp_path, flags, message):
    write_mha(tmp_path / "in.mha", noisy((30, 30)))
    write_mha(tmp_path / "zero.mha", np.zeros((3, 3), "f4"))
    write_mha(tmp_path / "cube.mha", np.ones((3, 3, 3), "f4"))
    assert message in refuse("in.mha", "out.mha", *flags.split(), cwd=tmp_path)
    assert not (tmp_path / "out.mha").exists()


def test_no_data_is_filled_but_not_outside_the_mask(tmp_path):
    y, x = np.indices((60, 70))
    terrain = (1000 + 7 * x - 3 * y).astype("i2")
    holes = np.hypot(y - 30, x - 50) < 15
    mask = write_mha(tmp_path / "mask.mha", (x < 60).astype("u1"))
    flags = ("--no-data=-9999", "--fill-missing", "--mask", mask, "--report", tmp_path / "report.json")
    result = denoise(tmp_path, np.where(holes, -9999, terrain).astype("i2"), *flags)
    np.testing.assert_array_equal(result, np.where(holes & (x >= 60), -9999, terrain))
    assert json.loads((tmp_path / "report.json").read_text())["number_of_filled_pixels"] == np.sum(holes & (x < 60))


def test_spikes_are_reported_and_colours_stay_joined(tmp_path):
    colours = np.stack([noisy((90, 80), seed=seed) for seed in range(3)], axis=-1)
    plain = denoise(tmp_path, colours, channels=3)
    colours[5::20, 7::20, 1] = 4000
    source = write_mha(tmp_path / "in.mha", colours, 3)
    run = succeed(source, tmp_path / "out.mha", "--remove-spikes", "--report", "/dev/stdout")
    assert json.loads(run.stdout)["number_of_spikes"] == 20
    assert b"removed 20 spikes" in run.stderr
    assert rms(read_mha(tmp_path / "out.mha")[0], plain) < 0.5
