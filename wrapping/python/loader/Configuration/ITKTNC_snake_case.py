"""The functions that ITK's loader takes from ITKTNCPython.py."""

snake_case_functions: tuple[str, ...] = (
    "fast_total_normal_curvature_image_filter",
    "height_field_curvature_image_filter",
    "total_normal_curvature_image_filter",
)
