/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef MincLibrary_h
#define MincLibrary_h

#if __has_include(<minc2.h>)
#include "itk_minc2.h"
#else
// An ITK that bundles libminc, as conda-forge's does, installs that library without its headers. This is the part of
// its C interface that we call. Such a build has no MINC 1.
#include <cstddef>
#include <cstdint>

using mihandle_t = struct mivolume *;
using midimhandle_t = struct midimension *;
using misize_t = uint64_t;
using miboolean_t = int;
using mitype_t = int;

constexpr int         MI2_OPEN_READ = 1, MI2_OPEN_RDWR = 2;
constexpr int         MI_CLASS_REAL = 0, MI_ORDER_FILE = 0, MI_DIMORDER_FILE = 0;
constexpr int         MI_DIMATTR_ALL = 0, MI_DIMATTR_REGULARLY_SAMPLED = 1;
constexpr int         MI_DIMCLASS_ANY = 0, MI_DIMCLASS_SPATIAL = 1, MI_DIMCLASS_TIME = 2, MI_DIMCLASS_RECORD = 6;
constexpr int         MI_TYPE_BYTE = 1, MI_TYPE_SHORT = 3, MI_TYPE_INT = 4, MI_TYPE_FLOAT = 5, MI_TYPE_DOUBLE = 6;
constexpr int         MI_TYPE_STRING = 7, MI_TYPE_UBYTE = 100, MI_TYPE_USHORT = 101, MI_TYPE_UINT = 102;
constexpr const char *MIxspace = "xspace", *MIyspace = "yspace", *MIzspace = "zspace";
constexpr const char *MItime = "time", *MIvector_dimension = "vector_dimension";

// clang-format off
extern "C"
{
  int miopen_volume(const char *, int, mihandle_t *);
  int micreate_volume(const char *, int, midimhandle_t *, mitype_t, int, struct mivolprops *, mihandle_t *);
  int micreate_volume_image(mihandle_t);
  int miclose_volume(mihandle_t);

  int miget_attr_length(mihandle_t, const char *, const char *, size_t *);
  int miget_attr_values(mihandle_t, mitype_t, const char *, const char *, size_t, void *);
  int miadd_history_attr(mihandle_t, size_t, const void *);

  int miget_volume_dimension_count(mihandle_t, int, unsigned int, int *);
  int miget_volume_dimensions(mihandle_t, int, unsigned int, int, int, midimhandle_t *);
  int micreate_dimension(const char *, int, unsigned int, misize_t, midimhandle_t *);
  int miget_dimension_name(midimhandle_t, char **);
  int mifree_name(char *);
  int miget_dimension_size(midimhandle_t, misize_t *);
  int miget_dimension_cosines(midimhandle_t, double *);
  int miset_dimension_cosines(midimhandle_t, const double *);
  int miget_dimension_separation(midimhandle_t, int, double *);
  int miset_dimension_separation(midimhandle_t, double);
  int miget_dimension_start(midimhandle_t, int, double *);
  int miset_dimension_start(midimhandle_t, double);

  int miget_data_type(mihandle_t, mitype_t *);
  int miget_slice_scaling_flag(mihandle_t, miboolean_t *);
  int miget_slice_range(mihandle_t, const misize_t *, size_t, double *, double *);
  int miset_slice_range(mihandle_t, const misize_t *, size_t, double, double);
  int miget_volume_range(mihandle_t, double *, double *);
  int miset_volume_range(mihandle_t, double, double);
  int miget_volume_valid_range(mihandle_t, double *, double *);
  int miset_volume_valid_range(mihandle_t, double, double);
  int miget_voxel_value_hyperslab(mihandle_t, mitype_t, const misize_t *, const misize_t *, void *);
  int miset_voxel_value_hyperslab(mihandle_t, mitype_t, const misize_t *, const misize_t *, void *);
}
// clang-format on
#endif

#endif
