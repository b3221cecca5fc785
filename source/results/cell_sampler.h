#pragma once

#include <curlew/fem/cell_values.h>
#include <curlew/results/quantities.h>

namespace curlew::results {

/// Evaluates quantities at fixed reference points of one cell at a time.
class CellSampler {
public:
  CellSampler(const fem::Space &the_space, fem::Quadratures reference_points)
      : space(the_space), basis(space, std::move(reference_points))
  {
  }

  /// Chooses what sample() evaluates. The arguments must outlive those calls.
  void show(const Quantities &to_show, const fem::Field &field)
  {
    quantities = &to_show;
    solution = &field;
    extras = to_show.extras ? to_show.extras(field) : CellNumbers();
  }

  /// Returns all components, point after point. They and place() are valid until the next call.
  std::span<const double> sample(int cell)
  {
    assert(quantities != nullptr);
    basis.reinit(cell);
    const std::span<const double> more = extras ? extras(basis) : std::span<const double>();
    const std::size_t each = more.size() / basis.n_points();
    values.clear();
    if (quantities->needs_only_extras) {
      for (int q = 0; q < basis.n_points(); ++q)
        quantities->append({.cell = cell, .extras = more.subspan(q * each, each)}, values);
      return values;
    }

    space.gather(*solution, cell, coefficients);
    basis.values(coefficients, u);
    basis.curls(coefficients, curl_u);
    const Point centre = space.mesh().centre(cell);
    for (int q = 0; q < basis.n_points(); ++q) {
      const Point inside = basis.point(q) + 1e-6 * (centre - basis.point(q));
      quantities->append({cell, inside, u[q], curl_u[q], more.subspan(q * each, each)}, values);
    }
    return values;
  }

  /// The place of a point in the files, where a film is shown with its thickness.
  Point place(int q) const { return basis.geometry().displaced(q); }

private:
  const fem::Space &space;
  const Quantities *quantities = nullptr;
  const fem::Field *solution = nullptr;
  CellNumbers extras;
  fem::CellValues basis;
  std::vector<double> coefficients, values;
  std::vector<Vector3> u, curl_u;
};

} // namespace curlew::results
