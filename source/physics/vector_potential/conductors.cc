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

/// What may be left of a divergence, relative to the currents between cells: in a result, and in a
/// load, where it would have to be met by a large gradient.
constexpr double divergence_of_results = 1e-5, divergence_of_loads = 1e-11;

/// Within a piece, the nodal solves take no greater contrast. What conducts still less then follows
/// the potential of the rest, as it should, and draws next to no current.
constexpr double greatest_contrast = 1e10;

/// With more than this between its directions, as in laminations, a piece falls into layers whose
/// potentials the nodal solves cannot find. Its currents are then taken as the field's solve leaves
/// them.
constexpr double greatest_anisotropy = 1e6;

/// The density of a solid coil must be the conductivity times a field without curl, which the nodal
/// solves cannot find in laminations.
void require_no_laminated_contact(const Discretisation &on, const coils::Coil &coil)
{
  for (const int material : coil.joined)
    if (on.media[material].is_laminated())
      refuse(coil.location,
             fmt::format("is solid and touches the laminations of {}, into which its current would "
                         "pass.\nLeave a gap between them, or set Formulation = h-phi.",
                         input::cite(on.mesh.material_names[material])));
}

/// A field that has the edge functions of each cell, at the points that the flows are asked for.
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

Conductors::Conductors(const Discretisation &discretisation) : on(discretisation)
{
  const mesh::Mesh &mesh = on.space.mesh();
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (on.device.has_eddy_currents[mesh.materials[cell]])
      conductor.cells.push_back(cell);
  if (!parallel::any(mesh.comm, !conductor.cells.empty()))
    return;
  for (const coils::Coil &coil : on.device.coils)
    require_no_laminated_contact(on, coil);

  const int first =
      std::ranges::find(on.device.has_eddy_currents, true) - on.device.has_eddy_currents.begin();
  conductor.location = on.media[first].ohms_law.formulas().location();
  conductor.pieces = mesh::connected_components(mesh, conductor.cells);
  conductor.electrodes = coils::faces_of_cells(mesh, conductor.cells, on.flux_parallel);
  set_up_conduction();
  if (const auto &B = on.device.boundary.applied_flux_density; B && !B->is_zero())
    applied_potential.emplace(on.space, on.flux_parallel, conductor, on.device, B->location(),
                              on.context.log);
}

void Conductors::set_up_conduction()
{
  survey_conductivity();
  net_modes.reset();
  conduction.emplace(on.mesh, on.space.order(), conductor,
                     std::bind_front(&Conductors::relative_sigma, this),
                     on.context.settings.solver);
}

void Conductors::renew()
{
  for (int m = 0; conduction && m < on.media.size(); ++m)
    if (on.device.has_eddy_currents[m] && on.media[m].conduction_varies())
      return set_up_conduction();
}

materials::Conductivity Conductors::sigma(const fem::CellValues &values, int q) const
{
  return on.media.conductivity(on.mesh.materials[values.cell()], on.media.site(values, q));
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
  fem::CellValues middle(on.space, 1);
  parallel::collectively(on.comm(), [&] {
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
  parallel::reduce<double>(on.comm(), greatest_sigma, MPI_MAX);
  parallel::reduce<int>(on.comm(), is_degenerate, MPI_MAX);
  contrast = 1;
  for (const int cell : conductor.cells) {
    middle.reinit(cell);
    contrast = std::max(contrast, 1 / relative_sigma(middle, 0).greatest());
  }
  contrast = parallel::max(on.comm(), contrast);
}

bool Conductors::others_carry(const mesh::Cut &cut, std::span<const CoilPort> ports)
{
  std::vector<int> is_other(on.media.size(), 1);
  for (std::size_t c = 0; c < ports.size(); ++c)
    if (ports[c].net_current != 0) {
      is_other[on.device.coils[c].material] = 0;
      for (const int material : on.device.coils[c].joined)
        is_other[material] = 0;
    }
  const coils::Flow E = gradient(conduction->driven_by(cut));
  const std::vector<double> squares = inner_products(conduction->space(), E, E, 2, [&](int cell) {
    return is_other[on.space.mesh().materials[cell]];
  });
  return squares[1] > 1e-12 * squares[0];
}

// The field's solve leaves an error in the net current that is small for the best conductor.
// Without a solid coil, cancel_net_currents() removes it.
void Conductors::require_like_conductances(const mesh::Cut &cut) const
{
  constexpr double least_share = 1e-5;
  const coils::Flow E = gradient(coils::potential_of(conduction->space(), cut));
  const std::vector<double> conductances = inner_products(
      conduction->space(), coils::times_conductivity(E, std::bind_front(&Conductors::sigma, this)),
      E, on.media.size(), [&](int cell) { return on.mesh.materials[cell]; });
  for (int m = 0; m < on.media.size(); ++m)
    if (conductances[m] > 0 && conductances[m] < least_share * std::ranges::max(conductances))
      refuse(on.media[m].ohms_law.formulas().location(),
             "conducts so much less than the rest that round-off would decide its net current, in "
             "a section that has a solid coil and no flux-parallel wall.\nRemove its conductivity, "
             "or name a wall in Boundary/Flux parallel.");
}

std::vector<CoilPort> Conductors::ports()
{
  std::vector<CoilPort> all = ports_of(on.device.coils, on.sources);
  const bool has_common_mode =
      std::ranges::any_of(all, [](const CoilPort &port) { return port.net_current != 0; });
  if (has_common_mode && on.mesh.kinds.is_section())
    require_like_conductances(on.sources.domain_cuts().front());
  if (has_common_mode && others_carry(on.sources.domain_cuts().front(), all))
    for (CoilPort &port : all)
      port.net_current = 0; // those others settle it
  return all;
}

// Each piece is solved for at a field and a conductivity of one, lest the strongest hide the rest.
coils::CurrentDensity Conductors::without_divergence(coils::CellField field, double tolerance)
{
  coils::CurrentDensity density = on.sources.none();
  if (!conduction)
    return density;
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
    for (double &value : correction.in(cell))
      value *= sizes[conductor.piece_of(cell)];
  density.terms.push_back({1, std::make_shared<const coils::Flow>(coils::times_conductivity(
                                  plus(given, gradient(std::move(correction))),
                                  std::bind_front(&Conductors::sigma, this)))});

  // If no wall fixes the potential of a section, only the conductors settle its constant part. In
  // poor ones the field's solve leaves that open. A solid coil settles it through its circuit.
  if (on.mesh.kinds.is_section() &&
      std::ranges::count(on.device.coils, coils::Type::solid, &coils::Coil::type) == 0)
    cancel_net_currents(density);
  return density;
}

coils::CurrentDensity Conductors::of_potential(fem::Field A)
{
  const fem::Space &space = on.space;
  EdgeField field(space, [&space, A = std::move(A)](int cell, std::vector<double> &coefficients) {
    space.gather(A, cell, coefficients);
  });
  return without_divergence(std::move(field), divergence_of_results);
}

Conductors::Applied Conductors::of_applied(const fem::VectorFunction &B)
{
  Applied applied{on.sources.none(), std::vector<double>(on.sources.n_ports())};
  if (!B)
    return applied;
  coils::Flow potential{conductor.cells, {}};
  if (applied_potential) {
    const fem::VectorFunction A = (*applied_potential)(B);
    const auto interpolant = std::make_shared<const device::Interpolant>(
        on.space, conductor.cells, [&](int) -> fem::VectorFunction { return std::cref(A); });
    potential.density = EdgeField(on.space, [interpolant](int cell, std::vector<double> &own) {
      own.assign(interpolant->in(cell).begin(), interpolant->in(cell).end());
    });
    applied.density = without_divergence(potential.density, divergence_of_loads);
  }
  for (int c = 0; c < on.sources.n_ports(); ++c) {
    const coils::CurrentDensity J = on.sources.per_ampere(c);
    const auto &[factor, flow] = J.terms.front();
    // A solid coil must see the gauge that its eddy currents do.
    applied.linkages[c] = on.sources.is_solid(c)
                              ? factor * inner_product(*J.lagrange, *flow, potential)
                              : on.sources.flux_linkage(c, B);
  }
  return applied;
}

void Conductors::add_moving_magnets(const solvers::EulerStep &step, Applied &rates)
{
  const std::vector<motion::MagnetField::RateTerm> terms = on.magnets.rate_in(step);
  if (terms.empty())
    return;
  const coils::Flow potential{
      conductor.cells, EdgeField(on.space, [this, terms](int cell, std::vector<double> &rate) {
        rate.assign(on.space.element(cell).size(), 0.0);
        for (const auto &[time, factor] : terms)
          std::ranges::transform(
              rate, on.magnets.potential(on.space, cell, time), rate.begin(),
              [by = factor](double sum, double term) { return sum + by * term; });
      })};
  add(rates.density, 1, without_divergence(potential.density, divergence_of_loads));
  for (int c = 0; c < on.sources.n_ports(); ++c) {
    const coils::CurrentDensity J = on.sources.per_ampere(c);
    if (on.sources.is_solid(c))
      rates.linkages[c] +=
          J.terms.front().factor * inner_product(*J.lagrange, *J.terms.front().flow, potential);
    else
      for (const auto &[time, factor] : terms)
        rates.linkages[c] += factor * device::linkage_of_magnets(on.magnets, J, time);
  }
}

coils::CurrentDensity Conductors::of_field(coils::CellField E)
{
  return without_divergence(std::move(E), divergence_of_results);
}

// Gram and Schmidt's method. A cut that the conductors do not follow all the way drives nothing.
void Conductors::find_net_modes()
{
  const fem::Space &lagrange = conduction->space();
  const auto power = [&](const coils::Potential &a, const coils::Potential &b) {
    return inner_product(
        lagrange, coils::times_conductivity(gradient(a), std::bind_front(&Conductors::sigma, this)),
        gradient(b));
  };
  std::vector<coils::Potential> modes;
  for (const mesh::Cut &cut : on.sources.domain_cuts()) {
    const coils::Potential jump = coils::potential_of(lagrange, cut);
    coils::Potential driven = conduction->driven_by(cut);
    for (const coils::Potential &mode : modes)
      add(driven, -power(driven, mode), mode);
    if (const double square = power(driven, driven); square > 1e-12 * power(jump, jump))
      add(modes.emplace_back(lagrange, driven.cells()), 1 / std::sqrt(square), driven);
  }
  net_modes = std::move(modes);
}

coils::CurrentDensity Conductors::of_steady_field(coils::CellField E)
{
  if (std::ranges::count(is_degenerate, 1) > 0)
    refuse(std::ranges::find(on.device.spins, true, &motion::Spin::drives_currents)->location,
           "turns in a steady field, whose currents cannot be found if a conductor is laminated or "
           "hardly conducts in some direction.\nGive such a material no conductivity, or start a "
           "transient run without any field.");
  coils::CurrentDensity J = without_divergence(std::move(E), divergence_of_loads);
  if (conduction)
    cancel_net_currents(J);
  return J;
}

// The conductivity may have changed with the temperature since the modes were found.
void Conductors::cancel_net_currents(coils::CurrentDensity &J)
{
  if (!net_modes)
    find_net_modes();
  for (const coils::Potential &mode : net_modes.value()) {
    const coils::Flow E = gradient(mode);
    const auto flow = std::make_shared<const coils::Flow>(
        coils::times_conductivity(E, std::bind_front(&Conductors::sigma, this)));
    double net = 0;
    for (const coils::CurrentDensity::Term &term : J.terms)
      net += term.factor * inner_product(conduction->space(), *term.flow, E);
    J.terms.push_back({-net / inner_product(conduction->space(), *flow, E), flow});
  }
}

} // namespace curlew::physics::vector_potential
