#include "equation.h"

#include <curlew/bddc/interface.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::magnetic {
namespace {

/// A sum so much less than its terms is their round-off.
constexpr double cancellation = 1e-12;

/// The slope of the energy along A + s direction.
struct EnergySlope {
  struct IronPoint {
    MagneticLaw law;
    double weight = 0;
    Vector3 B{}, change{};
    double at_start = 0; ///< H(B) . change
  };

  MPI_Comm comm = MPI_COMM_SELF;
  double at_start = 0;
  double linear = 0; ///< (nu change, change), where there is no curve, and the mass term
  std::vector<IronPoint> iron = {}; ///< this rank's

  double operator()(double s) const
  {
    double rise = 0;
    for (const IronPoint &point : iron) {
      const Vector3 H = point.law.field_strength(point.B + s * point.change);
      rise += point.weight * (dot(H, point.change) - point.at_start);
    }
    return at_start + s * linear + parallel::sum(comm, rise);
  }
};

/// The change of B relative to B, in the L2 norm of each material with a curve. A small piece of
/// iron has next to none of the energy, and must converge all the same.
class IronChanges {
public:
  explicit IronChanges(int n_materials) : changes(n_materials), fields(n_materials) {}

  void add(int material, double weight, const Vector3 &B, const Vector3 &change)
  {
    constexpr double slight_field = 1e-3; // T; below it any curve is as good as straight
    changes[material] += weight * dot(change, change);
    fields[material] += weight * (dot(B, B) + dot(change, change) + slight_field * slight_field);
  }

  /// Collective.
  double largest(MPI_Comm comm) &&
  {
    parallel::reduce<double>(comm, changes, MPI_SUM);
    parallel::reduce<double>(comm, fields, MPI_SUM);
    double square = 0;
    for (std::size_t m = 0; m < fields.size(); ++m)
      if (fields[m] > 0)
        square = std::max(square, changes[m] / fields[m]);
    return std::sqrt(square);
  }

private:
  std::vector<double> changes, fields;
};

/// dH/dB, in the cheapest form that holds it.
void fill_reluctivities(const FieldValues &field, fem::CellCoefficients &coefficients)
{
  if (field.laws[0].curve != nullptr) {
    for (std::size_t q = 0; q < field.B.size(); ++q)
      coefficients.alpha_tensor.push_back(field.laws[q].derivative(field.B[q]));
    fem::merge_if_equal(coefficients.alpha_tensor);
  } else {
    for (const MagneticLaw &law : field.laws)
      coefficients.alpha.push_back(law.reluctivity);
    fem::merge_if_equal(coefficients.alpha);
  }
}

/// One point is exact where B and H are constant in each cell, and there is no mass term.
int quadrature_degree(const Model &model)
{
  const mesh::Mesh &mesh = model.space.mesh();
  bool is_constant = model.space.order() == 1 && mesh.kinds.is_only(mesh::CellType::tetrahedron) &&
                     mesh.geometry_degree() == 1 && !model.applied;
  for (int m = 0; m < model.media.size(); ++m)
    is_constant = is_constant && model.media[m].relative_permeability.is_constant() &&
                  model.media[m].remanence.is_constant() && !model.media.has_eddy_currents(m);
  return is_constant ? 1 : model.space.quadrature_degree();
}

} // namespace

Equation::Equation(const Model &the_model, bddc::SubdomainVectors current_load,
                   bool with_mass_matrices)
    : model(the_model), currents(std::move(current_load)),
      values(model.space, quadrature_degree(model)), field(model),
      assembler(model.space, {.mass = with_mass_matrices, .repeated = !model.media.is_linear()}),
      saturates(model.space.n_subdomains()), conducts(saturates.size())
{
  const fem::Space &space = model.space;
  for (const int cell : space.cells()) {
    if (model.media.table(space.mesh().materials[cell]))
      saturates[space.subdomain_of(cell)] = true;
    if (model.media.has_eddy_currents(space.mesh().materials[cell]))
      conducts[space.subdomain_of(cell)] = true;
  }
  for (int subdomain = 0; subdomain < space.n_subdomains(); ++subdomain)
    subdomains.push_back(space.outline(subdomain));
}

void Equation::set_step(const fem::Field &from, double size)
{
  start = &from;
  step_size = size;
}

std::span<Vector3> Equation::change_of(const fem::Field &u, const fem::Field *from)
{
  model.space.gather(u, values.cell(), at_end);
  if (from != nullptr) {
    model.space.gather(*from, values.cell(), at_start);
    linalg::add(at_end, -1, at_start);
  }
  values.values(at_end, difference);
  return difference;
}

double Equation::mass(const fem::CellValues &cell, int q) const
{
  return model.media.conductivity(field.material, cell.point(q)) / step_size;
}

solvers::Advice Equation::advice() const
{
  return {.round_off = {.cure = "Lower the highest permeability, or improve the flattest cells."},
          .nonlinearity = "extend the BH curve into saturation, so that it has no kink",
          .mild_correction = 0.5};
}

solvers::Residual Equation::residual(const fem::Field &A)
{
  solvers::Residual residual{.load = currents};
  cell_terms = 0;
  std::vector<Vector3> deficit;
  std::vector<double> integrals;
  for_each_cell(values, [&](int cell) {
    field.evaluate(values, A);
    deficit.resize(values.n_points());
    for (int q = 0; q < values.n_points(); ++q) {
      const MagneticLaw &law = field.laws[q];
      const Vector3 &own = field.curl[q];
      const double nu = law.at(field.B[q]).secant;
      // Ba / mu0 - H, summed so that Ba drops out exactly in vacuum
      deficit[q] = (1 / mu0 * model.applied_at(values.point(q)) - nu * field.applied_part[q]) -
                   nu * (own - law.remanence);
      residual.scale += values.JxW(q) * nu * dot(own, own);
    }
    integrals.assign(values.n_functions(), 0.0);
    values.integrate_curls(deficit, integrals);
    if (has_mass_term()) {
      const std::span<Vector3> J = change_of(A, start);
      for (int q = 0; q < values.n_points(); ++q)
        J[q] = -mass(values, q) * J[q];
      values.integrate_values(J, integrals);
    }
    model.space.add(residual.load, cell, integrals);
    cell_terms += std::inner_product(integrals.begin(), integrals.end(), integrals.begin(), 0.0);
  });
  residual.scale = parallel::sum(model.space.comm(), residual.scale);
  return residual;
}

double Equation::relative_norm(bddc::SubdomainVectors load)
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

bddc::SubdomainVectors Equation::initial_load()
{
  bddc::SubdomainVectors load = residual(model.space.zero_field()).load;
  if (relative_norm(load) < cancellation)
    linalg::scale(load, 0);
  return load;
}

std::vector<int> Equation::linearise(const fem::Field &A)
{
  const auto coefficients = [&](const fem::CellValues &cell, fem::CellCoefficients &samples) {
    field.evaluate(cell, A);
    fill_reluctivities(field, samples);
    for (int q = 0; has_mass_term() && q < cell.n_points(); ++q)
      samples.beta.push_back(mass(cell, q));
    fem::merge_if_equal(samples.beta);
  };
  std::vector<int> changed;
  parallel::collectively(model.space.comm(), [&] {
    for (int s = 0; s < std::ssize(subdomains); ++s)
      if (saturates[s] || (conducts[s] && step_size != assembled_step_size) ||
          subdomains[s].cells.empty()) {
        assembler.assemble(s, subdomains[s], coefficients);
        changed.push_back(s);
      }
  });
  assembled_step_size = step_size;
  return changed;
}

// From A = 0 the direction is the whole field. Iron has little of the energy, so a rough solve may
// leave errors in single cells of a fine mesh that saturate them, and from there Newton's method
// returns only linearly.
void Equation::find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                              double forcing, bddc::SubdomainVectors &direction)
{
  constexpr double forcing_from_zero = 1e-3;
  const bool is_from_zero = residual.scale == 0;
  solve(residual.load, direction, is_from_zero ? std::min(forcing, forcing_from_zero) : forcing);
}

solvers::Line Equation::line(const fem::Field &A, const fem::Field &direction,
                             double slope_at_start, MPI_Comm comm)
{
  EnergySlope slope{.comm = comm, .at_start = slope_at_start};
  IronChanges changes(model.media.size());
  std::vector<double> coefficients;
  std::vector<Vector3> change;
  for_each_cell(values, [&](int cell) {
    field.evaluate(values, A);
    model.space.gather(direction, cell, coefficients);
    values.curls(coefficients, change);
    for (int q = 0; q < values.n_points(); ++q)
      if (const MagneticLaw &law = field.laws[q]; law.curve != nullptr) {
        changes.add(field.material, values.JxW(q), field.B[q], change[q]);
        slope.iron.push_back({law, values.JxW(q), field.B[q], change[q],
                              dot(law.field_strength(field.B[q]), change[q])});
      } else
        slope.linear += values.JxW(q) * law.reluctivity * dot(change[q], change[q]);
    if (has_mass_term()) {
      const std::span<const Vector3> d = change_of(direction);
      for (int q = 0; q < values.n_points(); ++q)
        slope.linear += values.JxW(q) * mass(values, q) * dot(d[q], d[q]);
    }
  });
  slope.linear = parallel::sum(comm, slope.linear);
  return {.slope = std::move(slope), .local_correction = std::move(changes).largest(comm)};
}

} // namespace curlew::physics::magnetic
