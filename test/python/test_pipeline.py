"""The functions as stages of an ITK pipeline."""

import itk
import numpy as np
import pytest
from support import noisy

import itk_tnc
from itk_tnc import fast_total_normal_curvature_image_filter as fast
from itk_tnc import height_field_curvature_image_filter as curvature


def test_pipeline_stage_is_lazy_and_runs_once(tmp_path):
    array = noisy((40, 36))
    itk.imwrite(itk.image_from_array(array), tmp_path / "in.mha")
    reader = itk.ImageFileReader[itk.Image[itk.F, 2]].New(FileName=str(tmp_path / "in.mha"))
    calls = []
    stage = itk_tnc.pipeline_stage(fast, reader, strength=2, progress=calls.append)
    mapped = itk_tnc.pipeline_stage(curvature, stage, measure="mean")
    streamer = itk.StreamingImageFilter.New(mapped, NumberOfStreamDivisions=3)
    assert not calls
    streamer.Update()
    streamer.Update()
    assert calls.count(1.0) == 1
    assert np.array_equal(
        itk.array_from_image(streamer.GetOutput()), curvature(fast(array, strength=2), measure="mean")
    )


@pytest.mark.parametrize(("keyword", "dtype"), [("mask_image", "u1"), ("mask_image", "u4"), ("noise_map", "f4")])
def test_stage_follows_an_edited_companion(keyword, dtype):
    array = noisy((40, 36))
    image, companion = itk.image_from_array(array), itk.image_from_array(np.full(array.shape, 8, dtype))
    calls = []
    stage = itk_tnc.pipeline_stage(fast, image, progress=calls.append, **{keyword: companion})
    stage.Update()
    itk.array_view_from_image(companion)[:20] = 0
    companion.Modified()
    stage.Update()
    stage.Update()
    assert calls.count(1.0) == 2
    assert np.array_equal(stage.GetOutput(), fast(array, **{keyword: np.asarray(companion)}))


def test_stage_follows_the_filter_that_makes_its_mask():
    array = noisy((40, 36))
    image = itk.image_from_array(array)
    threshold = itk.BinaryThresholdImageFilter[type(image), itk.Image[itk.UC, 2]].New(image)
    calls = []
    stage = itk_tnc.pipeline_stage(fast, image, mask_image=threshold, progress=calls.append)
    for lowest in (60, 120, 120):
        threshold.SetLowerThreshold(lowest)
        stage.Update()
        assert np.array_equal(stage.GetOutput(), fast(array, mask_image=array >= lowest))
    assert calls.count(1.0) == 2
