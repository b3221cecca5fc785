#include "target.h"

#include <curlew/mesh/gmsh.h>

void curlew::fuzz_target(std::string_view input)
{
  mesh::parse_gmsh(input, "fuzzed.msh", mesh::Section::axisymmetric);
}
