#include "physics/common/iron_changes.h"
#include "steady_equation.h"

#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

// With mu = dB/dH at the B of an iron point, a step asks that the flux density
//   B + mu (H + H_change - H(B))
// balance that of the linear materials. H + H_change is the source plus P (x + direction), so the
// terms in x and in the direction are both those of the Jacobian.

namespace curlew::physics::magnetic_field::h_phi {
namespace {

bool are_zeros(std::span<const double> coefficients)
{
  return std::ranges::all_of(coefficients, [](double value) { return value == 0; });
}

} // namespace

SteadyEquation::SteadyEquation(const TimelessModel &the_model)
    : model(the_model), values(model.space), centres(model.space, 1),
      assembler(model.joint, {.mass = solvers::needs_mass(model.context.settings.solver),
                              .repeated = model.media.any_saturates()})
{
  for (int s = 0; s < model.space.n_subdomains(); ++s) {
    subdomains.push_back(model.joint.outline(s));
    saturates.push_back(
        std::ranges::any_of(model.space.cells(s), [&](int cell) { return is_iron(cell); }));
  }
}

solvers::Advice SteadyEquation::advice() const
{
  return {.round_off = {.cure = "Lower the highest permeability, or improve the flattest cells."},
          .nonlinearity = "set Formulation = a",
          .keeps_constraints = true,
          .takes_suggestions = false};
}

solvers::Residual SteadyEquation::integrate_deficit(const fem::Field &h, bool with_iron)
{
  solvers::Residual residual{.load = model.space.zero_vectors()};
  SteadyView view(model, h, no_density);
  parallel::collectively(model.comm(), [&] {
    for (const int cell : model.space.cells()) {
      const materials::Material &material = model.media[model.mesh.materials[cell]];
      const bool counts = with_iron || !material.saturates();
      model.space.gather(h, cell, coefficients);
      if (!model.applied && !model.magnets.reaches(cell) &&
          (!counts || (are_zeros(coefficients) && material.has_uniform_magnetic_law() &&
                       !material.is_magnet())))
        continue;
      values.reinit(cell);
      view.evaluate_magnetic(values);
      vectors = view.applied_B;
      double energy = 0;
      for (int q = 0; counts && q < values.n_points(); ++q) {
        vectors[q] -= view.B[q];
        if (q == 0 || !view.is_uniform)
          energy = dot(vectors[q], product(view.laws()[q].derivative(view.B[q]), vectors[q])) +
                   (with_iron ? mu0 * dot(view.own[q], view.own[q]) : 0);
        residual.scale += values.JxW(q) * energy / 2;
      }
      std::ranges::fill(coefficients, 0.0);
      values.integrate_values(vectors, coefficients);
      model.space.add(residual.load, cell, coefficients);
    }
  });
  if (with_iron)
    residual.scale = parallel::sum(model.comm(), residual.scale);
  return residual;
}

bddc::SubdomainVectors SteadyEquation::load_of_change(const fem::Field &h, const fem::Field &change)
{
  bddc::SubdomainVectors load = model.space.zero_vectors();
  SteadyView view(model, h, no_density);
  parallel::collectively(model.comm(), [&] {
    for (const int cell : model.space.cells()) {
      model.space.gather(change, cell, coefficients);
      if (are_zeros(coefficients))
        continue;
      values.reinit(cell);
      view.evaluate_magnetic(values);
      values.values(coefficients, vectors);
      for (int q = 0; q < values.n_points(); ++q)
        vectors[q] = -1 * product(inverse(view.laws()[q].derivative(view.B[q])), vectors[q]);
      std::ranges::fill(coefficients, 0.0);
      values.integrate_values(vectors, coefficients);
      model.space.add(load, cell, coefficients);
    }
  });
  return load;
}

fem::Field SteadyEquation::start(const fem::Field &source, const fem::Field *guess)
{
  source_terms = integrate_deficit(source, false);
  SteadyView view(model, source, no_density),
      first(model, guess != nullptr ? *guess : source, no_density);
  n_steps = 0;
  laws.clear();
  points.clear();
  first_points = {0};
  std::optional<int> sharing;
  parallel::collectively(model.comm(), [&] {
    for (const int cell : model.space.cells()) {
      if (is_iron(cell)) {
        values.reinit(cell);
        view.evaluate_whole_strength(values);
        if (guess != nullptr)
          first.evaluate_magnetic(values);
      }
      for (int q = 0; is_iron(cell) && q < values.n_points(); ++q) {
        if (view.is_uniform && q > 0) {
          points.back().weight += values.JxW(q);
          continue;
        }
        if (!sharing || sharing != view.laws().sharing())
          laws.push_back(view.laws()[q]);
        sharing = view.laws().sharing();
        points.push_back({.law = static_cast<int>(laws.size()) - 1,
                          .material = model.mesh.materials[cell],
                          .weight = values.JxW(q),
                          .source = view.H[q],
                          .H = view.H[q],
                          .B = guess != nullptr ? first.B[q] : laws.back().flux_density({})});
      }
      first_points.push_back(static_cast<int>(points.size()));
    }
  });
  fem::Field u;
  for (const bddc::Subdomain &subdomain : subdomains)
    u.free.emplace_back(subdomain.dofs.size() + 1);
  return u;
}

void SteadyEquation::add_solution(fem::Field u, fem::Field &h) const
{
  for (std::vector<double> &unknowns : u.free)
    unknowns.pop_back();
  linalg::add(h.free, 1, model.joint.expand(u.free));
}

solvers::Residual SteadyEquation::residual(const fem::Field &u)
{
  x = u.free;
  for (std::vector<double> &unknowns : x)
    unknowns.pop_back();
  return {.load = linalg::zeros_like(u.free)};
}

/// Renews dB/dH at the iron points of a subdomain, if that has moved so far at one of them that a
/// new factorisation is worth its cost. Returns whether it has. With old values the convergence is
/// linear, which only a tight tolerance notices.
bool SteadyEquation::renew_permeabilities(int subdomain)
{
  const double slight_change =
      std::min(0.3, 30 * std::sqrt(model.context.settings.newton.tolerance));
  const std::span<const int> cells = model.space.cells(subdomain);
  const auto first = points.begin() + first_points[cells.front()],
             end = points.begin() + first_points[cells.back() + 1];
  const bool has_moved = std::any_of(first, end, [&](const IronPoint &point) {
    const fem::SymmetricTensor nu = laws[point.law].derivative(point.B);
    double square = 0; // the trace of (nu mu - 1)^2
    for (const Vector3 &axis : {Vector3{1, 0, 0}, Vector3{0, 1, 0}, Vector3{0, 0, 1}})
      square += dot(product(nu, product(point.mu, axis)) - axis,
                    product(point.mu, product(nu, axis)) - axis);
    return square > slight_change * slight_change;
  });
  for (auto point = first; has_moved && point != end; ++point)
    point->mu = inverse(laws[point->law].derivative(point->B));
  return has_moved;
}

const fem::CellValues &SteadyEquation::at_points_of(int cell)
{
  fem::CellValues &at = n_points_of(cell) == 1 ? centres : values;
  at.reinit(cell);
  return at;
}

// The matrix also puts the energy of mu P x into the iron, which is taken back here.
void SteadyEquation::integrate_iron(const fem::CellValues &cell)
{
  vectors.clear();
  for (int q = 0; q < n_points_of(cell.cell()); ++q) {
    const IronPoint &point = points[first_points[cell.cell()] + q];
    const Vector3 H = laws[point.law].field_strength(point.B),
                  H_change_by_x = point.H - point.source;
    vectors.push_back(product(point.mu, H - point.source) - point.B);
    iron_terms.scale +=
        point.weight / 2 *
        (std::abs(dot(H, point.B)) - dot(H_change_by_x, product(point.mu, H_change_by_x)));
  }
  vectors.resize(cell.n_points(), Vector3(vectors.front()));
  coefficients.assign(cell.n_functions(), 0.0);
  cell.integrate_values(vectors, coefficients);
  model.space.add(iron_terms.load, cell.cell(), coefficients);
}

std::vector<int> SteadyEquation::linearise(const fem::Field &u)
{
  iron_terms = {.load = model.space.zero_vectors()};
  device::CellLaws linear(model.space, model.media);
  const auto fill = [&](const fem::CellValues &cell, fem::CellCoefficients &samples) {
    samples.alpha.push_back(0);
    if (const materials::Material &material = model.media[model.mesh.materials[cell.cell()]];
        material.saturates()) {
      integrate_iron(cell);
      for (int q = 0; q < n_points_of(cell.cell()); ++q)
        samples.beta_tensor.push_back(points[first_points[cell.cell()] + q].mu);
    } else {
      linear.evaluate(cell, u);
      for (int q = 0; q < (linear.sharing() ? 1 : cell.n_points()); ++q)
        if (material.has_scalar_permeability())
          samples.beta.push_back(1 / linear[q].secant({}));
        else
          samples.beta_tensor.push_back(inverse(linear[q].derivative({})));
    }
    fem::merge_if_equal(samples.beta);
    fem::merge_if_equal(samples.beta_tensor);
  };
  std::vector<int> changed;
  parallel::collectively(model.comm(), [&] {
    for (int s = 0; s < std::ssize(subdomains); ++s) {
      if (!(saturates[s] && renew_permeabilities(s)) && !subdomains[s].cells.empty()) {
        for (const int cell : model.space.cells(s))
          if (is_iron(cell))
            integrate_iron(at_points_of(cell));
        continue;
      }
      assembler.assemble(s, subdomains[s], fill);
      changed.push_back(s);
      if (!saturates[s])
        assembler.finish(s);
    }
  });
  return changed;
}

/// Sets the changes of H and B along a direction of the edge space. Returns two integrals over the
/// subdomain's iron: the curvature of its energy, and the part that it has in the curvature of the
/// Jacobian.
std::array<double, 2> SteadyEquation::find_changes(const fem::Field &direction, int subdomain)
{
  double curvature = 0, jacobian_curvature = 0;
  for (const int cell : model.space.cells(subdomain)) {
    if (!is_iron(cell))
      continue;
    model.space.gather(direction, cell, coefficients);
    at_points_of(cell).values(coefficients, vectors);
    for (int q = 0; q < n_points_of(cell); ++q) {
      IronPoint &point = points[first_points[cell] + q];
      const MagneticLaw &law = laws[point.law];
      const fem::SymmetricTensor &mu = point.mu;
      point.H_change = vectors[q];
      const Vector3 excess = point.H + point.H_change - law.field_strength(point.B);
      point.B_change = product(mu, excess);
      curvature += point.weight * dot(excess, point.B_change);
      jacobian_curvature += point.weight * dot(point.H_change, product(mu, point.H_change));
    }
  }
  return {curvature, jacobian_curvature};
}

// The residual gets the curvature in each subdomain's last entry, and the direction a 1 there.
// Their product is then the energy's slope, but for its sign.
void SteadyEquation::find_direction(solvers::Residual &residual,
                                    const solvers::JacobianSolve &solve, double forcing,
                                    bddc::SubdomainVectors &direction)
{
  bddc::SubdomainVectors load = model.joint.reduce(source_terms.load);
  double energy = source_terms.scale + iron_terms.scale, gross = source_terms.scale;
  for (std::size_t s = 0; s < x.size(); ++s) {
    const double work = linalg::dot(x[s], load[s]);
    subdomains[s].matrix.add_product(-1, x[s], load[s]);
    const double square = work - linalg::dot(x[s], load[s]);
    energy += square / 2 - work;
    gross += square;
  }
  constexpr double round_off = 1e-12;
  residual.scale = std::abs(parallel::sum(model.comm(), energy + round_off * gross));
  linalg::add(load, 1, model.joint.reduce(iron_terms.load));
  solve(load, direction, forcing);

  fem::Field change = model.space.zero_field();
  change.free = model.joint.expand(direction);
  linear_curvature = 0;
  parallel::collectively(model.comm(), [&] {
    for (int s = 0; s < std::ssize(x); ++s) {
      std::vector<double> image(x[s].size());
      subdomains[s].matrix.add_product(1, direction[s], image);
      const auto [iron_curvature, jacobian_curvature] = find_changes(change, s);
      const double linear = std::max(linalg::dot(image, direction[s]) - jacobian_curvature, 0.0);
      residual.load[s].back() = iron_curvature + linear;
      linear_curvature += linear;
      direction[s].push_back(1);
    }
  });
}

solvers::Line SteadyEquation::line(const fem::Field &, const fem::Field &, double, MPI_Comm comm)
{
  IronChanges changes(model.media.size());
  for (const IronPoint &point : points)
    changes.add(point.material, point.weight, point.B, point.B_change);
  return {.slope =
              [this, comm](double s) {
                double slope = (s - 1) * linear_curvature;
                for (const IronPoint &point : points) {
                  const Vector3 H = laws[point.law].field_strength(point.B + s * point.B_change);
                  slope += point.weight * dot(H - point.H - point.H_change, point.B_change);
                }
                return parallel::sum(comm, slope);
              },
          .local_correction = std::move(changes).largest(comm),
          .on_step = [this](double length) { advance(length); }};
}

// A step leaves a point off its curve. Keeping its B would overshoot where the iron enters
// saturation, and keeping its H where the iron leaves it. So it takes whichever changes B less,
// which halves the steps at a sharp knee. Only keeping B is sure to lower the energy, so that is
// the rule once the method has proved slow.
void SteadyEquation::advance(double length)
{
  constexpr int most_steps_with_a_choice = 15;
  const bool chooses = n_steps++ < most_steps_with_a_choice;
  for (IronPoint &point : points) {
    point.H += length * point.H_change;
    const Vector3 change = length * point.B_change,
                  by_H = chooses ? laws[point.law].flux_density(point.H) - point.B : change;
    point.B += dot(by_H, by_H) < dot(change, change) ? by_H : change;
  }
}

void SteadyEquation::take_full_step(fem::Field &u, const bddc::SubdomainVectors &direction)
{
  linalg::add(u.free, 1, direction);
  advance(1);
}

} // namespace curlew::physics::magnetic_field::h_phi
