#include "subdomain_size.h"

#include <curlew/mesh/numbering.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace curlew::mesh {
namespace {

/// Small subdomains factor cheaply, and large ones leave less to the interface and coarse levels.
struct Target {
  double block_width; ///< on a box, in cells
  double unknowns;    ///< on an unstructured mesh
};

constexpr std::array<Target, 4> target_of_order{{{4.4, 700}, {3, 1500}, {2, 1500}, {2, 1500}}};

/// What a flaw costs, as the logarithm of the departure from the target width that is as bad.
constexpr double unequal_blocks = 0.15, blocks_across_pattern = 0.4;

int blocks_along_axis(int cells, double width, int pattern)
{
  const int fewest = std::max(1, static_cast<int>(cells / (1.6 * width)));
  const int most = std::min(cells, static_cast<int>(1.6 * cells / width) + 1);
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

input::Counts automatic_blocks(const input::Counts &cells, int order,
                               const std::optional<input::Counts> &pattern)
{
  input::Counts blocks{};
  for (int axis = 0; axis < 3; ++axis)
    blocks[axis] = blocks_along_axis(cells[axis], target_of_order.at(order - 1).block_width,
                                     pattern ? (*pattern)[axis] : 1);
  return blocks;
}

double automatic_subdomain_cells(CellType type, const Sizes &sizes, int order)
{
  const GlobalIndex unknowns = count_dofs(sizes, edge_element_dofs(type, order));
  return target_of_order.at(order - 1).unknowns * double(sizes.cells) / double(unknowns);
}

} // namespace curlew::mesh
