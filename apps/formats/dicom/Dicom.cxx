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
#include "Messages.h"
#include "formats/Encoding.h"
#include "formats/ItkFile.h"
#include "formats/Text.h"
#include "formats/dicom/Derived.h"
#include "formats/dicom/Folder.h"
#include "formats/dicom/Stacks.h"
#include "formats/dicom/Tags.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** Calls row(where it starts in the frame, where in the slice, its length) for each row of the slice. */
template <typename TFunction>
void
ForEachRow(const DicomInstance & file, const DicomSlice & slice, TFunction row)
{
  const Offset length = slice.size[0] * file.Channels();
  for (Offset y = 0; y < slice.size[1]; ++y)
  {
    row(((slice.corner[1] + y) * file.columns + slice.corner[0]) * file.Channels(), y * length, length);
  }
}

std::string
Reading(const DicomInstance & file)
{
  return "cannot read " + Quote(file.outline.path.string());
}

class Dicom : public Container
{
public:
  Dicom(std::vector<DicomInstance> instances, const Request & request)
    : m_Files(std::move(instances))
  {
    for (size_t i = 0; i < m_Files.size(); ++i)
    {
      DicomInstance & file = m_Files[i];
      CallFormatLibrary(Reading(file), [&] { file.ReadImage(request.converts); });
      for (DicomSlice & slice : file.slices)
      {
        slice.file = i;
      }
      files.push_back(file.outline.path);
      // A frame as doubles, once more while it is rearranged, and what the codecs hold.
      bufferBytes = std::max<size_t>(bufferBytes, 3 * sizeof(double) * file.columns * file.rows * file.Channels());
    }
    m_Stacks = StackSlices(m_Files);
    if (request.converts)
    {
      this->KeepOneStack();
    }
    for (DicomStack & stack : m_Stacks)
    {
      stack.header.Check();
      images.push_back(stack.header);
    }
    if (request.converts)
    {
      this->ReadNotes();
    }
  }

  void
  Read(size_t image, Offset first, Offset count, void * into) override
  {
    const DicomStack &  stack = m_Stacks[image];
    const Offset        each = stack.header.Values() / static_cast<Offset>(stack.slices.size());
    const Offset        width = each / stack.slices[0]->size[1];
    const Scalar        type = stack.header.type;
    std::vector<double> row(width);
    for (Offset at = first, length = 0; at < first + count; at += length)
    {
      length = std::min(first + count - at, width - at % width);
      const DicomSlice &    slice = *stack.slices[at / each];
      const DicomInstance & file = m_Files[slice.file];
      const double * const  stored = &this->Frame(
        slice.file,
        slice.frame)[((slice.corner[1] + at % each / width) * file.columns + slice.corner[0]) * file.Channels() +
                     at % width];
      std::transform(
        stored, stored + length, row.begin(), [&](double value) { return value * slice.slope + slice.intercept; });
      ConvertValues(row.data(), Scalar::Double, length, static_cast<char *>(into) + (at - first) * SizeOf(type), type);
    }
  }

  void
  Release() override
  {
    m_Frame = std::vector<double>();
    m_Reader.reset();
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    if (results[0].isMap || (m_Files.size() > 1 && !to.isFolder))
    {
      return std::nullopt;
    }
    for (size_t i = 0; i < results.size(); ++i)
    {
      if (results[i].type != images[i].type)
      {
        DerivedDicom::RequireType(results[i]);
      }
    }
    for (const DicomInstance & file : m_Files)
    {
      const double bytes =
        results[0].type == images[0].type ? file.bitsAllocated / 8.0 : static_cast<double>(SizeOf(results[0].type));
      if (static_cast<double>(file.columns * file.rows * file.Channels()) * static_cast<double>(file.frames) * bytes >=
          UINT32_MAX - 1)
      {
        throw std::runtime_error(
          "uncompressed, its pixels would exceed the 4 GB that a DICOM file holds; write .nrrd or .nii");
      }
    }
    Plan plan{ results, [=](const std::vector<Values> & values) { this->WriteSeries(results, values, to); } };
    plan.bufferBytes = bufferBytes;
    if (std::any_of(m_Files.begin(), m_Files.end(), [](auto & file) { return !file.palette.empty(); }))
    {
      plan.warnings.emplace_back("its palette's colours become plain RGB");
    }
    return plan;
  }

private:
  /** Another format holds one image on an even grid. */
  void
  KeepOneStack()
  {
    const DicomStack & main = m_Stacks[0];
    const auto         nameOf = [this](const DicomStack & stack) {
      return Quote(m_Files[stack.slices[0]->file].outline.path.string());
    };
    size_t leftOut = 0;
    for (auto other = m_Stacks.begin() + 1; other != m_Stacks.end(); ++other)
    {
      const DicomSlice & slice = *other->slices[0];
      const bool         isScout = other->slices.size() == 1 && main.slices.size() > 2 && m_Stacks.size() <= 4 &&
                           slice.position &&
                           std::abs(Dot(Cross(slice.direction[0], slice.direction[1]),
                                        Cross(main.slices[0]->direction[0], main.slices[0]->direction[1]))) < 0.9;
      if (!isScout && (!slice.isLocalizer || main.slices[0]->isLocalizer))
      {
        const std::string cause =
          other->apartBy.empty()
            ? "its echoes, times or volumes do not all have the same slices"
            : (m_Files.size() > 1 ? nameOf(*other) + " differs from " + nameOf(main) : "its frames differ") + " in " +
                other->apartBy;
        throw std::runtime_error("the series is not one volume: " + cause + "; name " +
                                 (m_Files.size() > 1 ? "a folder" : "a .dcm file") +
                                 " as the output to filter each part");
      }
      leftOut += other->slices.size();
    }
    m_Stacks.resize(1);
    if (leftOut > 0)
    {
      warnings.push_back(std::to_string(leftOut) + (leftOut == 1 ? " localizer is" : " localizers are") +
                         " left out; a folder as the output keeps all");
    }
    if (main.misplaced > 0)
    {
      warnings.push_back("the slices are unevenly spaced, or one is missing; the output's even grid is up to " +
                         ToShortText(main.misplaced) + " mm from their positions, which a folder as the output keeps");
    }
  }

  void
  ReadNotes()
  {
    const DicomSlice &                   first = *m_Stacks[0].slices[0];
    std::map<std::string, std::string> & notes = images[0].notes;
    notes = NotesOf(*ReadTags(m_Files[first.file].outline));
    const bool alike = std::all_of(m_Stacks[0].slices.begin(), m_Stacks[0].slices.end(), [&](auto * slice) {
      return slice->slope == first.slope && slice->intercept == first.intercept;
    });
    // These say how to store the values again, which one slice's rescale cannot say for all.
    for (const char * key :
         { "0028|0100", "0028|0101", "0028|0102", "0028|0103", "0028|1052", "0028|1053", "0028|0004" })
    {
      if (!(alike && !m_Files[first.file].becomesRGB))
      {
        notes.erase(key);
      }
    }
  }

  const std::vector<double> &
  Frame(size_t number, Offset frame)
  {
    if (m_Frame.empty() || m_Loaded != std::pair(number, frame))
    {
      m_Frame = std::vector<double>();
      CallFormatLibrary(Reading(m_Files[number]), [&] {
        m_Reader = m_Reader && m_Loaded.first == number ? std::move(m_Reader) : m_Files[number].outline.Open();
        m_Loaded = { number, frame };
        m_Frame = m_Files[number].Decode(*m_Reader, frame);
      });
    }
    return m_Frame;
  }

  /** Each file has its source's name, below the folder that all sources share. */
  void
  WriteSeries(const std::vector<Header> & results, const std::vector<Values> & values, const Destination & to)
  {
    std::map<const DicomSlice *, std::pair<size_t, Offset>> places;
    for (size_t image = 0; image < m_Stacks.size(); ++image)
    {
      for (size_t i = 0; i < m_Stacks[image].slices.size(); ++i)
      {
        places[m_Stacks[image].slices[i]] = { image, i };
      }
    }
    fs::path shared = m_Files[0].outline.path.parent_path();
    for (const DicomInstance & file : m_Files)
    {
      while (*file.outline.path.lexically_relative(shared).begin() == "..")
      {
        shared = shared.parent_path();
      }
    }
    std::map<std::string, std::string> uids;
    double                             clamped = 0;
    for (const DicomInstance & file : m_Files)
    {
      const size_t       main = places[file.slices.data()].first;
      const DerivedDicom derived{
        file, uids, results[main].type == images[main].type ? std::nullopt : std::optional(results[main].type)
      };
      fs::path path = to.isFolder
                        ? to.path / (shared.empty() ? file.outline.path : file.outline.path.lexically_relative(shared))
                        : to.path;
      if (Lower(path.extension().string()) == ".gz" && !fs::exists(fs::path(file.outline.path).replace_extension()))
      {
        path.replace_extension();
      }
      fs::create_directories(path.parent_path());
      derived.Write(path, [&](Offset frame) {
        // A mosaic's spare tiles stay as they are.
        const bool          isMosaic = file.slices[0].size[0] != file.columns || file.slices[0].size[1] != file.rows;
        std::vector<double> stored = isMosaic && !derived.type
                                       ? this->Frame(file.slices[0].file, frame)
                                       : std::vector<double>(file.columns * file.rows * file.Channels());
        for (size_t i = frame; i < (isMosaic ? file.slices.size() : frame + 1); ++i)
        {
          const auto [image, number] = places[&file.slices[i]];
          clamped =
            std::max(clamped, Restore(derived, file.slices[i], results[image].type, values[image], number, stored));
        }
        return stored;
      });
    }
    if (clamped > 0.01)
    {
      Tell("warning: values lay up to " + ToShortText(100 * clamped, 2) +
           "% beyond what their slice's bits and rescale hold, and were clamped; .nii.gz and .nrrd keep them");
    }
  }

  /** Puts a slice's result into its frame. Returns how far it had to be clamped, as a share of the stored range. */
  static double
  Restore(const DerivedDicom &  derived,
          const DicomSlice &    slice,
          Scalar                type,
          const Values &        values,
          Offset                number,
          std::vector<double> & frame)
  {
    const Offset                each = slice.size[0] * slice.size[1] * derived.source.Channels();
    const std::array<double, 2> range = derived.Range();
    const bool                  rounds = std::isfinite(range[0]);
    std::vector<char>           bytes(each / slice.size[1] * SizeOf(type));
    double                      excess = 0;
    ForEachRow(derived.source, slice, [&](Offset inFrame, Offset inSlice, Offset length) {
      values(number * each + inSlice, length, bytes.data());
      ConvertValues(bytes.data(), type, length, &frame[inFrame], Scalar::Double);
      for (double * value = &frame[inFrame]; value < &frame[inFrame] + length; ++value)
      {
        const double exact = derived.type ? *value : (*value - slice.intercept) / slice.slope;
        *value = rounds ? std::clamp(std::round(exact), range[0], range[1]) : exact;
        excess = std::max(excess, rounds ? std::abs(*value - exact) - 1 : 0);
      }
    });
    return excess / (range[1] - range[0]);
  }

  std::vector<DicomInstance>  m_Files;
  std::vector<DicomStack>     m_Stacks;
  std::unique_ptr<ByteReader> m_Reader;
  std::pair<size_t, Offset>   m_Loaded{};
  std::vector<double>         m_Frame;
};

std::unique_ptr<Container>
Open(const fs::path & path, const Request & request)
{
  return OpenDicomSeries({ DicomInstance(path) }, request);
}

/** One file of as many frames as it takes, in a new series of any study that the notes name. */
Plan
Create(const Header & source, const Destination & to)
{
  Header                               header = source;
  std::map<std::string, std::string> & notes = header.notes;
  for (const char * key : { "0028|0100", "0028|0101", "0028|0102", "0028|0103", "0028|1052", "0028|1053" })
  {
    if (header.retyped)
    {
      notes.erase(key);
    }
  }
  notes["0008|0018"] = NewUid();
  notes["0020|000e"] = NewUid();
  notes.emplace("0020|000d", NewUid());
  if (const auto type = notes.find("0008|0008"); type != notes.end() && StartsWith(type->second, "ORIGINAL"))
  {
    type->second.replace(0, 8, "DERIVED");
  }
  if (header.type >= Scalar::Float && !notes.count("0028|1053"))
  {
    ThrowCannotHold(header,
                    notes.count("0008|0016") ? "name a folder as the output to keep a series with each file's rescale"
                                             : ".nrrd and .mha hold any image");
  }
  return CreateWithItk(header, to);
}
} // namespace

std::unique_ptr<Container>
OpenDicomSeries(std::vector<DicomInstance> files, const Request & request)
{
  return std::make_unique<Dicom>(std::move(files), request);
}

Format
DicomFormat()
{
  return { "DICOM",
           { ".dcm", ".dicom", ".ima" },
           [](std::string_view start, bool) { return DicomOutline::Claims(start); },
           Open,
           Create };
}
} // namespace itk::tnc::detail
