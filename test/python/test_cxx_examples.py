"""Each C++ example gives what the commands give."""

import numpy as np
import pytest
from support import denoise, noisy, read_mha, succeed, write_mha


def example(name, folder, *before, after=()):
    succeed(*before, folder / "source.mha", folder / "example.mha", *after, program=f"examples/{name}")
    return read_mha(folder / "example.mha")[0]


def test_denoise(tmp_path):
    assert np.array_equal(denoise(tmp_path, noisy((9, 40, 40))), example("Denoise", tmp_path))


@pytest.mark.parametrize(
    ("kind", "shape", "dtype", "channels"),
    [
        ("rgb", (40, 40, 3), "u1", 3),
        ("rgba", (40, 40, 4), "u1", 4),
        ("vector", (5, 40, 40, 2), "f4", 2),
        ("series", (2, 5, 40, 40), "f4", 1),
    ],
)
def test_each_kind(tmp_path, kind, shape, dtype, channels):
    expected = denoise(tmp_path, noisy(shape, dtype=dtype), channels=channels)
    assert np.array_equal(example("DenoiseEachKind", tmp_path, kind), expected)


def test_slices_with_a_mask(tmp_path):
    mask = write_mha(tmp_path / "mask.mha", (np.indices((3, 40, 40))[1] > 9).astype("u1"))
    expected = denoise(tmp_path, noisy((3, 40, 40)), "--slicewise", "--mask", mask)
    assert np.array_equal(example("DenoiseEachKind", tmp_path, "slices", after=[mask]), expected)


def test_streaming(tmp_path):
    expected = denoise(tmp_path, noisy((120, 40, 40)))
    np.testing.assert_allclose(example("StreamLargeVolume", tmp_path, after=[4]), expected, atol=0.02 * 8)


def test_curvature(tmp_path):
    denoise(tmp_path, noisy((40, 40)))
    succeed(tmp_path / "result.mha", tmp_path / "map.mha", "--measure", "mean", program="tnc-curvature")
    assert np.array_equal(example("MapCurvature", tmp_path), read_mha(tmp_path / "map.mha")[0])
