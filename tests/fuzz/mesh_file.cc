#include "target.h"

#include <curlew/mesh/mesh_file.h>

void curlew::fuzz_target(std::string_view input)
{
  mesh::parse_mesh(input, "fuzzed");
}
