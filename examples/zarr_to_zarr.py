"""Denoise a Zarr array that is too large for one machine's memory, block by block on a Dask cluster."""

import argparse

import dask.array as da
from distributed import Client

import itk_tnc


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input")
    parser.add_argument("output")
    parser.add_argument("--spacing", type=float, nargs="+", help="the voxel's size, in the array's axis order")
    parser.add_argument("--scheduler", help="the address of a running cluster; by default a local one is started")
    arguments = parser.parse_args()

    with Client(arguments.scheduler) if arguments.scheduler else Client(dashboard_address=None):
        volume = da.from_zarr(arguments.input)
        # Blocks this large spend little of their time on the halo.
        denoised = itk_tnc.fast_total_normal_curvature_image_filter(volume.rechunk(256), spacing=arguments.spacing)
        denoised.rechunk(volume.chunks).to_zarr(arguments.output)


if __name__ == "__main__":
    main()
