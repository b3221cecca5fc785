#include "field_equation.h"
#include "system.h"

#include <curlew/fem/system.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::vector_potential {
namespace {

/// Constraints serve within this factor of the frequency that they were chosen for.
constexpr double reach_of_constraints = 5;

bddc::Coefficient sum_of(const bddc::Coefficient &a, const bddc::Coefficient &b)
{
  return {a.min + b.min, a.max + b.max, a.mean + b.mean};
}

} // namespace

System::System(const Discretisation &discretisation, bool is_swept)
    : model(discretisation), options(model.context.settings.solver)
{
  const auto scope = model.context.timings.measure(results::Phase::assembly);
  options.bddc.updatable = is_swept;
  FieldEquation steady(model, model.applied, model.space.zero_vectors());
  advice = steady.advice().round_off;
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

void System::assemble_masses()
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
void System::assemble_lossy_subdomains()
{
  const auto fill = [&](bool is_imaginary, const fem::CellValues &values,
                        fem::CellCoefficients &samples) {
    for (int q = 0; q < values.n_points(); ++q) {
      const auto [real, imaginary] = model.media.reluctivity(
          model.mesh.materials[values.cell()], model.media.site(values, q), frequency);
      // A flux across laminations loses nothing, and round-off must not make that a gain.
      const double margin = 1e-12 * (imaginary.xx + imaginary.yy + imaginary.zz);
      samples.alpha_tensor.push_back(
          is_imaginary ? imaginary + fem::SymmetricTensor{margin, margin, margin} : real);
    }
    fem::merge_if_equal(samples.alpha_tensor);
    if (is_imaginary)
      fill_conductivities(model, values, frequency, samples);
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
        subdomain.cells[c].alpha = sum_of(real.cells[c].alpha, imaginary.cells[c].alpha);
        subdomain.cells[c].beta = imaginary.cells[c].beta;
      }
    }
  });
}

void System::follow_laws(bool is_mild)
{
  const auto scope = model.context.timings.measure(results::Phase::assembly);
  if (model.applied.flux_density)
    steady_load = FieldEquation(model, model.applied, model.space.zero_vectors()).initial_load();
  if (!is_mild)
    adapted_to = 0;
}

void System::set_frequency(double omega)
{
  frequency = omega;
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
  is_stale = parallel::any(model.comm(), !masses.empty() || !lossy.empty());
}

bddc::ComplexVectors System::magnetising_load() const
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
            model.media.reluctivity(material, model.media.site(values, q), frequency);
        deficit[q] = part == 0 ? field.laws[q].field_strength(B) - product(real, B)
                               : -1 * product(imaginary, B);
      }
      values.integrate_curls(deficit, integrals);
    };
    linalg::add(load[part], 1, fem::assemble_load(model.space, integrate));
  }
  return load;
}

solvers::LinearSolver &System::solver()
{
  const auto scope = model.context.timings.measure(results::Phase::setup);
  const bool is_near =
      std::max(frequency, adapted_to) <= reach_of_constraints * std::min(frequency, adapted_to);
  if (!is_near)
    adapted_to = frequency;
  if (!made)
    made.emplace(model.comm(), parts, options, advice);
  else if (is_stale) {
    std::vector<int> changed = lossy;
    std::ranges::transform(masses, std::back_inserter(changed), &Mass::subdomain);
    std::ranges::sort(changed);
    made->update(changed, is_near);
  }
  is_stale = false;
  return *made;
}

} // namespace curlew::physics::vector_potential
