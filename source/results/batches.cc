#include "batches.h"

namespace curlew::results {
namespace {

/// So few that each batch finds the memory of the last.
constexpr std::size_t points_per_batch = 1 << 16;

/// `values` is scratch.
void append_cell(const FieldSource &source, int cell, std::vector<double> &values, Batch &batch)
{
  const Lattice &lattice = source.lattices[source.cells[cell]];
  const std::size_t first_point = batch.points.size(), n_points = lattice.points.size();
  std::size_t width = 0;
  for (const Quantity &field : source.fields)
    width += field.components;
  values.resize(n_points * width);
  batch.points.resize(first_point + n_points);
  source.sample(cell, std::span(batch.points).subspan(first_point), values);

  batch.pieces.insert(batch.pieces.end(), lattice.pieces.begin(), lattice.pieces.end());
  for (const int corner : lattice.corners)
    batch.corners.push_back(first_point + corner);
  for (auto value = values.begin(); value != values.end();)
    for (std::size_t f = 0; f < source.fields.size(); ++f)
      for (int component = 0; component < source.fields[f].components; ++component)
        batch.values[f].push_back(*value++);
}

} // namespace

void for_each_batch(const FieldSource &source, const std::function<void(Batch &)> &visit)
{
  std::vector<double> values;
  for (int cell = 0; cell < std::ssize(source.cells);) {
    std::size_t n_points = 0;
    int end = cell;
    while (end < std::ssize(source.cells) && n_points < points_per_batch)
      n_points += source.lattices[source.cells[end++]].points.size();
    Batch batch;
    batch.points.reserve(n_points);
    for (const Quantity &field : source.fields)
      batch.values.emplace_back().reserve(n_points * field.components);
    for (; cell < end; ++cell)
      append_cell(source, cell, values, batch);
    visit(batch);
  }
}

} // namespace curlew::results
