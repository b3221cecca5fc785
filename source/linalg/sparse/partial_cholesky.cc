#include "panels.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/partial_cholesky.h>
#include <curlew/linalg/simd.h>

#include <algorithm>
#include <cassert>

namespace curlew::linalg {
namespace {

/// Adds a child's Schur complement to its parent front. Two columns share each look-up of a row.
void extend_add(MatrixView parent, std::span<const int> place, MatrixView update)
{
  const int n = update.rows;
  for (int j = 0; j < n; j += 2) {
    parent(place[j], place[j]) += update(j, j);
    if (j + 1 == n)
      break;
    double *first = parent.column(place[j]), *second = parent.column(place[j + 1]);
    for (int i = j + 1; i < n; ++i) {
      first[place[i]] += update(i, j);
      second[place[i]] += update(i, j + 1);
    }
  }
}

void add_entries(MatrixView dense, std::span<const PlacedEntry> entries, const double *values)
{
  for (const PlacedEntry &entry : entries)
    dense(entry.row, entry.column) += values[entry.source];
}

Split<MatrixView> complement_of(const Front &front, const Split<MatrixView> &eliminated)
{
  const int rest = front.size - front.pivots;
  return block(eliminated, front.pivots, front.pivots, rest, rest);
}

enum class Triangle { lower, upper, both };

template <Triangle Taken>
void add_real_product(std::span<const PlacedEntry> entries, const double *values, double factor,
                      const double *x, double *y)
{
  const auto add = [=](const PlacedEntry entry) {
    const double value = factor * values[entry.source];
    if constexpr (Taken != Triangle::upper)
      y[entry.row] += value * x[entry.column];
    if constexpr (Taken != Triangle::lower)
      y[entry.column] += value * x[entry.row];
  };
  // Neighbours in the list often add to the same place, and would wait for each other.
  const std::size_t half = entries.size() / 2;
  for (std::size_t k = 0; k < half; ++k) {
    add(entries[k]);
    add(entries[half + k]);
  }
  if (entries.size() % 2 == 1)
    add(entries.back());
}

/// y += factor A x, for a matrix A with these entries, their mirror images, or both. One list costs
/// less than a loop for each short row, whose end could not be predicted.
template <Triangle Taken>
void add_product(std::span<const PlacedEntry> entries, const SplitMatrix &matrix, double factor,
                 const Split<double *> &x, const Split<double *> &y)
{
  for_each_term(matrix.n_parts(), x.n_parts(), [&](Term t) {
    simd::run([&](auto) {
      add_real_product<Taken>(entries, matrix[t.a]->values.data(), factor * t.sign, x[t.x], y[t.y]);
    });
  });
}

/// Fills each part with n zeros and a spare tile, and returns their addresses.
Split<double *> zeros(Split<std::vector<double>> &room, int parts, std::size_t n)
{
  room.set_parts(parts);
  return room.map([&](std::vector<double> &part) {
    part.assign(n + tile, 0.0);
    return part.data();
  });
}

Split<double *> gather(const SplitSpan &x, std::span<const std::uint16_t> unknowns,
                       Split<std::vector<double>> &room)
{
  const Split<double *> values = zeros(room, x.n_parts(), unknowns.size());
  for (int part = 0; part < x.n_parts(); ++part)
    std::ranges::transform(unknowns, values[part], [&](int unknown) { return x[part][unknown]; });
  return values;
}

void scatter(const Split<double *> &values, std::span<const std::uint16_t> unknowns,
             const SplitSpan &x)
{
  for (int part = 0; part < x.n_parts(); ++part)
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      x[part][unknowns[k]] = values[part][k];
}

} // namespace

std::optional<Split<MatrixView>> PartialCholesky::factor(const EliminationTree &tree,
                                                         const SplitMatrix &matrix,
                                                         Workspace &workspace)
{
  pattern = tree.factor;
  panels.set_parts(matrix.n_parts());
  for (std::vector<double> &part : panels)
    part.assign(pattern->size + spare_entries, 0.0);
  if (!factor_front(tree, static_cast<int>(tree.fronts.size()) - 1, 0, matrix, workspace))
    return std::nullopt;
  const Split<MatrixView> schur = complement_of(tree.fronts.back(), workspace.fronts[0]);
  for (int part = 0; part < matrix.n_parts(); ++part) {
    const double *values = matrix[part]->values.data();
    add_entries(schur[part], pattern->among_kept, values);
    for (int k = 0; k < std::ssize(pattern->diagonal); ++k)
      schur[part](k, k) += values[pattern->diagonal[k]];
  }
  return schur;
}

bool PartialCholesky::factor_front(const EliminationTree &tree, int index, std::size_t depth,
                                   const SplitMatrix &matrix, Workspace &workspace)
{
  const Front &front = tree.fronts[index];
  const std::span<const int> children = tree.children[index];
  if (workspace.fronts.size() <= depth)
    workspace.fronts.resize(depth + 1);
  Split<Matrix> &frontal = workspace.fronts[depth];
  frontal.set_parts(matrix.n_parts());
  const auto clear = [&] {
    for (Matrix &part : frontal)
      part.reset_lower(front.size);
  };
  if (children.empty())
    clear();
  for (const int child : children) {
    if (!factor_front(tree, child, depth + 1, matrix, workspace))
      return false;
    if (child == children.front()) // as late as possible, to spare the cache
      clear();
    const Split<MatrixView> update = complement_of(tree.fronts[child], workspace.fronts[depth + 1]);
    for (int part = 0; part < matrix.n_parts(); ++part)
      extend_add(frontal[part], tree.places_in_parent[child], update[part]);
  }

  const auto entries =
      std::span(tree.entries).subspan(front.first_entry, front.end_entry - front.first_entry);
  for (int part = 0; part < matrix.n_parts(); ++part)
    add_entries(frontal[part], entries, matrix[part]->values.data());
  if (!eliminate(frontal, front.pivots))
    return false;
  Split<double *> target =
      panels.map([&](std::vector<double> &part) { return part.data() + front.offset; });
  for (int j = 0; j < front.pivots; j += tile)
    store_panel(frontal, j, pattern->panels[front.first_panel + j / tile], target, workspace.panel);
  return true;
}

void PartialCholesky::solve(const Split<double *> &free) const
{
  assert(free.n_parts() >= panels.n_parts());
  substitute(*pattern, panels.map([](const std::vector<double> &part) { return part.data(); }),
             free);
}

Split<double *> PartialCholesky::lift(const SplitMatrix &matrix, const Split<double *> &x,
                                      Workspace &workspace) const
{
  const Split<double *> free = zeros(workspace.free, x.n_parts(), pattern->free.size());
  add_product<Triangle::upper>(pattern->coupling, matrix, 1, x, free);
  solve(free);
  return free;
}

void PartialCholesky::condense(const SplitMatrix &matrix, const SplitSpan &x,
                               Workspace &workspace) const
{
  const Split<double *> free = gather(x, pattern->free, workspace.free);
  const Split<double *> kept = gather(x, pattern->kept, workspace.kept);
  solve(free);
  add_product<Triangle::lower>(pattern->coupling, matrix, -1, free, kept);
  scatter(free, pattern->free, x);
  scatter(kept, pattern->kept, x);
}

void PartialCholesky::recover(const SplitMatrix &matrix, const SplitSpan &x,
                              Workspace &workspace) const
{
  if (pattern->kept.empty())
    return;
  const Split<double *> free = lift(matrix, gather(x, pattern->kept, workspace.kept), workspace);
  for (int part = 0; part < x.n_parts(); ++part)
    for (std::size_t k = 0; k < pattern->free.size(); ++k)
      x[part][pattern->free[k]] -= free[part][k];
}

void PartialCholesky::add_schur_product(const SplitMatrix &matrix, const Split<double *> &x,
                                        const Split<double *> &y, Workspace &workspace) const
{
  add_product<Triangle::lower>(pattern->coupling, matrix, -1, lift(matrix, x, workspace), y);
  add_product<Triangle::both>(pattern->among_kept, matrix, 1, x, y);
  for_each_term(matrix.n_parts(), x.n_parts(), [&](Term t) {
    const double *values = matrix[t.a]->values.data();
    for (std::size_t k = 0; k < pattern->diagonal.size(); ++k)
      y[t.y][k] += t.sign * values[pattern->diagonal[k]] * x[t.x][k];
  });
}

std::size_t PartialCholesky::bytes_per_product() const
{
  const std::size_t entries =
      pattern->coupling.size() + pattern->among_kept.size() + pattern->diagonal.size();
  return (pattern->size + entries) * panels.n_parts() * sizeof(double) +
         entries * sizeof(PlacedEntry);
}

} // namespace curlew::linalg
