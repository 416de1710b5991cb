#pragma once

// A -std flag in CMAKE_CXX_FLAGS overrides the standard that the CMake target asks for.
#if __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "pcl_ia_registration needs C++17: remove -std=c++11 or -std=c++14, or make it -std=c++17"
// Compilers go on after #error, and would bury it under hundreds more. A missing file stops them.
#include <pcl_ia_registration needs C++17>
#endif
