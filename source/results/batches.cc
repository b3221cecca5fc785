#include "batches.h"

namespace curlew::results {
namespace {

/// A batch of this size takes little memory.
constexpr std::size_t points_per_batch = 1 << 16;

/// Samples a cell into a batch that has room for it from this point on. `values` is scratch.
void fill_cell(const FieldSource &source, int cell, std::size_t first_point,
               std::vector<double> &values, Batch &batch)
{
  const Lattice &lattice = source.lattices[source.cells[cell]];
  const std::size_t n_points = lattice.points.size();
  std::size_t width = 0;
  for (const Quantity &field : source.fields)
    width += field.components;
  values.resize(n_points * width);
  source.sample(cell, std::span(batch.points).subspan(first_point, n_points), values);

  batch.pieces.insert(batch.pieces.end(), lattice.pieces.begin(), lattice.pieces.end());
  for (const int corner : lattice.corners)
    batch.corners.push_back(first_point + corner);
  for (std::size_t f = 0, column = 0; f < source.fields.size(); ++f) {
    const std::size_t n = source.fields[f].components;
    for (std::size_t component = 0; component < n; ++component, ++column)
      for (std::size_t point = 0; point < n_points; ++point)
        batch.values[f][(first_point + point) * n + component] = values[point * width + column];
  }
}

} // namespace

void for_each_batch(const FieldSource &source, const std::function<void(Batch &)> &visit)
{
  std::vector<double> values;
  Batch batch;
  batch.values.resize(source.fields.size());
  const auto points_in = [&](int cell) {
    return source.lattices[source.cells[cell]].points.size();
  };
  for (int cell = 0; cell < std::ssize(source.cells);) {
    std::size_t n_points = 0;
    for (int end = cell; end < std::ssize(source.cells) && n_points < points_per_batch; ++end)
      n_points += points_in(end);
    batch.pieces.clear();
    batch.corners.clear();
    batch.points.resize(n_points);
    for (std::size_t f = 0; f < source.fields.size(); ++f)
      batch.values[f].resize(n_points * source.fields[f].components);
    for (std::size_t first_point = 0; first_point < n_points; first_point += points_in(cell++))
      fill_cell(source, cell, first_point, values, batch);
    visit(batch);
  }
}

} // namespace curlew::results
