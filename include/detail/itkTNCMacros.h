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
#ifndef itkTNCMacros_h
#define itkTNCMacros_h

#include "itkMacro.h"

#include <functional>
#include <stdexcept>

// The filters keep their parameters in m_Settings, where ITK's own accessor macros do not reach.

#define itkTNCSetMacro(name, type)                                                                                     \
  virtual void Set##name(type value)                                                                                   \
  {                                                                                                                    \
    if (!std::equal_to<decltype(this->m_Settings.name)>()(this->m_Settings.name, value))                               \
    {                                                                                                                  \
      this->m_Settings.name = value;                                                                                   \
      this->Modified();                                                                                                \
    }                                                                                                                  \
  }                                                                                                                    \
  ITK_MACROEND_NOOP_STATEMENT

#define itkTNCSetGetMacro(name, type)                                                                                  \
  virtual type Get##name() const                                                                                       \
  {                                                                                                                    \
    return this->m_Settings.name;                                                                                      \
  }                                                                                                                    \
  itkTNCSetMacro(name, type)

/** For a parameter that is chosen for the image unless it is set. */
#define itkTNCSetGetUnsetMacro(name, type, whileUnset)                                                                 \
  virtual type Get##name() const                                                                                       \
  {                                                                                                                    \
    return this->m_Settings.name.value_or(whileUnset);                                                                 \
  }                                                                                                                    \
  virtual void Unset##name()                                                                                           \
  {                                                                                                                    \
    if (this->m_Settings.name)                                                                                         \
    {                                                                                                                  \
      this->m_Settings.name.reset();                                                                                   \
      this->Modified();                                                                                                \
    }                                                                                                                  \
  }                                                                                                                    \
  itkTNCSetMacro(name, type)

namespace itk::tnc::detail
{
/** Calls the function, and turns what the numerics throw into ITK's exceptions. */
template <typename TFunction>
void
WithITKExceptions(const char * className, const TFunction & function)
{
  try
  {
    function();
  }
  catch (const std::bad_alloc &)
  {
    throw MemoryAllocationError(__FILE__, __LINE__, std::string(className) + ": Out of memory", ITK_LOCATION);
  }
  catch (const std::invalid_argument & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, std::string(className) + ": " + error.what(), ITK_LOCATION);
  }
  catch (const std::runtime_error & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, std::string(className) + ": " + error.what(), ITK_LOCATION);
  }
}
} // namespace itk::tnc::detail

#endif
