"""DICOM in and DICOM out: derived series that keep all else, and the kinds of series that scanners write."""

import gzip
import os
import shutil

import nibabel as nib
import numpy as np
import pydicom
import pytest
from dicom_support import (
    CT,
    SAMPLES,
    enhanced,
    errors_of,
    item,
    make,
    nifti_values,
    save,
    save_series,
    siemens_mosaic,
    values_of,
)
from support import filtered, noisy, refuse, succeed, understood, warnings_of

PROVENANCE = {
    "ImageType",
    "SOPInstanceUID",
    "SeriesInstanceUID",
    "SeriesDescription",
    "DerivationDescription",
    "DerivationCodeSequence",
    "SourceImageSequence",
}
OF_THE_PIXELS = {"PixelData", "SmallestImagePixelValue", "LargestImagePixelValue", "DataSetTrailingPadding"}


def changed(before, after):
    tags = {*before.keys(), *after.keys()}
    return {pydicom.datadict.keyword_for_tag(tag) or tag for tag in tags if before.get(tag) != after.get(tag)}


def results_for(paths, folder):
    return np.array([values_of(folder / path.name) for path in paths])


@pytest.mark.parametrize("target", ["out", "out/", "empty.folder"])
def test_folder_gives_a_derived_series_that_keeps_all_else(tmp_path, target):
    volume = noisy((4, 30, 34), dtype="u2")
    tilt = {"ImageOrientationPatient": [1, 0, 0, 0, 0.8, 0.6], "BitsStored": 12, "RescaleIntercept": -1000}
    sources = save_series(tmp_path / "in", [make(volume[i], z, **tilt) for i, z in enumerate([0, 1, 2.5, 3])])
    (tmp_path / "empty.folder").mkdir()
    assert not warnings_of(tmp_path / "in", f"{tmp_path}/{target}")
    assert sorted(os.listdir(tmp_path / target)) == sorted(path.name for path in sources)
    results = [pydicom.dcmread(tmp_path / target / path.name) for path in sources]
    assert len({after.SeriesInstanceUID for after in results}) == 1
    assert len({after.SOPInstanceUID for after in results}) == 4
    for path, after in zip(sources, results, strict=True):
        before = pydicom.dcmread(path)
        assert changed(before, after) - OF_THE_PIXELS == PROVENANCE
        assert list(after.ImageType) == ["DERIVED", "PRIMARY", "AXIAL"]
        assert after.SourceImageSequence[0].ReferencedSOPInstanceUID == before.SOPInstanceUID
        assert after.file_meta.MediaStorageSOPInstanceUID == after.SOPInstanceUID
        assert errors_of(tmp_path / target / path.name) <= errors_of(path)
    assert np.abs(results_for(sources, tmp_path / target) + 1000 - filtered(tmp_path, volume, "ZYX")).max() <= 1


@pytest.mark.parametrize(
    "name",
    [
        "MR_small_implicit.dcm",
        "MR_small_bigendian.dcm",
        "MR_small_jpeg_ls_lossless.dcm",
        "MR_small_jp2klossless.dcm",
        "MR_small_RLE.dcm",
    ],
)
def test_every_transfer_syntax_comes_back_uncompressed_and_no_less_valid(tmp_path, name):
    succeed(SAMPLES / name, tmp_path / "out.dcm", "--strength", 0)
    before, after = pydicom.dcmread(SAMPLES / name), pydicom.dcmread(tmp_path / "out.dcm")
    syntax = before.file_meta.TransferSyntaxUID
    assert after.file_meta.TransferSyntaxUID == ("1.2.840.10008.1.2.1" if syntax.is_compressed else syntax)
    assert np.array_equal(after.pixel_array, values_of(SAMPLES / "MR_small.dcm"))
    assert changed(before, after) <= PROVENANCE | OF_THE_PIXELS
    assert after.LargestImagePixelValue == after.pixel_array.max()
    assert errors_of(tmp_path / "out.dcm") <= errors_of(SAMPLES / name)


@pytest.mark.parametrize(
    "name",
    ["image_dfl.dcm", "rtdose.dcm", "rtdose_expb.dcm", "ExplVR_BigEnd.dcm", "SC_rgb_rle_16bit_2frame.dcm"],
)
def test_deflated_files_doses_planes_and_deep_run_lengths_keep_their_values(tmp_path, name):
    succeed(SAMPLES / name, tmp_path / "out.dcm", "--strength", 0)
    assert np.array_equal(values_of(tmp_path / "out.dcm"), values_of(SAMPLES / name))


@pytest.mark.parametrize(
    "name",
    [
        "SC_rgb_jpeg_dcmtk.dcm",
        "SC_rgb_dcmtk_+eb+cr.dcm",
        "SC_rgb_dcmtk_+eb+cy+s2.dcm",
        "SC_rgb_jpeg_gdcm.dcm",
        "SC_rgb_gdcm_KY.dcm",
        "SC_ybr_full_422_uncompressed.dcm",
    ],
)
def test_every_colour_model_is_read_as_the_same_bars(tmp_path, name):
    succeed(SAMPLES / name, tmp_path / "out.dcm", "--strength", 0)
    succeed(tmp_path / "out.dcm", tmp_path / "out.raw.nhdr", "--strength", 0)
    bars = np.fromfile(tmp_path / "out.raw.raw", "u1").reshape(100, 100, 3)[5::10].astype(int)
    assert np.abs(bars - pydicom.dcmread(SAMPLES / "SC_rgb_rle.dcm").pixel_array[5::10]).max() <= 6
    before, after = pydicom.dcmread(SAMPLES / name), pydicom.dcmread(tmp_path / "out.dcm")
    kept = not before.file_meta.TransferSyntaxUID.is_compressed
    assert after.PhotometricInterpretation == (before.PhotometricInterpretation if kept else "RGB")


def test_jpeg_with_a_short_adobe_marker_is_rgb(tmp_path):
    succeed(SAMPLES / "SC_rgb_jpeg.dcm", tmp_path / "out.dcm", "--strength", 0)
    assert list(pydicom.dcmread(tmp_path / "out.dcm").pixel_array[100, 100]) == [244, 244, 244]


def test_palette_of_names_becomes_rgb_and_a_scale_stays(tmp_path):
    indices = noisy((20, 24), dtype="u1")
    for table, samples in ((np.random.default_rng(0).integers(0, 256, (256, 3)), 3), (np.indices((256, 3))[0], 1)):
        data = make(indices, PhotometricInterpretation="PALETTE COLOR")
        for k in range(3):
            data.add_new(0x00281101 + k, "US", [256, 0, 16])
            data.add_new(0x00281201 + k, "OW", (257 * table[:, k]).astype("<u2").tobytes())
        succeed(save(data, tmp_path / "in.dcm"), tmp_path / "out.dcm", "--strength", 0)
        after = pydicom.dcmread(tmp_path / "out.dcm")
        assert ("RedPaletteColorLookupTableData" in after) == (samples == 1)
        assert np.array_equal(after.pixel_array, table[indices] if samples == 3 else indices)


def test_each_slope_is_kept_and_values_are_clamped_and_never_wrap(tmp_path):
    stored = np.full((2, 20, 24), 65000, "u2")
    sources = save_series(tmp_path / "in", [make(stored[z], z, RescaleSlope=[0.5, 1.5][z]) for z in range(2)])
    succeed(tmp_path / "in", tmp_path / "same", "--strength", 0)
    assert np.array_equal(results_for(sources, tmp_path / "same"), stored * [[[0.5]], [[1.5]]])
    assert "clamped" in warnings_of(tmp_path / "in", tmp_path / "out", "--beta", 5, "--gamma", 1)
    assert (pydicom.dcmread(tmp_path / "out" / sources[0].name).pixel_array == 65535).all()
    assert "name a folder" in refuse(tmp_path / "in", tmp_path / "out.dcm")


def test_series_with_one_rescale_goes_into_one_file_too(tmp_path):
    volume = noisy((3, 20, 24), dtype="i2")
    save_series(tmp_path / "in", [make(volume[z], z, RescaleIntercept=-1024) for z in range(3)])
    succeed(tmp_path / "in", tmp_path / "all.dcm", "--strength", 0)
    succeed(tmp_path / "all.dcm", tmp_path / "all.nii", "--strength", 0)
    assert np.array_equal(nifti_values(tmp_path / "all.nii"), volume - 1024)


def test_unused_bits_are_ignored_and_padding_is_left_alone(tmp_path):
    values = noisy((30, 34), dtype="i2") - 100
    values[:, :5] = -2000
    data = make(values & 0x0FFF | 0x5000, BitsStored=12)
    data.add_new(0x00280120, "SS", -2000)
    succeed(save(data, tmp_path / "in.dcm"), tmp_path / "out.dcm")
    result = values_of(tmp_path / "out.dcm")
    assert (result[:, :5] == -2000).all()
    holed = filtered(tmp_path, np.where(values == -2000, np.nan, values).astype("f4"), "YX")
    assert np.abs(result - holed)[:, 5:].max() <= 1


def test_output_type_is_stored_without_a_rescale(tmp_path):
    succeed(CT, tmp_path / "out.dcm", "--output-type", "uint8", "--strength", 0)
    assert pydicom.dcmread(tmp_path / "out.dcm").BitsAllocated == 8
    assert np.array_equal(values_of(tmp_path / "out.dcm"), values_of(CT).clip(0, 255))
    assert "cannot hold" in refuse(CT, tmp_path / "real.dcm", "--output-type", "float")


def test_series_never_mixes_with_other_files(tmp_path):
    sources = save_series(tmp_path / "in", [make(noisy((20, 24), dtype="i2"), z) for z in range(2)])
    before = [path.read_bytes() for path in sources]
    assert "new or an empty folder" in refuse(tmp_path / "in", tmp_path / "in")
    assert "would destroy" in refuse(tmp_path / "in", sources[0])
    assert "would destroy" in refuse(tmp_path / "in", tmp_path / "out", "--report", sources[0])
    assert [path.read_bytes() for path in sources] == before
    assert os.listdir(tmp_path) == ["in"]


def test_echoes_are_volumes_in_the_order_of_their_times(tmp_path):
    series = noisy((2, 3, 30, 34), dtype="i2")
    files = [make(series[e, z], z, EchoTime=[5, 20][e], InstanceNumber=9 - e) for e, z in np.ndindex(2, 3)]
    save_series(tmp_path / "in" / "study" / "series", files)
    assert understood(tmp_path / "in", tmp_path / "out.nii") == "2 volumes of 34x30x3 at 1x1x1 mm"
    assert np.array_equal(nifti_values(tmp_path / "out.nii"), filtered(tmp_path, series, "TZYX"))


def test_echoes_that_cover_different_slices_stay_apart(tmp_path):
    slices = noisy((5, 30, 34), dtype="i2")
    sources = save_series(tmp_path / "in", [make(slices[z], z, EchoTime=5 if z < 3 else 9) for z in range(5)])
    assert "name a folder" in refuse(tmp_path / "in", tmp_path / "out.nii")
    succeed(tmp_path / "in", tmp_path / "out")
    expected = np.concatenate([filtered(tmp_path, part, "ZYX") for part in (slices[:3], slices[3:])])
    assert np.array_equal(results_for(sources, tmp_path / "out"), expected)


def test_localizer_is_filtered_alone_or_left_out_with_a_warning(tmp_path):
    volume, scout = noisy((3, 30, 34), dtype="i2"), noisy((40, 40), dtype="i2")
    localizer = {"ImageType": ["ORIGINAL", "PRIMARY", "LOCALIZER"], "ImageOrientationPatient": [1, 0, 0, 0, 0, -1]}
    sources = save_series(tmp_path / "in", [make(scout, **localizer)] + [make(volume[z], z) for z in range(3)])
    assert "1 localizer is left out" in warnings_of(tmp_path / "in", tmp_path / "out.nii")
    succeed(tmp_path / "in", tmp_path / "out")
    assert np.array_equal(results_for(sources[1:], tmp_path / "out"), nifti_values(tmp_path / "out.nii"))
    assert np.array_equal(values_of(tmp_path / "out" / sources[0].name), filtered(tmp_path, scout, "YX"))
    save(make(scout, SeriesInstanceUID="1.2.9", **localizer), sources[0])
    assert "are localizers" in warnings_of(tmp_path / "in", tmp_path / "out.nii")


def test_copies_of_files_are_no_second_volume(tmp_path):
    save_series(tmp_path / "in" / "a", [make(noisy((20, 24), dtype="i2"), z) for z in range(3)])
    shutil.copytree(tmp_path / "in" / "a", tmp_path / "in" / "b")
    assert "3 files are copies" in warnings_of(tmp_path / "in", tmp_path / "out.nii")
    assert nib.load(tmp_path / "out.nii").shape == (24, 20, 3)


def test_tilted_series_keeps_its_shear_in_nifti(tmp_path):
    tilt = {"ImageOrientationPatient": [1, 0, 0, 0, 0.8, 0.6]}
    save_series(tmp_path / "in", [make(noisy((20, 24), dtype="i2"), 2 * z, **tilt) for z in range(3)])
    succeed(tmp_path / "in", tmp_path / "out.nii")
    expected = [[-1, 0, 0, 4], [0, -0.8, 0, 3], [0, 0.6, 2, 0], [0, 0, 0, 1]]
    np.testing.assert_allclose(nib.load(tmp_path / "out.nii").affine, expected, atol=1e-6)


def test_frames_of_runs_are_filtered_alone(tmp_path):
    runs = [noisy((count, 30, 34), dtype="u1", seed=count) for count in (3, 2)]
    sources = save_series(tmp_path / "in", [make(run, None, FrameTime=40) for run in runs])
    succeed(tmp_path / "in", tmp_path / "out")
    for run, source in zip(runs, sources, strict=True):
        assert np.array_equal(values_of(tmp_path / "out" / source.name), filtered(tmp_path, run, "TYX"))
    assert understood(sources[0], tmp_path / "run.nii") == "3 time points of 34x30 at 1x1 mm"
    assert nib.load(tmp_path / "run.nii").header.get_zooms() == pytest.approx((1, 1, 1, 0.04))


def test_enhanced_file_is_filtered_volume_by_volume_in_any_order_of_frames(tmp_path):
    series = 2 * noisy((2, 3, 30, 34), dtype="i2")
    order = [(1, 2), (0, 0), (1, 0), (0, 2), (0, 1), (1, 1)]
    source = save(enhanced(series, order, [1, 2]), tmp_path / "in.dcm")
    assert understood(source, tmp_path / "out.nii") == "2 time points of 34x30x3 at 2x2x2 mm"
    expected = filtered(tmp_path, series, "TZYX")
    assert np.array_equal(nifti_values(tmp_path / "out.nii"), expected)
    succeed(source, tmp_path / "out.dcm")
    after = pydicom.dcmread(tmp_path / "out.dcm")
    assert after.SharedFunctionalGroupsSequence[0].CTImageFrameTypeSequence[0].FrameType[0] == "DERIVED"
    for number, (t, z) in enumerate(order):
        assert np.abs(after.pixel_array[number] * (t + 1) - expected[t, z]).max() <= 1
        derivation = after.PerFrameFunctionalGroupsSequence[number].DerivationImageSequence[0]
        assert derivation.SourceImageSequence[0].ReferencedFrameNumber == number + 1


@pytest.mark.parametrize("sign", [1, -1])
def test_mosaic_is_a_volume_and_is_put_back_together(tmp_path, sign):
    volume = noisy((7, 30, 34), dtype="i2")
    source = save(siemens_mosaic(volume, (0, 0, sign)), tmp_path / "in.dcm")
    succeed(source, tmp_path / "out.nii")
    expected = filtered(tmp_path, volume[::sign], "ZYX", spacing=(1, 1, 2))
    assert np.array_equal(nifti_values(tmp_path / "out.nii"), expected)
    assert list(nib.load(tmp_path / "out.nii").affine[:3, 3]) == [4 - 34, 3 - 30, min(0, 12 * sign)]
    succeed(source, tmp_path / "out.dcm")
    assert np.array_equal(values_of(tmp_path / "out.dcm"), siemens_mosaic(expected[::sign]).pixel_array)


def test_mosaic_without_its_private_tags_is_filtered_tile_by_tile(tmp_path):
    tiles = noisy((4, 32, 32), dtype="i2")
    data = siemens_mosaic(tiles, AcquisitionMatrix=[32, 0, 0, 32])
    data.remove_private_tags()
    assert "mosaic" in refuse(save(data, tmp_path / "in.dcm"), tmp_path / "out.nii")
    succeed(tmp_path / "in.dcm", tmp_path / "out.dcm")
    assert np.array_equal(values_of(tmp_path / "out.dcm"), siemens_mosaic(filtered(tmp_path, tiles, "TYX")).pixel_array)


def test_united_imaging_grid_is_a_volume(tmp_path):
    volume = noisy((6, 20, 24), dtype="i2")
    data = make(np.block([list(volume[:3]), list(volume[3:])]), ImageType=["ORIGINAL", "PRIMARY", "M", "VFRAME"])
    places = [item(ImagePositionPatient=[1, 2, 3 * z]) for z in range(6)]
    data.private_block(0x65, "Image Private Header", create=True).add_new(0x51, "SQ", places)
    assert understood(save(data, tmp_path / "in.dcm"), tmp_path / "out.nii", "--strength", 0).startswith("24x20x6")
    assert np.array_equal(nifti_values(tmp_path / "out.nii"), volume)


def test_monochrome1_keeps_its_values_and_a_conversion_warns_of_its_look(tmp_path):
    stored = noisy((20, 24), dtype="u1")
    source = save(make(stored, PhotometricInterpretation="MONOCHROME1"), tmp_path / "in.dcm")
    assert "shown white" in warnings_of(source, tmp_path / "out.nii", "--strength", 0)
    assert np.array_equal(nifti_values(tmp_path / "out.nii")[0], stored)


def test_elements_after_the_pixels_are_kept(tmp_path):
    data = make(noisy((20, 24), dtype="i2"))
    data.private_block(0x7FE1, "LAST", create=True).add_new(1, "LO", "still here")
    succeed(save(data, tmp_path / "in.dcm"), tmp_path / "out.dcm")
    assert pydicom.dcmread(tmp_path / "out.dcm").private_block(0x7FE1, "LAST")[1].value == "still here"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("liver_1frame.dcm", "segmentation"), ("rtplan.dcm", "without an image"), ("MR_truncated.dcm", "truncated")],
)
def test_what_is_no_whole_image_is_refused_by_name(tmp_path, name, cause):
    assert cause in refuse(SAMPLES / name, tmp_path / "out.dcm")


def test_diffusion_volumes_are_matched_by_their_weighting(tmp_path):
    series = noisy((3, 2, 20, 24), dtype="i2")
    files = [make(series[v, z], z, DiffusionBValue=500 * v, InstanceNumber=(v + z) % 3) for v, z in np.ndindex(3, 2)]
    for path in save_series(tmp_path / "in", files):
        path.with_suffix(".dcm.gz").write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    succeed(tmp_path / "in", tmp_path / "out.nii", "--strength", 0)
    assert np.array_equal(nifti_values(tmp_path / "out.nii"), series)
