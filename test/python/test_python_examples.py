"""Each Python example, run as a user would."""

import re
import subprocess
import sys

import numpy as np
import zarr
from support import REPOSITORY, denoise, noisy, read_mha


def run(name, *arguments):
    command = [sys.executable, REPOSITORY / "examples" / name, *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_denoise(tmp_path):
    expected = denoise(tmp_path, noisy((9, 40, 40), dtype="i2"))
    run("denoise.py", tmp_path / "source.mha", tmp_path / "example.mha")
    assert np.array_equal(read_mha(tmp_path / "example.mha")[0], expected)


def test_zarr_to_zarr(tmp_path):
    volume = noisy((320, 50, 40))
    zarr.create_array(tmp_path / "in.zarr", data=volume, chunks=(64, 32, 32))
    run("zarr_to_zarr.py", tmp_path / "in.zarr", tmp_path / "out.zarr", "--spacing", 2, 1, 1)
    expected = denoise(tmp_path, volume, ElementSpacing="1 1 2")
    assert np.abs(zarr.open_array(tmp_path / "out.zarr")[...] - expected).max() <= 0.02 * 8


def test_smooth_surface(tmp_path):
    text = run("smooth_surface.py", tmp_path / "surface.png")
    (before, holes), (after, holes_after) = re.findall(r"error ([\d.]+) um, (\d+) samples", text)
    assert float(after) < float(before) / 3
    assert holes_after == holes != "0"
    assert (tmp_path / "surface.png").read_bytes().startswith(b"\x89PNG")
