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
