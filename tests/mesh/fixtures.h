#pragma once

#include "scrambled_cube.h"

#include <curlew/mesh/options.h>
#include <curlew/mesh/serial_mesh.h>

#include <functional>
#include <string>

namespace curlew::mesh {

Options box_options(const Counts &cells, const Counts &blocks);

/// The path of a file in the project.
std::string project_file(const std::string &name);

/// The bytes of a file in tests/mesh.
std::string content_of(const std::string &name);

/// The message of the InputError that `work` throws; empty if it throws none.
std::string refusal(const std::function<void()> &work);

/// The values of all ranks, in the order of the ranks, on every rank. It is kept apart from the
/// layer's own gathering, so that the checks do not rest on what they check.
template <typename T>
std::vector<T> gather(MPI_Comm comm, const std::vector<T> &own)
{
  std::vector<T> all;
  for (int root = 0; root < parallel::size(comm); ++root) {
    std::vector<T> part = own;
    parallel::broadcast(comm, part, root);
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

/// The signed volume of a cell, taken as straight, and of the whole mesh.
double straight_volume(const Mesh &mesh, int cell);
double straight_volume(const Mesh &mesh);

/// Checks against a gathered copy that the sizes are right, a vertex id stands for one point, ranks
/// know which vertices they share, and cells agree on what lies on the boundary.
void expect_consistent(const Mesh &mesh);

/// Checks that this is the mesh that one rank makes.
void expect_same_as_serial(const Mesh &mesh, const Mesh &serial);

/// Checks that, at this order, each entity has the same unknowns in all its cells, and none else.
void expect_valid_numbering(const Mesh &mesh, int order);

} // namespace curlew::mesh
