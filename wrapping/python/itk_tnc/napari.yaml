name: itk-totalnormalcurvature
display_name: Total Normal Curvature
contributions:
  commands:
    - id: itk-totalnormalcurvature.denoise
      title: Denoise
      python_name: itk_tnc._napari.widget:DenoiseWidget
  widgets:
    - command: itk-totalnormalcurvature.denoise
      display_name: Denoise
