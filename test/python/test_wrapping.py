"""The classes of ITK's own wrapping."""

import itk
import numpy as np
import pytest
from support import noisy, rms, scene


@pytest.mark.parametrize("kind", [itk.TotalNormalCurvatureImageFilter, itk.FastTotalNormalCurvatureImageFilter])
def test_filter_in_a_pipeline_with_observers(kind):
    image = itk.image_from_array(noisy((60, 50)))
    denoiser = kind.New(image, ComputeEnergy=True)
    curvature = itk.HeightFieldCurvatureImageFilter.New(denoiser, Measure=itk.TotalNormalCurvatureEnums.Measure_Mean)
    energies, progress = [], []
    denoiser.AddObserver(itk.IterationEvent(), lambda: energies.append(denoiser.GetEnergy()))
    denoiser.AddObserver(itk.ProgressEvent(), lambda: progress.append(denoiser.GetProgress()))
    assert not energies

    curvature.Update()
    assert len(energies) == denoiser.GetElapsedIterations() > 1
    assert energies[-1] == denoiser.GetEnergy()
    # On sharp images the fast solver's energy alternates as it falls.
    assert sum(energies[-2:]) < sum(energies[:2])
    assert progress[-1] == 1
    assert denoiser.GetConverged()
    assert denoiser.GetNoiseSigmaUsed() == pytest.approx(8, rel=0.15)
    assert rms(itk.array_from_image(denoiser.GetOutput()), scene((60, 50))) < 3
    assert np.isfinite(itk.array_from_image(curvature.GetOutput())).all()

    denoiser.SetAlpha(0.3)
    assert not denoiser.GetAutomaticWeights()
    denoiser.UnsetAlpha()
    assert denoiser.GetAutomaticWeights()


def test_noise_map_sigmas_and_notice():
    sigma = np.broadcast_to(np.linspace(3, 15, 160, dtype="f4"), (150, 160)).copy()
    image = itk.image_from_array(
        (scene(sigma.shape) + sigma * (noisy(sigma.shape, 1) - scene(sigma.shape))).astype("f4")
    )
    denoiser = itk.FastTotalNormalCurvatureImageFilter.New(image)
    denoiser.Update()
    assert np.median(np.abs(itk.array_from_image(denoiser.GetNoiseMapUsed()) / sigma - 1)) < 0.1
    assert denoiser.GetNotice() == ""
    given = itk.image_from_array(sigma)
    denoiser.SetNoiseMap(given)
    denoiser.Update()
    np.testing.assert_allclose(itk.array_from_image(denoiser.GetNoiseMapUsed()), sigma, rtol=1e-5)

    slices = itk.FastTotalNormalCurvatureImageFilter.New(itk.image_from_array(noisy((2, 40, 40))), Slicewise=True)
    slices.SetNoiseSigmas([3.0, 4.0])
    slices.Update()
    assert slices.GetNoiseSigmaUsed(1) == 4


def test_abort_from_an_observer():
    denoiser = itk.FastTotalNormalCurvatureImageFilter.New(itk.image_from_array(noisy((60, 50))))
    denoiser.AddObserver(itk.IterationEvent(), denoiser.AbortGenerateDataOn)
    with pytest.raises(RuntimeError, match="aborted"):
        denoiser.Update()
    assert denoiser.GetElapsedIterations() == 1
