#include "coefficients.h"

#include <curlew/bddc/regions.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace curlew::bddc {
namespace {

struct Interval {
  double min, max;

  Interval joined(const Interval &other) const
  {
    return {std::min(min, other.min), std::max(max, other.max)};
  }
};

/// The values that alpha and beta take in some cells.
struct Bounds {
  Interval alpha, beta;

  Bounds joined(const Bounds &other) const
  {
    return {alpha.joined(other.alpha), beta.joined(other.beta)};
  }

  bool within(const Options &options) const
  {
    return alpha.max <= options.alpha_threshold * alpha.min &&
           beta.max <= options.beta_threshold * beta.min;
  }
};

std::vector<Bounds> floored_bounds(std::span<const Cell> cells)
{
  constexpr double least_beta = 1e-100; // stands for zero, which has no logarithm
  std::vector<Bounds> bounds;
  for (const Cell &cell : cells) {
    const double floor = alpha_floor(floor_for_regions, cell.beta.mean, cell.volume);
    bounds.push_back({{std::max(cell.alpha.min, floor), std::max(cell.alpha.max, floor)},
                      {std::max(cell.beta.min, least_beta), std::max(cell.beta.max, least_beta)}});
  }
  return bounds;
}

/// Numbers the different values of key(cell) in the order in which they appear.
template <typename Key>
std::vector<int> number_by(std::size_t n_cells, const Key &key)
{
  std::map<decltype(key(0)), int> numbers;
  std::vector<int> regions(n_cells);
  for (std::size_t cell = 0; cell < n_cells; ++cell)
    regions[cell] = numbers.try_emplace(key(cell), static_cast<int>(numbers.size())).first->second;
  return regions;
}

/// Cuts each coefficient's range into intervals [r^k, r^(k+1)) times its minimum. A cell belongs
/// where its geometric midpoint does, or stands alone if its own contrast is too high.
std::vector<int> by_intervals(std::span<const Bounds> bounds, const Options &options)
{
  Bounds whole = bounds.front();
  for (const Bounds &cell : bounds)
    whole = whole.joined(cell);
  const auto interval = [](const Interval &cell, const Interval &all, double threshold) {
    if (all.max <= threshold * all.min)
      return 0.0;
    const double level = (std::log(cell.min / all.min) + std::log(cell.max / all.min)) / 2;
    return threshold > 1 ? std::floor(level / std::log(threshold) + 1e-9) : level;
  };
  return number_by(bounds.size(), [&](std::size_t cell) {
    if (!bounds[cell].within(options))
      return std::pair(-1.0, static_cast<double>(cell));
    return std::pair(interval(bounds[cell].alpha, whole.alpha, options.alpha_threshold),
                     interval(bounds[cell].beta, whole.beta, options.beta_threshold));
  });
}

/// Grows a region from each cell that has none yet, for as long as the thresholds allow.
std::vector<int> by_growing(const Subdomain &subdomain, std::span<const Bounds> bounds,
                            const Options &options)
{
  const linalg::IndexLists cells_at =
      linalg::transpose(subdomain.cell_dofs, static_cast<int>(subdomain.dofs.size()));
  std::vector<int> regions(bounds.size(), -1), members;
  int count = 0;
  for (int seed = 0; seed < std::ssize(bounds); ++seed) {
    if (regions[seed] >= 0)
      continue;
    Bounds grown = bounds[seed];
    regions[seed] = count;
    members.assign(1, seed);
    for (std::size_t next = 0; next < members.size(); ++next)
      for (const int dof : subdomain.cell_dofs[members[next]])
        for (const int cell : dof < 0 ? std::span<const int>() : cells_at[dof])
          if (regions[cell] < 0 && grown.joined(bounds[cell]).within(options)) {
            grown = grown.joined(bounds[cell]);
            regions[cell] = count;
            members.push_back(cell);
          }
    ++count;
  }
  return regions;
}

std::vector<double> region_weights(std::span<const Cell> cells, std::span<const int> regions,
                                   int count, Scaling scaling)
{
  struct Integrals {
    double cells = 0, volume = 0, alpha = 0, beta = 0;
  };
  std::vector<Integrals> integrals(count);
  for (std::size_t c = 0; c < cells.size(); ++c) {
    Integrals &sum = integrals[regions[c]];
    sum.cells += 1;
    sum.volume += cells[c].volume;
    sum.alpha += cells[c].volume * cells[c].alpha.mean;
    sum.beta += cells[c].volume * cells[c].beta.mean;
  }
  std::vector<double> weights;
  for (const Integrals &sum : integrals) {
    const double alpha = sum.alpha / sum.volume, beta = sum.beta / sum.volume;
    const double cell_volume = sum.volume / sum.cells;
    if (scaling == Scaling::beta && beta > 0)
      weights.push_back(beta);
    else if (scaling == Scaling::omega)
      weights.push_back(alpha + mass_term(beta, cell_volume));
    else
      weights.push_back(std::max(alpha, alpha_floor(floor_for_regions, beta, cell_volume)));
  }
  return weights;
}

} // namespace

std::vector<int> cell_regions(const Subdomain &subdomain, Objects objects, const Options &options)
{
  const std::vector<Cell> &cells = subdomain.cells;
  if (objects == Objects::geometric || cells.empty())
    return std::vector<int>(cells.size(), 0);
  if (objects == Objects::physics)
    return number_by(cells.size(), [&](std::size_t cell) { return cells[cell].material; });
  const std::vector<Bounds> bounds = floored_bounds(cells);
  return options.aggregation == Aggregation::intervals ? by_intervals(bounds, options)
                                                       : by_growing(subdomain, bounds, options);
}

void merge_cells(Subdomain &subdomain)
{
  subdomain.cells = std::vector{summarize(subdomain.cells)};
  std::vector<int> all(subdomain.dofs.size());
  std::iota(all.begin(), all.end(), 0);
  subdomain.cell_dofs = {{0, static_cast<int>(all.size())}, all};
}

Regions::Regions(const Subdomain &subdomain, Objects objects, Scaling scaling,
                 const Options &options)
{
  const std::vector<int> regions = cell_regions(subdomain, objects, options);
  const int count = regions.empty() ? 1 : std::ranges::max(regions) + 1;
  if (regions.empty() || scaling == Scaling::cardinality || scaling == Scaling::deluxe)
    weights.assign(count, 1.0);
  else
    weights = region_weights(subdomain.cells, regions, count, scaling);

  if (count == 1) {
    at_dofs.append(std::array{0});
    return;
  }
  const linalg::IndexLists cells_at =
      linalg::transpose(subdomain.cell_dofs, static_cast<int>(subdomain.dofs.size()));
  std::vector<int> list;
  for (int dof = 0; dof < cells_at.size(); ++dof) {
    list.clear();
    for (const int cell : cells_at[dof])
      list.push_back(regions[cell]);
    std::ranges::sort(list);
    at_dofs.append({list.begin(), std::unique(list.begin(), list.end())});
  }
}

} // namespace curlew::bddc
