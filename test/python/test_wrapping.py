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
    assert energies[-1] == denoiser.GetEnergy() < energies[0]
    assert progress[-1] == 1
    assert denoiser.GetConverged()
    assert denoiser.GetNoiseSigmaUsed() == pytest.approx(8, rel=0.15)
    assert rms(itk.array_from_image(denoiser.GetOutput()), scene((60, 50))) < 3
    assert np.isfinite(itk.array_from_image(curvature.GetOutput())).all()

    denoiser.SetAlpha(0.3)
    assert not denoiser.GetAutomaticWeights()
    denoiser.UnsetAlpha()
    assert denoiser.GetAutomaticWeights()


def test_abort_from_an_observer():
    denoiser = itk.FastTotalNormalCurvatureImageFilter.New(itk.image_from_array(noisy((60, 50))))
    denoiser.AddObserver(itk.IterationEvent(), denoiser.AbortGenerateDataOn)
    with pytest.raises(RuntimeError, match="aborted"):
        denoiser.Update()
    assert denoiser.GetElapsedIterations() == 1
