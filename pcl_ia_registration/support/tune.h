#pragma once
#include <cstdlib>
#define TUNE(name, value) ([]{ static const auto v = std::getenv(#name) ? static_cast<decltype(value)>(std::atof(std::getenv(#name))) : value; return v; }())
