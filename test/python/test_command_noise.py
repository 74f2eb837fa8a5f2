"""The command's noise models, noise maps and notices."""

import json

import numpy as np
import pytest
from support import SOLVERS, denoise, noisy, read_mha, refuse, rms, scene, succeed, write_mha

SHAPE = (192, 208)


def swelling(seed=0):
    """An image whose noise grows from 3 to 15 along its rows, and that sigma."""
    sigma = np.broadcast_to(np.linspace(3, 15, SHAPE[1]), SHAPE).astype("f4")
    return (scene(SHAPE) + sigma * np.random.default_rng(seed).standard_normal(SHAPE)).astype("f4"), sigma


def run_with_report(folder, array, *options, channels=1):
    source = write_mha(folder / "source.mha", array, channels)
    done = succeed(source, folder / "result.mha", "--report", folder / "report.json", *options)
    return json.loads((folder / "report.json").read_text()), done.stderr.decode().splitlines()


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_map_is_found_written_and_taken_back(tmp_path, solver):
    image, sigma = swelling()
    result = denoise(tmp_path, image, "--solver", solver, "--noise-map-output", tmp_path / "map.mha")
    found = read_mha(tmp_path / "map.mha")[0]
    assert found.dtype == np.float32
    assert np.median(np.abs(found / sigma - 1)) < 0.08
    uniform = denoise(tmp_path, image, "--solver", solver, "--noise-model", "uniform")
    assert rms(result, scene(SHAPE)) < 0.7 * rms(uniform, scene(SHAPE))
    assert rms(denoise(tmp_path, image, "--solver", solver, "--noise-map", tmp_path / "map.mha"), result) < 0.3


@pytest.mark.parametrize("options", [("--noise-model", "uniform"), ("--sigma", 7)])
def test_one_level_on_request(tmp_path, options):
    report, _ = run_with_report(tmp_path, swelling()[0], *options, "--noise-map-output", tmp_path / "map.mha")
    np.testing.assert_allclose(read_mha(tmp_path / "map.mha")[0], report["noise_sigma"], rtol=1e-6)


def test_a_given_map_is_followed_and_zero_copies(tmp_path):
    image, sigma = swelling()
    given = np.where(np.indices(SHAPE)[0] < 20, 0, sigma).astype("f4")
    options = "--noise-map", write_mha(tmp_path / "given.mha", given), "--noise-map-output", tmp_path / "map.mha"
    result = denoise(tmp_path, image, *options)
    assert np.array_equal(result[:20], image[:20])
    assert rms(result[20:], scene(SHAPE)[20:]) < 3
    np.testing.assert_allclose(read_mha(tmp_path / "map.mha")[0], given, rtol=1e-5)


@pytest.mark.parametrize("bad", [-1, np.nan, np.inf])
def test_a_map_must_be_fit_only_where_there_is_data(tmp_path, bad):
    image, sigma = swelling()
    sigma = sigma.copy()
    sigma[100, 7] = bad
    arguments = tmp_path / "in.mha", tmp_path / "out.mha", "--noise-map", write_mha(tmp_path / "given.mha", sigma)
    write_mha(tmp_path / "in.mha", image)
    assert "--noise-map must be finite and at least 0" in refuse(*arguments)
    assert not (tmp_path / "out.mha").exists()
    image[100, 7] = np.nan
    write_mha(tmp_path / "in.mha", image)
    succeed(*arguments)
    assert np.isnan(read_mha(tmp_path / "out.mha")[0]).sum() == 1


def test_maps_that_do_not_belong_are_refused(tmp_path):
    source, output = write_mha(tmp_path / "in.mha", noisy(SHAPE)), tmp_path / "out.mha"
    small = write_mha(tmp_path / "small.mha", np.ones((50, 60), "f4"))
    coarse = write_mha(tmp_path / "coarse.mha", np.ones(SHAPE, "f4"), ElementSpacing="2 2")
    assert "noise map" in refuse(source, output, "--noise-map", small)
    assert "another grid" in refuse(source, output, "--noise-map", coarse)
    assert "--sigma" in refuse(source, output, "--noise-map", source, "--sigma", 3)
    for taken in (source, output):
        assert "replace" in refuse(source, output, "--noise-map-output", taken)
    assert not output.exists()


def test_a_sigma_for_each_part_or_channel(tmp_path):
    def sigmas(array, *options, channels=1):
        return [
            part["noise_sigma"] for part in run_with_report(tmp_path, array, *options, channels=channels)[0]["parts"]
        ]

    assert sigmas(noisy((3, 40, 40)), "--slicewise", "--sigma", "4,5,6.5") == [4, 5, 6.5]
    assert sigmas(noisy((2, 40, 40, 2)), "--slicewise", "--sigma", "4,5", channels=2) == [4, 5, 4, 5]
    assert "--sigma must be one value" in refuse(tmp_path / "source.mha", tmp_path / "out.mha", "--sigma", "1,2,3")


def test_rician_bias_goes_only_on_request(tmp_path):
    clean = np.where(np.indices(SHAPE)[1] < 100, 20.0, 100.0)
    real, imaginary = 10 * np.random.default_rng(0).standard_normal((2, *SHAPE))
    image = np.hypot(clean + real, imaginary).astype("f4")
    assert denoise(tmp_path, image)[:, :90].mean() == pytest.approx(image[:, :90].mean(), abs=0.2)
    assert denoise(tmp_path, image, "--noise-model", "rician")[:, :90].mean() == pytest.approx(20, abs=0.5)
    negative = write_mha(tmp_path / "ct.mha", image - 1000)
    assert "magnitudes" in refuse(negative, tmp_path / "out.mha", "--noise-model", "rician")


def test_joint_channels_can_be_turned_off(tmp_path):
    clean = scene(SHAPE)[..., None] * [1, 0.9, 0.7]
    image = (clean + 15 * np.random.default_rng(0).standard_normal(clean.shape)).astype("f4")
    joint = denoise(tmp_path, image, "--noise-map-output", tmp_path / "map.mha", channels=3)
    apart = denoise(tmp_path, image, "--no-joint-channels", channels=3)
    assert np.array_equal(apart[..., 1], denoise(tmp_path, np.ascontiguousarray(image[..., 1])))
    assert rms(joint, clean) < 0.9 * rms(apart, clean)
    np.testing.assert_allclose(read_mha(tmp_path / "map.mha")[0], np.full(clean.shape, 15), rtol=0.06)


def texture():
    """Detail of every size, with amplitudes that fall as in a photograph, and next to no noise."""
    radius = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, SHAPE), indexing="ij")) + 0.02
    return np.fft.ifft2(np.fft.fft2(np.random.default_rng(0).standard_normal(SHAPE)) / radius**1.5).real.astype("f4")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: (scene(SHAPE) > 120).astype("u1") * 200, "no noise was found"),
        (texture, "cannot be told from noise"),
        (lambda: np.random.default_rng(0).poisson(scene(SHAPE) / 400).astype("u2"), "float output"),
    ],
)
def test_surprises_are_told_in_one_line_and_in_the_report(tmp_path, make, words):
    report, lines = run_with_report(tmp_path, make())
    assert words in report["notice"]
    assert lines == [f"tnc-denoise: {report['notice']}"]


def test_ordinary_images_get_no_notice(tmp_path):
    counts = np.random.default_rng(0).poisson(scene(SHAPE) / 400).astype("u2")
    for array, options in ((noisy(SHAPE, dtype="u1"), ()), (counts, ("--output-type", "float"))):
        report, lines = run_with_report(tmp_path, array, *options)
        assert (report["notice"], report["noise_model"], lines) == (None, "auto", [])
