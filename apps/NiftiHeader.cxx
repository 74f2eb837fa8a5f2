#include "NiftiHeader.h"

#include <nifti1_io.h>

#include <cstring>
#include <fstream>

namespace itk::tnc::detail
{
std::string
ReadNiftiHeader(const ImageIOBase & io)
{
  const std::unique_ptr<nifti_1_header, void (*)(void *)> header(
    IsFormat(io, "Nifti") ? nifti_read_header(io.GetFileName(), nullptr, 0) : nullptr, std::free);
  return header && NIFTI_VERSION(*header) == 1 ? std::string(reinterpret_cast<char *>(header.get()), sizeof(*header))
                                               : "";
}

void
RestoreNiftiHeader(const Header & header, const std::string & path)
{
  const std::unique_ptr<char, void (*)(void *)> name(nifti_findhdrname(path.c_str()), std::free);
  std::fstream   file(name ? name.get() : "", std::ios::in | std::ios::out | std::ios::binary);
  nifti_1_header written{};
  if (header.nifti.empty() || !file.read(reinterpret_cast<char *>(&written), sizeof(written)) ||
      NIFTI_VERSION(written) != 1)
  {
    return;
  }
  nifti_1_header restored{};
  std::memcpy(&restored, header.nifti.data(), sizeof(restored));
  // Colours that are no longer bytes have become vectors.
  if (header.channels > 1)
  {
    std::memcpy(restored.dim, written.dim, sizeof(written.dim));
    restored.intent_code = written.intent_code;
  }
  std::memcpy(restored.magic, written.magic, sizeof(written.magic));
  restored.datatype = written.datatype;
  restored.bitpix = written.bitpix;
  restored.vox_offset = written.vox_offset;
  restored.scl_slope = written.scl_slope;
  restored.scl_inter = written.scl_inter;
  if (!file.seekp(0).write(reinterpret_cast<char *>(&restored), sizeof(restored)).flush())
  {
    throw std::system_error(errno, std::generic_category());
  }
}
} // namespace itk::tnc::detail
