"""Masks and noise maps on turned grids, --no-data, --axes, the preview, and the line on what was understood."""

import itertools
import json
import os
import pty
import subprocess

import nibabel as nib
import numpy as np
import pytest
import tifffile
from dicom_support import make, save_series, values_of
from PIL import Image
from support import APART, PROGRAMS, denoise, filtered, noisy, refuse, succeed, warnings_of, write_mha

OBLIQUE = np.array([[0.48, -0.96, 0, 5], [0.64, 0.72, 0, -7], [0, 0, 1.5, 11], [0, 0, 0, 1]])
SHAPE = (30, 26, 5)


def save(path, array, turn=None, affine=OBLIQUE):
    image = nib.Nifti1Image(array, affine)
    (turn(image) if turn else image).to_filename(path)
    return path


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))), ids=str)
def test_mask_and_noise_map_may_be_turned_and_a_mask_may_be_a_box(tmp_path, order):
    random = np.random.default_rng(order)
    turn = np.column_stack([order, random.choice([-1, 1], 3)])
    mask = np.zeros(SHAPE, "u1")
    mask[3:20, 8:, 1:4] = random.random((17, 18, 3)) < 0.9
    sigma = random.uniform(4, 12, SHAPE).astype("f4")
    source = save(tmp_path / "in.nii", noisy((*SHAPE, 2)))

    def result(turn_mask, turn_map):
        options = ("--mask", save(tmp_path / "mask.nii", mask, turn_mask))
        return denoise(tmp_path, source, *options, "--noise-map", save(tmp_path / "map.nii", sigma, turn_map))

    turned = result(
        lambda image: image.slicer[3:20, 8:, 1:4].as_reoriented(turn), lambda image: image.as_reoriented(turn)
    )
    assert np.array_equal(turned, result(None, None))
    assert np.array_equal(turned[1] != noisy((*SHAPE, 2)).T[1], mask.T > 0)


def test_mask_may_reach_further_but_a_noise_map_must_cover_the_image(tmp_path):
    whole = np.random.default_rng(0).integers(0, 2, SHAPE).astype("u1")
    source = save(tmp_path / "in.nii", noisy(SHAPE), lambda image: image.slicer[5:, :20])
    result = denoise(tmp_path, source, "--mask", save(tmp_path / "mask.nii", whole), "--sigma", 8)
    assert not (result != noisy(SHAPE)[5:, :20].T)[whole[5:, :20].T == 0].any()
    box = save(tmp_path / "box.nii", whole, lambda image: image.slicer[6:, :20])
    assert "noise map" in refuse(source, tmp_path / "out.nii", "--noise-map", box)
    between = OBLIQUE @ nib.affines.from_matvec(np.eye(3), [0.5, 0, 0])
    assert "origin" in refuse(source, tmp_path / "out.nii", "--mask", save(box, whole, affine=between))


def test_plain_picture_masks_a_calibrated_stack(tmp_path):
    volume, mask = noisy((3, 26, 30)), np.indices((3, 26, 30))[2] > 9
    tifffile.imwrite(
        tmp_path / "in.tif", volume, imagej=True, resolution=(5, 5), metadata={"axes": "TYX", "unit": "um"}
    )
    tifffile.imwrite(tmp_path / "mask.tif", mask.astype("u1"), photometric="minisblack")
    for path in (tmp_path / "mask.tif", write_mha(tmp_path / "mask.mha", mask[0].astype("u1"))):
        assert np.array_equal(denoise(tmp_path, tmp_path / "in.tif", "--mask", path) != volume, mask)


def test_mask_of_a_series_leaves_its_localizer_alone(tmp_path):
    scout = make(noisy((20, 20), dtype="i2"), ImageOrientationPatient=[0, 0.6, 0.8, 1, 0, 0])
    paths = save_series(tmp_path / "in", [scout] + [make(noisy((26, 30), dtype="i2", seed=z), z) for z in range(3)])
    succeed(tmp_path / "in", tmp_path / "mask.nii", "--strength", 0)
    assert "left unfiltered" in warnings_of(tmp_path / "in", tmp_path / "out", "--mask", tmp_path / "mask.nii")
    same = [np.array_equal(values_of(tmp_path / "out" / path.name), values_of(path)) for path in paths]
    assert same == [True, False, False, False]


def test_no_data_is_missing_in_each_channel_and_nothing_else_becomes_it(tmp_path):
    bands = noisy((30, 34, 2), dtype="i2")
    holes = bands == 75
    result = denoise(tmp_path, bands, "--no-data", 75, APART, channels=2)
    assert np.array_equal(result == 75, holes)
    expected = filtered(tmp_path, np.where(holes, np.nan, bands).astype("f4"), "YXC")
    assert np.abs(result - expected)[~holes & (np.abs(expected - 75) > 0.6)].max() <= 0.501
    assert "does not fit" in refuse(
        tmp_path / "source.mha", tmp_path / "a.mha", "--no-data=-1", "--output-type", "uint8"
    )


@pytest.mark.parametrize("axes", ["TYX", "YXC", "CZYX", "ZTYX", "TYXC"])
def test_axes_say_what_a_plain_file_does_not(tmp_path, axes):
    array = noisy([{"X": 34, "Y": 30}.get(axis, 3) for axis in axes])
    result = denoise(tmp_path, array, "--axes", axes, APART)
    assert np.array_equal(result, filtered(tmp_path, array, axes))


def test_terminal_and_report_say_what_was_understood(tmp_path):
    source = write_mha(tmp_path / "in.mha", noisy((2, 3, 20, 24)), ElementSpacing="0.5 0.5 2 1", Offset="1 0 0 0")
    ours, theirs = pty.openpty()
    command = [PROGRAMS / "tnc-denoise", source, tmp_path / "out.tif", "--report", tmp_path / "report.json"]
    subprocess.run(command, stderr=theirs, check=True)
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["image"] == "2 volumes of 24x20x3 at 0.5x0.5x2"
    lines = os.read(ours, 65536).decode().splitlines()
    assert lines[:2] == [f"tnc-denoise: {report['image']}", f"tnc-denoise: warning: {report['warnings'][0]}"]


def panels(path, rows):
    """The grey panels of a preview of a cube or a square, by row and column."""
    picture = np.asarray(Image.open(path))[..., 1].astype(float)
    assert picture.shape == (40 + 408 * rows, 8 + 408 * 4)
    assert all((picture[:40, 8 + 408 * i : 408 * (i + 1)] > 200).sum() > 200 for i in range(4)), "a label is missing"
    return picture[40:, 8:].reshape(rows, 408, 4, 408)[:, :400, :, :400].transpose(0, 2, 1, 3)


def correlation(a, b):
    return np.corrcoef(a.ravel(), b.ravel())[0, 1]


def test_preview_shows_the_middle_slices_as_a_radiologist_would(tmp_path):
    volume = noisy((40, 40, 40))
    volume[20, 0, 0] = 1e6
    options = ("--preview", tmp_path / "look.png", "--noise-map-output", tmp_path / "map.nii")
    result = denoise(tmp_path, volume, *options, TransformMatrix="-1 0 0 0 1 0 0 0 1")
    shown = panels(tmp_path / "look.png", 3)[..., ::10, ::10]
    for row, cut in enumerate([np.s_[20, :, ::-1], np.s_[::-1, 20, ::-1], np.s_[::-1, :, 20]]):
        for column, values in enumerate([volume, result, volume - result]):
            assert correlation(shown[row, column, 2:], values[cut][2:]) > 0.97, (row, column)
    assert 150 < np.median(shown[:, 3]) < 220


def test_preview_of_a_picture_shows_where_the_noise_is(tmp_path):
    sigma = np.broadcast_to(np.linspace(2, 20, 100), (100, 100)).astype("f4")
    options = ("--preview", tmp_path / "look.png", "--noise-map", write_mha(tmp_path / "map.mha", sigma))
    denoise(tmp_path, noisy((100, 100)), *options)
    assert correlation(panels(tmp_path / "look.png", 1)[0, 3, ::4, ::4], sigma) > 0.999
    assert "no supported format" in refuse(tmp_path / "source.mha", tmp_path / "a.mha", "--preview", tmp_path / "a.xyz")
