# conda-forge's own pinning takes the place of this file.
c_stdlib:
  - ${{ "sysroot" if linux else "macosx_deployment_target" }}
c_stdlib_version:
  - ${{ "2.28" if linux else "13.3" }}
python:
  - "3.12"
