#include "physics/common/energy_slope.h"
#include "physics/common/iron_changes.h"
#include "steady_equation.h"

#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

/// dB/dH at a point of an evaluated view.
fem::SymmetricTensor differential_permeability(const SteadyView &view, int q)
{
  return inverse(view.laws()[q].derivative(view.B[q]));
}

} // namespace

SteadyEquation::SteadyEquation(const TimelessModel &model)
    : on(model), values(on.space),
      assembler(on.joint, {.mass = solvers::needs_mass(on.context.settings.solver),
                           .repeated = on.media.any_saturates()})
{
  for (int s = 0; s < on.space.n_subdomains(); ++s) {
    subdomains.push_back(on.joint.outline(s));
    saturates.push_back(std::ranges::any_of(on.space.cells(s), [&](int cell) {
      return on.media[on.mesh.materials[cell]].saturates();
    }));
  }
}

solvers::Advice SteadyEquation::advice() const
{
  return {.round_off = {.cure = "Lower the highest permeability, or improve the flattest cells."},
          .nonlinearity = "set Formulation = a",
          .mild_correction = 0.5,
          .takes_suggestions = false};
}

solvers::Residual SteadyEquation::residual(const fem::Field &h)
{
  solvers::Residual residual{.load = on.space.zero_vectors()};
  SteadyView view(on, h, no_density);
  std::vector<Vector3> deficit;
  std::vector<double> integrals;
  for_each_cell(values, [&](int cell) {
    view.evaluate_magnetic(values);
    deficit.resize(values.n_points());
    double energy = 0;
    for (int q = 0; q < values.n_points(); ++q) {
      deficit[q] = view.applied_B[q] - view.B[q];
      if (q == 0 || !view.is_uniform)
        energy = view.laws()[q].secant(view.B[q]) * dot(deficit[q], deficit[q]) +
                 mu0 * dot(view.own[q], view.own[q]);
      residual.scale += values.JxW(q) * energy / 2;
    }
    integrals.assign(values.n_functions(), 0.0);
    values.integrate_values(deficit, integrals);
    on.space.add(residual.load, cell, integrals);
  });
  residual.scale = parallel::sum(on.comm(), residual.scale);
  return residual;
}

bddc::SubdomainVectors SteadyEquation::load_of_change(const fem::Field &h, const fem::Field &change)
{
  bddc::SubdomainVectors load = on.space.zero_vectors();
  SteadyView view(on, h, no_density);
  std::vector<Vector3> samples;
  std::vector<double> coefficients;
  parallel::collectively(on.comm(), [&] {
    for (const int cell : on.space.cells()) {
      on.space.gather(change, cell, coefficients);
      if (std::ranges::count(coefficients, 0.0) == std::ssize(coefficients))
        continue;
      values.reinit(cell);
      view.evaluate_magnetic(values);
      values.values(coefficients, samples);
      for (int q = 0; q < values.n_points(); ++q)
        samples[q] = -1 * product(differential_permeability(view, q), samples[q]);
      std::ranges::fill(coefficients, 0.0);
      values.integrate_values(samples, coefficients);
      on.space.add(load, cell, coefficients);
    }
  });
  return load;
}

std::vector<int> SteadyEquation::linearise(const fem::Field &h)
{
  SteadyView view(on, h, no_density);
  device::CellLaws laws(on.space, on.media);
  const auto coefficients = [&](const fem::CellValues &cell, fem::CellCoefficients &samples) {
    samples.alpha = {0};
    const materials::Material &material = on.media[on.mesh.materials[cell.cell()]];
    if (material.saturates()) {
      view.evaluate_magnetic(cell);
      for (int q = 0; q < (view.is_uniform ? 1 : cell.n_points()); ++q)
        samples.beta_tensor.push_back(differential_permeability(view, q));
    } else {
      laws.evaluate(cell, h);
      for (int q = 0; q < (laws.sharing() ? 1 : cell.n_points()); ++q)
        if (material.has_scalar_permeability())
          samples.beta.push_back(1 / laws[q].secant({}));
        else
          samples.beta_tensor.push_back(inverse(laws[q].derivative({})));
    }
    fem::merge_if_equal(samples.beta);
    fem::merge_if_equal(samples.beta_tensor);
  };
  std::vector<int> changed;
  parallel::collectively(on.comm(), [&] {
    for (int s = 0; s < std::ssize(subdomains); ++s)
      if (saturates[s] || subdomains[s].cells.empty()) {
        assembler.assemble(s, subdomains[s], coefficients);
        changed.push_back(s);
      }
  });
  return changed;
}

void SteadyEquation::find_direction(solvers::Residual &residual,
                                    const solvers::JacobianSolve &solve, double forcing,
                                    bddc::SubdomainVectors &direction)
{
  bddc::SubdomainVectors x;
  solve(on.joint.reduce(residual.load), x, forcing);
  direction = on.joint.expand(x);
  curvature = 0;
  for (std::size_t s = 0; s < x.size(); ++s) {
    std::vector<double> image(x[s].size());
    subdomains[s].matrix.add_product(1, x[s], image);
    curvature += std::inner_product(image.begin(), image.end(), x[s].begin(), 0.0);
  }
}

// The linear materials have what the iron leaves of the curvature, so their cells need no visit.
solvers::Line SteadyEquation::line(const fem::Field &h, const fem::Field &direction,
                                   double slope_at_start, MPI_Comm comm)
{
  SlopeTerms<MagneticLaw, &MagneticLaw::flux_density> iron;
  IronChanges changes(on.media.size());
  double growth = curvature;
  SteadyView view(on, h, no_density);
  std::vector<double> coefficients;
  std::vector<Vector3> change;
  parallel::collectively(comm, [&] {
    for (const int cell : on.space.cells()) {
      const int material = on.mesh.materials[cell];
      if (!on.media[material].saturates())
        continue;
      values.reinit(cell);
      view.evaluate_magnetic(values);
      on.space.gather(direction, cell, coefficients);
      values.values(coefficients, change);
      Vector3 of_B{};
      for (int q = 0; q < values.n_points(); ++q) {
        if (view.is_uniform && q > 0)
          iron.add_again(values.JxW(q));
        else {
          iron.add(view.laws()[q], view.laws().sharing(), values.JxW(q), view.H[q], change[q]);
          of_B = product(differential_permeability(view, q), change[q]);
        }
        changes.add(material, values.JxW(q), view.B[q], of_B);
        growth -= values.JxW(q) * dot(change[q], of_B);
      }
    }
  });
  return {.slope =
              [=, iron = std::move(iron)](double s) {
                return slope_at_start + parallel::sum(comm, s * growth + iron.rise(s));
              },
          .local_correction = std::move(changes).largest(comm)};
}

} // namespace curlew::physics::magnetic_field::h_phi
