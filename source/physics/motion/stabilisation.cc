#include "stabilisation.h"

#include <curlew/fem/cell_matrix.h>
#include <curlew/linalg/dense.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::motion {

namespace {

/// More would damp the wiggles a little better, at the cost of many more iterations.
constexpr double share_of_upwinding = 0.125;

/// A mean leaves a larger fluctuation than the nearest field would, above all in flat cells.
constexpr double weight_of_likeness = 1.5;

} // namespace

Stabilisation::Stabilisation(const fem::Space &the_space, const materials::Media &media,
                             Spin its_spin, std::vector<int> indices)
    : space(the_space), spin(std::move(its_spin)), values(space)
{
  parallel::collectively(space.comm(), [&] {
    for (const int index : indices) {
      values.reinit(index);
      const int m = space.mesh().materials[index];
      Cell &cell = cells.emplace_back(Cell{index, std::vector<double>(values.n_points())});
      for (int q = 0; q < values.n_points(); ++q) {
        const Vector3 v = spin.velocity(values.point(q));
        const double rate = // 2 order |v| / h
            2 * space.order() *
            norm(transposed_product(values.geometry().jacobian(q).covariant, v));
        const materials::MagneticLaw law = media.magnetic_law(m, media.site(values, q));
        const double sigma = media.conductivity(m, media.site(values, q)).greatest();
        const double number = rate > 0 ? sigma * dot(v, v) / (law.secant(law.remanence) * rate) : 0;
        peclet = std::max(peclet, number);
        cell.damping[q] = number > 1 ? share_of_upwinding * sigma / rate * (1 - 1 / number) : 0;
      }
    }
  });
  peclet = parallel::max(space.comm(), peclet);
  if (acts())
    prepare_projections();
  else
    cells = {};
}

const Stabilisation::Cell *Stabilisation::find(int index) const
{
  const auto cell = std::ranges::lower_bound(cells, index, {}, &Cell::index);
  return cell != cells.end() && cell->index == index ? &*cell : nullptr;
}

void Stabilisation::visit_cells(const std::function<void(const Cell &)> &visit)
{
  parallel::collectively(space.comm(), [&] {
    for (const Cell &cell : cells) {
      values.reinit(cell.index);
      visit(cell);
    }
  });
}

void Stabilisation::prepare_projections()
{
  std::vector<bddc::Subdomain> outlines(space.n_subdomains());
  for (int s = 0; s < space.n_subdomains(); ++s)
    outlines[s] = space.outline(s);
  interface.emplace(space.comm(), outlines);

  total_weights = space.zero_vectors();
  fem::CellMatrix matrices(values);
  linalg::Matrix mass, root;
  std::vector<double> signed_weights;
  for (Cell &cell : cells) {
    values.reinit(cell.index);
    mass.assign(matrices.mass({.alpha = {0}, .alpha_tensor = {}, .beta = {1}}));
    const int n = values.n_functions();
    cell.weights.resize(n);
    signed_weights.resize(n);
    for (int i = 0; i < n; ++i) {
      cell.weights[i] = mass(i, i);
      signed_weights[i] = space.cell_signs(cell.index)[i] * mass(i, i);
      mass(i, i) *= 1 + 1e-12; // so that round-off leaves even the flattest cell's definite
    }
    space.add(total_weights, cell.index, signed_weights);
    [[maybe_unused]] const bool is_definite = linalg::cholesky(mass.view());
    assert(is_definite);
    linalg::invert_transpose(root, mass);
    mass.reset(n, n);
    linalg::add_gram(mass, root);
    cell.inverse_mass.resize(static_cast<std::size_t>(n) * n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        cell.inverse_mass[j * n + i] = mass(std::max(i, j), std::min(i, j));
  }
  interface->assemble(total_weights);
}

void Stabilisation::solve_mass(const Cell &cell, std::vector<double> &x)
{
  right_side = x;
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = std::transform_reduce(right_side.begin(), right_side.end(),
                                 &cell.inverse_mass[i * x.size()], 0.0);
}

fem::Field Stabilisation::mean_of(bddc::SubdomainVectors sums) const
{
  interface->assemble(sums);
  for (std::size_t s = 0; s < sums.size(); ++s)
    std::ranges::transform(sums[s], total_weights[s], sums[s].begin(),
                           [](double sum, double weight) { return weight > 0 ? sum / weight : 0; });
  return {std::move(sums), space.zero_field().fixed};
}

void Stabilisation::subtract(double factor, const FluxDensity &B, bddc::SubdomainVectors &load)
{
  if (!acts())
    return;
  std::vector<Vector3> E, nearby;
  std::vector<double> x;
  const auto find_motional_field = [&] {
    E.resize(values.n_points());
    std::ranges::transform(
        values.points(), B(values), E.begin(),
        [&](const Point &p, const Vector3 &b) { return cross(spin.velocity(p), b); });
  };
  const auto integrate = [&](std::span<const Vector3> field) {
    x.assign(values.n_functions(), 0.0);
    values.integrate_values(field, x);
  };
  const auto weigh = [&](const Cell &cell) {
    std::ranges::transform(x, cell.weights, x.begin(), std::multiplies());
  };
  // Adds size (E, v x curl w) to the load.
  const auto add_to_load = [&](double size) {
    for (int q = 0; q < values.n_points(); ++q)
      E[q] = size * cross(E[q], spin.velocity(values.point(q)));
    x.assign(values.n_functions(), 0.0);
    values.integrate_curls(E, x);
    space.add(load, values.cell(), x);
  };

  bddc::SubdomainVectors sums = space.zero_vectors();
  visit_cells([&](const Cell &cell) {
    find_motional_field();
    integrate(E);
    solve_mass(cell, x);
    weigh(cell);
    space.add(sums, cell.index, x);
  });
  const fem::Field smooth = mean_of(std::exchange(sums, space.zero_vectors()));

  visit_cells([&](const Cell &cell) {
    find_motional_field();
    space.gather(smooth, cell.index, x);
    values.values(x, nearby);
    for (int q = 0; q < values.n_points(); ++q)
      E[q] = cell.damping[q] * (E[q] - nearby[q]);
    integrate(E);
    space.add(sums, cell.index, x);
    add_to_load(-factor);
  });

  // The nearby field of the test function takes the steps of the first pass in reverse.
  const fem::Field returned = mean_of(std::move(sums));
  visit_cells([&](const Cell &cell) {
    space.gather(returned, cell.index, x);
    weigh(cell);
    solve_mass(cell, x);
    values.values(x, E);
    add_to_load(factor);
  });
}

void Stabilisation::integrate_likeness(const fem::CellValues &at, std::span<const Vector3> E,
                                       std::span<double> integrals) const
{
  const Cell *cell = find(at.cell());
  if (cell == nullptr)
    return;
  std::vector<Vector3> H(E.size());
  for (int q = 0; q < at.n_points(); ++q)
    H[q] = weight_of_likeness * cell->damping[q] * cross(E[q], spin.velocity(at.point(q)));
  at.integrate_curls(H, integrals);
}

// With the weights W, the cell's projection P and E = v x curl A - s, the rows of blocks are
//
//     (tau sigma E, v x curl w) - r . W P(v x curl w),
//     W (s - P(v x curl A)),
//     W r - (tau sigma E, w).
linalg::Matrix Stabilisation::cell_matrix(const fem::CellValues &at)
{
  linalg::Matrix matrix;
  const Cell *cell = find(at.cell());
  if (cell == nullptr)
    return matrix;
  const int n = at.n_functions(), s = n, r = 2 * n; // where the blocks start
  matrix.reset(3 * n, 3 * n);
  std::vector<double> x;
  std::vector<Vector3> E, H(at.n_points());
  const auto damp_into_column = [&](int column, double sign) {
    for (int q = 0; q < at.n_points(); ++q) {
      H[q] = sign * cell->damping[q] * cross(E[q], spin.velocity(at.point(q)));
      E[q] = -sign * cell->damping[q] * E[q];
    }
    at.integrate_curls(H, {&matrix(0, column), x.size()});
    at.integrate_values(E, {&matrix(r, column), x.size()});
  };

  for (int j = 0; j < n; ++j) {
    x.assign(n, 0.0);
    x[j] = 1;
    at.values(x, E);
    damp_into_column(s + j, -1);

    at.curls(x, E);
    for (int q = 0; q < at.n_points(); ++q)
      E[q] = cross(spin.velocity(at.point(q)), E[q]);
    x[j] = 0;
    at.integrate_values(E, x);
    damp_into_column(j, 1);

    solve_mass(*cell, x);
    for (int i = 0; i < n; ++i)
      matrix(s + i, j) = matrix(j, r + i) = -cell->weights[i] * x[i];
    matrix(s + j, s + j) = matrix(r + j, r + j) = cell->weights[j];
  }
  return matrix;
}

} // namespace curlew::physics::motion
