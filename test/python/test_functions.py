"""The functions that ITK's wrapping and the wheel share. TNC_MODULE says which of the two is tested."""

import importlib
import os

import itk
import numpy as np
import pytest
from support import blurred, denoise, gaussian, noisy, read_mha, rms, scene, succeed, write_mha

tnc = importlib.import_module(os.environ.get("TNC_MODULE", "itk_tnc"))
enums = tnc.TotalNormalCurvatureEnums
FUNCTIONS = {"fast": tnc.fast_total_normal_curvature_image_filter, "splitting": tnc.total_normal_curvature_image_filter}

both_solvers = pytest.mark.parametrize("solver", FUNCTIONS)


def apply(function, array, spacing=None, **keywords):
    image = itk.image_from_array(array)
    if spacing:
        image.SetSpacing(spacing)
    return itk.array_from_image(function(image, **keywords))


@both_solvers
@pytest.mark.parametrize("dtype", ["u1", "i2", "f4"])
@pytest.mark.parametrize("shape", [(50, 60), (12, 40, 36)])
def test_no_settings_agree_with_the_command(tmp_path, solver, dtype, shape):
    array = noisy(shape, dtype=dtype)
    result = apply(FUNCTIONS[solver], array)
    assert result.dtype == dtype
    assert rms(result, scene(shape)) < 4
    np.testing.assert_allclose(result, denoise(tmp_path, array, "--solver", solver), atol=1e-3 if dtype == "f4" else 1)


@both_solvers
@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"noise_sigma": 5.0, "strength": 1.5}, "--sigma 5 --strength 1.5"),
        (
            {"alpha": 0.2, "beta": 0.3, "gamma": 8.0, "intensity_scale": 200.0},
            "--alpha .2 --beta .3 --gamma 8 --intensity-scale 200",
        ),
        ({"boundary": enums.Boundary_Periodic, "tolerance": 1e-3}, "--boundary periodic --tolerance 1e-3"),
        ({"noise_model": enums.NoiseModel_Rician, "joint_channels": False}, "--noise-model rician"),
        ({"refine": True, "fill_missing": True, "remove_spikes": True}, "--refine --fill-missing --remove-spikes"),
        ({"slicewise": True, "maximum_number_of_iterations": 3}, "--slicewise --max-iterations 3"),
        ({"use_image_spacing": False, "number_of_work_units": 1, "maximum_memory": 1 << 30}, "--ignore-spacing"),
    ],
)
def test_keywords_agree_with_the_flags(tmp_path, solver, keywords, flags):
    array = noisy((6, 40, 36))
    expected = denoise(tmp_path, array, "--solver", solver, *flags.split(), ElementSpacing="1 1.2 3")
    np.testing.assert_allclose(apply(FUNCTIONS[solver], array, (1, 1.2, 3), **keywords), expected, atol=1e-3)


@pytest.mark.parametrize("dtype", ["i2", "f4"])
def test_deconvolution_agrees_with_the_command(tmp_path, dtype):
    kernel = gaussian(1, 1.5)
    array = (blurred((50, 60), kernel) - 70).astype(dtype)
    keywords = {"kernel_image": itk.image_from_array(3 * kernel), "normalize": True, "non_negative": True}
    result = apply(tnc.total_normal_curvature_deconvolution_image_filter, array, **keywords)
    expected = denoise(tmp_path, array, "--psf", write_mha(tmp_path / "psf.mha", kernel), "--non-negative")
    assert (result.dtype, result.min()) == (dtype, 0)
    np.testing.assert_allclose(result, expected, atol=0.02 if dtype == "f4" else 1)


def test_keywords_of_the_papers_loop(tmp_path):
    array = noisy((40, 36))
    plain = {"alpha": 0.1, "tau": 0.02, "use_acceleration": False, "maximum_number_of_hessian_iterations": 5}
    flags = "--solver splitting --alpha .1 --tau .02 --no-acceleration --inner-iterations 5"
    expected = denoise(tmp_path, array, *flags.split())
    np.testing.assert_allclose(apply(FUNCTIONS["splitting"], array, **plain), expected, atol=1e-3)
    smoothed = apply(FUNCTIONS["splitting"], array, **plain, initialization=enums.Initialization_Smoothed)
    assert 0 < rms(smoothed, expected) < 0.1


@both_solvers
def test_mask_and_geometry(tmp_path, solver):
    array = noisy((40, 36))
    mask = (np.indices(array.shape)[0] > 9).astype("u1")
    image, mask_image = itk.image_from_array(array), itk.image_from_array(mask)
    for each in (image, mask_image):
        each.SetOrigin((3, -4))
        each.SetSpacing((0.5, 0.5))
        each.SetDirection(itk.matrix_from_array(np.array([[0.6, -0.8], [0.8, 0.6]])))
    result = FUNCTIONS[solver](image, mask_image=mask_image)
    expected = denoise(tmp_path, array, "--solver", solver, "--mask", write_mha(tmp_path / "mask.mha", mask))
    np.testing.assert_allclose(itk.array_from_image(result), expected, atol=1e-3)
    assert type(result) is type(image)
    assert (tuple(result.GetOrigin()), tuple(result.GetSpacing())) == ((3, -4), (0.5, 0.5))
    assert result.GetDirection() == image.GetDirection()


@both_solvers
def test_invalid_value_is_named(solver):
    with pytest.raises((ValueError, RuntimeError), match=r"[Aa]lpha must be between 0"):
        apply(FUNCTIONS[solver], noisy((9, 9)), alpha=-1.0)


@pytest.mark.parametrize(
    ("name", "measure"),
    [("mean", enums.Measure_Mean), ("gaussian", enums.Measure_Gaussian), ("total-normal", enums.Measure_TotalNormal)],
)
@pytest.mark.parametrize("dtype", ["i2", "f4"])
def test_curvature_agrees_with_the_command(tmp_path, name, measure, dtype):
    array = noisy((20, 30), dtype=dtype)
    source = write_mha(tmp_path / "in.mha", array, ElementSpacing="2 3")
    succeed(source, tmp_path / "out.mha", "--measure", name, "--directions", 12, program="tnc-curvature")
    result = apply(tnc.height_field_curvature_image_filter, array, (2, 3), measure=measure, number_of_directions=12)
    assert result.dtype == np.float32
    np.testing.assert_allclose(result, read_mha(tmp_path / "out.mha")[0], rtol=1e-6)
