"""What the wheel adds to the shared functions."""

import dataclasses
import importlib.metadata
import inspect
import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import itk
import numpy as np
import pytest
import SimpleITK as sitk
from support import denoise, noisy

import itk_tnc
from itk_tnc import fast_total_normal_curvature_image_filter as fast
from itk_tnc import height_field_curvature_image_filter as curvature
from itk_tnc import total_normal_curvature_image_filter as splitting

ENDLESS = {"alpha": 0.1, "tolerance": 0, "maximum_number_of_iterations": 10**9}


def test_any_strides_and_byte_order():
    array = noisy((10, 40, 36), dtype="i2")
    expected = fast(array)
    records = np.zeros(array.shape, [("pad", "u1"), ("value", "i2")])
    records["value"] = array
    read_only = array.copy()
    read_only.flags.writeable = False
    for same in (
        np.asfortranarray(array),
        array[::-1, :, ::-1].copy()[::-1, :, ::-1],
        np.repeat(array, 2, 2)[..., ::2],
        array.astype(">i2"),
        records["value"],
        read_only,
    ):
        result = fast(same)
        assert result.dtype == same.dtype
        assert np.array_equal(result, expected)
        assert np.array_equal(same, array)


@pytest.mark.parametrize("dtype", ["i1", "u2", "u4", "i8", "u8", "f2", "f8", "g"])
def test_every_real_type(dtype):
    array = (noisy((40, 36)) / 2).round()
    result = fast(array.astype(dtype))
    assert result.dtype == dtype
    np.testing.assert_allclose(result.astype(float), fast(array), atol=0.501)


def test_spacing_is_in_the_arrays_order(tmp_path):
    array = noisy((8, 40, 36))
    assert np.array_equal(fast(array, spacing=(4, 1, 1.5)), denoise(tmp_path, array, ElementSpacing="1.5 1 4"))
    series = np.stack([array, array])
    assert np.array_equal(fast(series, spacing=(9, 4, 1, 1.5))[1], fast(array, spacing=(4, 1, 1.5)))


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_channel_axis_and_alpha(axis):
    planes = [noisy((40, 36), dtype="u1", seed=i) for i in range(4)]
    alone = [fast(plane) for plane in planes]
    stack = np.stack(planes, axis)
    assert np.array_equal(fast(stack, channel_axis=axis, joint_channels=False), np.stack([*alone[:3], planes[3]], axis))
    assert np.array_equal(
        fast(stack, channel_axis=axis, joint_channels=False, has_alpha_channel=False), np.stack(alone, axis)
    )


def test_masked_array_is_missing_data():
    array = noisy((40, 36))
    hidden = array > 170
    result = fast(np.ma.MaskedArray(array, hidden))
    assert np.array_equal(result.mask, hidden)
    assert np.array_equal(result.data, fast(array, mask_image=~hidden))


def test_simpleitk_image_keeps_its_kind_geometry_and_metadata():
    array = noisy((8, 40, 36), dtype="i2")
    image = sitk.GetImageFromArray(array)
    image.SetSpacing((1, 1.5, 4))
    image.SetOrigin((1, 2, 3))
    image.SetDirection((0, 1, 0, -1, 0, 0, 0, 0, 1))
    image.SetMetaData("site", "north wing")
    result = fast(image)
    assert (result.GetPixelID(), result.GetMetaData("site")) == (sitk.sitkInt16, "north wing")
    assert (result.GetOrigin(), result.GetSpacing(), result.GetDirection()) == (
        image.GetOrigin(),
        image.GetSpacing(),
        image.GetDirection(),
    )
    assert np.array_equal(sitk.GetArrayFromImage(result), fast(array, spacing=(4, 1.5, 1)))
    assert np.array_equal(sitk.GetArrayFromImage(fast(image, mask_image=image > 300)), array)
    with pytest.raises(ValueError, match="another grid"):
        fast(image, mask_image=sitk.GetImageFromArray(np.ones_like(array)))


@pytest.mark.parametrize(("dtype", "channels"), [("u1", 3), ("u1", 4), ("f4", 2), ("f4", 5)])
def test_colour_and_vector_images(dtype, channels):
    array = np.stack([noisy((40, 36), dtype=dtype, seed=i) for i in range(channels)], -1)
    expected = fast(array, channel_axis=-1)
    image = (
        itk.image_from_array(array, ttype=itk.VectorImage[itk.F, 2])
        if channels == 5
        else itk.image_from_array(array, is_vector=True)
    )
    assert type(fast(image)) is type(image)
    assert np.array_equal(itk.array_from_image(fast(image)), expected)
    assert np.array_equal(sitk.GetArrayFromImage(fast(sitk.GetImageFromArray(array, isVector=True))), expected)


def test_itk_start_index_survives():
    image = itk.image_from_array(noisy((40, 36)))
    image.SetRegions(itk.ImageRegion[2]((5, -7), (36, 40)))
    assert fast(image).GetLargestPossibleRegion() == image.GetLargestPossibleRegion()


@pytest.mark.parametrize(
    "program",
    [
        "import itk; assert itk.fast_total_normal_curvature_image_filter.__module__.startswith('itk_tnc')",
        "import sys, itk_tnc; assert not {'itk', 'dask', 'SimpleITK'} & set(sys.modules)",
    ],
)
def test_functions_are_under_itk_and_nothing_heavy_is_imported(program):
    subprocess.run([sys.executable, "-c", program], check=True)


def test_report_matches_the_commands(tmp_path):
    array = noisy((40, 36))
    denoise(tmp_path, array, "--solver", "splitting", "--report", tmp_path / "report.json")
    expected = json.loads((tmp_path / "report.json").read_text())
    report = json.loads(json.dumps(dataclasses.asdict(splitting(array, return_report=True, compute_energy=True)[1])))
    assert report.pop("seconds") > 0
    assert report == {key: expected[key] for key in report}
    assert fast(array, return_report=True)[1].energy is None


def test_progress_rises_and_its_exception_stops_the_filter():
    fractions = []
    fast(noisy((40, 36)), progress=fractions.append)
    assert fractions == sorted(set(fractions))
    assert 0 < fractions[0] < fractions[-1] == 1
    with pytest.raises(ZeroDivisionError):
        fast(noisy((40, 36)), progress=lambda _: 1 / 0, **ENDLESS)


def test_gil_is_released_and_ctrl_c_interrupts():
    def interrupt():
        time.sleep(0.3)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        splitting(noisy((200, 200)), **ENDLESS)
    signal.signal(signal.SIGINT, before)


def test_calls_from_several_threads_agree_with_one():
    arrays = [noisy((150 + i, 140), seed=i) for i in range(6)]
    with ThreadPoolExecutor(3) as pool:
        assert all(
            np.array_equal(a, fast(b, number_of_work_units=1))
            for a, b in zip(pool.map(fast, arrays), arrays, strict=True)
        )


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"tau": 0.1}, TypeError, "unexpected keyword argument 'tau'"),
        ({"strength": "much"}, TypeError, "strength must be a number"),
        ({"noise_sigma": float("nan")}, ValueError, "noise_sigma must be a finite number"),
        ({"maximum_number_of_iterations": -1}, ValueError, "maximum_number_of_iterations must be between 1"),
        ({"maximum_number_of_iterations": 1.5}, TypeError, "must be a whole number"),
        ({"maximum_memory": 10}, ValueError, "maximum_memory must be at least"),
        ({"boundary": "wrap"}, ValueError, "boundary must be 'neumann' or 'periodic'"),
        ({"spacing": (1, 1, 1)}, ValueError, "spacing must have one value for each"),
        ({"spacing": (1, 0)}, ValueError, "spacing must be finite and greater than 0"),
        ({"channel_axis": 2}, ValueError, "channel_axis is 2"),
        ({"mask_image": np.ones((9, 8))}, ValueError, "another grid"),
    ],
)
def test_bad_keyword_is_named(keywords, error, message):
    with pytest.raises(error, match=message):
        fast(noisy((9, 9)), **keywords)


@pytest.mark.parametrize(
    "image",
    [
        np.zeros((0, 4)),
        np.zeros((2,) * 5),
        np.float32(1),
        np.zeros((4, 4), bool),
        "a.nii",
        None,
    ],
)
def test_bad_image_is_refused(image):
    with pytest.raises((TypeError, ValueError), match=r"[Pp]ixels|axes"):
        fast(image)


@pytest.mark.parametrize("function", [splitting, fast, curvature])
def test_every_keyword_is_documented_and_shows_the_cores_default(function):
    _, *keywords = inspect.signature(function).parameters.values()
    defaults = {keyword.name: keyword.default for keyword in keywords}
    assert all(name in function.__doc__ + fast.__doc__ for name in defaults)
    assert np.array_equal(function(noisy((9, 9)), **dict.fromkeys(defaults)), function(noisy((9, 9))))
    core = itk_tnc._core.default_keywords("splitting")
    assert all(defaults[name] == core[name] for name in (core if function is splitting else core.keys() & defaults))


def test_version_and_sizes():
    assert itk_tnc.__version__ == importlib.metadata.version("itk-totalnormalcurvature")
    tiles = [fast(noisy((400, 400)), maximum_memory=size, return_report=True)[1].tiles for size in ("3M", 3 << 20)]
    assert tiles[0] == tiles[1] > 1


@pytest.mark.parametrize(
    ("variables", "threads"), [({"NSLOTS": "5"}, 5), ({"NSLOTS": "5", "ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": "3"}, 3)]
)
def test_a_batch_queues_slots_are_the_threads(variables, threads):
    program = """
import os, numpy, itk_tnc
count = lambda: len(os.listdir("/proc/self/task"))
image, before, during = numpy.random.rand(900, 900), count(), []
itk_tnc.fast_total_normal_curvature_image_filter(image, progress=lambda _: during.append(count()))
print(max(during) - before + 1)"""
    assert int(subprocess.check_output([sys.executable, "-c", program], env=os.environ | variables)) == threads


def test_the_wheel_holds_the_licences_of_its_libraries():
    names = {file.name for file in importlib.metadata.files("itk-totalnormalcurvature") if "licenses" in file.parts}
    assert {"LICENSE", "NOTICE", "GPL-3", "libfftw3-single3.txt", "libhwy1.txt", "libinsighttoolkit5.2.txt"} <= names
