"""Tiles and streams under a memory limit."""

import json
import re
import resource
import subprocess

import nibabel as nib
import numpy as np
import pytest
import tifffile
from dicom_support import make, save_series, values_of
from support import CH2, PROGRAMS, denoise, noisy, read_mha, refuse, succeed, write_mha

MEBIBYTE = 1 << 20


def peak_memory(*arguments):
    # A child's own count would start from the size of this process.
    command = ["/usr/bin/time", "-f", "%M", PROGRAMS / "tnc-denoise", *map(str, arguments)]
    return 1024 * int(subprocess.run(command, capture_output=True, check=True).stderr.split()[-1])


@pytest.fixture(scope="module")
def head(tmp_path_factory):
    folder = tmp_path_factory.mktemp("head")
    clean = nib.load(CH2).get_fdata().T
    source = write_mha(folder / "head.mha", (clean + np.random.default_rng(0).normal(0, 10, clean.shape)).astype("f4"))
    return source, denoise(folder, source)


@pytest.mark.parametrize(
    ("extension", "limit"), [(".nii.gz", 250), (".mha", 80), (".nrrd", 80), (".nii", 80), (".nii.gz", 100)]
)
def test_limit_holds_and_no_seam_shows(tmp_path, head, extension, limit):
    source, whole = head
    succeed(source, tmp_path / f"in{extension}", "--strength", 0)
    peak = peak_memory(tmp_path / f"in{extension}", tmp_path / f"out{extension}", "--max-memory", f"{limit}M")
    assert peak <= limit * MEBIBYTE
    assert np.abs(denoise(tmp_path, tmp_path / f"out{extension}", "--strength", 0) - whole).max() <= 0.02 * 10


@pytest.mark.parametrize("flags", ["--refine", "--psf-fwhm 2 --non-negative", "--fill-missing --remove-spikes"])
def test_limit_holds_when_restoring(tmp_path, flags):
    picture = noisy((1300, 1400))
    picture[::5, ::7] = np.nan
    whole = denoise(tmp_path, picture, *flags.split(), "--sigma", 8)
    arguments = (tmp_path / "source.mha", tmp_path / "out.mha", *flags.split(), "--sigma", 8, "--max-memory", "80M")
    assert peak_memory(*arguments) <= 80 * MEBIBYTE
    # A fill is weighed by the bends around its holes, which differ a little from tile to tile.
    difference = np.abs(read_mha(tmp_path / "out.mha")[0] - whole)
    known = np.where(np.isfinite(picture), difference, 0)
    if "psf" in flags:
        # The margin beyond the image's own faces depends on the tile's size.
        assert known.max() <= 8 / 3
        known = known[12:-12, 12:-12]
    assert known.max() <= 0.02 * 8
    assert np.nanmean(difference) <= 0.002 * 8


def test_job_that_does_not_fit_tiles_by_itself(tmp_path, head):
    def limit_data():
        resource.setrlimit(resource.RLIMIT_DATA, (280 * MEBIBYTE,) * 2)

    source, whole = head
    succeed(source, tmp_path / "out.mha", "--threads", 2, "--report", tmp_path / "report.json", preexec_fn=limit_data)
    assert json.loads((tmp_path / "report.json").read_text())["tiles"] > 1
    assert np.abs(denoise(tmp_path, tmp_path / "out.mha", "--strength", 0) - whole).max() <= 0.02 * 10


@pytest.mark.parametrize("solver", ["fast", "splitting"])
def test_refusal_names_a_limit_that_works_for_channels_and_masks(tmp_path, solver):
    picture = np.stack([noisy((700, 900), seed=i) for i in range(3)], axis=-1)
    mask = write_mha(tmp_path / "mask.mha", (picture[..., 0] > 60).astype("u1"))
    options = ("--solver", solver, "--mask", mask, "--max-iterations", 8)
    whole = denoise(tmp_path, picture, *options, channels=3)
    message = refuse(tmp_path / "source.mha", tmp_path / "out.mha", *options, "--max-memory", "2M")
    least = re.search(r"at least (\w+)", message).group(1)
    assert np.abs(denoise(tmp_path, tmp_path / "source.mha", *options, "--max-memory", least) - whole).max() <= 0.02 * 8


@pytest.mark.parametrize(
    "options",
    [
        {"imagej": True, "truncate": True, "metadata": {"axes": "ZCYX"}},
        {"ome": True, "tile": (64, 64), "compression": "zlib", "metadata": {"axes": "ZCYX"}},
    ],
    ids=["imagej", "ome"],
)
def test_tiff_stack_larger_than_the_limit_passes_through(tmp_path, options):
    stack = np.tile(noisy((5, 2, 400, 500)), (12, 1, 1, 1))
    tifffile.imwrite(tmp_path / "in.tif", stack, **options)
    arguments = ("--max-memory", "80M", "--strength", 0, "--preview", tmp_path / "look.png")
    assert peak_memory(tmp_path / "in.tif", tmp_path / "out.tif", *arguments) <= 80 * MEBIBYTE < stack.nbytes
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), stack)


def test_series_and_turned_mask_pass_through_in_tiles(tmp_path):
    volume = noisy((48, 256, 256), dtype="i2")
    paths = save_series(tmp_path / "in", [make(plane, z) for z, plane in enumerate(volume)])
    succeed(tmp_path / "in", tmp_path / "mask.nii", "--strength", 0)
    nib.load(tmp_path / "mask.nii").slicer[9:200].as_reoriented([[2, -1], [0, 1], [1, 1]]).to_filename(
        tmp_path / "box.nii"
    )
    mask = ("--mask", tmp_path / "box.nii")
    assert peak_memory(tmp_path / "in", tmp_path / "out", *mask, "--max-memory", "75M") <= 75 * MEBIBYTE
    result = np.array([values_of(tmp_path / "out" / path.name) for path in paths])
    assert np.abs(result - denoise(tmp_path, tmp_path / "in", *mask)).max() <= 1


def test_absurd_lengths_take_no_memory(tmp_path):
    data = save_series(tmp_path, [make(noisy((9, 8), dtype="i2"))])[0].read_bytes()
    at = data.rindex(b"\xe0\x7f\x10\x00OW") + 8
    (tmp_path / "a.dcm").write_bytes(data[:at] + b"\0\0\0\xf0" + data[at + 4 :])
    tifffile.imwrite(tmp_path / "a.tif", noisy((9, 8)), compression="zlib", metadata=None)
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+b") as file:
        for tag in (256, 257, 278):
            file.pages[0].tags[tag].overwrite(200000, dtype=4)
    for name, side in (("a.mrc", b"\0\x10\0\0"), ("a.mgz", b"\0\0\x10\0")):
        start = side * 3 if name == "a.mrc" else b"\0\0\0\1" + side * 3 + b"\0\0\0\1"
        (tmp_path / name).write_bytes(start + bytes(2000))
    for name in ("a.dcm", "a.tif", "a.mrc", "a.mgz"):
        command = ["/usr/bin/time", "-f", "%M", PROGRAMS / "tnc-denoise", name, "out.nii", "--max-memory", "80M"]
        result = subprocess.run(command, capture_output=True, check=False, cwd=tmp_path, timeout=20)
        assert result.returncode == 1
        assert 1024 * int(result.stderr.split()[-1]) <= 80 * MEBIBYTE
