"""DICOM files and series, made from pydicom's CT slice."""

from pathlib import Path

import numpy as np
import pydicom
import pytest
from support import denoise, noisy, numbers, read_mha, refuse, succeed

SAMPLES = Path(pydicom.__file__).parent / "data" / "test_files"
CT = SAMPLES / "CT_small.dcm"


def write_slice(path, stored, position, instance, slope=1, intercept=-1024, series="1.2.3"):
    data = pydicom.dcmread(CT)
    data.Rows, data.Columns = stored.shape
    data.PixelData = stored.astype("<i2").tobytes()
    data.SeriesInstanceUID, data.SeriesNumber, data.SeriesDescription = series, int(series[-1]), f"scan {series[-1]}"
    data.SOPInstanceUID = pydicom.uid.generate_uid()
    data.InstanceNumber = instance
    # Sagittal, so that the slices follow each other along -x.
    data.ImageOrientationPatient = [0, 1, 0, 0, 0, -1]
    data.ImagePositionPatient = [-position, 4, 9]
    data.RescaleSlope, data.RescaleIntercept = slope, intercept
    path.parent.mkdir(exist_ok=True)
    data.save_as(path)


def write_series(folder, positions, series="1.2.3"):
    volume = noisy((len(positions), 20, 24), dtype="i2", seed=int(series[-1]))
    for i, position in enumerate(positions):
        write_slice(folder / f"{series}-{i}", volume[i], position, i + 1, series=series)
    return volume - 1024


def hounsfield(data):
    return data.pixel_array * float(data.RescaleSlope) + float(data.RescaleIntercept)


def test_one_file_is_rescaled_and_written_back_as_a_new_image_of_its_study(tmp_path):
    before = pydicom.dcmread(CT)
    assert np.array_equal(denoise(tmp_path, CT, "--strength", 0)[0], hounsfield(before))
    succeed(CT, tmp_path / "out.DCM")
    after = pydicom.dcmread(tmp_path / "out.DCM")
    assert np.array_equal(hounsfield(after), denoise(tmp_path, CT)[0])
    assert (after.PatientName, after.StudyInstanceUID) == (before.PatientName, before.StudyInstanceUID)
    assert after.SOPInstanceUID != before.SOPInstanceUID
    assert after.SeriesInstanceUID != before.SeriesInstanceUID
    assert list(after.ImagePositionPatient) == pytest.approx(list(before.ImagePositionPatient))


def test_real_ct_loses_its_correlated_noise(tmp_path):
    def roughness(image):
        return np.median(np.abs(np.diff(image.astype(float), axis=-1)))

    assert roughness(denoise(tmp_path, CT)) < 0.6 * roughness(pydicom.dcmread(CT).pixel_array)


@pytest.mark.parametrize("slopes", [[1] * 5, [1, 2, 0.5, 1, 3]])
def test_series_is_ordered_by_position_and_each_slice_is_rescaled(tmp_path, slopes):
    stored = noisy((5, 20, 24), dtype="i2")
    for z, name in enumerate("caebd"):
        write_slice(tmp_path / "scan" / name, stored[z], 2.5 * z - 3, 9 - z, slopes[z], -100 * z)
    (tmp_path / "scan" / "notes.txt").write_text("not an image")
    (tmp_path / "scan" / "plan.dcm").write_bytes((SAMPLES / "rtplan.dcm").read_bytes())
    expected = [stored[z] * slopes[z] - 100 * z for z in range(5)]
    assert np.array_equal(denoise(tmp_path, tmp_path / "scan", "--strength", 0), expected)
    header = read_mha(tmp_path / "result.mha")[1]
    assert numbers(header["ElementSpacing"])[2] == pytest.approx(2.5)
    assert numbers(header["Offset"]) == [3, 4, 9]
    assert numbers(header["TransformMatrix"]) == [0, 1, 0, 0, 0, -1, -1, 0, 0]


def test_several_series_are_listed_and_one_can_be_picked(tmp_path):
    write_series(tmp_path / "scan", [0, 1, 2], "1.2.3")
    second = write_series(tmp_path / "scan", [0, 1], "1.2.4")
    message = refuse(tmp_path / "scan", tmp_path / "out.mha")
    assert all(part in message for part in ("--series", "1.2.3 (number 3, 'scan 3', 3 files)", "1.2.4"))
    for pick in ("1.2.4", "4"):
        assert np.array_equal(denoise(tmp_path, tmp_path / "scan", "--series", pick, "--strength", 0), second)
    assert "no series '9'" in refuse(tmp_path / "scan", tmp_path / "out.mha", "--series", 9)


def test_repeated_positions_are_a_series_of_volumes(tmp_path):
    slices = write_series(tmp_path / "scan", [0, 2, 4, 0, 2, 4])
    assert np.array_equal(denoise(tmp_path, tmp_path / "scan", "--strength", 0), slices.reshape(2, 3, 20, 24))


def test_missing_slice_is_pointed_out(tmp_path):
    write_series(tmp_path / "scan", [0, 1, 2, 4, 5])
    assert b"unevenly spaced" in succeed(tmp_path / "scan", tmp_path / "out.mha").stderr


@pytest.mark.parametrize("kept", [0, 100, 300, 1500, -500])
def test_truncated_slice_stops_the_series(tmp_path, kept):
    write_series(tmp_path / "scan", [0, 1, 2])
    damaged = tmp_path / "scan" / "last.dcm"
    damaged.write_bytes((tmp_path / "scan" / "1.2.3-2").read_bytes()[:kept])
    assert "last.dcm" in refuse(tmp_path / "scan", tmp_path / "out.mha")


def test_folders_without_one_volume_are_refused(tmp_path):
    (tmp_path / "empty").mkdir()
    assert "no DICOM images" in refuse(tmp_path / "empty", tmp_path / "out.mha")
    write_series(tmp_path / "scan", [0, 1])
    write_slice(tmp_path / "scan" / "odd", noisy((8, 8), dtype="i2"), 2, 3)
    assert "in size" in refuse(tmp_path / "scan", tmp_path / "out.mha")


@pytest.mark.parametrize(
    "name", ["MR_small_implicit.dcm", "MR_small_bigendian.dcm", "MR_small_RLE.dcm", "MR_small_jp2klossless.dcm"]
)
def test_transfer_syntaxes_give_the_same_pixels(tmp_path, name):
    expected = pydicom.dcmread(SAMPLES / "MR_small.dcm").pixel_array
    assert np.array_equal(denoise(tmp_path, SAMPLES / name, "--strength", 0)[0], expected)
    (tmp_path / "cut.dcm").write_bytes((SAMPLES / name).read_bytes()[:-1000])
    assert "cut.dcm" in refuse(tmp_path / "cut.dcm", tmp_path / "out.mha")
