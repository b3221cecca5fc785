#pragma once

#include "runs.h"

#include <curlew/mesh/mesh.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::testing {

/// Gmsh's format 2.2, with each brick of the box in six tetrahedra, and the box's names for its
/// sides.
inline std::string tetrahedral_box(const mesh::Counts &cells, const Vector3 &size)
{
  using Corner = std::array<int, 3>;
  const auto number = [&](const Corner &c) {
    return 1 + c[0] + (cells[0] + 1) * (c[1] + (cells[1] + 1) * c[2]);
  };
  std::string nodes, elements;
  int n_elements = 0;
  const auto add_tetrahedron = [&](const std::array<Corner, 4> &path) {
    elements += fmt::format("{} 4 2 1 1 {} {} {} {}\n", ++n_elements, number(path[0]),
                            number(path[1]), number(path[2]), number(path[3]));
    for (int side = 0; side < 6; ++side) {
      // The first three corners of the path may lie on a lower side, and the last three on an
      // upper.
      const int axis = side / 2, first = side % 2;
      if (path[first][axis] == first * cells[axis] && path[first + 2][axis] == path[first][axis])
        elements +=
            fmt::format("{} 2 2 {} 1 {} {} {}\n", ++n_elements, side + 1, number(path[first]),
                        number(path[first + 1]), number(path[first + 2]));
    }
  };
  for (int n = 0; n < number(cells); ++n) {
    const Corner c{n % (cells[0] + 1), n / (cells[0] + 1) % (cells[1] + 1),
                   n / (cells[0] + 1) / (cells[1] + 1)};
    nodes += fmt::format("{} {} {} {}\n", n + 1, size[0] * c[0] / cells[0],
                         size[1] * c[1] / cells[1], size[2] * c[2] / cells[2]);
    Corner axes{0, 1, 2};
    for (int k = 0; k < 6 && std::ranges::equal(c, cells, std::less());
         ++k, std::ranges::next_permutation(axes)) {
      std::array path{c, c, c, c};
      for (int step = 0; step < 3; ++step)
        ++(path[step + 1] = path[step])[axes[step]];
      add_tetrahedron(path);
    }
  }
  std::string names;
  for (int side = 0; side < 6; ++side)
    names +=
        fmt::format("2 {} \"{}{}\"\n", side + 1, "xyz"[side / 2], side % 2 == 0 ? "min" : "max");
  return fmt::format(
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n7\n{}3 1 "
      "\"default\"\n$EndPhysicalNames\n$Nodes\n{}\n{}$EndNodes\n$Elements\n{}\n{}$EndElements\n",
      names, number(cells), nodes, n_elements, elements);
}

/// Runs a case that is written for a box on such a mesh, in as many subdomains.
inline Outcome run_on_tetrahedra(const Overrides &for_box)
{
  Overrides overrides = for_box;
  const mesh::Options box = case_with(overrides).settings.mesh;
  const ScratchFolder folder;
  if (parallel::rank(MPI_COMM_WORLD) == 0)
    std::ofstream(folder.path / "box.msh")
        << tetrahedral_box(box.geometry.cells, box.geometry.size);
  MPI_Barrier(MPI_COMM_WORLD);
  std::erase_if(overrides, [](const std::string &key) {
    return key.starts_with("Mesh/Cells") || key.starts_with("Mesh/Size") ||
           key.starts_with("Partition/");
  });
  const mesh::Counts blocks = box.partition.blocks.value_or(mesh::Counts{1, 1, 1});
  return run_case(overrides + Overrides{"Mesh/File=" + (folder.path / "box.msh").string(),
                                        fmt::format("Partition/Subdomains={}",
                                                    blocks[0] * blocks[1] * blocks[2])});
}

} // namespace curlew::testing
