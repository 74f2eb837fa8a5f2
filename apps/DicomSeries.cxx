#include "DicomSeries.h"

#include "Messages.h"
#include "StagedFile.h"
#include "image/itkTNCMemory.h"
#include "itkMetaDataObject.h"

#include <gdcmMediaStorage.h>
#include <gdcmReader.h>

#include <cmath>
#include <fstream>
#include <numeric>
#include <set>

namespace itk::tnc::detail
{
namespace
{
std::string
TagOf(const Header & header, const char * tag)
{
  std::string value;
  ExposeMetaData(header.metadata, tag, value);
  value.erase(value.find_last_not_of(std::string(" \0", 2)) + 1);
  return value.erase(0, value.find_first_not_of(' '));
}

constexpr const char * SeriesUID = "0020|000e";
constexpr const char * SeriesNumber = "0020|0011";
constexpr const char * SeriesDescription = "0008|103e";
constexpr const char * InstanceNumber = "0020|0013";
constexpr const char * Position = "0020|0032";

/** A damaged slice must count as one, or the volume would lack it in silence. */
bool
ClaimsToBeImage(const fs::path & path)
{
  if (!fs::is_regular_file(path) || path.filename().string().front() == '.')
  {
    return false;
  }
  std::string start(132, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  const bool marked = start.substr(128) == "DICM" || EndsWith(LowerExtension(path), ".dcm");
  // Old files lack the mark, and start with an element of group 2 or 8.
  if (!marked && !((start[0] == 2 || start[0] == 8) && start[1] == 0))
  {
    return false;
  }
  bool isImage = marked;
  CallFormatLibrary("cannot read " + Quote(path), [&] {
    gdcm::Reader reader;
    reader.SetFileName(path.c_str());
    gdcm::MediaStorage storage;
    if (reader.Read() && storage.SetFromFile(reader.GetFile()))
    {
      const bool isDose = storage == gdcm::MediaStorage::RTDoseStorage;
      isImage = reader.GetFile().GetDataSet().FindDataElement(gdcm::Tag(0x7fe0, 0x0010)) ||
                (gdcm::MediaStorage::IsImage(storage) && !isDose);
    }
  });
  return isImage;
}

struct Slice
{
  std::string path;
  Header      header;
  long        instance;
  double      depth{ 0.0 };
};

/** Only headers are kept, because an open reader holds its file's pixels. */
std::vector<Slice>
PickSeries(const std::string & folder, const std::string & wanted)
{
  std::map<std::string, std::vector<Slice>> all;
  for (const fs::path & path : std::set<fs::path>(fs::directory_iterator(folder), fs::directory_iterator()))
  {
    if (ClaimsToBeImage(path))
    {
      Header               header = InputImage::Open(path)->GetHeader();
      const long           instance = std::strtol(TagOf(header, InstanceNumber).c_str(), nullptr, 10);
      std::vector<Slice> & slices = all[TagOf(header, SeriesUID)];
      slices.push_back({ path, std::move(header), instance });
    }
  }
  if (all.empty())
  {
    throw std::runtime_error("the folder " + Quote(folder) + " holds no DICOM images");
  }
  std::vector<std::string> matches;
  std::string              list;
  for (const auto & [uid, slices] : all)
  {
    const Header & first = slices.front().header;
    if (wanted.empty() || wanted == uid || wanted == TagOf(first, SeriesNumber))
    {
      matches.push_back(uid);
    }
    list += (list.empty() ? "" : "; ") + uid + " (number " + TagOf(first, SeriesNumber) + ", " +
            Quote(TagOf(first, SeriesDescription)) + ", " + std::to_string(slices.size()) + " files)";
  }
  if (matches.size() != 1)
  {
    throw std::runtime_error("the folder " + Quote(folder) + " holds " +
                             (matches.empty() ? "no series " + Quote(wanted) : "several series") +
                             "; pick one with --series UID: " + list);
  }
  return std::move(all[matches.front()]);
}

/** The type that holds every slice's rescaled values. */
Scalar
CommonType(Scalar a, Scalar b)
{
  const auto fitsInt32 = [](Scalar type) { return SizeOf(type) <= 2 || type == Scalar::Int32; };
  return a == b ? a : (fitsInt32(a) && fitsInt32(b) ? Scalar::Int32 : Scalar::Double);
}

class Series : public InputImage
{
public:
  explicit Series(std::vector<Slice> slices)
    : m_Slices(std::move(slices))
  {
    const Header first = m_Slices.front().header;
    Scalar       type = first.type;
    for (Slice & slice : m_Slices)
    {
      Header moved = slice.header;
      for (size_t i = 0; i < std::min<size_t>(3, moved.axes.size()); ++i)
      {
        slice.depth += moved.axes[i].origin * first.axes.back().direction[i];
        moved.axes[i].origin = first.axes[i].origin;
      }
      moved.axes.back().spacing = first.axes.back().spacing;
      const bool        isSlice = moved.axes.size() == 3 && moved.axes[2].size == 1;
      const std::string difference = moved.channels == first.channels ? first.CompareGrid(moved) : "colour";
      if (!isSlice || !difference.empty())
      {
        throw std::runtime_error("the series is not one volume: " + Quote(slice.path) +
                                 (isSlice ? " differs from " + Quote(m_Slices.front().path) + " in " + difference
                                          : " has several frames, so name that file alone"));
      }
      type = CommonType(type, slice.header.type);
    }
    this->Arrange(!TagOf(first, Position).empty());
    m_Header.type = type;
  }

  bool
  ReadsParts() const override
  {
    return true;
  }

  void
  Read(const View & into) override
  {
    const Index size = m_Header.GetLayout().size;
    for (Offset i = 0; i < into.box.size[2] * into.box.size[3]; ++i)
    {
      const Offset z = into.box.index[2] + i % into.box.size[2];
      const Offset t = into.box.index[3] + i / into.box.size[2];
      const auto   file = InputImage::Open(m_Slices[z * size[3] + t].path);
      const auto   buffer = MakeBuffer<char>(file->GetHeader().Bytes());
      View         slice =
        View::Contiguous(buffer.get(), file->GetHeader().type, { {}, { size[0], size[1], 1, 1 } }, m_Header.channels);
      file->Read(slice);
      slice.box.index = { 0, 0, z, t };
      for (unsigned int channel = 0; channel < m_Header.channels; ++channel)
      {
        CopyChannel(slice, into, slice.box.Intersect(into.box), channel);
      }
    }
  }

private:
  /** Sorts the slices by depth, then by time, and gives the header the axes that they make. */
  void
  Arrange(bool havePositions)
  {
    constexpr double samePlace = 1e-3;
    const auto       byInstance = [](const Slice & a, const Slice & b) { return a.instance < b.instance; };
    std::stable_sort(m_Slices.begin(), m_Slices.end(), [](auto & a, auto & b) { return a.depth < b.depth; });
    std::set<Offset> repeats;
    for (auto begin = m_Slices.begin(); begin != m_Slices.end();)
    {
      const auto end =
        std::find_if(begin, m_Slices.end(), [&](auto & s) { return s.depth > begin->depth + samePlace; });
      std::stable_sort(begin, end, byInstance);
      repeats.insert(end - begin);
      begin = end;
    }
    if (repeats.size() > 1)
    {
      throw std::runtime_error(
        "the series is not one volume: some of its slice positions repeat more often than others");
    }
    const Offset times = havePositions ? *repeats.begin() : 1;
    const Offset depth = static_cast<Offset>(m_Slices.size()) / times;
    m_Header = m_Slices.front().header;
    m_Header.axes[2].size = depth;
    if (havePositions && depth > 1)
    {
      this->MeasureSpacing(times);
    }
    if (times > 1)
    {
      for (Header::Axis & axis : m_Header.axes)
      {
        axis.direction.push_back(0);
      }
      m_Header.axes.push_back({ times, 1.0, 0.0, { 0, 0, 0, 1 } });
    }
  }

  void
  MeasureSpacing(Offset times)
  {
    Header::Axis & across = m_Header.axes[2];
    across.spacing = (m_Slices.back().depth - m_Slices.front().depth) / static_cast<double>(across.size - 1);
    double farthest = 0;
    for (Offset z = 0; z < across.size; ++z)
    {
      for (size_t i = 0; i < 3; ++i)
      {
        const double placed = m_Header.axes[i].origin + static_cast<double>(z) * across.spacing * across.direction[i];
        farthest = std::max(farthest, std::abs(m_Slices[z * times].header.axes[i].origin - placed));
      }
    }
    if (farthest > 0.05 * across.spacing)
    {
      Tell("warning: the slices are unevenly spaced or tilted, or one is missing; the output's even grid is up to " +
           std::to_string(farthest) + " mm from their positions");
    }
  }

  std::vector<Slice> m_Slices;
};
} // namespace

std::unique_ptr<InputImage>
OpenDicomSeries(const std::string & folder, const std::string & series)
{
  std::vector<Slice> slices = PickSeries(folder, series);
  return slices.size() == 1 ? InputImage::Open(slices.front().path) : std::make_unique<Series>(std::move(slices));
}
} // namespace itk::tnc::detail
