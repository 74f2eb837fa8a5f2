"""File formats, written and read back by other libraries. A strength of 0 makes the command a converter."""

import json
import os
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
from PIL import Image, ImageSequence
from support import APART, CH2, ITK_DATA, denoise, noisy, numbers, read_mha, rms, scene, succeed, write_mha

NIBABEL_DATA = Path(nib.__file__).parent / "tests" / "data"
OBLIQUE = np.array([[0.48, -0.96, 0, 5], [0.64, 0.72, 0, -7], [0, 0, 3, 11], [0, 0, 0, 1]])


@pytest.mark.parametrize(
    "name",
    [
        "a.nii",
        "a.nii.gz",
        "a.hdr",
        "a.nrrd",
        "a.nhdr",
        "a.mhd",
        "a.NII.GZ",
        "a.Nii",
        "a.MHA",
        "a.MHD",
        "a.NRRD",
        "a.HDR",
        "tête de face.nii.gz",
    ],
)
def test_geometry_and_pixels_survive_a_round_trip(tmp_path, name):
    volume = noisy((5, 20, 24), dtype="i2")
    geometry = {"ElementSpacing": "0.5 0.75 3", "Offset": "1 -2 30", "TransformMatrix": "0.6 0.8 0 -0.8 0.6 0 0 0 1"}
    succeed(write_mha(tmp_path / "in.mha", volume, **geometry), tmp_path / name, "--strength", 0)
    assert name in os.listdir(tmp_path)
    assert np.array_equal(denoise(tmp_path, tmp_path / name, "--strength", 0), volume)
    header = read_mha(tmp_path / "result.mha")[1]
    for key, value in geometry.items():
        assert numbers(header[key]) == pytest.approx(numbers(value), abs=1e-5)


@pytest.mark.parametrize("name", ["in.nii", "in.nii.gz"])
def test_nifti_keeps_non_finite_values_affine_and_description(tmp_path, name):
    volume = noisy((30, 34, 8))
    volume[3, 4, 5], volume[9, 9, 2] = np.nan, -np.inf
    image = nib.Nifti1Image(volume, OBLIQUE)
    image.header["descrip"] = b"subject 7"
    image.set_sform(OBLIQUE, "mni")
    image.to_filename(tmp_path / name)
    succeed(tmp_path / name, tmp_path / "out.nii.gz")
    result = nib.load(tmp_path / "out.nii.gz")
    finite = np.isfinite(volume)
    np.testing.assert_array_equal(result.get_fdata()[~finite], volume[~finite])
    np.testing.assert_allclose(result.affine, OBLIQUE, atol=1e-5)
    assert rms(result.get_fdata()[finite], scene(volume.shape)[finite]) < 4.5
    assert result.header["descrip"] == b"subject 7"
    assert result.header.get_value_label("sform_code") == "mni"


def test_nifti_scaling_and_byte_order_are_applied(tmp_path):
    stored = noisy((9, 8, 7), dtype="i2")
    image = nib.Nifti1Image(stored, np.eye(4), nib.Nifti1Header(endianness=">"))
    image.set_data_dtype("i2")
    image.header.set_slope_inter(0.5, -100)
    image.to_filename(tmp_path / "in.nii")
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.nii", "--strength", 0), stored.T * 0.5 - 100)


def test_compressed_nifti_is_not_confused_with_its_plain_namesake(tmp_path):
    for name, value in (("a.nii", 1), ("a.nii.gz", 2)):
        nib.Nifti1Image(np.full((4, 4, value + 1), value, "f4"), np.eye(4)).to_filename(tmp_path / name)
    assert np.array_equal(denoise(tmp_path, tmp_path / "a.nii.gz"), np.full((3, 4, 4), 2))
    succeed(tmp_path / "a.nii.gz", tmp_path / "a.nii.gz")
    assert nib.load(tmp_path / "a.nii.gz").shape == (4, 4, 3)


def test_big_endian_metaimage_and_nrrd_with_its_keys(tmp_path):
    plane = noisy((6, 7), dtype=">i2")
    assert np.array_equal(denoise(tmp_path, plane, "--strength", 0, Scanner="X 1"), plane)
    assert read_mha(tmp_path / "result.mha")[1]["Scanner"] == "X 1"
    header = b"NRRD0004\ntype: short\ndimension: 2\nsizes: 7 6\nendian: big\nencoding: raw\nsite:=north wing\n\n"
    (tmp_path / "in.nrrd").write_bytes(header + plane.tobytes())
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.nrrd", "--strength", 0), plane)
    succeed(tmp_path / "in.nrrd", tmp_path / "out.nrrd")
    assert b"site:=north wing\n" in (tmp_path / "out.nrrd").read_bytes()


@pytest.mark.parametrize("channels", [2, 3, 4])
def test_png_channels_are_denoised_and_alpha_is_not(tmp_path, channels):
    picture = np.stack([noisy((40, 50), dtype="u1", seed=i) for i in range(channels)], axis=-1)
    Image.fromarray(picture).save(tmp_path / "IN.PNG")
    succeed(tmp_path / "IN.PNG", tmp_path / "OUT.PNG", APART)
    result = np.asarray(Image.open(tmp_path / "OUT.PNG"))
    assert np.array_equal(result[..., -1], picture[..., -1]) == (channels != 3)
    assert np.array_equal(result[..., 0], denoise(tmp_path, picture[..., 0]))


def test_png_with_16_bits_or_a_palette(tmp_path):
    deep = noisy((40, 50), dtype="u2") * 250
    Image.fromarray(deep).save(tmp_path / "deep.png")
    succeed(tmp_path / "deep.png", tmp_path / "out.png")
    assert np.array_equal(np.asarray(Image.open(tmp_path / "out.png")), denoise(tmp_path, deep))
    indexed = Image.fromarray(np.stack([noisy((40, 50), dtype="u1", seed=i) for i in range(3)], axis=-1)).quantize(200)
    indexed.save(tmp_path / "indexed.png")
    expected = denoise(tmp_path, np.asarray(indexed.convert("RGB")), channels=3)
    succeed(tmp_path / "indexed.png", tmp_path / "out.png")
    assert np.array_equal(np.asarray(Image.open(tmp_path / "out.png")), expected)


@pytest.mark.parametrize("dtype", ["u1", "f4"])
def test_tiff_pages_are_one_volume(tmp_path, dtype):
    volume = noisy((5, 40, 50), dtype=dtype)
    first, *rest = map(Image.fromarray, volume)
    first.save(tmp_path / "in.tif", save_all=True, append_images=rest, dpi=(25.4, 25.4))
    succeed(tmp_path / "in.tif", tmp_path / "out.TIFF")
    pages = [np.asarray(page) for page in ImageSequence.Iterator(Image.open(tmp_path / "out.TIFF"))]
    np.testing.assert_allclose(pages, denoise(tmp_path, volume), atol=1e-2)


@pytest.mark.parametrize(
    "path",
    [CH2, NIBABEL_DATA / "example4d.nii.gz", NIBABEL_DATA / "anatomical.nii", NIBABEL_DATA / "functional.nii"],
    ids=lambda path: path.name,
)
def test_real_nifti_scans_keep_their_grid_and_mean(tmp_path, path):
    succeed(path, tmp_path / "out.nii")
    before, after = nib.load(path), nib.load(tmp_path / "out.nii")
    assert after.shape == before.shape
    np.testing.assert_allclose(after.affine, before.affine, atol=1e-3)
    assert after.get_fdata().mean() == pytest.approx(before.get_fdata().mean(), rel=1e-3)
    assert 0 < rms(after.get_fdata(), before.get_fdata()) < before.get_fdata().std()


def test_real_mr_slice_loses_the_noise_of_its_background(tmp_path):
    path = ITK_DATA / "BrainProtonDensitySlice.png"
    succeed(path, tmp_path / "out.png")
    before, after = (np.asarray(Image.open(file).convert("L"), float) for file in (path, tmp_path / "out.png"))
    assert after[:20, :20].std() < before[:20, :20].std() / 3
    assert rms(after, before) < 7


def test_any_file_name_leaves_the_report_valid(tmp_path):
    source = write_mha(tmp_path / os.fsdecode(b'a "b" \\ \xc3\xa9 \xff.mha'), noisy((9, 9)))
    succeed(source, tmp_path / "out.mha", "--report", tmp_path / "report.json")
    assert json.loads((tmp_path / "report.json").read_bytes())["input"].endswith('a "b" \\ é \ufffd.mha')
