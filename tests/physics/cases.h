#pragma once

#include <curlew/driver/case.h>
#include <curlew/physics/table.h>

namespace curlew::testing {

using Overrides = std::vector<std::string>;
using curlew::operator+; // of vectors, which the next would hide

inline Overrides operator+(Overrides a, const Overrides &b)
{
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

inline driver::Case parse_case(std::string_view content, const std::string &file = "input.prm",
                               const Overrides &overrides = {})
{
  return driver::read_case(input::parse_document(content, file, overrides), physics::kinds());
}

/// Order 1 on the mesh as it is, with overrides such as "Order=2".
inline driver::Case case_with(const Overrides &overrides)
{
  std::string_view problem;
  for (const std::string &entry : overrides)
    if (entry.starts_with("Problem="))
      problem = entry;
  const bool has_layers = problem.ends_with("transient") || problem.ends_with("harmonic");
  return parse_case(has_layers ? "set Order = 1\nset Mesh/Layers = 0" : "set Order = 1", "test.prm",
                    overrides);
}

} // namespace curlew::testing
