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
#include "formats/SliceFolder.h"

#include "Messages.h"
#include "formats/Text.h"

#include <set>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

/** A file's name, cut into its numbers and the text before each and after the last. */
struct Name
{
  explicit Name(fs::path file)
    : path(std::move(file))
  {
    const std::string name = Lower(path.stem().string());
    for (size_t at = 0; at <= name.size();)
    {
      const size_t start = std::min(name.find_first_of("0123456789", at), name.size());
      const size_t end = std::min(name.find_first_not_of("0123456789", start), name.size());
      texts.push_back(name.substr(at, start - at));
      if (start < end)
      {
        numbers.push_back(ToNumber(name.substr(start, end - start)).value_or(0));
      }
      at = end + (start == end);
    }
  }

  fs::path                 path;
  std::vector<std::string> texts;
  std::vector<double>      numbers;
};

/** By the last word before the number. */
std::optional<Kind>
KindOf(std::string text)
{
  text.erase(text.find_last_not_of(" _-=.") + 1);
  const std::string word = ' ' + text.substr(text.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1) + ' ';
  for (const auto & [kind, words] : { std::pair(Kind::Space, " z zs slice section plane "),
                                      std::pair(Kind::Time, " t tp time timepoint frame "),
                                      std::pair(Kind::Channel, " c ch chan channel w band "),
                                      std::pair(Kind::List, " p pos position tile well series xy ") })
  {
    if (std::string_view(words).find(word) != std::string_view::npos)
    {
      return kind;
    }
  }
  return std::nullopt;
}

class SliceFolder : public Container
{
public:
  SliceFolder(std::vector<Name> names, const Request & request)
    : m_Request{ {}, request.converts }
  {
    for (const Name & name : names)
    {
      if (name.texts != names[0].texts)
      {
        throw std::runtime_error("its pictures are not one numbered set: " + Quote(name.path.filename().string()) +
                                 " is named unlike " + Quote(names[0].path.filename().string()) +
                                 "; move the others out");
      }
    }
    std::sort(names.begin(), names.end(), [](auto & a, auto & b) { return a.numbers < b.numbers; });
    std::transform(names.begin(), names.end(), std::back_inserter(m_Paths), [](auto & name) { return name.path; });
    Header header;
    for (size_t i = 0; i < m_Paths.size(); ++i)
    {
      const Container & file = this->File(i);
      const Header &    own = file.images[0];
      header = i == 0 ? own : header;
      const auto alike = [](const Axis & a, const Axis & b) { return a.kind == b.kind && a.size == b.size; };
      if (file.images.size() > 1 || own.type != header.type || own.orientation != header.orientation ||
          own.noData != header.noData ||
          !std::equal(own.axes.begin(), own.axes.end(), header.axes.begin(), header.axes.end(), alike))
      {
        throw std::runtime_error("its pictures are not one stack: " + Quote(m_Paths[i].filename().string()) + " is " +
                                 own.Describe() + ", or is stored otherwise than the first, " + header.Describe() +
                                 "; filter them one by one");
      }
      bufferBytes = std::max(bufferBytes, file.bufferBytes + (file.readsParts ? 0 : own.Bytes()));
      warnings = i == 0 && !own.continuesAlong ? file.warnings : warnings;
    }
    m_Each = header;
    this->AddCounters(names, header);
    header.Check();
    images = { header };
    files = m_Paths;
  }

  void
  Read(size_t, Offset first, Offset count, void * into) override
  {
    const Offset each = m_Each.Values();
    for (Offset at = first, length = 0; at < first + count; at += length)
    {
      length = std::min(first + count - at, each - at % each);
      Container & file = this->File(at / each);
      CallFormatLibrary("cannot read " + Quote(m_Paths[at / each].string()), [&] {
        file.Read(0, at % each, length, static_cast<char *>(into) + (at - first) * SizeOf(m_Each.type));
      });
    }
  }

  void
  Release() override
  {
    m_File.reset();
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    if (!to.isFolder)
    {
      return std::nullopt;
    }
    const auto planFile = [=](size_t i) {
      Container & file = this->File(i);
      Header      result = results[0].isMap ? file.images[0].ForMap() : file.images[0];
      result.type = results[0].type;
      result.retyped = results[0].retyped;
      const Destination place{ to.path / m_Paths[i].filename(), m_Paths[i].filename().string() };
      auto              plan = file.PlanCopy({ result }, place);
      return plan ? *plan : FormatFor(place.name).create(result, place);
    };
    Plan plan = planFile(0);
    plan.images = results;
    plan.readsBack = false;
    plan.write = [=](const std::vector<Values> & values) {
      for (size_t i = 0; i < m_Paths.size(); ++i)
      {
        planFile(i).write({ [&](Offset first, Offset count, void * into) {
          values[0](static_cast<Offset>(i) * m_Each.Values() + first, count, into);
        } });
      }
    };
    return plan;
  }

private:
  /** Each number that varies is an axis, the last one the fastest. */
  void
  AddCounters(const std::vector<Name> & names, Header & header)
  {
    std::vector<std::pair<size_t, std::set<double>>> counters;
    double                                           combinations = 1;
    for (size_t k = names[0].numbers.size(); k-- > 0;)
    {
      std::set<double> values;
      for (const Name & name : names)
      {
        values.insert(name.numbers[k]);
      }
      combinations *= static_cast<double>(values.size());
      if (values.size() > 1)
      {
        counters.emplace_back(k, values);
      }
    }
    const auto twin =
      std::adjacent_find(names.begin(), names.end(), [](auto & a, auto & b) { return a.numbers == b.numbers; });
    if (twin != names.end())
    {
      throw std::runtime_error(Quote(twin->path.filename().string()) + " and " +
                               Quote(twin[1].path.filename().string()) + " have the same number; move one out");
    }
    if (combinations != static_cast<double>(names.size()))
    {
      header.AddAxis(Kind::List, static_cast<Offset>(names.size()));
      header.axesAreUnknown = true;
      return;
    }
    for (const auto & [k, values] : counters)
    {
      const std::optional<Kind> said = KindOf(names[0].texts[k]);
      const Kind                unsaid =
        counters.size() == 1 && header.frame != Header::Frame::Map && header.Volumes() == 1 ? Kind::Space : Kind::List;
      const Kind told = counters.size() == 1 && header.continuesAlong ? *header.continuesAlong : said.value_or(unsaid);
      const Axis & axis = header.AddAxis(told, static_cast<Offset>(values.size()));
      header.axesAreUnknown = header.axesAreUnknown || (!said && counters.size() > 1);
      header.lastChannelIsAlpha = header.lastChannelIsAlpha && axis.kind != Kind::Channel;
      header.channels = axis.kind == Kind::Channel ? Header::Channels::Plain : header.channels;
      const double step = *std::next(values.begin()) - *values.begin();
      const auto   gap =
        std::adjacent_find(values.begin(), values.end(), [=](double a, double b) { return b - a != step; });
      if (axis.kind == Kind::Space && gap != values.end())
      {
        warnings.push_back("the files' numbers are uneven around " + ToText(*gap) + ", so a slice may be missing");
      }
    }
  }

  /** One is open at a time. */
  Container &
  File(size_t number)
  {
    if (!m_File || m_Open != number)
    {
      m_File.reset();
      const fs::path & path = m_Paths[m_Open = number];
      CallFormatLibrary("cannot read " + Quote(path.string()),
                        [&] { m_File = OpenFile(FormatOf(path), path, m_Request); });
    }
    return *m_File;
  }

  Request                    m_Request;
  std::vector<fs::path>      m_Paths;
  Header                     m_Each;
  std::unique_ptr<Container> m_File;
  size_t                     m_Open{ 0 };
};
} // namespace

std::unique_ptr<Container>
OpenSliceFolder(const fs::path & folder, const Request & request)
{
  // A stack's folder often holds a snapshot in a lesser format.
  for (const std::string extensions : { " .tif .tiff .btf .tf8 ", " .png ", " .bmp ", " .jpg .jpeg " })
  {
    std::vector<Name> names;
    for (const fs::path & path : std::set<fs::path>(fs::directory_iterator(folder), fs::directory_iterator()))
    {
      if (path.filename().string().front() != '.' &&
          extensions.find(' ' + Lower(path.extension().string()) + ' ') != std::string::npos && !fs::is_directory(path))
      {
        names.emplace_back(path);
      }
    }
    if (!names.empty())
    {
      return std::make_unique<SliceFolder>(std::move(names), request);
    }
  }
  return nullptr;
}
} // namespace itk::tnc::detail
