"""NIfTI, MGH, MRC, MINC, NRRD, MetaImage, PNG and JPEG: what a copy keeps, and what a conversion makes of them."""

import gzip
import os
import zlib
from pathlib import Path

import h5py
import mrcfile
import nibabel as nib
import numpy as np
import pytest
from PIL import Image, ImageOps, PngImagePlugin
from support import (
    APART,
    denoise,
    filtered,
    noisy,
    numbers,
    read_mha,
    refuse,
    succeed,
    understood,
    warnings_of,
    write_mha,
)

NIBABEL_DATA = Path(nib.__file__).parent / "tests" / "data"
SHEARED = np.array([[0, -2, 0.5, 5], [2, 0, 0, -7], [0.25, 0, 3, 11], [0, 0, 0, 1]])
OBLIQUE = np.array([[0.48, -0.96, 0, 5], [0.64, 0.72, 0, -7], [0, 0, -3, 11], [0, 0, 0, 1]])


def unpacked(path):
    return gzip.decompress(path.read_bytes()) if path.suffix.endswith("gz") else path.read_bytes()


def write_nrrd(path, array, lines, data=None, start=""):
    sizes = " ".join(map(str, array.shape[::-1]))
    text = f"{start}NRRD0005\ntype: short\ndimension: {array.ndim}\nsizes: {sizes}\nendian: little\n{lines}\n\n"
    path.write_bytes(text.encode() + (array.tobytes() if data is None else data))
    return path


@pytest.mark.parametrize("kind", [nib.Nifti1Image, nib.Nifti2Image, nib.Nifti1Pair, nib.Nifti2Pair])
@pytest.mark.parametrize("order", "<>")
def test_nifti_copy_differs_in_its_pixels_alone(tmp_path, kind, order):
    stored = noisy((24, 20, 4), dtype="i2")
    image = kind(stored, SHEARED, kind.header_class(endianness=order))
    image.set_data_dtype("i2")
    image.header.set_slope_inter(0.37, -5)
    image.header.extensions.append(nib.nifti1.Nifti1Extension("comment", b"by another program"))
    names = ["a.img", "a.hdr"] if "Pair" in kind.__name__ else ["a.nii.gz"]
    image.to_filename(tmp_path / names[0])
    (tmp_path / "out").mkdir()
    assert not warnings_of(tmp_path / names[0], tmp_path / "out" / names[0], "--strength", 0)
    assert all(unpacked(tmp_path / "out" / name) == unpacked(tmp_path / name) for name in names)
    succeed(tmp_path / names[0], tmp_path / "real.nii", "--output-type", "float", "--strength", 0)
    real = nib.load(tmp_path / "real.nii")
    assert (real.get_data_dtype().name, real.header.extensions[0].get_content()) == ("float32", b"by another program")
    np.testing.assert_allclose(real.get_fdata(), 0.37 * stored - 5, rtol=1e-6)


@pytest.mark.parametrize("extension", [".nrrd", ".mha", ".mgz", ".mnc"])
@pytest.mark.parametrize("affine", [SHEARED, OBLIQUE], ids=["sheared", "oblique"])
def test_series_keeps_its_place_through_each_format(tmp_path, extension, affine):
    series = noisy((24, 20, 4, 2))
    nib.Nifti1Image(series, affine).to_filename(tmp_path / "in.nii")
    succeed(tmp_path / "in.nii", tmp_path / f"via{extension}", "--strength", 0)
    succeed(tmp_path / f"via{extension}", tmp_path / "out.nii", "--strength", 0)
    assert np.array_equal(nib.load(tmp_path / "out.nii").get_fdata(), series)
    np.testing.assert_allclose(nib.load(tmp_path / "out.nii").affine, affine, atol=1e-4)
    if extension in {".mgz", ".mnc"}:
        via = nib.load(tmp_path / f"via{extension}")
        assert np.array_equal(via.get_fdata(), series.T if extension == ".mnc" else series)
        np.testing.assert_allclose(
            via.affine[:, [2, 1, 0, 3]] if extension == ".mnc" else via.affine, affine, atol=1e-4
        )


def test_nifti_vectors_tensors_and_colours_keep_their_meaning(tmp_path):
    tensors = noisy((24, 20, 4, 1, 6))
    image = nib.Nifti1Image(tensors, np.eye(4))
    image.header.set_intent("symmetric matrix", (3,))
    image.to_filename(tmp_path / "in.nii")
    assert np.array_equal(
        denoise(tmp_path, tmp_path / "in.nii", "--strength", 0).T,
        tensors.T[[0, 1, 3, 2, 4, 5], 0].transpose(0, 3, 2, 1),
    )
    succeed(tmp_path / "in.nii", tmp_path / "out.nii", "--strength", 0)
    assert unpacked(tmp_path / "out.nii") == unpacked(tmp_path / "in.nii")
    Image.fromarray(noisy((20, 24, 3), dtype="u1")).save(tmp_path / "in.png")
    succeed(tmp_path / "in.png", tmp_path / "rgb.nii", "--strength", 0)
    assert np.array_equal(
        np.asarray(nib.load(tmp_path / "rgb.nii").dataobj)["G"].T, noisy((20, 24, 3), dtype="u1")[..., 1]
    )


def test_mgz_keeps_its_header_and_tags(tmp_path):
    succeed(NIBABEL_DATA / "test.mgz", tmp_path / "out.mgz", "--strength", 0)
    assert unpacked(tmp_path / "out.mgz") == unpacked(NIBABEL_DATA / "test.mgz")
    assert "--output-type float" in refuse(NIBABEL_DATA / "test.mgz", tmp_path / "out.mgh", "--output-type", "double")


@pytest.mark.parametrize("name", ["small.mnc", "tiny.mnc", "minc1_4d.mnc", "minc2_4d.mnc", "minc2_1_scale.mnc"])
def test_minc_has_the_values_and_the_place_that_nibabel_reads(tmp_path, name):
    before = nib.load(NIBABEL_DATA / name)
    if os.environ.get("TNC_ITK_LACKS_MINC1") and not isinstance(before, nib.Minc2Image):
        assert "mincconvert -2" in refuse(NIBABEL_DATA / name, tmp_path / "out.nii")
        return
    succeed(NIBABEL_DATA / name, tmp_path / "out.nii")
    succeed(NIBABEL_DATA / name, tmp_path / "out.mnc")
    converted, copy = nib.load(tmp_path / "out.nii"), nib.load(tmp_path / "out.mnc")
    np.testing.assert_allclose(converted.affine, before.affine[:, [2, 1, 0, 3]], atol=1e-4)
    assert np.array_equal(copy.affine, before.affine)
    assert copy.get_data_dtype().name == before.get_data_dtype().name
    np.testing.assert_allclose(copy.get_fdata(), converted.get_fdata().T, atol=np.ptp(before.get_fdata()) / 255)
    with h5py.File(tmp_path / "out.mnc") as file:
        assert b"tnc-denoise" in file["minc-2.0"].attrs["history"]
    succeed(NIBABEL_DATA / name, tmp_path / "out.nii", "--strength", 0)
    np.testing.assert_allclose(nib.load(tmp_path / "out.nii").get_fdata().T, before.get_fdata(), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize(
    ("dtype", "name"), [("i1", "a.mrc"), (">i2", "a.map"), ("u2", "a.rec"), ("f2", "a.ccp4"), (">f4", "a.map.gz")]
)
def test_mrc_keeps_its_mode_and_header_and_gets_new_statistics(tmp_path, dtype, name):
    volume = (noisy((4, 30, 34)) / 2 - (dtype != "u2") * 60).astype(dtype)
    with mrcfile.new(tmp_path / name, volume, compression="gzip" if name.endswith("gz") else None) as file:
        file.voxel_size = 1.5
        file.header.nxstart, file.header.mapc, file.header.mapr, file.header.exttyp = -8, 2, 1, b"SERI"
        file.header.mx, file.header.my = 34, 30
        file.set_extended_header(np.frombuffer(b"tilt angles.", "V1"))
    succeed(tmp_path / name, tmp_path / f"out{name}")
    with mrcfile.open(tmp_path / name) as before, mrcfile.open(tmp_path / f"out{name}") as after:
        different = {key for key in before.header.dtype.names if np.any(before.header[key] != after.header[key])}
        assert different <= {"dmin", "dmax", "dmean", "rms", "nlabl", "label"}
        assert after.extended_header.tobytes() == b"tilt angles."
        assert after.header.rms == pytest.approx(after.data.std(dtype="f8"), rel=1e-4)
        assert np.abs(after.data - denoise(tmp_path, volume.astype("f4"))).max() <= 1
    denoise(tmp_path, tmp_path / name)
    header = read_mha(tmp_path / "result.mha")[1]
    assert (header["Offset"], header["TransformMatrix"]) == ("0 -12 0", "0 1 0 1 0 0 0 0 1")


def test_mrc_stack_is_filtered_image_by_image(tmp_path):
    stack = noisy((3, 30, 34))
    with mrcfile.new(tmp_path / "in.mrc", stack) as file:
        file.set_image_stack()
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.mrc"), filtered(tmp_path, stack, "TYX"))
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.mrc", "--axes", "ZYX"), filtered(tmp_path, stack, "ZYX"))


def test_mrc_of_four_bits_or_of_bytes_without_a_sign(tmp_path):
    values = np.random.default_rng(0).integers(0, 16, (2, 5, 8), "u1")
    values[..., 7] = 0
    with mrcfile.new(tmp_path / "in.mrc", (values[..., ::2] | values[..., 1::2] << 4).view("i1")) as file:
        file.header.nversion, file.header.dmin, file.header.dmax = 0, 0, 255
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.mrc", "--strength", 0) & 15, values[..., ::2])
    assert read_mha(tmp_path / "result.mha")[0].dtype == "u1"
    data = bytearray((tmp_path / "in.mrc").read_bytes())
    data[0], data[12] = 7, 101
    (tmp_path / "in.mrc").write_bytes(data)
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.mrc", "--strength", 0), values[..., :7])
    succeed(tmp_path / "in.mrc", tmp_path / "out.mrc", "--strength", 0)
    assert (tmp_path / "out.mrc").read_bytes()[1024:] == data[1024:]


def test_new_mrc_is_valid(tmp_path):
    volume = noisy((3, 20, 24), dtype="u1")
    succeed(write_mha(tmp_path / "in.mha", volume, ElementSpacing="1 2 3"), tmp_path / "out.mrc", "--strength", 0)
    assert mrcfile.validate(tmp_path / "out.mrc")
    with mrcfile.open(tmp_path / "out.mrc") as file:
        assert np.array_equal(file.data, volume)
        assert file.voxel_size.tolist() == (1, 2, 3)


@pytest.mark.parametrize(
    ("kinds", "axes"),
    [
        ("domain domain time", "TYX"),
        ("space space list", "TYX"),
        ("time space space", "YXT"),
        ("space vector space space", "ZYCX"),
        ("list domain domain time", "TYXC"),
    ],
)
def test_nrrd_is_smoothed_along_its_spatial_kinds_alone(tmp_path, kinds, axes):
    array = noisy([{"X": 34, "Y": 30}.get(axis, 3) for axis in axes], dtype="i2")
    source = write_nrrd(tmp_path / "in.nrrd", array, f"# by hand\nkinds: {kinds}\nencoding: raw\nb value:=a\\nb")
    succeed(source, tmp_path / "out.nrrd", APART)
    expected = source.read_bytes()[: -array.nbytes] + filtered(tmp_path, array, axes).tobytes()
    assert (tmp_path / "out.nrrd").read_bytes() == expected


def test_time_stays_time_in_a_new_nrrd_or_metaimage(tmp_path):
    source = write_nrrd(tmp_path / "in.nrrd", noisy((3, 20, 24), dtype="i2"), "kinds: space space time\nencoding: raw")
    succeed(source, tmp_path / "via.mha")
    assert understood(tmp_path / "via.mha", tmp_path / "via.nrrd").startswith("3 images of 24x20")
    assert understood(tmp_path / "via.nrrd", tmp_path / "out.nii").startswith("3 time points of 24x20")
    assert "not in space" in warnings_of(source, tmp_path / "out.vtk")


def test_nrrd_encodings_and_data_files_give_the_same_pixels(tmp_path):
    volume = noisy((3, 5, 6), dtype="i2") - 100
    for z in range(3):
        (tmp_path / f"s{z + 8:02}.raw").write_bytes(b"a line\nxy" + volume[z].tobytes())
    for lines, data in [
        ("encoding: gzip\nbyte skip: 2", gzip.compress(b"xy" + volume.tobytes())),
        ("encoding: raw\nbyte skip: -1", b"xyz" + volume.tobytes()),
        ("encoding: ascii", " ".join(map(str, volume.ravel())).encode()),
        ("encoding: hex", volume.tobytes().hex("\n", 30).encode()),
        ("encoding: raw\nline skip: 1\nbyte skip: 2\ndata file: s%02d.raw 8 10 1", b""),
        ("encoding: raw\nbyte skip: -1\ndatafile: LIST\ns08.raw\ns09.raw\ns10.raw", b""),
    ]:
        succeed(write_nrrd(tmp_path / "in.nrrd", volume, lines, data), tmp_path / "copy.nhdr", "--strength", 0)
        assert np.array_equal(denoise(tmp_path, tmp_path / "copy.nhdr", "--strength", 0), volume), lines
    assert "not numbered" in refuse(
        write_nrrd(tmp_path / "in.nrrd", volume, "encoding: raw\ndata file: %n%s 1 3 1"), tmp_path / "a.mha"
    )


def test_metaimage_data_files_and_compression_give_the_same_pixels(tmp_path):
    volume = noisy((3, 5, 6), dtype="i2")
    for z in range(3):
        (tmp_path / f"s {z + 1}.raw").write_bytes(b"xy" + volume[z].tobytes())
    (tmp_path / "all.zraw").write_bytes(zlib.compress(volume.tobytes()))
    for lines in [
        "HeaderSize = 2\nElementDataFile = s %d.raw 1 3 1",
        "HeaderSize = -1\nElementDataFile = LIST 2D\ns 1.raw\ns 2.raw\ns 3.raw",
        "BinaryData = False\nElementDataFile = LOCAL\n" + " ".join(map(str, volume.ravel())),
        "CompressedData = True\nElementDataFile = all.zraw",
    ]:
        (tmp_path / "in.mhd").write_text(f"NDims = 3\nDimSize = 6 5 3\nElementType = MET_SHORT\n{lines}\n")
        succeed(tmp_path / "in.mhd", tmp_path / "copy.mhd", "--strength", 0)
        succeed(tmp_path / "copy.mhd", tmp_path / "out.nii", "--strength", 0)
        assert np.array_equal(nib.load(tmp_path / "out.nii").get_fdata().T, volume), lines
    assert f"CompressedDataSize = {(tmp_path / 'copy.zraw').stat().st_size} " in (tmp_path / "copy.mhd").read_text()


@pytest.mark.parametrize("space", ["right-anterior-superior", "LAS", "left-posterior-superior"])
def test_nrrd_space_is_turned_into_the_other_formats(tmp_path, space):
    lines = f"encoding: raw\nspace: {space}\nspace directions: (1,0,0) (0,2,0) (0,0,3)\nspace origin: (4,5,6)"
    succeed(write_nrrd(tmp_path / "in.nrrd", noisy((3, 5, 6), dtype="i2"), lines), tmp_path / "out.nii")
    signs = np.diag([1 if space[0] == "r" else -1, -1 if "post" in space else 1, 1, 1])
    assert np.array_equal(
        nib.load(tmp_path / "out.nii").affine, signs @ nib.affines.from_matvec(np.diag([1, 2, 3]), [4, 5, 6])
    )


def test_headers_as_people_type_them(tmp_path):
    volume = noisy((3, 5, 6), dtype="i2")
    volume.tofile(tmp_path / "a.raw")
    mhd = "\ufeffNDims=3\r\n\r\n dimsize = 6  5\t3 \r\nElementType = MET_SHORT\r\n"
    mhd += "ElementSpacing = {}\r\nElementDataFile = a.raw"
    for spacing, good in (("1 0,125 1,5", True), ("1, 2, 3", False), ("1 1 1,500", False), ("1 1", False)):
        (tmp_path / "a.mhd").write_bytes(mhd.format(spacing).encode())
        write_nrrd(tmp_path / "a.nrrd", volume, f"encoding: raw\r\nSpacings: {spacing}", start="\ufeff")
        for name in ("a.mhd", "a.nrrd"):
            if good:
                assert np.array_equal(denoise(tmp_path, tmp_path / name, "--strength", 0), volume)
                assert numbers(read_mha(tmp_path / "result.mha")[1]["ElementSpacing"]) == [1, 0.125, 1.5]
            else:
                assert spacing in refuse(tmp_path / name, tmp_path / "out.mha")
    write_nrrd(tmp_path / "a.nrrd", volume, "encoding: raw\nspace: LPS\nspace directions: (1,5,0,0) (0,1,0) (0,0,1)")
    assert "decimal commas" in refuse(tmp_path / "a.nrrd", tmp_path / "out.mha")


def test_text_from_a_file_cannot_add_to_a_header_or_steer_the_terminal(tmp_path):
    plane = noisy((5, 6), dtype="i2")
    lines = "encoding: raw\nnote:=a\\nElementDataFile = other.raw\nElementSpacing:=9 9\nDim Size:=1 1"
    assert np.array_equal(denoise(tmp_path, write_nrrd(tmp_path / "a.nrrd", plane, lines), "--strength", 0), plane)
    header = read_mha(tmp_path / "result.mha")[1]
    assert (header["note"], header["ElementSpacing"]) == ("a ElementDataFile = other.raw", "1 1")
    message = refuse(write_nrrd(tmp_path / "a.nrrd", plane, "encoding: \x1b[2J\x9b1m\x7f"), tmp_path / "out.mha")
    assert message.isprintable()


@pytest.mark.parametrize("name", ["50%d.mhd", "LIST.nhdr", "a b.nhdr", "a.img.nii.gz", "a\nb.mhd", "a.hdr.gz"])
def test_any_name_can_be_read_back(tmp_path, name):
    plane = noisy((5, 6))
    succeed(write_mha(tmp_path / "in.mha", plane), tmp_path / name, "--strength", 0)
    assert np.array_equal(denoise(tmp_path, tmp_path / name, "--strength", 0), plane)


def test_no_output_replaces_a_file_that_an_input_needs(tmp_path):
    plane = write_mha(tmp_path / "plane.mha", noisy((20, 24)))
    for name in ("scan.mhd", "pair.hdr"):
        succeed(plane, tmp_path / name, "--strength", 0)
    (tmp_path / "link.nii").symlink_to("scan.raw")
    before = {name: (tmp_path / name).read_bytes() for name in os.listdir(tmp_path)}
    for arguments in [
        ("scan.mhd", "scan.nhdr"),
        ("scan.mhd", "link.nii"),
        ("pair.hdr", "pair.img"),
        ("plane.mha", "scan.nhdr", "--mask", "scan.mhd"),
        ("scan.mhd", "out.mha", "--report", "scan.raw"),
    ]:
        assert "would destroy" in refuse(*arguments, cwd=tmp_path)
    assert "would destroy" in refuse("scan.mhd", "scan.nhdr", program="tnc-curvature", cwd=tmp_path)
    assert "twice" in refuse("plane.mha", "out.mhd", "--history", "out.raw", cwd=tmp_path)
    assert {name: (tmp_path / name).read_bytes() for name in os.listdir(tmp_path)} == before
    succeed("scan.mhd", "scan.mhd", cwd=tmp_path)
    assert (tmp_path / "scan.raw").read_bytes() != before["scan.raw"]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_kept_in_pictures_and_becomes_the_direction_elsewhere(tmp_path, orientation):
    stored, exif = noisy((20, 24), dtype="u1"), Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(stored).save(tmp_path / "in.png", exif=exif)
    shown = np.asarray(ImageOps.exif_transpose(Image.open(tmp_path / "in.png")))
    for name in ("out.png", "out.jpg", "out.tif"):
        assert not warnings_of(tmp_path / "in.png", tmp_path / name)
        assert Image.open(tmp_path / name).getexif().get(0x0112, 1) == orientation
    succeed(tmp_path / "out.jpg", tmp_path / "back.png")
    assert Image.open(tmp_path / "back.png").getexif().get(0x0112, 1) == orientation
    succeed(tmp_path / "in.png", tmp_path / "out.nii", "--strength", 0)
    image = nib.load(tmp_path / "out.nii")
    upright = nib.as_closest_canonical(nib.Nifti1Image(image.get_fdata()[..., None], image.affine))
    assert np.array_equal(upright.get_fdata()[::-1, ::-1, 0].T, shown)
    assert ("orientation" in warnings_of(tmp_path / "in.png", tmp_path / "out.bmp")) == (orientation > 1)
    Image.fromarray(np.where(shown > 100, 255, 0).astype("u1")).save(tmp_path / "mask.png")
    masked = denoise(tmp_path, tmp_path / "in.png", "--mask", tmp_path / "mask.png", "--sigma", 20)
    assert np.array_equal(masked[stored <= 100], stored[stored <= 100])
    assert np.mean(masked[stored > 100] != stored[stored > 100]) > 0.5


@pytest.mark.parametrize("name", ["a.png", "a.jpg"])
def test_picture_keeps_its_profile_resolution_and_text(tmp_path, name):
    text, exif = PngImagePlugin.PngInfo(), Image.Exif()
    text.add_text("Title", "cells")
    exif[0x010F] = "a camera"
    options = {"icc_profile": b"a profile", "dpi": (300, 300), "exif": exif, "pnginfo": text, "comment": "cells"}
    Image.fromarray(noisy((20, 24, 3), dtype="u1")).save(tmp_path / name, **options)
    assert not warnings_of(tmp_path / name, tmp_path / f"out{name}")
    assert Image.open(tmp_path / f"out{name}").info.items() >= Image.open(tmp_path / name).info.items()


def test_conversion_names_what_it_loses(tmp_path):
    nib.Nifti1Image(noisy((24, 20, 1), dtype="u1"), OBLIQUE).to_filename(tmp_path / "in.nii")
    assert "does not keep its spacing, its origin and its orientation" in warnings_of(
        tmp_path / "in.nii", tmp_path / "a.jpg"
    )
    assert "does not keep its origin and its orientation" in warnings_of(tmp_path / "in.nii", tmp_path / "a.vtk")
    assert not warnings_of(tmp_path / "in.nii", tmp_path / "a.nrrd")


def test_significant_bits_do_not_darken_a_png(tmp_path):
    deep, chunks = noisy((20, 24), dtype="u2") * 256, PngImagePlugin.PngInfo()
    chunks.add(b"sBIT", b"\x0c")
    Image.fromarray(deep).save(tmp_path / "in.png", pnginfo=chunks)
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.png", "--strength", 0), deep)


@pytest.mark.parametrize("name", ["a.gipl", "a.spr", "a.vtk", "a.h5", "a.lsm"])
def test_other_formats_of_itk_are_read_back(tmp_path, name):
    volume = noisy((3, 20, 24), dtype="u2" if name == "a.lsm" else "i2")
    volume[-1, -1, -1] = 0xA5
    succeed(write_mha(tmp_path / "in.mha", volume, ElementSpacing="0.5 1 2"), tmp_path / name, "--strength", 0)
    assert np.array_equal(denoise(tmp_path, tmp_path / name, "--strength", 0), volume)
    assert read_mha(tmp_path / "result.mha")[1]["ElementSpacing"] == "0.5 1 2"
