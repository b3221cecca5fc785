#include "periodic_loop.h"
#include "terminals.h"

#include <curlew/mesh/surfaces.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>

namespace curlew::physics::coils {
namespace {

/// The coefficients of a cut in a basis of two.
using Winds = std::array<long, 2>;

mesh::Cut combination_of(std::span<const mesh::Cut> cuts, const Winds &factors)
{
  std::map<int, std::array<int, 8>> sums;
  for (std::size_t k = 0; k < factors.size(); ++k)
    for (const auto &[cell, potential] : cuts[k])
      for (std::size_t vertex = 0; factors[k] != 0 && vertex < potential.size(); ++vertex)
        sums[cell][vertex] += static_cast<int>(factors[k]) * potential[vertex];
  mesh::Cut sum;
  for (const auto &[cell, potential] : sums)
    sum.push_back({cell, potential});
  return sum;
}

/// Whole numbers (r, s) with p s - q r = 1 or -1, for p and q without a common divisor. This is
/// Euclid's algorithm.
Winds complement_of(long p, long q)
{
  if (q == 0)
    return {0, 1};
  const auto [r, s] = complement_of(q, p % q);
  return {s + p / q * r, r};
}

/// The steady currents that two cuts drive through a conductor, and their Gram matrix [a b; b c].
struct CutFlows {
  Flow first, second;
  double a = 0, b = 0, c = 0;
};

CutFlows flows_of_cuts(ConductionProblem &problem, std::span<const mesh::Cut> cuts)
{
  assert(cuts.size() == 2);
  constexpr double tolerance = 1e-10;
  const fem::Space &lagrange = problem.space();
  const Flow first = gradient(problem.driven_by(cuts[0], tolerance));
  const Flow second = gradient(problem.driven_by(cuts[1], tolerance));
  return {first, second, inner_product(lagrange, first, first),
          inner_product(lagrange, first, second), inner_product(lagrange, second, second)};
}

} // namespace

std::vector<mesh::EntitySets> periodic_exits(const mesh::Mesh &mesh, std::span<const int> cells)
{
  std::vector<mesh::EntitySets> all;
  for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs) {
    if (pair.sign < 0)
      continue;
    const mesh::EntitySets entries_and_images =
        closure(mesh, faces_of_cells(mesh, cells, faces_on(mesh, pair.surfaces[0])));
    mesh::EntitySets exits = faces_of_cells(mesh, cells, faces_on(mesh, pair.surfaces[1]));
    for (const int cell : cells)
      exits[cell].bits &= entries_and_images[cell].bits;
    if (parallel::any(mesh.comm, !std::ranges::all_of(exits, &mesh::EntitySet::empty)))
      all.push_back(std::move(exits));
  }
  return all;
}

mesh::Cut cut_around_tube(const mesh::Mesh &mesh, const Conductor &tube,
                          std::span<const mesh::Cut> cuts, const mesh::Cut &along)
{
  // A steady current is orthogonal to gradients, and so sees only the class of a cut.
  ConductionProblem problem(mesh, 1, tube, {}, {});
  const fem::Space &lagrange = problem.space();
  const auto [first, second, a, b, c] = flows_of_cuts(problem, cuts);
  const Flow jump = gradient(potential_of(lagrange, along));
  const double u = inner_product(lagrange, first, jump), v = inner_product(lagrange, second, jump);

  // The cut `along` is p times the first cut plus q times the second, and (r, s) completes a basis.
  const long p = std::lround((c * u - b * v) / (a * c - b * b));
  const long q = std::lround((a * v - b * u) / (a * c - b * b));
  const auto [r, s] = complement_of(p, q);
  const long excess = std::lround((r * u + s * v) / (p * u + q * v));
  return combination_of(cuts, {r - excess * p, s - excess * q});
}

// The way along the ring is the longest and the narrowest, so that cut drives the least current.
// Gauss's reduction of the two finds it.
mesh::Cut cut_along_ring(const mesh::Mesh &mesh, const Conductor &shell,
                         std::span<const mesh::Cut> cuts)
{
  ConductionProblem problem(mesh, 1, shell, {}, {});
  const CutFlows flows = flows_of_cuts(problem, cuts);
  const auto power = [&](const Winds &u, const Winds &v) {
    return flows.a * double(u[0] * v[0]) + flows.b * double(u[0] * v[1] + u[1] * v[0]) +
           flows.c * double(u[1] * v[1]);
  };
  for (Winds least{1, 0}, other{0, 1};; std::swap(least, other)) {
    const long excess = std::lround(power(least, other) / power(least, least));
    other = {other[0] - excess * least[0], other[1] - excess * least[1]};
    if (!(power(other, other) < power(least, least)))
      return combination_of(cuts, least);
  }
}

} // namespace curlew::physics::coils
