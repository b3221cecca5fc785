#include "subdomains.h"

#include <curlew/parallel/directory.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_map>

namespace curlew::deal_ii {
namespace {

/// Recursive coordinate bisection. Anchors with one coordinate stay on one side of a cut, so that
/// the cuts of a regular mesh are planes.
void bisect_leaves(const Forest &forest, std::span<int> leaves,
                   std::vector<std::vector<int>> &groups)
{
  int axis = 0;
  double widest = 0;
  for (int along = 0; along < 3; ++along) {
    const auto place = [&](int leaf) { return forest.leaves[leaf].anchor[along]; };
    const auto [low, high] = std::ranges::minmax(leaves, {}, place);
    constexpr double margin = 1.001; // keeps round-off from choosing between equal widths
    if (const double width = place(high) - place(low); width > margin * widest) {
      axis = along;
      widest = width;
    }
  }
  const auto n = std::ssize(leaves);
  const auto n_parts = std::llround(static_cast<double>(n) / forest.cells_per_subdomain.value());
  if (n_parts < 2 || widest == 0) {
    groups.emplace_back(leaves.begin(), leaves.end());
    std::ranges::sort(groups.back());
    return;
  }
  const auto place = [&](int leaf) { return forest.leaves[leaf].anchor[axis]; };
  std::ranges::sort(leaves, {}, place);
  const auto wanted = n * (n_parts / 2) / n_parts;
  std::ptrdiff_t cut = 0;
  for (std::ptrdiff_t k = 1; k < n; ++k)
    if (place(leaves[k]) - place(leaves[k - 1]) > 1e-10 * widest &&
        (cut == 0 || std::abs(k - wanted) < std::abs(cut - wanted)))
      cut = k;
  bisect_leaves(forest, leaves.first(cut), groups);
  bisect_leaves(forest, leaves.subspan(cut), groups);
}

int axis_of_line(int line)
{
  const auto [from, to] = vertices_of_line(line);
  return (to - from) / 2;
}

} // namespace

std::vector<std::vector<int>> group_leaves(const Forest &forest)
{
  std::map<GlobalIndex, std::vector<int>> by_label;
  for (int leaf = 0; leaf < std::ssize(forest.leaves); ++leaf)
    by_label[forest.leaves[leaf].label].push_back(leaf);
  std::vector<std::vector<int>> groups;
  for (auto &[label, leaves] : by_label)
    if (forest.cells_per_subdomain)
      bisect_leaves(forest, leaves, groups);
    else
      groups.push_back(std::move(leaves));
  return groups;
}

// The unknowns of an edge are consecutive in every basis, and so get consecutive places.
bddc::Subdomain outline(std::span<const int> leaves, std::span<const LeafBasis> bases)
{
  bddc::Subdomain subdomain;
  std::unordered_map<GlobalIndex, int> places;
  for (const int leaf : leaves) {
    const LeafBasis &basis = bases[leaf];
    const int first_new = static_cast<int>(subdomain.dofs.size());
    std::vector<int> local(basis.dofs.size());
    for (std::size_t k = 0; k < local.size(); ++k) {
      const auto [entry, is_new] = places.try_emplace(basis.dofs[k], subdomain.dofs.size());
      if (is_new)
        subdomain.dofs.push_back(basis.dofs[k]);
      local[k] = entry->second;
    }
    subdomain.cell_dofs.append(local);
    for (bddc::Edge edge : basis.edges) {
      edge.first_dof = local[edge.first_dof];
      if (edge.first_dof >= first_new)
        subdomain.edges.push_back(edge);
    }
    for (const auto &[dof, vertex, value] : basis.gradient)
      if (local[dof] >= first_new)
        subdomain.gradient.push_back({local[dof], vertex, value});
  }
  subdomain.cells.resize(leaves.size());
  return subdomain;
}

void mark_fixed_vertices(MPI_Comm comm, std::span<const LeafBasis> bases,
                         std::span<bddc::Subdomain> subdomains)
{
  std::vector<GlobalIndex> fixed, asked;
  for (const LeafBasis &basis : bases)
    fixed.insert(fixed.end(), basis.fixed_vertices.begin(), basis.fixed_vertices.end());
  for (const bddc::Subdomain &subdomain : subdomains)
    for (const bddc::Edge &edge : subdomain.edges)
      asked.insert(asked.end(), edge.vertices.begin(), edge.vertices.end());
  for (std::vector<GlobalIndex> *list : {&fixed, &asked}) {
    std::ranges::sort(*list);
    list->erase(std::unique(list->begin(), list->end()), list->end());
  }
  const std::vector<char> answers = parallel::are_offered(comm, asked, fixed);
  for (bddc::Subdomain &subdomain : subdomains)
    for (bddc::Edge &edge : subdomain.edges)
      for (int end = 0; end < 2; ++end)
        edge.fixed[end] =
            answers[std::ranges::lower_bound(asked, edge.vertices[end]) - asked.begin()] != 0;
}

CellShape::CellShape(const Leaf &leaf) : material(leaf.material), is_reversed(leaf.is_reversed)
{
  for (int line = 0; line < 12; ++line)
    widths[axis_of_line(line)] += leaf.lengths[line] / 4;
}

// Along an axis of width h, the four Whitney functions sum to a constant field, whose energy is
// beta V / h^2. Each alone has a ninth of that, and alpha V / (3 h^2) (1 / a^2 + 1 / b^2) for the
// other two widths.
bddc::Cell CellShape::describe(linalg::MatrixView matrix, int order) const
{
  double uniform = 0, trace = 0;
  for (int i = 0; i < 12; ++i) {
    trace += matrix(i * order, i * order);
    for (int j = 0; j < 12; ++j)
      if (axis_of_line(i) == axis_of_line(j))
        uniform += (is_reversed[i] == is_reversed[j] ? 1 : -1) * matrix(i * order, j * order);
  }
  const double volume = widths[0] * widths[1] * widths[2], round_off = 1e-15 * trace;
  const double x = std::pow(widths[0], -2), y = std::pow(widths[1], -2),
               z = std::pow(widths[2], -2);
  const double beta = std::max(uniform, round_off) / (volume * (x + y + z));
  const double alpha =
      std::max(trace - 4 * uniform / 9, round_off) / (8 * volume * (x * y + y * z + z * x) / 3);
  return {material,
          volume,
          std::ranges::max(widths) / std::ranges::min(widths),
          {alpha, alpha, alpha},
          {beta, beta, beta}};
}

} // namespace curlew::deal_ii
