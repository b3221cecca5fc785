#include "conductors.h"
#include "physics/coils/terminals.h"
#include "physics/device/magnets.h"

#include <curlew/input/text.h>
#include <curlew/linalg/vectors.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace curlew::physics::vector_potential {
namespace {

/// The divergence that may be left, relative to the currents between cells. A load may have far
/// less than a result, because only a large gradient in A could balance it.
constexpr double divergence_of_results = 1e-5, divergence_of_loads = 1e-11;

/// The greatest contrast of conductivity that the nodal solves take within a piece. A cell that
/// conducts still less then follows the potential of the rest, as it should, and draws next to no
/// current.
constexpr double greatest_contrast = 1e10;

/// If its conductivities along two directions differ by more than this factor, as in laminations, a
/// piece falls into layers whose potentials the nodal solves cannot find. Its currents are then
/// taken as the field's solve leaves them.
constexpr double greatest_anisotropy = 1e6;

/// The density of a solid coil must be the conductivity times a field without curl, which the nodal
/// solves cannot find in laminations.
void require_no_laminated_contact(const Discretisation &model, const coils::Coil &coil)
{
  for (const int material : coil.joined)
    if (model.media[material].is_laminated())
      refuse(coil.location,
             fmt::format("is solid and touches the laminations of {}, into which its current would "
                         "pass.\nLeave a gap between them, or set Formulation = h-phi.",
                         input::cite(model.mesh.material_names[material])));
}

/// Evaluates a field at any points that a flow is asked for. The field is given by the coefficients
/// of each cell's edge functions.
class EdgeField {
public:
  using Gather = std::function<void(int cell, std::vector<double> &coefficients)>;

  EdgeField(const fem::Space &the_space, Gather the_gather)
      : space(the_space), gather(std::move(the_gather))
  {
  }

  void operator()(const fem::CellValues &at, std::span<Vector3> result)
  {
    const mesh::CellType type = space.mesh().cell_types[at.cell()];
    if (!values || values->quadratures()[type].points != at.quadrature().points)
      values = std::make_shared<fem::CellValues>(space, at.quadratures());
    values->reinit(at.cell());
    gather(at.cell(), coefficients);
    values->values(coefficients, result);
  }

private:
  const fem::Space &space;
  Gather gather;
  std::vector<double> coefficients;
  std::shared_ptr<fem::CellValues> values;
};

} // namespace

Conductors::Conductors(const Discretisation &discretisation) : model(discretisation)
{
  const mesh::Mesh &mesh = model.space.mesh();
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (model.device.has_eddy_currents[mesh.materials[cell]])
      conductor.cells.push_back(cell);
  if (!parallel::any(mesh.comm, !conductor.cells.empty()))
    return;
  for (const coils::Coil &coil : model.device.coils)
    require_no_laminated_contact(model, coil);

  const int first = std::ranges::find(model.device.has_eddy_currents, true) -
                    model.device.has_eddy_currents.begin();
  conductor.location = model.media[first].ohms_law.formulas().location();
  conductor.pieces = mesh::connected_components(mesh, conductor.cells);
  conductor.electrodes = coils::faces_of_cells(mesh, conductor.cells, model.flux_parallel);
  set_up_conduction();
  if (const auto &B = model.device.boundary.applied_flux_density; B && !B->is_zero())
    applied_potential.emplace(model.space, model.flux_parallel, conductor, model.device,
                              B->location(), model.context.log);
}

void Conductors::set_up_conduction()
{
  survey_conductivity();
  modes.reset();
  conduction.emplace(model.mesh, model.space.order(), conductor,
                     std::bind_front(&Conductors::relative_sigma, this),
                     model.context.settings.solver);
  modes.emplace(model, conductor, *conduction, std::bind_front(&Conductors::sigma, this));
}

void Conductors::renew()
{
  for (int m = 0; conduction && m < model.media.size(); ++m)
    if (model.device.has_eddy_currents[m] && model.media[m].conduction_varies())
      return set_up_conduction();
}

materials::Conductivity Conductors::sigma(const fem::CellValues &values, int q) const
{
  return model.media.conductivity(model.mesh.materials[values.cell()], model.media.site(values, q));
}

materials::Conductivity Conductors::relative_sigma(const fem::CellValues &values, int q) const
{
  const int piece = conductor.piece_of(values.cell());
  if (is_degenerate[piece] != 0)
    return materials::isotropic(1);
  const materials::Conductivity own = sigma(values, q);
  return own.times(std::max(1 / greatest_sigma[piece], 1 / (greatest_contrast * own.greatest())));
}

void Conductors::survey_conductivity()
{
  greatest_sigma.assign(conductor.pieces.count(), 0.0);
  is_degenerate.assign(greatest_sigma.size(), 0);
  fem::CellValues middle(model.space, 1);
  parallel::collectively(model.comm(), [&] {
    for (const int cell : conductor.cells) {
      const int piece = conductor.piece_of(cell);
      middle.reinit(cell);
      const materials::Conductivity own = sigma(middle, 0);
      greatest_sigma[piece] = std::max(greatest_sigma[piece], own.greatest());
      if (own.barred != Vector3{} ||
          greatest_anisotropy * std::ranges::min(own.along_axes) < own.greatest())
        is_degenerate[piece] = 1;
    }
  });
  parallel::reduce<double>(model.comm(), greatest_sigma, MPI_MAX);
  parallel::reduce<int>(model.comm(), is_degenerate, MPI_MAX);
  contrast = 1;
  for (const int cell : conductor.cells) {
    middle.reinit(cell);
    contrast = std::max(contrast, 1 / relative_sigma(middle, 0).greatest());
  }
  contrast = parallel::max(model.comm(), contrast);
}

bddc::SubdomainVectors Conductors::load_of_port(int port) const
{
  bddc::SubdomainVectors load = coils::load(model.space, model.sources.per_ampere(port));
  if (modes)
    modes->return_net_current(port, load);
  return load;
}

std::vector<CutModes::Reference> Conductors::references() const
{
  return modes ? modes->references() : std::vector<CutModes::Reference>();
}

// Each piece is scaled to a field and a conductivity of one, so that the strongest piece does not
// hide the errors in the others.
coils::Flow Conductors::without_divergence(coils::CellField field, double tolerance)
{
  const coils::Flow given{conductor.cells,
                          [shared = std::make_shared<coils::CellField>(std::move(field))](
                              const auto &at, auto result) { (*shared)(at, result); }};
  std::vector<double> sizes = inner_products(conduction->space(), given, given, conductor);
  for (double &size : sizes)
    size = size > 0 ? std::sqrt(size) : 1;

  const coils::Flow scaled =
      coils::times_conductivity(given, [&](const fem::CellValues &values, int q) {
        const int piece = conductor.piece_of(values.cell());
        return relative_sigma(values, q).times(is_degenerate[piece] != 0 ? 0 : 1 / sizes[piece]);
      });
  coils::Potential correction = conduction->solve(
      scaled, std::max(tolerance / contrast, coils::ConductionProblem::round_off));
  for (const int cell : conductor.cells)
    for (double &value : correction.nodal_values(cell))
      value *= sizes[conductor.piece_of(cell)];
  return plus(given, gradient(std::move(correction)));
}

coils::CurrentDensity Conductors::density_of(const coils::Flow &E) const
{
  coils::CurrentDensity J = model.sources.none();
  J.terms.push_back({1, std::make_shared<const coils::Flow>(coils::times_conductivity(
                            E, std::bind_front(&Conductors::sigma, this)))});
  return J;
}

coils::CurrentDensity Conductors::currents(coils::CellField E, Cause cause, double tolerance)
{
  if (!modes)
    return model.sources.none();
  const coils::Flow field = without_divergence(std::move(E), tolerance);
  coils::CurrentDensity J = density_of(field);
  if (cause == Cause::induction)
    modes->remove_from(J, field);
  else
    modes->return_through_references(J, field);
  return J;
}

// A solid coil must see the gauge that its eddy currents do. The other ports get zero.
std::vector<double> Conductors::solid_linkages(const coils::Flow &A) const
{
  std::vector<double> linkages(model.sources.n_ports());
  for (int c = 0; c < model.sources.n_ports(); ++c)
    if (const coils::CurrentDensity J = model.sources.per_ampere(c); model.sources.is_solid(c))
      linkages[c] = J.terms.front().factor * inner_product(*J.lagrange, *J.terms.front().flow, A);
  if (modes)
    modes->remove_from(linkages, A);
  return linkages;
}

coils::CurrentDensity Conductors::currents_of_potential(fem::Field A)
{
  const fem::Space &space = model.space;
  EdgeField field(space, [&space, A = std::move(A)](int cell, std::vector<double> &coefficients) {
    space.gather(A, cell, coefficients);
  });
  return currents(std::move(field), Cause::induction, divergence_of_results);
}

Conductors::Applied Conductors::applied_terms(const fem::VectorFunction &B)
{
  Applied applied{model.sources.none(), std::vector<double>(model.sources.n_ports())};
  if (!B)
    return applied;
  coils::Flow potential{conductor.cells, {}};
  if (applied_potential) {
    const fem::VectorFunction A = (*applied_potential)(B);
    const auto interpolant = std::make_shared<const device::Interpolant>(
        model.space, conductor.cells, [&](int) -> fem::VectorFunction { return std::cref(A); });
    potential.density = EdgeField(model.space, [interpolant](int cell, std::vector<double> &own) {
      own.assign(interpolant->cell_coefficients(cell).begin(),
                 interpolant->cell_coefficients(cell).end());
    });
    applied.density = currents(potential.density, Cause::induction, divergence_of_loads);
    applied.linkages = solid_linkages(potential);
  }
  for (int c = 0; c < model.sources.n_ports(); ++c)
    if (!model.sources.is_solid(c))
      applied.linkages[c] = model.sources.flux_linkage(c, B);
  return applied;
}

coils::CurrentDensity Conductors::load_of(const Applied &applied) const
{
  coils::CurrentDensity J = applied.density;
  if (modes)
    modes->return_net_current(J);
  return J;
}

void Conductors::add_moving_magnets(const solvers::EulerStep &step, Applied &rates)
{
  const std::vector<motion::MagnetField::RateTerm> terms = model.magnets.rate_in(step);
  if (terms.empty())
    return;
  const coils::Flow potential{
      conductor.cells, EdgeField(model.space, [this, terms](int cell, std::vector<double> &rate) {
        rate.assign(model.space.element(cell).size(), 0.0);
        for (const auto &[time, factor] : terms)
          std::ranges::transform(
              rate, model.magnets.potential(model.space, cell, time), rate.begin(),
              [by = factor](double sum, double term) { return sum + by * term; });
      })};
  add(rates.density, 1, currents(potential.density, Cause::induction, divergence_of_loads));
  linalg::add(rates.linkages, 1, solid_linkages(potential));
  for (int c = 0; c < model.sources.n_ports(); ++c)
    if (!model.sources.is_solid(c))
      for (const auto &[time, factor] : terms)
        rates.linkages[c] +=
            factor * device::linkage_of_magnets(model.magnets, model.sources.per_ampere(c), time);
}

coils::CurrentDensity Conductors::currents_of_field(coils::CellField E)
{
  return currents(std::move(E), Cause::motion, divergence_of_results);
}

coils::CurrentDensity Conductors::currents_of_steady_field(coils::CellField E)
{
  if (std::ranges::count(is_degenerate, 1) > 0)
    refuse(std::ranges::find(model.device.spins, true, &motion::Spin::drives_currents)->location,
           "turns in a steady field, whose currents cannot be found if a conductor is laminated or "
           "hardly conducts in some direction.\nGive such a material no conductivity, or start a "
           "transient run without any field.");
  // No term of a steady matrix can balance a divergence that is left, and the residual of a fast
  // rotor would stall far above it. So the divergence is removed down to round-off.
  return currents(std::move(E), Cause::motion, coils::ConductionProblem::round_off);
}

} // namespace curlew::physics::vector_potential
