#pragma once

#include <curlew/fem/system.h>

#include <functional>
#include <string>

namespace curlew::benchmark {

/// Does the same work in two ways, by turns, and prints a row with the least processor time of
/// each.
void race(const std::string &task, const std::function<void()> &by_hand,
          const std::function<void()> &by_library);

/// Makes a mesh on one rank from keys of the subsection Mesh, such as "Mesh/Cells=8,8,8".
mesh::Mesh mesh_with(const std::vector<std::string> &keys, int order = 1);

/// Assembles (curl u, curl v) + (u, v), with no load.
fem::System unit_problem(const fem::Space &space);

void race_dense_kernels();
void race_orderings(const std::string &name, const mesh::Mesh &mesh);
void race_factorizations(const std::string &name, const mesh::Mesh &mesh);
void race_deal_ii();

} // namespace curlew::benchmark
