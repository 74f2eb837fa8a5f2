"""TIFF files and folders of slices, written and read back by tifffile, Pillow and libtiff's tools."""

import os
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import tifffile
from PIL import Image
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

GREY = {"photometric": "minisblack", "metadata": None}
UTM = [(33550, "d", 3, (2, 2, 0)), (33922, "d", 6, (0, 0, 0, 5e5, 4e6, 0))]


def write(path, array, **options):
    tifffile.imwrite(path, array, **options)
    return path


def tags_of(path):
    """Of every page, without those that say where the pixels lie."""
    with tifffile.TiffFile(path) as file:
        return [
            {tag.code: repr(tag.value) for tag in page.aspage().tags if tag.code not in {273, 279, 324, 325}}
            for page in file.pages
        ]


def recode(source, target, *options):
    subprocess.run(["tiffcp", *options, source, target], check=True, capture_output=True)
    return target


def geo_keys(*pairs):
    keys = [1, 1, 0, len(pairs), *(number for key, value in pairs for number in (key, 0, 1, value))]
    return (34735, "H", len(keys), keys)


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "c8"])
def test_every_sample_type_is_kept(tmp_path, dtype):
    volume = (noisy((3, 20, 24)) / 2 - (60 if dtype[0] != "u" else 0)).astype(dtype)
    source = write(tmp_path / "in.tif", volume, byteorder=">", **GREY)
    succeed(source, tmp_path / "out.tif", "--strength", 0)
    assert tags_of(tmp_path / "out.tif") == tags_of(source)
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), volume)
    succeed(source, tmp_path / "out.nhdr", "--strength", 0)
    assert np.array_equal(np.fromfile(tmp_path / "out.raw", "f4" if dtype == "f2" else dtype), volume.ravel())


@pytest.mark.parametrize(
    "storage",
    [
        {"tile": (16, 32)},
        {"rowsperstrip": 7, "byteorder": ">"},
        {"bigtiff": True, "byteorder": ">", "compression": "zlib", "predictor": True},
        {"tile": (16, 16), "compression": "zlib", "planarconfig": "separate"},
        {"rowsperstrip": 7, "planarconfig": "separate"},
    ],
    ids=str,
)
def test_storage_and_tags_are_kept_and_do_not_change_the_result(tmp_path, storage):
    stack = noisy((3, 5, 37, 41), dtype="u2")
    stored = stack if "planarconfig" in storage else np.moveaxis(stack, 1, -1)
    options = {"planarconfig": "contig", "description": "five bands", "extratags": [(65001, "d", 2, (1, 2))]}
    source = write(tmp_path / "in.tif", stored, **GREY | options | storage)
    assert understood(source, tmp_path / "out.tif", APART) == "5 channels of 41x37x3"
    assert tags_of(tmp_path / "out.tif") == tags_of(source)
    assert (tmp_path / "out.tif").read_bytes()[:4] == source.read_bytes()[:4]
    axes = "ZCYX" if "planarconfig" in storage else "ZYXC"
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), filtered(tmp_path, stored, axes))


@pytest.mark.parametrize("options", ["-c lzw:2", "-c packbits", "-c zstd", "-c zip:3 -t", "-f lsb2msb", "-B -c lzw"])
def test_lossless_compression_is_kept(tmp_path, options):
    plane = noisy((40, 50))
    source = recode(write(tmp_path / "plain.tif", plane, **GREY), tmp_path / "in.tif", *options.split())
    succeed(source, tmp_path / "out.tif")
    assert tags_of(tmp_path / "out.tif")[0][259] == tags_of(source)[0][259]
    back = recode(tmp_path / "out.tif", tmp_path / "back.tif", "-c", "none")
    assert np.array_equal(tifffile.imread(back), denoise(tmp_path, plane))


def test_jpeg_compression_is_not_applied_again(tmp_path):
    plain = write(tmp_path / "plain.tif", noisy((48, 48, 3), dtype="u1"), photometric="rgb")
    source = recode(plain, tmp_path / "in.tif", "-c", "jpeg", "-r", "16")
    assert "Deflate" in warnings_of(source, tmp_path / "out.tif", "--strength", 0)
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), np.asarray(Image.open(source).convert("RGB")))


@pytest.mark.parametrize("bits", [4, 12, 24])
def test_packed_samples_are_unpacked_and_packed_again(tmp_path, bits):
    values = np.random.default_rng(0).integers(0, 2**bits, (6, 8))
    packed = np.packbits(values[..., None] >> np.arange(bits)[::-1] & 1).reshape(6, -1)
    source = write(tmp_path / "in.tif", packed, byteorder=">", **GREY)
    with tifffile.TiffFile(source, mode="r+b") as file:
        file.pages[0].tags[256].overwrite(8)
        file.pages[0].tags[258].overwrite(bits)
    assert np.array_equal(denoise(tmp_path, source, "--strength", 0), values)
    succeed(source, tmp_path / "out.tif", "--strength", 0)
    assert packed.tobytes() in (tmp_path / "out.tif").read_bytes()


@pytest.mark.parametrize("one_directory", [False, True])
def test_hyperstack_is_filtered_in_space_and_keeps_its_description(tmp_path, one_directory):
    stack = noisy((2, 3, 2, 30, 34), dtype="u2")
    luts = [np.tile(np.arange(256, dtype="u1"), (3, 1))] * 2
    metadata = {"axes": "TZCYX", "unit": "\\u00B5m", "spacing": 0.3, "finterval": 2, "LUTs": luts, "Info": "notes"}
    source = write(
        tmp_path / "in.tif", stack, imagej=True, resolution=(10, 10), metadata=metadata, truncate=one_directory
    )
    assert understood(source, tmp_path / "out.tif", APART) == "2 channels, 2 time points of 34x30x3 at 0.1x0.1x0.3 um"
    assert tags_of(tmp_path / "out.tif") == tags_of(source)
    expected = filtered(tmp_path, stack, "TZCYX", spacing=(0.1, 0.1, 0.3))
    # Mapping works only if the slices follow each other without a gap, as ImageJ needs.
    assert np.array_equal(tifffile.memmap(tmp_path / "out.tif"), expected)
    succeed(source, tmp_path / "real.tif", APART, "--output-type", "float")
    assert np.abs(tifffile.imread(tmp_path / "real.tif") - expected).max() <= 0.5


def test_one_directory_stack_that_ends_early_is_refused(tmp_path):
    source = write(tmp_path / "in.tif", noisy((6, 30, 34)), imagej=True, truncate=True, metadata={"axes": "ZYX"})
    os.truncate(source, source.stat().st_size // 2)
    assert "of its 6 slices" in refuse(source, tmp_path / "out.tif")


@pytest.mark.parametrize("axes", ["TCZYX", "ZTCYX", "CZTYX"])
def test_ome_is_filtered_in_space_in_any_order_and_converts_to_imagej(tmp_path, axes):
    stack = noisy([{"T": 2, "C": 3, "Z": 4, "Y": 30, "X": 34}[axis] for axis in axes], dtype="u2")
    sizes = {"PhysicalSizeX": 0.2, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 400, "PhysicalSizeZUnit": "nm"}
    source = write(tmp_path / "in.ome.tif", stack, photometric="minisblack", metadata={"axes": axes, **sizes})
    assert (
        understood(source, tmp_path / "out.ome.tif", APART) == "3 channels, 2 time points of 34x30x4 at 0.2x0.2x0.4 um"
    )
    assert tags_of(tmp_path / "out.ome.tif") == tags_of(source)
    expected = filtered(tmp_path, stack, axes, spacing=(1, 1, 2))
    assert np.array_equal(tifffile.imread(tmp_path / "out.ome.tif"), expected)
    succeed(source, tmp_path / "via.nii", APART)
    for name in ("back.tif", "back.ome.tif"):
        succeed(tmp_path / "via.nii", tmp_path / name, "--strength", 0)
        with tifffile.TiffFile(tmp_path / name) as file:
            assert (file.series[0].axes, file.is_ome) == ("TZCYX", "ome" in name)
            assert np.array_equal(file.asarray(), expected.transpose([axes.index(axis) for axis in "TZCYX"]))
        assert understood(tmp_path / name, tmp_path / "out.nii").endswith("at 0.0002x0.0002x0.0004 mm")


def test_ome_names_the_new_file_as_text_and_gets_the_new_type(tmp_path):
    xml = (
        '<OME UUID="urn:uuid:1"><Image Name="a &lt; b"><Pixels DimensionOrder="XYZCT" Type="uint8" SizeX="34" '
        'SizeY="30" SizeZ="1" SizeC="2" SizeT="1">'
        '<TiffData IFD="0"><UUID FileName="in.tif">urn:uuid:1</UUID></TiffData>'
        '<TiffData IFD="0" FirstC="1"><UUID FileName="other.tif">urn:uuid:2</UUID></TiffData></Pixels></Image></OME>'
    )
    source = write(tmp_path / "in.tif", noisy((30, 34), dtype="u1"), description=xml, **GREY)
    name = "a\"><x y='&.ome.tif"
    assert "1 of the 2 planes along C" in warnings_of(source, tmp_path / name, "--output-type", "float")
    root = ElementTree.fromstring(Image.open(tmp_path / name).tag_v2[270])
    assert [element.get("FileName") for element in root.iter("UUID")] == [name, "other.tif"]
    assert (root[0].get("Name"), root[0][0].get("Type")) == ("a < b", "float")
    write(source, noisy((30, 34)), description='<!DOCTYPE OME [<!ENTITY a "b">]>' + xml, **GREY)
    assert "XML" in refuse(source, tmp_path / "out.tif")


def test_several_images_are_each_filtered_and_pyramids_are_made_anew(tmp_path):
    large, small = noisy((2, 32, 48), dtype="u2"), noisy((30, 34))
    with tifffile.TiffWriter(tmp_path / "in.ome.tif") as file:
        file.write(large, subifds=1, tile=(16, 16), metadata={"axes": "CYX"})
        file.write(large[:, ::2, ::2], subfiletype=1, tile=(16, 16))
        file.write(small)
    succeed(tmp_path / "in.ome.tif", tmp_path / "out.ome.tif", APART)
    with tifffile.TiffFile(tmp_path / "out.ome.tif") as file:
        full, half = (level.asarray() for level in file.series[0].levels)
        assert np.array_equal(full, filtered(tmp_path, large, "CYX"))
        assert np.abs(half - full.reshape(2, 16, 2, 24, 2).mean((2, 4))).max() <= 0.501
        assert np.array_equal(file.series[1].asarray(), denoise(tmp_path, small))
    assert "--series NUMBER: 1 (48x32 uint16 with 2 channels), 2 (" in refuse(
        tmp_path / "in.ome.tif", tmp_path / "a.mha"
    )
    assert np.array_equal(denoise(tmp_path, tmp_path / "in.ome.tif", "--series", 2, "--strength", 0), small)


def test_unnamed_axes_are_never_smoothed_across_until_the_user_names_them(tmp_path):
    stack = noisy((2, 5, 30, 34), dtype="u2")
    shaped = write(tmp_path / "shaped.tif", stack)
    assert "--axes" in warnings_of(shaped, tmp_path / "out.tif")
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), filtered(tmp_path, stack, "TTYX"))
    expected = filtered(tmp_path, stack, "TZYX")
    for source, axes in ((shaped, "TZYX"), (write(tmp_path / "flat.tif", stack, **GREY), "T2ZYX"), (shaped, "xyzt")):
        assert not warnings_of(source, tmp_path / "out.tif", "--axes", axes)
        assert np.array_equal(tifffile.imread(tmp_path / "out.tif").reshape(stack.shape), expected)
    assert "sizes are 10, 30, 34" in refuse(tmp_path / "flat.tif", tmp_path / "out.tif", "--axes", "TZYX")
    assert "--axes must be" in refuse(shaped, tmp_path / "out.tif", "--axes", "QYX")


def test_scale_of_colours_stays_a_table_and_named_colours_become_rgb(tmp_path):
    indices = noisy((30, 34), dtype="u1")
    ramp = np.tile(np.arange(256, dtype="u2") * 257, (3, 1))
    source = write(tmp_path / "in.tif", indices, colormap=ramp, metadata=None)
    succeed(source, tmp_path / "out.tif")
    assert tags_of(tmp_path / "out.tif") == tags_of(source)
    assert "its lookup table" in warnings_of(source, tmp_path / "out.mha")
    write(source, indices, colormap=np.random.default_rng(0).permuted(ramp, axis=1), metadata=None)
    assert "RGB" in warnings_of(source, tmp_path / "out.tif", "--strength", 0)
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), np.asarray(Image.open(source).convert("RGB")))


def test_alpha_is_what_the_tags_say(tmp_path):
    picture = noisy((30, 34, 4), dtype="u1")
    for extra, is_alpha in (("unassalpha", True), ("unspecified", False)):
        succeed(write(tmp_path / "in.tif", picture, photometric="rgb", extrasamples=[extra]), tmp_path / "out.tif")
        assert np.array_equal(tifffile.imread(tmp_path / "out.tif")[..., 3], picture[..., 3]) == is_alpha


@pytest.mark.parametrize(("dtype", "mark"), [("i2", "-32768"), ("f4", "-3.40282e+38")])
def test_geotiff_keeps_its_place_and_its_holes(tmp_path, dtype, mark):
    terrain = noisy((40, 50), dtype=dtype)
    holed = terrain.astype("f4")
    terrain[10:20, 5:9], holed[10:20, 5:9] = -32768 if dtype == "i2" else np.finfo("f4").min, np.nan
    extra = [*UTM, geo_keys((1024, 1), (3076, 9001)), (42113, "s", 0, mark)]
    source = write(tmp_path / "in.tif", terrain, extratags=extra, **GREY)
    succeed(source, tmp_path / "out.tif")
    assert tags_of(tmp_path / "out.tif") == tags_of(source)
    expected = np.where(np.isnan(holed), terrain, denoise(tmp_path, holed))
    assert np.abs(tifffile.imread(tmp_path / "out.tif") - expected).max() <= 1
    warning = warnings_of(source, tmp_path / "out.mha")
    assert all(loss in warning for loss in ("no-data value", "coordinate system", "unit (m)"))
    header = read_mha(tmp_path / "out.mha")[1]
    assert (numbers(header["Offset"]), header["TransformMatrix"]) == ([500001, 3999999], "1 0 0 -1")
    succeed(source, tmp_path / "map.tif", program="tnc-curvature")
    assert np.isnan(tifffile.imread(tmp_path / "map.tif")[10:20, 5:9]).all()
    assert np.nanmax(tifffile.imread(tmp_path / "map.tif")) < 1000
    assert {33550, 33922, 34735} <= tags_of(tmp_path / "map.tif")[0].keys()


@pytest.mark.parametrize(
    ("scale", "north", "keys", "height_unit"),
    [
        ((1 / 3600, 1 / 3600), 60, [(1024, 2)], 1),
        ((15.5, 30.948), 4e6, [(1024, 1), (3076, 9001), (4099, 9002)], 0.3048),
        ((31, 61.896), 8399738, [(1024, 1), (3072, 3857)], 1),
    ],
    ids=["degrees", "feet", "mercator"],
)
def test_curvature_of_a_terrain_is_measured_on_the_ground(tmp_path, scale, north, keys, height_unit):
    y, x = np.mgrid[-8:9, -8:9]
    dome = np.sqrt(3000**2 - (15.5 * x) ** 2 - (30.948 * y) ** 2) / height_unit
    extra = [(33550, "d", 3, (*scale, 0)), (33922, "d", 6, (8, 8, 0, 10, north, 0)), geo_keys(*keys)]
    source = write(tmp_path / "in.tif", dome, extratags=extra, **GREY)
    message = succeed(source, tmp_path / "out.tif", "--measure", "mean", program="tnc-curvature").stderr
    assert (b"degrees" in message) == (north == 60)
    np.testing.assert_allclose(tifffile.imread(tmp_path / "out.tif"), -1 / 3000, rtol=2e-3)


def test_new_tiff_carries_the_spacing_and_warns_of_the_origin(tmp_path):
    source = write_mha(tmp_path / "in.mha", noisy((3, 20, 24), dtype="f8"), ElementSpacing="0.3 0.7 2", Offset="1 0 0")
    assert "does not keep its origin" in warnings_of(source, tmp_path / "out.tif")
    with tifffile.TiffFile(tmp_path / "out.tif") as file:
        assert (file.imagej_metadata["unit"], file.imagej_metadata["spacing"]) == ("cm", 0.2)
        assert file.pages[0].tags[282].value == (100, 3)
    denoise(tmp_path, tmp_path / "out.tif")
    assert read_mha(tmp_path / "result.mha")[1]["ElementSpacing"] == "0.3 0.7 2"


def test_folder_of_slices_is_a_volume_and_comes_back_as_a_folder(tmp_path):
    volume = noisy((11, 30, 34), dtype="u2")
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "log.txt").write_text("not a slice")
    paths = [write(tmp_path / f"in/s7_{z}.TIF", volume[z], description=f"slice {z}", **GREY) for z in range(11)]
    expected = denoise(tmp_path, volume)
    assert np.array_equal(denoise(tmp_path, tmp_path / "in"), expected)
    succeed(tmp_path / "in", tmp_path / "out")
    for z, path in enumerate(paths):
        assert np.array_equal(tifffile.imread(tmp_path / "out" / path.name), expected[z])
        assert tags_of(tmp_path / "out" / path.name) == tags_of(path)
    paths[4].unlink()
    assert "a slice may be missing" in warnings_of(tmp_path / "in", tmp_path / "out.tif")
    write(paths[4], volume[4, :9], **GREY)
    assert "s7_4.TIF" in refuse(tmp_path / "in", tmp_path / "out.tif")
    paths[4].rename(tmp_path / "in" / "dark.tif")
    assert "not one numbered set" in refuse(tmp_path / "in", tmp_path / "out.tif")


def test_letters_in_the_names_of_slices_tell_channels_and_time(tmp_path):
    stack = noisy((2, 3, 2, 30, 34), dtype="u1")
    (tmp_path / "in").mkdir()
    for t, z, c in np.ndindex(2, 3, 2):
        Image.fromarray(stack[t, z, c]).save(tmp_path / "in" / f"cell_t{t}_z{z:02}_ch{c}.png")
    assert understood(tmp_path / "in", tmp_path / "out.tif", APART) == "2 channels, 2 time points of 34x30x3"
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), filtered(tmp_path, stack, "TZCYX"))


def test_folder_of_one_ome_set_follows_its_description(tmp_path):
    planes = "".join(f'<TiffData IFD="0" FirstC="{c}"><UUID>urn:{c}</UUID></TiffData>' for c in range(2))
    sizes = 'DimensionOrder="XYZCT" SizeX="34" SizeY="30" SizeZ="1" SizeC="2" SizeT="1"'
    for c in range(2):
        xml = f'<OME UUID="urn:{c}"><Image><Pixels {sizes}>{planes}</Pixels></Image></OME>'
        write(tmp_path / f"set{c}.ome.tif", noisy((30, 34), seed=c), description=xml, **GREY)
    assert understood(tmp_path, tmp_path / "out.nii") == "2 channels of 34x30"


def test_floats_with_their_predictor_do_not_depend_on_the_byte_order(tmp_path):
    plane = noisy((20, 24))
    packed = recode(write(tmp_path / "plain.tif", plane, **GREY), tmp_path / "little.tif", "-L", "-c", "zip:3")
    with tifffile.TiffFile(packed) as file:
        strip = packed.read_bytes()[file.pages[0].dataoffsets[0] :][: file.pages[0].databytecounts[0]]
    options = {"shape": plane.shape, "dtype": "f4", "byteorder": ">", "compression": "zlib"}
    source = write(tmp_path / "in.tif", iter([strip]), extratags=[(65000, "H", 1, 3)], **options, **GREY)
    # tifffile would need a further package to write the predictor's own tag.
    source.write_bytes(source.read_bytes().replace(b"\xfd\xe8\0\3", b"\x01\x3d\0\3", 1))
    succeed(source, tmp_path / "out.tif", "--strength", 0)
    assert np.array_equal(denoise(tmp_path, tmp_path / "out.tif", "--strength", 0), plane)


def test_exif_directory_is_kept(tmp_path):
    exif = Image.Exif()
    exif.load(
        b"II*\0\x08\0\0\0\1\0\x69\x87\4\0\1\0\0\0\x1a\0\0\0" + bytes(4) + b"\1\0\x27\x88\3\0\1\0\0\0\x64" + bytes(7)
    )
    Image.fromarray(noisy((20, 24), dtype="u1")).save(tmp_path / "in.tif", exif=exif)
    succeed(tmp_path / "in.tif", tmp_path / "out.tif")
    assert Image.open(tmp_path / "out.tif").getexif().get_ifd(0x8769) == {0x8827: 100}
