"""The wheel's noise keywords, on each kind of image and on Dask arrays."""

import warnings

import dask.array as da
import itk
import numpy as np
import pytest
import SimpleITK as sitk
from support import denoise, noisy, read_mha, rms, scene

from itk_tnc import NoiseWarning
from itk_tnc import fast_total_normal_curvature_image_filter as fast
from itk_tnc import total_normal_curvature_image_filter as splitting

SHAPE = (430, 400)
Y, X = np.indices(SHAPE)
SIGMA = (4 + 12 * np.exp(-((X - 250) ** 2 + (Y - 150) ** 2) / 15000)).astype("f4")


def normal(shape=SHAPE):
    return np.random.default_rng(0).standard_normal(shape)


IMAGES = {
    "swelling": lambda: scene(SHAPE) + SIGMA * normal(),
    "counts": lambda: np.random.default_rng(0).poisson(scene(SHAPE) / 4),
    "few photons": lambda: np.random.default_rng(0).poisson(0.1 + 0.05 * np.sin(X / 50)),
    "surface": lambda: 9 * abs(X - 210) + 80 * np.sin(Y / 30) + normal(),
    "padded": lambda: np.where(np.hypot(X - 200, Y - 215) < 190, np.round(3 + SIGMA * normal()), 0),
    "colour": lambda: scene(SHAPE)[..., None] * [1, 0.9, 0.7] + SIGMA[..., None] * normal((*SHAPE, 3)),
}


@pytest.mark.parametrize("name", IMAGES)
@pytest.mark.parametrize(("function", "boundary"), [(fast, "neumann"), (fast, "periodic"), (splitting, "neumann")])
def test_chunks_and_tiles_match_the_whole(name, function, boundary):
    image = IMAGES[name]().astype("f4")
    keywords = {"channel_axis": -1 if image.ndim == 3 else None, "boundary": boundary, "return_noise_map": True}
    whole, report, sigma = function(image, return_report=True, **keywords)
    limit = (4 if function is fast else 9) * 10**6 + (4 * 10**6 if image.ndim == 3 else 0)
    tiled, tiled_report, tiled_sigma = function(image, return_report=True, maximum_memory=limit, **keywords)
    assert tiled_report.tiles > 1
    lazy, lazy_sigma = da.compute(*function(da.from_array(image, chunks=200), **keywords))
    for result, found in ((tiled, tiled_sigma), (lazy, lazy_sigma)):
        assert np.abs(result - whole).max() <= 0.02 * report.noise_sigma
        np.testing.assert_allclose(found, sigma, rtol=1e-3)


def test_the_map_agrees_with_the_command_and_comes_back_as_the_inputs_kind(tmp_path):
    image = IMAGES["swelling"]().astype("i2")
    denoise(tmp_path, image, "--noise-map-output", tmp_path / "map.mha")
    expected = read_mha(tmp_path / "map.mha")[0]
    assert np.median(np.abs(expected / SIGMA - 1)) < 0.06
    np.testing.assert_allclose(fast(image, return_noise_map=True)[1], expected, rtol=1e-5)

    placed = itk.image_from_array(image)
    placed.SetOrigin((3, -4))
    _, sigma = fast(placed, return_noise_map=True)
    assert type(sigma) is itk.Image[itk.F, 2]
    assert tuple(sigma.GetOrigin()) == (3, -4)
    assert rms(fast(placed, noise_map=sigma), fast(image)) < 0.5
    assert fast(sitk.GetImageFromArray(image), return_noise_map=True)[1].GetPixelID() == sitk.sitkFloat32
    colour = itk.image_from_array(IMAGES["colour"]().clip(0, 255).astype("u1"), is_vector=True)
    assert itk.array_from_image(fast(colour, return_noise_map=True)[1]).shape == (*SHAPE, 3)


def test_a_given_map_serves_all_channels_or_each():
    image = np.moveaxis(IMAGES["colour"](), -1, 0)
    for given in (SIGMA, np.stack([SIGMA, 2 * SIGMA, SIGMA])):
        result, sigma = fast(image, channel_axis=0, noise_map=given, return_noise_map=True)
        np.testing.assert_allclose(sigma, np.broadcast_to(given, image.shape), rtol=1e-5)
        lazy = fast(da.from_array(image, chunks=200), channel_axis=0, noise_map=da.from_array(given, chunks=130))
        assert np.abs(lazy.compute() - result).max() < 0.2


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"noise_map": np.ones((5, 5))}, "noise_map is on another grid"),
        ({"noise_map": -np.ones((40, 40))}, "noise_map must be finite and at least 0"),
        ({"noise_map": np.ma.masked_all((40, 40))}, "noise_map must be finite and at least 0"),
        ({"noise_map": np.ones((40, 40)), "noise_sigma": 1}, "noise_sigma must not be given"),
        ({"noise_sigma": [1, 2]}, "noise_sigma must be one value"),
        ({"noise_sigma": []}, "noise_sigma must not be empty"),
        ({"noise_model": "poisson"}, "'auto', 'uniform' or 'rician'"),
    ],
)
def test_bad_noise_keywords_are_named(keywords, words):
    with pytest.raises(ValueError, match=words):
        fast(noisy((40, 40)), **keywords)


def test_each_part_gets_its_own_sigma_in_any_chunk():
    image = noisy((3, 4, 40, 40))
    sigmas = np.arange(1.0, 13)
    assert [
        part.noise_sigma for part in fast(image, slicewise=True, noise_sigma=sigmas, return_report=True)[1].parts
    ] == list(sigmas)
    _, lazy = fast(
        da.from_array(image, chunks=(2, 3, 40, 40)), slicewise=True, noise_sigma=sigmas, return_noise_map=True
    )
    assert np.array_equal(lazy.compute()[..., 5, 5].ravel(), sigmas)


def test_a_notice_is_a_warning_and_in_the_report():
    counts = IMAGES["few photons"]().astype("u2")
    with pytest.warns(NoiseWarning, match="float"):
        assert "counts" in fast(counts, return_report=True)[1].notice
    with pytest.warns(NoiseWarning, match="no noise"):
        fast(da.zeros((40, 40))).compute(scheduler="synchronous")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        report = fast(counts.astype("f4"), noise_model="uniform", return_report=True)[1]
    assert (report.notice, report.noise_model) == (None, "uniform")
