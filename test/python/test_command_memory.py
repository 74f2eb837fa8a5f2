"""Tiles and streams under a memory limit."""

import json
import re
import resource
import subprocess

import nibabel as nib
import numpy as np
import pytest
from support import CH2, PROGRAMS, denoise, noisy, refuse, succeed, write_mha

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
