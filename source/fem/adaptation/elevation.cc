#include <curlew/fem/projection.h>
#include <curlew/fem/transfer.h>

namespace curlew::fem {

Elevation::Elevation(const Space &lower, std::span<const Field> fields)
    : elements(lower.elements().begin(), lower.elements().end())
{
  for (const int cell : lower.cells())
    element_of_cell.push_back(lower.element_index(cell));
  std::vector<double> cell_coefficients;
  for (const Field &field : fields) {
    std::vector<double> &all = coefficients.emplace_back();
    for (const int cell : lower.cells()) {
      lower.gather(field, cell, cell_coefficients);
      all.insert(all.end(), cell_coefficients.begin(), cell_coefficients.end());
    }
  }
}

std::vector<bddc::SubdomainVectors> Elevation::to(const Space &higher) const
{
  const Quadratures rules = cell_quadratures(higher.mesh().kinds, 2 * higher.order());
  std::vector<Tabulation> tables;
  tables.reserve(elements.size());
  for (const Element *element : elements)
    tables.push_back(element->tabulate(rules[element->cell_type()].points));

  AveragedProjection projection(higher, rules);
  std::vector<bddc::SubdomainVectors> fields;
  std::vector<Vector3> pulled_back;
  for (const std::vector<double> &all : coefficients) {
    auto coefficient = all.begin();
    for (std::size_t k = 0; const int cell : higher.cells()) {
      const int element = element_of_cell[k++];
      pulled_back.assign(rules[elements[element]->cell_type()].size(), {});
      for (int i = 0; i < elements[element]->size(); ++i, ++coefficient)
        for (int q = 0; q < std::ssize(pulled_back); ++q)
          pulled_back[q] += *coefficient * tables[element].value(i, q);
      projection.add(cell, pulled_back, 1);
    }
    fields.push_back(projection.take());
  }
  return fields;
}

} // namespace curlew::fem
