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
#include "Keywords.h"

#include "image/itkTNCLimits.h"
#include "image/itkTNCMemory.h"

#include <pybind11/stl.h>

#include <cctype>

namespace py = pybind11;

namespace itk::tnc::detail
{
namespace
{
/** Takes keywords out of a dictionary, and complains of those that are left. */
class Reader
{
public:
  explicit Reader(const py::dict & keywords)
    : m_Left(keywords.attr("copy")())
  {}

  template <typename T, std::enable_if_t<!std::is_enum_v<T>, bool> = true>
  void
  Take(const char * parameter, T & setting)
  {
    if (const py::object value = this->Pop(parameter); !value.is_none())
    {
      setting = Convert<T>(parameter, value);
    }
  }

  template <typename T>
  void
  Take(const char * parameter, std::optional<T> & setting)
  {
    if (const py::object value = this->Pop(parameter); !value.is_none())
    {
      setting = Convert<T>(parameter, value);
    }
  }

  /** A number of bytes, or a size as the commands take it. */
  void
  Take(const char * parameter, std::optional<uint64_t> & setting)
  {
    const py::object value = this->Pop(parameter);
    if (py::isinstance<py::str>(value) || py::isinstance<py::float_>(value))
    {
      setting = ParseBytes(py::str(value));
      if (!setting)
      {
        throw InvalidParameter(
          parameter, "must be a number of bytes or a size such as '2G', but is " + py::repr(value).cast<std::string>());
      }
    }
    else if (!value.is_none())
    {
      setting = Convert<uint64_t>(parameter, value);
    }
  }

  /** One number, or several. */
  void
  Take(const char * parameter, std::vector<double> & setting)
  {
    if (const py::object value = this->Pop(parameter); !value.is_none())
    {
      const py::object values = py::module_::import("numpy").attr("ravel")(value).attr("tolist")();
      for (const py::handle number : values)
      {
        setting.push_back(Convert<double>(parameter, py::reinterpret_borrow<py::object>(number)));
      }
      if (setting.empty())
      {
        throw InvalidParameter(parameter, "must not be empty");
      }
    }
  }

  /** An enumerator comes as its number, as in ITK's wrapping, or as its name. */
  template <typename T, std::enable_if_t<std::is_enum_v<T>, bool> = true>
  void
  Take(const char * parameter, T & setting)
  {
    const auto       names = ChoicesOf(setting);
    const py::object value = this->Pop(parameter);
    std::string      choices;
    for (size_t i = 0; i < names.size(); ++i)
    {
      if (value.equal(py::int_(i)) || value.equal(py::str(names[i])))
      {
        setting = static_cast<T>(i);
        return;
      }
      choices += (i == 0 ? "'" : (i + 1 == names.size() ? " or '" : ", '")) + names[i] + "'";
    }
    if (!value.is_none())
    {
      throw InvalidParameter(parameter, "must be " + choices + ", but is " + py::repr(value).cast<std::string>());
    }
  }

  /** Returns the number of work units. */
  unsigned int
  Finish()
  {
    constexpr unsigned int mostWorkers = 128; // as in ITK
    unsigned int           workers = DefaultWorkers();
    this->Take("NumberOfWorkUnits", workers);
    Require(workers >= 1, "NumberOfWorkUnits", "at least 1", workers);
    if (!m_Left.empty())
    {
      throw py::type_error("Unexpected keyword argument " + py::repr(m_Left.begin()->first).cast<std::string>());
    }
    return std::min(workers, mostWorkers);
  }

private:
  py::object
  Pop(const char * parameter)
  {
    return m_Left.attr("pop")(KeywordOf(parameter), py::none());
  }

  template <typename T>
  static T
  Convert(const char * parameter, const py::object & value)
  {
    constexpr bool isCount = std::is_integral_v<T> && !std::is_same_v<T, bool>;
    const auto     shown = py::repr(value).cast<std::string>();
    try
    {
      return value.cast<T>();
    }
    catch (const py::cast_error &)
    {
      if (isCount && py::hasattr(value, "__index__"))
      {
        throw InvalidParameter(
          parameter, "must be between 1 and " + std::to_string(std::numeric_limits<T>::max()) + ", but is " + shown);
      }
      const char * const kind = isCount ? "a whole number" : (std::is_same_v<T, bool> ? "True or False" : "a number");
      throw py::type_error(KeywordOf(parameter) + " must be " + kind + ", but is " + shown);
    }
  }

  py::dict m_Left;
};
} // namespace

std::string
KeywordOf(const std::string & parameter)
{
  std::string keyword;
  for (const unsigned char letter : parameter)
  {
    keyword += std::isupper(letter) && !keyword.empty() ? "_" : "";
    keyword += static_cast<char>(std::tolower(letter));
  }
  return keyword;
}

Method
MethodNamed(const std::string & name)
{
  return name == "fast" ? Method::Fast : (name == "splitting" ? Method::Splitting : Method::Deconvolution);
}

Keywords<Settings>
ReadKeywords(Method method, const py::dict & keywords)
{
  Reader   reader(keywords);
  Settings settings;
  settings.method = method;
  ForEachParameter(settings, [&](const char * name, auto & value, const Range &) { reader.Take(name, value); });
  const unsigned int workers = reader.Finish();
  Validate(settings);
  return { settings, workers };
}

py::dict
DefaultKeywords(const std::string & method)
{
  Settings settings;
  settings.method = MethodNamed(method);
  py::dict defaults;
  ForEachParameter(settings, [&](const char * name, const auto & value, const Range &) {
    const py::str keyword = KeywordOf(name);
    using T = std::decay_t<decltype(value)>;
    if constexpr (std::is_enum_v<T>)
    {
      defaults[keyword] = ChoicesOf(value)[static_cast<size_t>(value)];
    }
    else if constexpr (std::is_arithmetic_v<T>)
    {
      defaults[keyword] = value;
    }
    else
    {
      defaults[keyword] = py::none();
    }
  });
  return defaults;
}

Keywords<CurvatureSettings>
ReadCurvatureKeywords(const py::dict & keywords)
{
  Reader            reader(keywords);
  CurvatureSettings settings;
  reader.Take("Measure", settings.Measure);
  reader.Take("NumberOfDirections", settings.NumberOfDirections);
  reader.Take("UseImageSpacing", settings.UseImageSpacing);
  return { settings, reader.Finish() };
}
} // namespace itk::tnc::detail
