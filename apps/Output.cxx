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
#include "Output.h"

#include "Losses.h"
#include "Messages.h"
#include "formats/Text.h"


namespace itk::tnc::detail
{
namespace
{
/** A name for a file's place, whether or not it is there. */
fs::path
PlaceOfFile(const fs::path & path)
{
  std::error_code error;
  return fs::weakly_canonical(fs::absolute(path), error);
}

/** Also on a file system that ignores case. */
bool
AreOneFile(const fs::path & a, const fs::path & b)
{
  std::error_code error;
  return a == b || (Lower(a.string()) == Lower(b.string()) && fs::equivalent(a, b, error));
}
} // namespace

Output::Output(const std::string & path, std::vector<Header> images, const Input * source)
  : m_Path(path)
  , m_Images(std::move(images))
  , m_File(path, source && source->IsFolder(path))
  , m_PartsPath(m_File.Path().string() + ".parts")
{
  for (const Header & header : m_Images)
  {
    m_Layouts.push_back(header.GetLayout());
    m_Starts.push_back(m_Starts.back() + header.Bytes());
  }
  const Destination to{ m_File.Path(), fs::path(path).filename().string(), source && source->IsFolder(path) };
  CallFormatLibrary("cannot write " + Quote(path), [&] {
    const auto sameShape = [&] {
      return m_Images.size() == source->GetContainer().images.size() &&
             m_Images[0].Values() == source->GetContainer().images[0].Values();
    };
    if (auto copy =
          source && source->IsLike(path) && sameShape() ? source->GetContainer().PlanCopy(m_Images, to) : std::nullopt)
    {
      m_Plan = std::move(*copy);
      return;
    }
    if (to.isFolder)
    {
      ThrowCannotHold(m_Images[0], "name a file such as .nii.gz or .nrrd");
    }
    if (m_Images.size() > 1)
    {
      throw std::runtime_error("it cannot hold the input's " + std::to_string(m_Images.size()) +
                               " images; pick one with --series NUMBER");
    }
    m_Plan = FormatFor(path).create(m_Images[0], to);
    Header after = m_Plan.images[0];
    after.zeroIsWhite = after.zeroIsWhite && m_Plan.marksValues;
    after.noData = m_Plan.marksValues ? after.noData : std::nullopt;
    if (const std::vector<std::string> losses = LossesOf(m_Images[0], after); !losses.empty())
    {
      m_Plan.warnings.push_back("it does not keep " + Enumerate(losses));
    }
  });
}

std::vector<fs::path>
Output::Targets() const
{
  std::vector<fs::path> targets{ m_File.TargetOf(m_File.Path().filename()) };
  for (const std::string & name : m_Plan.companions)
  {
    targets.push_back(m_File.TargetOf(name));
  }
  return targets;
}

uint64_t
Output::PlaceOf(size_t image, const Line & row) const
{
  const Index & size = m_Layouts[image].size;
  const auto [x, y, z, t] = row.start;
  return m_Starts[image] +
         (x + size[0] * (y + size[1] * (z + size[2] * (t + size[3] * row.channel)))) * SizeOf(m_Images[image].type);
}

void
Output::Write(size_t image, const View & view)
{
  if (m_Images.size() == 1 && view.box.size == m_Layouts[0].size)
  {
    this->WriteFile({ [&](const Line & row, const View & into) { CopyLine(view, into, row); } });
    return;
  }
  if (!m_Parts.is_open())
  {
    m_Parts.open(m_PartsPath, std::ios::binary);
  }
  std::vector<char> bytes(view.box.size[0] * SizeOf(view.type));
  uint64_t          position = UINT64_MAX;
  for (unsigned int channel = 0; channel < m_Layouts[image].channels; ++channel)
  {
    for (Offset i = 0; i < view.box.Pixels() / view.box.size[0]; ++i)
    {
      const Line row = RowOf(view.box, i, channel);
      CopyLine(view, { bytes.data(), view.type, { row.start, {} }, { 1 }, 0 }, row);
      // A seek would empty the stream's buffer.
      const uint64_t place = this->PlaceOf(image, row);
      (place == position ? m_Parts : m_Parts.seekp(static_cast<std::streamoff>(place)))
        .write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
      position = place + bytes.size();
    }
  }
  if (!m_Parts.flush())
  {
    throw std::runtime_error("cannot write " + Quote(m_Path) + ": " + std::generic_category().message(errno));
  }
}

void
Output::WriteFile(const std::vector<Arrangement::Rows> & rows)
{
  const std::vector<Arrangement> arrangements(m_Plan.images.begin(), m_Plan.images.end());
  std::vector<Values>            values(rows.size());
  std::transform(
    arrangements.begin(), arrangements.end(), rows.begin(), values.begin(), std::mem_fn(&Arrangement::Serve));
  try
  {
    CallFormatLibrary("cannot write " + Quote(m_Path), [&] { m_Plan.write(values); });
  }
  catch (const std::runtime_error &)
  {
    // If the disk is at fault, this says so better than a library does.
    m_File.Flush();
    throw;
  }
}

void
Output::Finish()
{
  if (m_Parts.is_open())
  {
    m_Parts.close();
    ByteReader                     parts(m_PartsPath);
    std::vector<Arrangement::Rows> rows;
    std::vector<char>              bytes;
    for (size_t image = 0; image < m_Images.size(); ++image)
    {
      rows.emplace_back([&, image](const Line & row, const View & into) {
        bytes.resize(row.length * SizeOf(into.type));
        parts.Read(this->PlaceOf(image, row), bytes.size(), bytes.data());
        CopyLine({ bytes.data(), into.type, { row.start, {} }, { 1 }, 0 }, into, row);
      });
    }
    this->WriteFile(rows);
  }
  fs::remove(m_PartsPath);
  m_File.Flush();
  try
  {
    if (m_Plan.readsBack)
    {
      Input(m_File.Path().string());
    }
  }
  catch (const std::runtime_error &)
  {
    throw std::runtime_error("cannot write " + Quote(m_Path) + ": the file came out incomplete; is the disk full?");
  }
}

void
RequireDistinctFiles(const std::vector<const Input *> & inputs,
                     const Output &                     main,
                     const std::vector<fs::path> &      others)
{
  std::vector<fs::path> targets = main.Targets();
  const size_t          ofMain = targets.size();
  targets.insert(targets.end(), others.begin(), others.end());
  std::transform(targets.begin(), targets.end(), targets.begin(), PlaceOfFile);
  for (size_t i = 0; i < targets.size(); ++i)
  {
    const auto isTarget = [&](const fs::path & file) { return AreOneFile(file, targets[i]); };
    if (std::any_of(targets.begin(), targets.begin() + static_cast<Offset>(i), isTarget))
    {
      throw std::runtime_error(Quote(targets[i].string()) + " would be written twice; give the outputs other names");
    }
    for (const Input * input : inputs)
    {
      const std::vector<fs::path> & files = input->GetContainer().files;
      if (fs::exists(targets[i]) && !(i < ofMain && AreOneFile(PlaceOfFile(input->Path()), targets[0])) &&
          std::any_of(files.begin(), files.end(), [&](auto & file) { return isTarget(PlaceOfFile(file)); }))
      {
        throw std::runtime_error("writing " + Quote(targets[i].string()) + " would destroy " + Quote(input->Path()) +
                                 ", which needs that file; choose another name");
      }
    }
  }
}
} // namespace itk::tnc::detail
