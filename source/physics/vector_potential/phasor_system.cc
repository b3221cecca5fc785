#include "field_equation.h"
#include "phasor_system.h"

#include <curlew/fem/system.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::vector_potential {

PhasorSystem::PhasorSystem(const Discretisation &discretisation, bool is_swept)
    : model(discretisation), options(model.context.settings.solver)
{
  const auto scope = model.context.timings.measure(results::Phase::assembly);
  options.bddc.updatable = is_swept;
  FieldEquation steady(model, model.applied, model.space.zero_vectors());
  round_off_advice = steady.advice().round_off;
  steady_load = model.applied.flux_density ? steady.initial_load() : model.space.zero_vectors();
  steady.linearise(model.space.zero_field());
  parts = std::move(steady).take_jacobian();
  for (int s = 0; s < std::ssize(parts); ++s)
    if (std::ranges::any_of(model.space.cells(s), [&](int cell) {
          const int m = model.mesh.materials[cell];
          return model.media.is_lossy(m) || model.media[m].saturates();
        }))
      lossy.push_back(s);
  assemble_masses();
}

void PhasorSystem::assemble_masses()
{
  const auto conducts = [&](int cell) {
    return model.device.has_eddy_currents[model.mesh.materials[cell]];
  };
  const auto coefficients = [&](const fem::CellValues &values, fem::CellCoefficients &samples) {
    samples.alpha = {0};
    fill_conductivities(model, values, 1, samples);
  };
  fem::SubdomainAssembler assembler(model.space, {});
  parallel::collectively(model.comm(), [&] {
    for (int s = 0; s < std::ssize(parts); ++s)
      if (std::ranges::any_of(model.space.cells(s), conducts) &&
          !std::ranges::binary_search(lossy, s)) {
        bddc::Subdomain alone = model.space.outline(s);
        assembler.assemble(s, alone, coefficients);
        masses.push_back(
            {s, {parts[s].matrix.pattern, std::move(alone.matrix.values)}, std::move(alone.cells)});
      }
  });
}

// The reluctivity of laminations is no simple function of the frequency, so both parts of these
// matrices are integrated anew.
void PhasorSystem::assemble_lossy_subdomains()
{
  const auto fill = [&](bool is_imaginary, const fem::CellValues &values,
                        fem::CellCoefficients &samples) {
    for (int q = 0; q < values.n_points(); ++q) {
      const auto [real, imaginary] = model.media.reluctivity(
          model.mesh.materials[values.cell()], model.media.site(values, q), present_omega);
      samples.alpha_tensor.push_back(is_imaginary ? with_margin_for_round_off(imaginary) : real);
    }
    fem::merge_if_equal(samples.alpha_tensor);
    if (is_imaginary)
      fill_conductivities(model, values, present_omega, samples);
  };
  fem::SubdomainAssembler assembler(model.space, {.mass = solvers::needs_mass(options)});
  parallel::collectively(model.comm(), [&] {
    for (const int s : lossy) {
      bddc::Subdomain &subdomain = parts[s], real = model.space.outline(s), imaginary = real;
      assembler.assemble(s, real, std::bind_front(fill, false));
      assembler.assemble(s, imaginary, std::bind_front(fill, true));
      subdomain.matrix.values = std::move(real.matrix.values);
      subdomain.imaginary = {subdomain.matrix.pattern, std::move(imaginary.matrix.values)};
      if (solvers::needs_mass(options))
        subdomain.mass = {subdomain.matrix.pattern, std::move(imaginary.mass.values)};
      for (std::size_t c = 0; c < subdomain.cells.size(); ++c) {
        subdomain.cells[c].alpha = sum_of_parts(real.cells[c].alpha, imaginary.cells[c].alpha);
        subdomain.cells[c].beta = imaginary.cells[c].beta;
      }
    }
  });
}

void PhasorSystem::follow_laws()
{
  const auto scope = model.context.timings.measure(results::Phase::assembly);
  if (model.applied.flux_density)
    steady_load = FieldEquation(model, model.applied, model.space.zero_vectors()).initial_load();
}

void PhasorSystem::set_frequency(double omega)
{
  present_omega = omega;
  for (const Mass &mass : masses) {
    bddc::Subdomain &subdomain = parts[mass.subdomain];
    subdomain.imaginary = mass.matrix;
    for (double &value : subdomain.imaginary.values)
      value *= omega;
    if (solvers::needs_mass(options))
      subdomain.mass = subdomain.imaginary;
    for (std::size_t c = 0; c < mass.cells.size(); ++c) {
      const bddc::Coefficient &sigma = mass.cells[c].beta;
      subdomain.cells[c].beta = {omega * sigma.min, omega * sigma.max, omega * sigma.mean};
    }
  }
  assemble_lossy_subdomains();
  is_solver_stale = true;
}

bddc::ComplexVectors PhasorSystem::magnetising_load() const
{
  bddc::ComplexVectors load(steady_load, model.space.zero_vectors());
  if (!model.applied.flux_density || !parallel::any(model.comm(), !lossy.empty()))
    return load;
  const fem::Field zero = model.space.zero_field();
  FieldValues field(model.space, model.media, model.applied);
  std::vector<Vector3> deficit;
  for (int part = 0; part < 2; ++part) {
    const auto integrate = [&](const fem::CellValues &values, std::span<double> integrals) {
      const int material = model.mesh.materials[values.cell()];
      if (!model.media.is_lossy(material))
        return;
      field.evaluate(values, zero);
      deficit.resize(values.n_points());
      for (int q = 0; q < values.n_points(); ++q) {
        const Vector3 &B = field.B[q];
        const auto [real, imaginary] =
            model.media.reluctivity(material, model.media.site(values, q), present_omega);
        deficit[q] = part == 0 ? field.laws[q].field_strength(B) - product(real, B)
                               : -1 * product(imaginary, B);
      }
      values.integrate_curls(deficit, integrals);
    };
    linalg::add(load[part], 1, fem::assemble_load(model.space, integrate));
  }
  return load;
}

solvers::LinearSolver &PhasorSystem::solver()
{
  const auto scope = model.context.timings.measure(results::Phase::setup);
  if (std::exchange(is_solver_stale, false)) {
    std::vector<int> changed = lossy;
    std::ranges::transform(masses, std::back_inserter(changed), &Mass::subdomain);
    std::ranges::sort(changed);
    swept.follow(model.comm(), present_omega, parts, changed, options, round_off_advice);
  }
  return swept.get();
}

} // namespace curlew::physics::vector_potential
