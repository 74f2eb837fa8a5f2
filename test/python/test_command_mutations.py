"""Damaged files, from seeded mutations of small ones. scripts/test-sanitizers gives these tests their teeth.

TNC_MUTATIONS sets how many of each file are tried.
"""

import gzip
import os
import random
import re
import zlib

import mrcfile
import nibabel as nib
import numpy as np
import pytest
import tifffile
from dicom_support import SAMPLES, enhanced, save, siemens_mosaic
from PIL import Image
from support import noisy, refuse, run, succeed, write_mha

COUNT = int(os.environ.get("TNC_MUTATIONS", "16"))
VOLUME = noisy((2, 6, 8), dtype="i2")
NUMBERS = [b"0", b"-1", b"3", b"1,5", b"65536", b"2147483647", b"1e308", b"1e-308", b"nan", b"9" * 20, b"%n", b""]
WORDS = [bytes(4), b"\xff" * 4, b"\xff\xff\xff\x7f", b"\x7f\xff\xff\xff", b"\0\0\xc0\x7f", b"\0\0\0\x80", b"\1\0\0\0"]


def nifti(path, kind):
    image = kind(VOLUME, np.diag([1, 2, 3, 1]))
    image.header.extensions.append(nib.nifti1.Nifti1Extension("comment", b"text"))
    image.to_filename(path)


def nrrd(path, lines, data):
    start = b"NRRD0005\ntype: short\ndimension: 3\nsizes: 8 6 2\nendian: little\nkinds: space space list\na:=b\\n\n"
    path.write_bytes(start + lines + b"\n\n" + data)


def picture(path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(VOLUME[0].astype("u1")).save(path, exif=exif)


def pyramid(path):
    with tifffile.TiffWriter(path, bigtiff=True, byteorder=">", ome=True) as file:
        file.write(
            noisy((2, 18, 18), dtype="u1"), subifds=1, tile=(16, 16), metadata={"axes": "ZYX", "PhysicalSizeX": 2}
        )
        file.write(noisy((2, 9, 9), dtype="u1"), subfiletype=1)


def geotiff(path):
    keys = (1, 1, 0, 2, 1024, 0, 1, 2, 4099, 0, 1, 9002)
    extra = [
        (33550, "d", 3, (1, 1, 0)),
        (33922, "d", 6, (0, 0, 0, 9, 9, 0)),
        (34735, "H", 12, keys),
        (42113, "s", 0, "-9"),
    ]
    tifffile.imwrite(path, VOLUME[0], extratags=extra, metadata=None, rowsperstrip=2, compression="zlib")


def copy(name):
    return lambda path: path.write_bytes((SAMPLES / name).read_bytes())


MAKERS = {
    "one.nii": lambda path: nifti(path, nib.Nifti1Image),
    "two.nii": lambda path: nifti(path, nib.Nifti2Image),
    "a.mgh": lambda path: nib.MGHImage(VOLUME, np.eye(4)).to_filename(path),
    "a.mrc": lambda path: mrcfile.new(path, VOLUME).close(),
    "a.mha": lambda path: write_mha(path, VOLUME, ElementSpacing="1 2 3", TransformMatrix="1 0 0 0 1 0 0 0 1"),
    "packed.nrrd": lambda path: nrrd(
        path,
        b"encoding: gzip\nspace: RAS\nspace directions: (1,0,0) (0,2,0) none\nspace origin: (1,2,3)\nbyte skip: 0",
        gzip.compress(VOLUME.tobytes(), mtime=0),
    ),
    "text.nrrd": lambda path: nrrd(path, b"encoding: text\nspacings: 1 2 nan\naxis mins: 0 1 2", b"1 22 " * 48),
    "imagej.tif": lambda path: tifffile.imwrite(
        path, VOLUME, imagej=True, truncate=True, metadata={"axes": "ZYX", "unit": "um", "spacing": 2}
    ),
    "shaped.tif": lambda path: tifffile.imwrite(path, np.stack([VOLUME] * 2), planarconfig="separate"),
    "palette.tif": lambda path: Image.fromarray(noisy((6, 8, 3), dtype="u1")).quantize(9).save(path),
    "pyramid.tif": pyramid,
    "geo.tif": geotiff,
    "a.png": picture,
    "a.jpg": picture,
    "mosaic.dcm": lambda path: save(siemens_mosaic(VOLUME), path),
    "enhanced.dcm": lambda path: save(enhanced(VOLUME[None], [(0, 0), (0, 1)], [2]), path),
    "implicit.dcm": copy("rtdose_1frame.dcm"),
    "rle.dcm": copy("SC_rgb_rle_2frame.dcm"),
}


def mutate(data, choices):
    data = bytearray(data)
    for _ in range(choices.choice([1, 1, 2, 5])):
        at, way = choices.randrange(len(data)), choices.randrange(4)
        numbers = list(re.finditer(rb"(?<=[ (,=\[\"\\])\d+", data))
        if way == 0 and numbers:
            start, end = choices.choice(numbers).span()
            text = choices.choice(NUMBERS)
            # In a binary file, what follows must stay in its place.
            data[start:end] = text if data.startswith((b"NRRD", b"Object")) else text.ljust(end - start)[: end - start]
        elif way == 1:
            data[at - at % 2 : at - at % 2 + 4] = choices.choice(WORDS)
        else:
            data[at] = choices.randrange(256) if way == 2 else data[at] ^ 1 << choices.randrange(8)
    return data


@pytest.mark.parametrize("name", MAKERS)
def test_damaged_file_is_filtered_or_refused_in_one_line(tmp_path, name):
    source = tmp_path / name
    MAKERS[name](source)
    whole = source.read_bytes()
    succeed(source, tmp_path / f"out{source.suffix}")
    choices = random.Random(zlib.crc32(name.encode()))
    for i in range(COUNT):
        source.write_bytes(mutate(whole, choices))
        target = tmp_path / f"{i}{choices.choice([source.suffix, source.suffix, '.nii', '.nrrd', '.tif'])}"
        result = run(source, target, "--strength", 0, "--threads", 1, "--max-memory", "1G", timeout=60)
        lines = result.stderr.decode(errors="replace").splitlines()
        assert (result.returncode, target.exists()) in {(0, True), (1, False)}, (i, lines)
        assert all(line.startswith("tnc-denoise: ") for line in lines), (i, lines)
        assert result.returncode == 0 or sum("warning:" not in line for line in lines) == 1, (i, lines)
        # Only GDCM's assertions may end the command, and ITK's coders of pictures.
        assert source.suffix in {".dcm", ".png", ".jpg"} or not any("gave up" in line for line in lines), (i, lines)
    assert not list(tmp_path.glob(".tnc-*"))


@pytest.mark.parametrize("name", MAKERS)
def test_file_that_ends_within_its_header_or_pixels_is_refused(tmp_path, name):
    source = tmp_path / name
    MAKERS[name](source)
    whole = source.read_bytes()
    for kept in (3, len(whole) // 3, len(whole) // 2):
        source.write_bytes(whole[:kept])
        assert name in refuse(source, tmp_path / "out.nrrd"), kept
