#include "phasor_system.h"
#include "physics/device/applied_potential.h"

#include <curlew/fem/cuts.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <numbers>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

fem::VectorFunction potential_in_conductors(const TimelessModel &model)
{
  if (!model.applied)
    return {};
  coils::Conductor conductor{{}, fem::marked_cells(model.cells_where([&](int m) {
                               return model.laws.has_eddy_currents(m);
                             }))};
  conductor.pieces = mesh::connected_components(model.mesh, conductor.cells);
  if (conductor.pieces.count() == 0)
    return {};
  return device::AppliedPotential(model.space, model.flux_parallel, conductor, model.device,
                                  model.device.imposed_field().location(),
                                  model.context.log)(model.applied);
}

/// Keeps only one sample if all are equal, and turns the samples into scalars if all are isotropic.
void simplify(std::vector<fem::SymmetricTensor> &tensors, std::vector<double> &scalars)
{
  fem::merge_if_equal(tensors);
  const auto is_isotropic = [](const fem::SymmetricTensor &t) {
    return t == fem::SymmetricTensor{t.xx, t.xx, t.xx};
  };
  if (!std::ranges::all_of(tensors, is_isotropic))
    return;
  for (const fem::SymmetricTensor &tensor : tensors)
    scalars.push_back(tensor.xx);
  tensors.clear();
}

} // namespace

PhasorSystem::PhasorSystem(const TimelessModel &the_model, std::span<const double> frequencies)
    : model(the_model), phasor_laws(model, 2 * std::numbers::pi * std::ranges::min(frequencies)),
      applied_potential(potential_in_conductors(model)), options(model.context.settings.solver),
      parts(model.space.n_subdomains())
{
  options.bddc.updatable = frequencies.size() > 1 || model.media.any_saturates();
}

void PhasorSystem::fill(int part, const fem::CellValues &values,
                        fem::CellCoefficients &samples) const
{
  const int m = model.mesh.materials[values.cell()];
  const auto count = [&](bool is_uniform) { return is_uniform ? 1 : values.n_points(); };
  if (part == 0 || model.media.is_lossy(m))
    for (int q = 0;
         q < count(!model.media.is_lossy(m) && model.media[m].has_uniform_magnetic_law()); ++q) {
      const auto [real, lossy] = phasor_laws.permeability(m, model.media.site(values, q));
      samples.beta_tensor.push_back(part == 0 ? real : with_margin_for_round_off(lossy));
    }
  if (part == 1 && model.laws.has_eddy_currents(m))
    for (int q = 0; q < count(model.media.has_uniform_conductivity(m)); ++q)
      samples.alpha_tensor.push_back(
          scaled(1 / phasor_laws.omega, phasor_laws.resistivity(m, model.media.site(values, q))));
  else
    samples.alpha = {0};
  simplify(samples.alpha_tensor, samples.alpha);
  simplify(samples.beta_tensor, samples.beta);
}

void PhasorSystem::check_laws()
{
  fem::CellValues values(model.space);
  parallel::collectively(model.comm(), [&] {
    for (const int cell : model.space.cells())
      if (const int m = model.mesh.materials[cell];
          !model.media[m].has_uniform_magnetic_law() || !model.media.has_uniform_conductivity(m)) {
        values.reinit(cell);
        for (int part = 0; part < 2; ++part) {
          fem::CellCoefficients samples;
          fill(part, values, samples);
        }
      }
  });
}

void PhasorSystem::assemble_imaginary_part(fem::SubdomainAssembler &assembler, int s)
{
  bddc::Subdomain &subdomain = parts[s], imaginary = model.joint.outline(s);
  assembler.assemble(s, imaginary, std::bind_front(&PhasorSystem::fill, this, 1));
  subdomain.imaginary = {subdomain.matrix.pattern, std::move(imaginary.matrix.values)};
  for (int dof = 0; dof < std::ssize(subdomain.dofs); ++dof) {
    double &diagonal = subdomain.imaginary.diagonal(dof);
    diagonal = std::max(diagonal, 0.0); // For a mode without a curl, it is only round-off.
  }
  if (solvers::needs_mass(options))
    linalg::add(subdomain.mass.values, 1, imaginary.mass.values);
  for (std::size_t c = 0; c < subdomain.cells.size(); ++c) {
    subdomain.cells[c].alpha = imaginary.cells[c].alpha;
    subdomain.cells[c].beta = sum_of_parts(subdomain.cells[c].beta, imaginary.cells[c].beta);
  }
}

std::vector<int> PhasorSystem::assemble()
{
  const auto scope = model.context.timings.measure(results::Phase::assembly);
  const bool with_mass = solvers::needs_mass(options);
  fem::SubdomainAssembler assembler(model.joint, {.mass = with_mass, .repeated = true});
  std::vector<int> changed;
  parallel::collectively(model.comm(), [&] {
    for (int s = 0; s < std::ssize(parts); ++s) {
      const bool is_complex = std::ranges::any_of(model.space.cells(s), [&](int cell) {
        const int m = model.mesh.materials[cell];
        return model.laws.has_eddy_currents(m) || model.media.is_lossy(m);
      });
      bddc::Subdomain &subdomain = parts[s];
      const bool saturates = std::ranges::any_of(model.space.cells(s), [&](int cell) {
        return model.media[model.mesh.materials[cell]].saturates();
      });
      if (!subdomain.cells.empty() && !is_complex && !saturates)
        continue;
      if (subdomain.cells.empty())
        subdomain = model.joint.outline(s);
      // The solver knows this pattern, so it must stay.
      const auto pattern = subdomain.matrix.pattern;
      assembler.assemble(s, subdomain, std::bind_front(&PhasorSystem::fill, this, 0));
      if (pattern)
        subdomain.matrix.pattern = pattern;
      if (with_mass)
        subdomain.mass.pattern = subdomain.matrix.pattern;
      if (is_complex)
        assemble_imaginary_part(assembler, s);
      assembler.finish(s);
      changed.push_back(s);
    }
  });
  return changed;
}

void PhasorSystem::set_frequency(double omega)
{
  phasor_laws.omega = omega;
  const std::vector<int> changed = assemble();
  const auto scope = model.context.timings.measure(results::Phase::setup);
  swept.follow(model.comm(), omega, parts, changed, options, {.cure = cure});
}

double PhasorSystem::evaluate(State &state, bool with_applied) const
{
  const auto scope = model.context.timings.measure(results::Phase::assembly);
  state.linkages = {model.space.zero_vectors(), model.space.zero_vectors()};
  std::array views{PhasorView(model, phasor_laws, state.h, no_density, 0, with_applied),
                   PhasorView(model, phasor_laws, state.h, no_density, 1, with_applied)};
  const double omega = phasor_laws.omega;
  fem::CellValues values(model.space);
  std::vector<Vector3> samples;
  std::vector<double> integrals;
  const auto is_reached = [&](int cell) {
    return std::ranges::any_of(state.h, [&](const fem::Field &part) {
      model.space.gather(part, cell, integrals);
      return std::ranges::count(integrals, 0.0) < std::ssize(integrals);
    });
  };
  double energy = 0;
  parallel::collectively(model.comm(), [&] {
    for (const int cell : model.space.cells()) {
      if (!(with_applied && model.applied) && !is_reached(cell))
        continue;
      values.reinit(cell);
      const bool conducts = model.laws.has_eddy_currents(model.mesh.materials[cell]);
      for (PhasorView &view : views) {
        view.evaluate_magnetic(values);
        if (conducts)
          view.evaluate_electric(values);
      }
      samples.resize(values.n_points());
      for (int part = 0; part < 2; ++part) {
        const PhasorView &view = views[part];
        for (int q = 0; q < values.n_points(); ++q) {
          samples[q] = view.B[q] - view.applied_B[q];
          energy += values.JxW(q) * std::abs(dot(samples[q], view.own[q]));
        }
        integrals.assign(values.n_functions(), 0.0);
        values.integrate_values(samples, integrals);
        for (int q = 0; conducts && q < values.n_points(); ++q) {
          samples[q] = (part == 0 ? 1 : -1) / omega * views[1 - part].E[q];
          if (part == 0 && with_applied && applied_potential)
            samples[q] += values.geometry().along(q, applied_potential(values.point(q)));
        }
        if (conducts)
          values.integrate_curls(samples, integrals);
        model.space.add(state.linkages[part], cell, integrals);
      }
    }
  });
  return parallel::sum(model.comm(), energy);
}

// The tolerance is on the energy norm. In a poor conductor, the round-off of the resistive term
// would keep the 2-norm of the residual high.
linalg::Convergence PhasorSystem::complete(State &state, bool with_applied)
{
  double removed_energy = 0;
  const auto correct = [&](double tolerance) {
    const auto scope = model.context.timings.measure(results::Phase::solve);
    bddc::ComplexVectors load(model.joint.reduce(state.linkages.real()),
                              model.joint.reduce(state.linkages.imaginary())),
        x;
    linalg::scale(load.real(), -1); // The load is the conjugate of minus the linkages.
    const linalg::Convergence result = swept.get().solve(
        load, x,
        {.tolerance = tolerance, .max_iterations = options.max_iterations, .energy_norm = true});
    removed_energy = std::abs(linalg::dot(model.comm(), load, x));
    for (int part = 0; part < 2; ++part)
      linalg::add(state.h[part].free, part == 0 ? 1 : -1, model.joint.expand(x[part]));
    return result;
  };
  evaluate(state, with_applied);
  linalg::Convergence result = correct(options.tolerance);
  const double remaining_energy = evaluate(state, with_applied);
  if (const auto tolerance = second_tolerance(removed_energy, remaining_energy, options.tolerance);
      tolerance && result.outcome == linalg::Outcome::converged) {
    result.iterations += correct(*tolerance).iterations;
    evaluate(state, with_applied);
  }
  return result;
}

// The terms are those of one part of curl(E / (i w) + Aa) = Ba - B.
fem::StateSampler PhasorSystem::sampler(const linalg::Split<fem::Field> &h, int part) const
{
  return [this, part, view = std::make_shared<PhasorView>(model, phasor_laws, h, no_density, part),
          other = std::make_shared<PhasorView>(model, phasor_laws, h, no_density, 1 - part)](
             const fem::CellValues &values, std::span<fem::PointState> states) {
    state_sampler(view)(values, states);
    const int m = view->laws().material();
    if (!model.laws.has_eddy_currents(m))
      return;
    other->evaluate_magnetic(values);
    other->evaluate_electric(values);
    const double omega = phasor_laws.omega;
    for (int q = 0; q < values.n_points(); ++q) {
      states[q].flux = (part == 0 ? 1 : -1) / omega * other->E[q];
      if (part == 0 && applied_potential)
        states[q].flux += applied_potential(values.point(q));
      states[q].alpha =
          1 / (omega * model.media.conductivity(m, model.media.site(values, q)).greatest());
      states[q].energy += dot(other->E[q], other->J[q]) / omega;
    }
  };
}

} // namespace curlew::physics::magnetic_field::h_phi
