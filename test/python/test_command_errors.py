"""Bad input gets one line that names the cause, and nothing is lost or half written."""

import os
import resource
import signal
import subprocess
import time
import zlib

import nibabel as nib
import numpy as np
import pytest
from support import PROGRAMS, noisy, refuse, succeed, write_mha

ENDLESS = ("--alpha", 0.1, "--tolerance", 0, "--max-iterations", 10**9)


@pytest.fixture
def plane(tmp_path):
    return write_mha(tmp_path / "plane.mha", noisy((200, 200), dtype="u1"))


@pytest.fixture
def volume(tmp_path):
    return write_mha(tmp_path / "volume.mha", noisy((6, 60, 60), dtype="u1"))


@pytest.mark.parametrize(
    "flag", ["--alpha", "--sigma", "--strength", "--tolerance", "--threads", "--max-iterations", "--max-memory"]
)
@pytest.mark.parametrize("value", ["0,1", "nan", "inf", "-1", "1e999", "2x", ""])
def test_bad_number_names_its_flag(plane, flag, value):
    assert flag in refuse(plane, plane.with_name("out.mha"), flag, value)


@pytest.mark.parametrize(
    "option",
    [
        ("--gamma", 0),
        ("--threads", 0),
        ("--solver", "quick"),
        ("--boundary", "x"),
        ("--max-memory", "1M"),
        ("--unknown",),
    ],
)
def test_bad_option_is_named(plane, option):
    assert option[0] in refuse(plane, plane.with_name("out.mha"), *option)


def test_missing_empty_and_unsupported_input(tmp_path):
    assert "No such file" in refuse(tmp_path / "absent.nii", tmp_path / "out.mha")
    (tmp_path / "empty.nii").touch()
    assert "is empty" in refuse(tmp_path / "empty.nii", tmp_path / "out.mha")
    for name in ("a.txt", "a.nii", "a.png", "a.mha", "a.nrrd", "a.tif", "a.dcm"):
        (tmp_path / name).write_text("no image here\n" * 50)
        assert "unsupported" in refuse(tmp_path / name, tmp_path / "out.mha")
    assert not (tmp_path / "out.mha").exists()


@pytest.mark.parametrize(
    "extension",
    [".nii", ".nii.gz", ".nrrd", ".mha", ".tif", ".vtk", ".gipl", ".mrc", ".mnc", ".png", ".jpg", ".bmp", ".dcm"],
)
def test_truncated_file_is_refused_wherever_it_ends(tmp_path, plane, volume, extension):
    whole = tmp_path / f"whole{extension}"
    succeed(plane if extension in {".png", ".jpg", ".bmp", ".dcm"} else volume, whole, "--strength", 0)
    data = whole.read_bytes()
    for kept in (30, len(data) // 3, len(data) // 2, len(data) - 100, len(data) - 6):
        whole.write_bytes(data[:kept])
        assert whole.name in refuse(whole, tmp_path / "out.mha"), kept


@pytest.mark.parametrize(("name", "data_name"), [("a.mhd", "a.raw"), ("a.nhdr", "a.raw"), ("a.hdr", "a.img")])
def test_short_or_missing_data_file_is_refused(tmp_path, volume, name, data_name):
    succeed(volume, tmp_path / name)
    os.truncate(tmp_path / data_name, 1000)
    assert "truncated" in refuse(tmp_path / name, tmp_path / "out.mha")
    os.remove(tmp_path / data_name)
    assert name in refuse(tmp_path / name, tmp_path / "out.mha")


def test_compressed_metaimage_is_checked(tmp_path):
    pixels = noisy((40, 40))
    packed = zlib.compress(pixels.tobytes())
    path = write_mha(tmp_path / "a.mha", pixels, CompressedData="True", CompressedDataSize=len(packed))
    header = path.read_bytes()[: -pixels.nbytes]
    path.write_bytes(header + packed)
    succeed(path, tmp_path / "out.mha")
    path.write_bytes(header + packed[:-200])
    assert "truncated" in refuse(path, tmp_path / "out.mha")


def test_absurd_size_is_refused_against_the_limit(tmp_path):
    pixel = np.zeros((1, 1, 1), "f4")
    for size, cause in (
        ("100000 100000 100000", "limit"),
        ("2000000000 2000000000 2000000000", "limit"),
        ("3000 3000 3000", "truncated"),
    ):
        assert cause in refuse(write_mha(tmp_path / "a.mha", pixel, DimSize=size), tmp_path / "out.mha")
    header = nib.Nifti1Header()
    header.set_data_shape((30000, 30000, 30000))
    (tmp_path / "a.nii").write_bytes(header.binaryblock + bytes(100))
    assert "limit" in refuse(tmp_path / "a.nii", tmp_path / "out.mha")


def test_bad_output_is_refused_before_the_work(tmp_path, plane, volume):
    real = write_mha(tmp_path / "real.mha", noisy((40, 40), dtype="f8"))
    signed = write_mha(tmp_path / "signed.mha", noisy((40, 40), dtype="i2"))
    series = write_mha(tmp_path / "series.mha", noisy((2, 3, 40, 40)))
    (tmp_path / "folder.mha").mkdir()
    before = sorted(os.listdir(tmp_path))
    for source, name, cause in [
        (plane, "absent/out.mha", "No such file"),
        (plane, "folder.mha", "directory"),
        (plane, "out.xyz", "no supported format"),
        (volume, "out.png", "cannot hold"),
        (real, "out.png", "cannot hold"),
        (real, "out.mrc", "cannot hold"),
        (real, "out.dcm", "cannot hold"),
        (signed, "out.png", "cannot hold"),
        (signed, "out.jpg", "cannot hold"),
        (series, "out.vtk", "cannot hold"),
    ]:
        assert cause in refuse(source, tmp_path / name, *ENDLESS, timeout=60), name
    assert "No such file" in refuse(
        plane, tmp_path / "out.mha", "--report", tmp_path / "absent/r.json", *ENDLESS, timeout=60
    )
    assert "named twice" in refuse(plane, tmp_path / "out.mha", "--report", plane, *ENDLESS, timeout=60)
    assert sorted(os.listdir(tmp_path)) == before


@pytest.mark.parametrize(
    ("shape", "fields", "cause"),
    [
        ((200, 199), {}, "size"),
        ((200, 200), {"ElementSpacing": "1 2"}, "spacing"),
        ((200, 200), {"Offset": "0 0.5"}, "origin"),
        ((200, 200), {"TransformMatrix": "-1 0 0 1"}, "direction"),
    ],
)
def test_mask_on_another_grid_is_refused(tmp_path, plane, shape, fields, cause):
    mask = write_mha(tmp_path / "mask.mha", np.ones(shape, "u1"), **fields)
    assert f"another grid than the image: its {cause}" in refuse(plane, tmp_path / "out.mha", "--mask", mask)


@pytest.mark.parametrize(
    "name", ["out.nii", "out.nii.gz", "out.nrrd", "out.mha", "out.mhd", "out.png", "out.tif", "out.jpg"]
)
def test_failed_write_leaves_the_old_file(tmp_path, plane, name):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192))

    (tmp_path / name).write_text("precious")
    assert "cannot write" in refuse(plane, tmp_path / name, "--strength", 0, preexec_fn=limit_file_size)
    assert (tmp_path / name).read_text() == "precious"
    assert set(os.listdir(tmp_path)) == {plane.name, name}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interruption_leaves_the_old_file(tmp_path, plane, number):
    output = tmp_path / "out.mha"
    output.write_text("precious")
    command = [PROGRAMS / "tnc-denoise", plane, output, *map(str, ENDLESS)]
    with subprocess.Popen(command, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        while len(os.listdir(tmp_path)) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
    assert process.returncode == -number
    assert output.read_text() == "precious"
    assert set(os.listdir(tmp_path)) == {plane.name, output.name}
