#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

/// A face as one of its cells sees it, with a value that is not negative.
struct FaceValue {
  int cell = 0, face = 0;
  int value = 0;
};

/// For faces that are listed in both their cells, returns the value that the other cell gives to
/// each, also across periodic sides. It is -1 on a wall. Collective.
std::vector<int> values_behind(const Mesh &mesh, std::span<const FaceValue> faces);

} // namespace curlew::mesh
