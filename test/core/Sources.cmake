set(TotalNormalCurvature_CORE_TESTS
  itkTNCLimitsGTest.cxx
  itkTNCOperatorsGTest.cxx
  itkTNCReference.cxx
  itkTNCRunGTest.cxx
  itkTNCSubstepsGTest.cxx
)
list(TRANSFORM TotalNormalCurvature_CORE_TESTS PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
