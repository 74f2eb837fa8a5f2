"""Test images, a plain MetaImage reader and writer, and ways to run the commands."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np

PROGRAMS = Path(os.environ.get("TNC_PROGRAMS", "build/bin")).resolve()
REPOSITORY = Path(__file__).resolve().parents[2]
ITK_DATA = Path("/usr/share/doc/insighttoolkit5-examples/examples/Data")
CH2 = Path("/usr/share/mricron/templates/ch2.nii.gz")
SOLVERS = ["fast", "splitting"]
APART = "--no-joint-channels"

ELEMENT_TYPES = {
    "MET_UCHAR": "u1",
    "MET_CHAR": "i1",
    "MET_SHORT": "i2",
    "MET_USHORT": "u2",
    "MET_INT": "i4",
    "MET_UINT": "u4",
    "MET_FLOAT": "f4",
    "MET_DOUBLE": "f8",
}


def scene(shape):
    """Gentle waves with bright blocks, between about 40 and 200."""
    grids = np.indices(shape)
    blocks = np.all([(grid + 5 * axis) % 37 < 19 for axis, grid in enumerate(grids)], axis=0)
    return 75 + 10 * np.sin(0.08 * grids).sum(axis=0) + 90 * blocks


def noisy(shape, sigma=8, dtype=np.float32, seed=0):
    values = scene(shape) + sigma * np.random.default_rng(seed).standard_normal(shape)
    return (values if np.dtype(dtype).kind == "f" else np.clip(values.round(), 0, 255)).astype(dtype)


def gaussian(*widths):
    grids = np.ogrid[tuple(slice(-round(4 * width), round(4 * width) + 1) for width in widths)]
    kernel = np.exp(-sum((grid / width) ** 2 for grid, width in zip(grids, widths, strict=True)) / 2)
    return (kernel / kernel.sum()).astype("f4")


def blurred(shape, kernel, sigma=2, seed=0):
    """The scene under a symmetric kernel of odd size, with mirrored faces."""
    wide = np.pad(scene(shape), [(size // 2, size // 2) for size in kernel.shape], "symmetric")
    values = np.tensordot(np.lib.stride_tricks.sliding_window_view(wide, kernel.shape), kernel, kernel.ndim)
    return (values + sigma * np.random.default_rng(seed).standard_normal(shape)).astype("f4")


def rms(a, b):
    return np.sqrt(np.mean((np.asarray(a, float) - b) ** 2))


def write_mha(path, array, channels=1, **fields):
    shape = array.shape[:-1] if channels > 1 else array.shape
    header = {
        "ObjectType": "Image",
        "NDims": len(shape),
        "BinaryData": "True",
        "BinaryDataByteOrderMSB": array.dtype.byteorder == ">",
        "DimSize": " ".join(map(str, shape[::-1])),
        "ElementNumberOfChannels": channels,
        "ElementType": next(name for name, code in ELEMENT_TYPES.items() if code == array.dtype.str[1:]),
        **fields,
        "ElementDataFile": "LOCAL",
    }
    path.write_bytes("".join(f"{key} = {value}\n" for key, value in header.items()).encode() + array.tobytes())
    return path


def read_mha(path):
    text, _, data = path.read_bytes().partition(b"ElementDataFile = LOCAL\n")
    header = dict(line.split(" = ", 1) for line in text.decode(errors="replace").splitlines())
    shape = [int(size) for size in header["DimSize"].split()][::-1]
    channels = int(header.get("ElementNumberOfChannels", 1))
    return np.frombuffer(data, ELEMENT_TYPES[header["ElementType"]]).reshape(
        shape + [channels] * (channels > 1)
    ), header


def numbers(text):
    return [float(word) for word in text.split()]


def run(*arguments, program="tnc-denoise", **options):
    return subprocess.run([PROGRAMS / program, *map(str, arguments)], capture_output=True, check=False, **options)


def succeed(*arguments, **options):
    result = run(*arguments, **options)
    assert result.returncode == 0, result.stderr
    return result


def refuse(*arguments, **options):
    """The one line that the command fails with."""
    result = run(*arguments, **options)
    lines = result.stderr.decode(errors="replace").splitlines()
    assert result.returncode in {1, 2}
    assert len(lines) == 1, lines
    assert not result.stdout
    return lines[0]


def denoise(folder, source, *options, channels=1, **fields):
    """The command's result for an array or a file."""
    if isinstance(source, np.ndarray):
        source = write_mha(folder / "source.mha", source, channels, **fields)
    succeed(source, folder / "result.mha", *options)
    return read_mha(folder / "result.mha")[0]


def understood(source, target, *options):
    """What the command says that the input is."""
    return json.loads(succeed(source, target, "--report", "/dev/stdout", *options).stdout)["image"]


def warnings_of(*arguments, **options):
    lines = succeed(*arguments, **options).stderr.decode(errors="replace").splitlines()
    return "\n".join(line for line in lines if "warning:" in line)


def filtered(folder, array, axes, *options, spacing=None):
    """The result for an array with axes such as "TZCYX", from one plain file for each volume of each channel."""
    apart = [i for i, letter in enumerate(axes) if letter not in "ZYX"]
    volumes = np.moveaxis(array, apart, range(len(apart)))
    result = np.empty_like(volumes)
    fields = {"ElementSpacing": " ".join(map(str, spacing))} if spacing else {}
    for index in np.ndindex(volumes.shape[: len(apart)]):
        result[index] = denoise(folder, volumes[index], *options, **fields)
    return np.moveaxis(result, range(len(apart)), apart)
