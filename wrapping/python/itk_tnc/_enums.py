"""The enumerations."""


class TotalNormalCurvatureEnums:
    """The enumerators under the names that ITK's wrapping gives them. Lower-case strings work too."""

    Boundary_Neumann = 0
    Boundary_Periodic = 1
    Initialization_Direct = 0
    Initialization_Smoothed = 1
    NoiseModel_Auto = 0
    NoiseModel_Uniform = 1
    NoiseModel_Rician = 2
    Measure_Mean = 0
    Measure_Gaussian = 1
    Measure_TotalNormal = 2
