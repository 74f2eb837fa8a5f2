"""Denoise a scan with no settings."""

import argparse

import itk

import itk_tnc

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("input")
parser.add_argument("output")
arguments = parser.parse_args()

image = itk.imread(arguments.input)
denoised, report = itk_tnc.fast_total_normal_curvature_image_filter(image, return_report=True)
itk.imwrite(denoised, arguments.output)
print(f"Noise sigma: {report.noise_sigma:.3g}")
