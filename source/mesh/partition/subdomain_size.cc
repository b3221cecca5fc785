#include "mesh/sizes.h"
#include "subdomain_size.h"

#include <curlew/input/location.h>
#include <curlew/mesh/numbering.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace curlew::mesh {
namespace {

/// The size that `auto` aims at. Small subdomains factor cheaply, and large ones leave less to the
/// interface and coarse levels.
struct Target {
  double block_width; ///< on a box, in cells
  double unknowns;    ///< on an unstructured mesh
};

constexpr std::array<Target, 4> target_of_order{{{4.4, 450}, {3, 1500}, {2, 1500}, {2, 1500}}};

/// The unknowns of a subdomain in two dimensions, at any order.
constexpr double unknowns_in_a_section = 1000;

/// Rough coefficients bring constraints on every face, of which wider blocks have fewer. Wider
/// still, they would take over 3 kB per unknown.
constexpr double widening_for_formulas = 1.14;

/// A block with a scalar potential has a third of the unknowns, but some blocks conduct.
constexpr double widening_for_nodes = 1.3;

/// Above order 1 the set-up outweighs the iteration, and still more so if it is complex or is
/// done again for every solve.
constexpr double shrinking_for_set_up = 0.37;

/// The penalties for two flaws of a row of blocks. They are added to |log(width / target width)|.
constexpr double unequal_blocks = 0.15, blocks_across_pattern = 0.4;

/// Returns a factor on the width of the blocks for each axis. Nearly every unknown on the broad
/// side of flat cells ends up in the coarse problem, so blocks get more cells, up to twice as many,
/// where they are thin.
std::array<double, 3> block_shape(const std::array<double, 3> &size, const Counts &cells)
{
  const std::array spacing{size[0] / cells[0], size[1] / cells[1], size[2] / cells[2]};
  std::array<double, 3> stretch{};
  for (int axis = 0; axis < 3; ++axis)
    stretch[axis] = std::clamp(std::sqrt(std::ranges::max(spacing) / spacing[axis] / 4), 1.0, 2.0);
  const double mean = std::cbrt(stretch[0] * stretch[1] * stretch[2]);
  return {stretch[0] / mean, stretch[1] / mean, stretch[2] / mean};
}

int blocks_along_axis(int cells, double width, int pattern)
{
  constexpr double leeway = 1.6; // the greatest factor by which a block may miss the width
  const int fewest = std::max(1, static_cast<int>(cells / (leeway * width)));
  const int most = std::min(cells, static_cast<int>(leeway * cells / width) + 1);
  int best = fewest;
  double least_cost = std::numeric_limits<double>::max();
  for (int blocks = fewest; blocks <= most; ++blocks) {
    const double cost = std::abs(std::log(cells / (blocks * width))) +
                        (cells % blocks == 0 ? 0 : unequal_blocks) +
                        (blocks % pattern == 0 ? 0 : blocks_across_pattern);
    if (cost < least_cost) {
      least_cost = cost;
      best = blocks;
    }
  }
  return best;
}

} // namespace

Workload Workload::settled_for(const Sizes &sizes) const
{
  Workload settled = *this;
  if (double(count_dofs(sizes, edge_element_dofs(order))) < least_nodal_unknowns)
    settled.has_scalar_potential = false;
  settled.least_nodal_unknowns = 0;
  return settled;
}

Counts automatic_blocks(const Options &options, const Counts &cells,
                        const std::optional<Counts> &pattern)
{
  const double width =
      target_of_order.at(options.workload.order - 1).block_width *
      (options.workload.rough_coefficients && options.workload.order == 1 ? widening_for_formulas
                                                                          : 1) *
      (options.workload.settled_for(box_sizes(cells)).has_scalar_potential ? widening_for_nodes
                                                                           : 1);
  const std::array<double, 3> stretch = block_shape(options.geometry.size, cells);
  Counts blocks{};
  for (int axis = 0; axis < 3; ++axis)
    blocks[axis] =
        blocks_along_axis(cells[axis], stretch[axis] * width, pattern ? (*pattern)[axis] : 1);
  return blocks;
}

GlobalIndex wanted_subdomains(const Options &options, const Sizes &sizes)
{
  const PartitionOptions &partition = options.partition;
  if (partition.parts > sizes.cells)
    throw InputError(fmt::format("{} asks for {} subdomains, but the mesh has only {} cells. Take "
                                 "fewer, or auto.",
                                 input::describe(partition.location, "Partition/Subdomains"),
                                 *partition.parts, sizes.cells));
  const int order = options.workload.order;
  const bool is_costly = options.workload.is_complex || options.workload.is_factored_often;
  const double factor = is_costly && order > 1 ? shrinking_for_set_up : 1;
  const double cells_in_one = factor * target_of_order.at(order - 1).unknowns *
                              double(sizes.cells) /
                              double(count_dofs(sizes, edge_element_dofs(order)));
  const double wanted =
      options.geometry.section == Section::none
          ? double(sizes.cells) / cells_in_one
          : unknowns_in_section(double(sizes.by_type[CellType::prism]),
                                double(sizes.by_type[CellType::hexahedron]), order) /
                unknowns_in_a_section;
  return partition.parts ? *partition.parts : std::max(1LL, std::llround(wanted));
}

// Nodal bodies are iron, which Newton's method factors often. Above order 1 the set-up outweighs
// the iterations, so the subdomains are enlarged only half as much, unless wanted_subdomains() has
// already shrunk them for a repeated set-up.
std::array<double, 2> nodal_enlargements(const CellKinds &kinds, const Workload &workload)
{
  if (!workload.has_scalar_potential)
    return {1, 1};
  const double usual = kinds.has[CellType::tetrahedron] && workload.order == 1 ? 6 : 3;
  if (!workload.are_bodies_nodal)
    return {usual, 1};
  const double rest = workload.order == 1 || workload.is_factored_often ? usual : usual / 2;
  return {rest, rest / 2};
}

// One layer has two faces for each hexahedron or prism, or for three tetrahedra.
double most_faces_of_a_body(const CellKinds &kinds)
{
  return 1.5 * (kinds.is_only(CellType::tetrahedron) ? 2.0 / 3 : 2);
}

} // namespace curlew::mesh
