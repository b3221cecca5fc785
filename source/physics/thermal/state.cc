#include "state.h"

#include <curlew/linalg/vectors.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::thermal {
namespace {

/// Gram and Schmidt's basis of the polynomials below a degree, for a quadrature. Each has its
/// values at the rule's points, and then at some further ones.
std::vector<std::vector<double>> orthonormal_polynomials(int degree, const fem::Quadrature &rule,
                                                         std::span<const Vector3> further)
{
  std::vector<Vector3> points = rule.points;
  points.insert(points.end(), further.begin(), further.end());
  const auto inner = [&](const std::vector<double> &a, const std::vector<double> &b) {
    double sum = 0;
    for (int q = 0; q < rule.size(); ++q)
      sum += rule.weights[q] * a[q] * b[q];
    return sum;
  };
  std::vector<std::vector<double>> basis;
  for (int k = 0; k < degree * degree * degree; ++k) {
    const int a = k % degree, b = k / degree % degree, c = k / (degree * degree);
    if (a + b + c >= degree)
      continue;
    std::vector<double> next(points.size());
    std::ranges::transform(points, next.begin(), [=](const Vector3 &x) {
      return std::pow(x[0], a) * std::pow(x[1], b) * std::pow(x[2], c);
    });
    for (const std::vector<double> &known : basis)
      linalg::add(next, -inner(next, known), known);
    if (const double square = inner(next, next); square > 1e-20) { // A section's rule is flat.
      for (double &value : next)
        value /= std::sqrt(square);
      basis.push_back(std::move(next));
    }
  }
  return basis;
}

/// The projections of an element's functions on those polynomials, point after point.
std::vector<double> projections_at(const fem::Element &element, const fem::Quadrature &rule,
                                   std::span<const Vector3> points)
{
  const fem::Tabulation table = element.tabulate(rule.points);
  const int n = table.n_functions;
  std::vector<double> projections(points.size() * n);
  for (const std::vector<double> &polynomial :
       orthonormal_polynomials(element.order(), rule, points))
    for (int i = 0; i < n; ++i) {
      double moment = 0;
      for (int q = 0; q < rule.size(); ++q)
        moment += rule.weights[q] * polynomial[q] * table.scalar(i, q);
      for (std::size_t q = 0; q < points.size(); ++q)
        projections[q * n + i] += moment * polynomial[rule.size() + q];
    }
  return projections;
}

} // namespace

void add(Conditions &y, double factor, const Conditions &x)
{
  fem::add(y.T, factor, x.T);
  for (std::size_t k = 0; k < y.B.size(); ++k)
    y.B[k] += factor * x.B[k];
}

// A cell's memory has the coefficients of T, and then B at its points if the resistivity needs it.
fem::Field to_memory(const Body &body, const Conditions &conditions, fem::Field zeros)
{
  zeros.memory.resize(body.mesh.n_cells());
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
    std::vector<double> &memory = zeros.memory[cell];
    if (body.space.contains(cell))
      body.space.gather(conditions.T, cell, memory);
    for (int q = 0; body.material_of(cell).is_magnetoresistive() && q < body.n_points(cell); ++q)
      std::ranges::copy(conditions.B[body.first_point(cell) + q], std::back_inserter(memory));
  }
  return zeros;
}

void from_memory(const Body &body, const fem::Field &stored, Conditions &conditions)
{
  bool is_missing = false;
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
    std::span<const double> rest;
    if (!stored.memory.empty())
      rest = stored.memory[cell];
    if (body.space.contains(cell)) {
      const std::size_t size = body.space.element(cell).size();
      if (rest.size() < size) {
        is_missing = true;
        continue;
      }
      body.space.scatter(conditions.T, cell, rest.first(size));
      rest = rest.subspan(size);
    }
    // Without B, the first step finds it anew.
    if (body.material_of(cell).is_magnetoresistive() && std::ssize(rest) >= 3 * body.n_points(cell))
      for (int q = 0; q < body.n_points(cell); ++q)
        std::copy_n(&rest[3 * q], 3, conditions.B[body.first_point(cell) + q].begin());
  }
  if (parallel::any(body.mesh.comm, is_missing))
    throw InputError("the checkpoint has no temperature for some cells that now have a Thermal "
                     "conductivity.\nResume with the parameters.prm beside it, or start again with "
                     "--overwrite.");
}

const PointSampler::Table &PointSampler::table_for(const fem::CellValues &values, int q)
{
  const fem::Element &element = body.space.element(values.cell());
  const std::vector<Vector3> &points = values.quadrature().points;
  if (last < tables.size() && tables[last].element == &element &&
      q < std::ssize(tables[last].points) && tables[last].points[q] == points[q])
    return tables[last];
  for (last = 0; last < tables.size(); ++last)
    if (tables[last].element == &element && tables[last].points == points)
      return tables[last];

  constexpr std::size_t most_tables = 256; // probes have other points in each cell
  if (tables.size() == most_tables)
    tables.clear();
  last = tables.size();
  const fem::Quadrature &rule = body.quadratures[element.cell_type()];
  Table &table = tables.emplace_back(Table{&element, points, element.tabulate(points).scalars,
                                           projections_at(element, rule, points),
                                           std::vector<int>(points.size())});
  const std::vector<Vector3> &usual = rule.points;
  std::ranges::transform(points, table.nearest.begin(), [&](const Vector3 &wanted) {
    const auto distance = [&](const Vector3 &point) { return norm(point - wanted); };
    return static_cast<int>(std::ranges::min_element(usual, {}, distance) - usual.begin());
  });
  return table;
}

double PointSampler::value(const fem::CellValues &values, int q,
                           std::span<const double> coefficients)
{
  return std::inner_product(coefficients.begin(), coefficients.end(),
                            &table_for(values, q).functions[q * coefficients.size()], 0.0);
}

double PointSampler::smoothed_value(const fem::CellValues &values, int q,
                                    std::span<const double> coefficients)
{
  return std::inner_product(coefficients.begin(), coefficients.end(),
                            &table_for(values, q).projections[q * coefficients.size()], 0.0);
}

std::size_t PointSampler::nearest(const fem::CellValues &values, int q)
{
  return body.first_point(values.cell()) + table_for(values, q).nearest[q];
}

void State::set(Conditions conditions, double lowest_temperature)
{
  present = std::move(conditions);
  lowest = lowest_temperature;
  gathered = {};
  ++changes;
}

void State::set_past(std::vector<std::pair<double, const Conditions *>> levels)
{
  past = std::move(levels);
  gathered = {};
}

void State::fill(const fem::CellValues &values, int q, std::optional<double> time,
                 materials::Site &site) const
{
  const Conditions *conditions = &present;
  for (const auto &[then, earlier] : past)
    if (time == then)
      conditions = earlier;
  const int cell = values.cell();
  if (body.space.contains(cell)) {
    if (std::exchange(gathered, {conditions, cell}) != std::pair(conditions, cell))
      body.space.gather(conditions->T, cell, coefficients);
    // J has one degree less than T, and cannot avoid a hot spot that is finer than that. Under the
    // power law such a spot would take all the loss of its cell, and so grow without any cause.
    site.T = std::max(lowest, body.material_of(cell).is_superconductor()
                                  ? sampler.smoothed_value(values, q, coefficients)
                                  : sampler.value(values, q, coefficients));
  }
  if (!conditions->B.empty() && body.n_points(cell) > 0)
    site.B = conditions->B[sampler.nearest(values, q)];
}

} // namespace curlew::physics::thermal
