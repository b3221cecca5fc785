#include "field_equation.h"
#include "physics/coils/conduction.h"
#include "physics/common/energy_slope.h"
#include "physics/common/iron_changes.h"

#include <curlew/bddc/interface.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::vector_potential {
namespace {

/// A sum that is below this share of its terms is only their round-off.
constexpr double cancellation = 1e-12;

/// Sets alpha to the dH/dB of a linear law, as a scalar if that is possible.
void fill_reluctivities(const materials::Material &material, const FieldValues &field,
                        fem::CellCoefficients &coefficients)
{
  for (int q = 0; q < std::ssize(field.B); ++q)
    if (material.has_scalar_permeability())
      coefficients.alpha.push_back(field.laws[q].secant(field.B[q]));
    else
      coefficients.alpha_tensor.push_back(field.laws[q].derivative(field.B[q]));
}

/// One point is exact where B and H are constant in each cell, and there is no mass term.
int quadrature_degree(const Discretisation &model)
{
  bool is_constant = model.space.order() == 1 &&
                     model.mesh.kinds.is_only(mesh::CellType::tetrahedron) &&
                     model.mesh.geometry_degree() == 1 && !model.device.has_applied_field() &&
                     model.magnets.empty();
  for (int m = 0; m < model.media.size(); ++m)
    is_constant = is_constant && model.media[m].has_uniform_magnetic_law() &&
                  (model.device.regime == device::Regime::steady ||
                   (!model.device.has_eddy_currents[m] && !model.media[m].has_sheet_currents()));
  return is_constant ? 1 : model.space.quadrature_degree();
}

} // namespace

void fill_conductivities(const Discretisation &model, const fem::CellValues &values, double factor,
                         fem::CellCoefficients &coefficients)
{
  if (const int material = model.mesh.materials[values.cell()];
      model.device.has_eddy_currents[material])
    coils::sample_conductivity(
        model.media.has_uniform_conductivity(material) ? 1 : values.n_points(),
        [&](int q) {
          return model.media.conductivity(material, model.media.site(values, q)).times(factor);
        },
        coefficients.beta, coefficients.beta_tensor);
}

FieldEquation::FieldEquation(const Discretisation &discretisation,
                             const AppliedField &applied_field, bddc::SubdomainVectors current_load)
    : model(discretisation), applied(applied_field), currents(std::move(current_load)),
      values(model.space, quadrature_degree(model)), field(model.space, model.media, applied),
      chords(model.mesh.n_cells()),
      assembler(model.space, {.mass = solvers::needs_mass(model.context.settings.solver),
                              .repeated = model.media.any_saturates()}),
      varies(model.space.n_subdomains()), saturates(varies.size()), conducts(saturates.size())
{
  for (const int cell : model.space.cells()) {
    const int material = model.mesh.materials[cell];
    if (model.media.varies(material))
      varies[model.space.subdomain_of(cell)] = true;
    if (model.media[material].saturates())
      saturates[model.space.subdomain_of(cell)] = true;
    if (model.device.has_eddy_currents[material] || model.media[material].has_sheet_currents())
      conducts[model.space.subdomain_of(cell)] = true;
  }
  for (int subdomain = 0; subdomain < model.space.n_subdomains(); ++subdomain)
    subdomains.push_back(model.space.outline(subdomain));
}

void FieldEquation::set_load(bddc::SubdomainVectors current_load)
{
  currents = std::move(current_load);
  chords.forget();
}

void FieldEquation::set_step(const fem::Field &from, double size)
{
  start = &from;
  step_size = size;
  chords.forget();
}

std::span<Vector3> FieldEquation::change_of(const fem::Field &u, const fem::Field *from)
{
  model.space.gather(u, values.cell(), at_end);
  if (from != nullptr) {
    model.space.gather(*from, values.cell(), at_start);
    linalg::add(at_end, -1, at_start);
  }
  values.values(at_end, difference);
  return difference;
}

materials::Conductivity FieldEquation::mass(int q) const
{
  return model.media.conductivity(field.laws.material(), model.media.site(values, q))
      .times(1 / step_size);
}

solvers::Advice FieldEquation::advice() const
{
  return {.round_off = {.cure = "Lower the highest permeability, or improve the flattest cells."},
          .nonlinearity = "extend the BH curve into saturation, so that it has no kink",
          .keeps_constraints = true,
          .takes_suggestions = motional == nullptr,
          .remainder = motional != nullptr
                           ? motional->remainder(start != nullptr ? 1 / step_size : 0)
                           : solvers::Remainder()};
}

solvers::Residual FieldEquation::residual(const fem::Field &A)
{
  solvers::Residual residual{.load = currents};
  cell_terms = 0;
  std::vector<Vector3> deficit;
  std::vector<double> integrals;
  for_each_cell(values, [&](int cell) {
    field.evaluate(values, A);
    deficit.resize(values.n_points());
    for (int q = 0; q < values.n_points(); ++q) {
      const materials::MagneticLaw &law = field.laws[q];
      const Vector3 &own = field.curl[q], Ba = field.vacuum_flux_density(values, q);
      // This is Ba / mu0 - H. A scalar law is summed so that Ba drops out exactly in vacuum.
      if (const std::optional<double> nu = law.scalar_reluctivity())
        deficit[q] = (1 / mu0 * Ba - *nu * field.applied_part[q]) - *nu * (own - law.remanence);
      else
        deficit[q] = 1 / mu0 * Ba - law.field_strength(field.B[q]);
      residual.scale += values.JxW(q) * law.secant(field.B[q]) * dot(own, own);
    }
    integrals.assign(values.n_functions(), 0.0);
    values.integrate_curls(deficit, integrals);
    if (has_mass_term()) {
      const std::span<Vector3> J = change_of(A, start);
      for (int q = 0; q < values.n_points(); ++q)
        J[q] = -1 * mass(q).current_density(J[q]);
      values.integrate_values(J, integrals);
    }
    model.space.add(residual.load, cell, integrals);
    cell_terms += std::inner_product(integrals.begin(), integrals.end(), integrals.begin(), 0.0);
  });
  if (motional != nullptr)
    motional->add_load(A, applied, kind_of_field(), residual.load);
  residual.scale = parallel::sum(model.space.comm(), residual.scale);
  return residual;
}

double FieldEquation::relative_norm(bddc::SubdomainVectors load)
{
  MPI_Comm comm = model.space.comm();
  const double terms = parallel::sum(comm, cell_terms);
  if (terms == 0)
    return 1;
  if (!interface)
    interface.emplace(comm, subdomains);
  interface->concentrate(load);
  return std::sqrt(linalg::dot(comm, load, load) / terms);
}

bddc::SubdomainVectors FieldEquation::initial_load()
{
  bddc::SubdomainVectors load = residual(model.space.zero_field()).load;
  if (relative_norm(load) < cancellation)
    linalg::scale(load, 0);
  return load;
}

std::vector<int> FieldEquation::linearise(const fem::Field &A)
{
  const auto coefficients = [&](const fem::CellValues &cell, fem::CellCoefficients &samples) {
    field.evaluate(cell, A);
    if (const materials::Material &material = model.media[field.laws.material()];
        material.saturates())
      chords.linearise(cell.cell(), field, samples.alpha_tensor);
    else
      fill_reluctivities(material, field, samples);
    fem::merge_if_equal(samples.alpha);
    fem::merge_if_equal(samples.alpha_tensor);
    if (has_mass_term())
      fill_conductivities(model, cell, 1 / step_size, samples);
  };
  std::vector<int> changed;
  parallel::collectively(model.space.comm(), [&] {
    for (int s = 0; s < std::ssize(subdomains); ++s)
      if (saturates[s] || (conducts[s] && step_size != assembled_step_size) ||
          (varies[s] && model.media.revision() != assembled_revision) ||
          subdomains[s].cells.empty()) {
        assembler.assemble(s, subdomains[s], coefficients);
        changed.push_back(s);
      }
  });
  assembled_step_size = step_size;
  assembled_revision = model.media.revision();
  return changed;
}

// From A = 0 the direction is the whole field. Iron has little of the energy, so a rough solve may
// leave errors that saturate single cells of a fine mesh. From there Newton's method returns only
// linearly.
void FieldEquation::find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                                   double forcing, bddc::SubdomainVectors &direction)
{
  constexpr double forcing_from_zero = 1e-3;
  const bool is_from_zero = residual.scale == 0;
  solve(residual.load, direction, is_from_zero ? std::min(forcing, forcing_from_zero) : forcing);
  hold_motional_currents(direction, residual);
}

void FieldEquation::hold_motional_currents(const bddc::SubdomainVectors &direction,
                                           solvers::Residual &residual)
{
  if (motional != nullptr)
    motional->add_load({direction, model.space.zero_field().fixed}, {}, kind_of_field(),
                       residual.load);
}

solvers::Line FieldEquation::line(const fem::Field &A, const fem::Field &direction,
                                  double slope_at_start, MPI_Comm comm)
{
  SlopeTerms<materials::MagneticLaw, &materials::MagneticLaw::field_strength> iron;
  double growth = 0; // the derivative of the slope by s, from the linear laws and the mass term
  IronChanges changes(model.media.size());
  std::vector<double> coefficients;
  std::vector<Vector3> change;
  for_each_cell(values, [&](int cell) {
    model.space.gather(direction, cell, coefficients);
    values.curls(coefficients, change);
    if (const int material = model.mesh.materials[cell]; model.media[material].saturates()) {
      field.evaluate(values, A);
      chords.aim(cell, field, change);
      for (int q = 0; q < values.n_points(); ++q) {
        changes.add(material, values.JxW(q), field.B[q], change[q]);
        iron.add(field.laws[q], field.laws.sharing(), values.JxW(q), field.B[q], change[q]);
      }
    } else {
      field.laws.evaluate(values, A);
      fem::SymmetricTensor nu;
      for (int q = 0; q < values.n_points(); ++q) {
        if (q == 0 || !field.laws.sharing())
          nu = field.laws[q].derivative({});
        growth += values.JxW(q) * dot(change[q], product(nu, change[q]));
      }
    }
    if (has_mass_term()) {
      const std::span<const Vector3> d = change_of(direction);
      for (int q = 0; q < values.n_points(); ++q)
        growth += values.JxW(q) * dot(d[q], mass(q).current_density(d[q]));
    }
  });
  return {.slope =
              [=, iron = std::move(iron)](double s) {
                return slope_at_start + parallel::sum(comm, s * growth + iron.rise(s));
              },
          .local_correction = std::move(changes).largest(comm),
          .on_step = [this](double length) { chords.advance(length); }};
}

} // namespace curlew::physics::vector_potential
