#include "ammeters.h"
#include "physics/coils/route.h"
#include "physics/coils/terminals.h"
#include "physics/coils/turns.h"

#include <curlew/fem/cuts.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

class AmmeterMaker {
public:
  explicit AmmeterMaker(const Domain &domain)
      : model(domain), mesh(model.space.mesh()),
        lagrange(mesh, fem::Basis::lagrange(1), {}, model.cells_where([&](int m) {
          return model.device.has_eddy_currents[m] || model.is_winding(m);
        }))
  {
  }

  Ammeter for_stranded(const coils::Coil &coil, const coils::CurrentDensity &per_ampere) const
  {
    const coils::Route route = find_route(model.space, model.flux_parallel, coil,
                                          conductors_in_series(mesh, coil).front());
    const auto &[factor, flow] = per_ampere.terms.front();
    const fem::Space &space = *per_ampere.lagrange;
    return across(route.cut,
                  factor *
                      inner_product(space, *flow, gradient(coils::potential_of(space, route.cut))));
  }

  /// Gives an ammeter for each of the conductors that lie in series.
  std::vector<Ammeter> for_solid(const coils::Coil &coil,
                                 std::vector<std::string> &descriptions) const
  {
    std::vector<std::vector<int>> conductors = conductors_in_series(mesh, coil);
    const double turns =
        coil.turns /
        (coils::has_separate_turns(mesh, coil) ? count_pieces(mesh, model.flux_parallel, coil) : 1);
    std::vector<Ammeter> ammeters;
    ammeters.reserve(conductors.size());
    for (std::vector<int> &cells : conductors) {
      const coils::Route route =
          find_route(model.space, model.flux_parallel, coil, std::move(cells));
      require_no_other_contact(mesh, model.flux_parallel, coil, route);
      if (ammeters.empty())
        descriptions.push_back(describe(coil, route));
      ammeters.push_back(across(route.cut, sense_of(coil, route) * turns * route.n_in_series));
    }
    return ammeters;
  }

  /// Appends an ammeter for each exchange within a stack.
  void add_exchanges(const coils::Coil &coil, std::vector<Ammeter> &ammeters) const
  {
    const solvers::LinearOptions &solver = model.context.settings.solver;
    const fem::Space nodal(mesh, fem::Basis::lagrange(model.space.order()), {},
                           model.cells_where([&](int m) { return m == coil.material; }));
    const fem::VectorFunction normal = model.media_for_sources(false)[coil.material].normal;
    const auto flow =
        coils::wind(model.space, model.flux_parallel, coil, {}, solver).per_ampere.flow;
    const auto exchanges =
        exchanges_in_stack(nodal, coil, flow, {}, normal, coils::Across::current, solver);
    require_cells_along_turns(coil, nodal, *flow, normal);
    for (const auto &[factor, exchange] : exchanges)
      ammeters.push_back(along(nodal, *exchange, factor));
  }

private:
  std::string describe(const coils::Coil &coil, const coils::Route &route) const
  {
    return fmt::format("Coil {}: solid, {}{}{}", coil.name,
                       coil.is_stack    ? fmt::format("a stack of {:g} turns, ", coil.turns)
                       : coil.turns > 1 ? fmt::format("{:g} turns, each ", coil.turns)
                                        : "",
                       route.description, coils::describe_joined(mesh, coil));
  }

  double sense_of(const coils::Coil &coil, const coils::Route &route) const
  {
    if (!coil.terminals.empty() || mesh.kinds.is_section())
      return 1;
    coils::ConductionProblem problem(mesh, 1, route.conductor, {}, model.context.settings.solver);
    return sense_along_axis(problem.space(), gradient(problem.driven_by(route.cut, 1e-6)), route,
                            coil);
  }

  /// If the cells did not follow the turns, the resistivity across the turns would also block the
  /// current along them.
  void require_cells_along_turns(const coils::Coil &coil, const fem::Space &nodal,
                                 const coils::Flow &flow, const fem::VectorFunction &normal) const
  {
    constexpr double greatest_share = 0.02; // of the current's square
    double excess = 0;
    for_each_cell(nodal, flow, [&](const fem::CellValues &values, std::span<const Vector3> J) {
      const mesh::CellType type = mesh.cell_types[values.cell()];
      if (type != mesh::CellType::hexahedron && type != mesh::CellType::prism)
        excess = HUGE_VAL;
      for (int q = 0; q < values.n_points() && !mesh.kinds.is_section(); ++q) {
        const double across =
            dot(J[q], coils::nearest_face_normal(values, q, normal(values.point(q))));
        excess += values.JxW(q) * (across * across - greatest_share * dot(J[q], J[q]));
      }
    });
    if (parallel::sum(mesh.comm, excess) > 0)
      refuse(coil.location,
             "is a stack, whose cells must follow its current under Formulation = h-phi.\nMesh its "
             "section, and sweep that along the turns into hexahedra or prisms.");
  }

  /// `per_ampere` is what flows through the cut for 1 A in a turn.
  Ammeter across(const mesh::Cut &cut, double per_ampere) const
  {
    return along(lagrange, gradient(coils::potential_of(lagrange, cut)), 1 / per_ampere);
  }

  /// Makes the ammeter that reads factor (curl H, field). The field is evaluated with the values of
  /// `nodal`.
  Ammeter along(const fem::Space &nodal, const coils::Flow &field, double factor) const
  {
    fem::CellValues edges(model.space), nodes(nodal, edges.quadratures());
    std::vector<Vector3> slopes;
    std::vector<double> integrals;
    fem::Field weights = model.space.zero_field();
    parallel::collectively(mesh.comm, [&] {
      for (const int cell : field.cells) {
        edges.reinit(cell);
        nodes.reinit(cell);
        slopes.resize(nodes.n_points());
        field.density(nodes, slopes);
        integrals.assign(edges.n_functions(), 0.0);
        edges.integrate_curls(slopes, integrals);
        const int s = model.space.subdomain_of(cell);
        for (int i = 0; i < edges.n_functions(); ++i) {
          const int dof = model.space.cell_dofs(cell)[i];
          (dof >= 0 ? weights.free[s][dof] : weights.fixed[s][-1 - dof]) +=
              model.space.cell_signs(cell)[i] * integrals[i] * factor;
        }
      }
    });
    return Ammeter(weights);
  }

  const Domain &model;
  const mesh::Mesh &mesh;
  const fem::Space lagrange;
};

} // namespace

Ammeters attach_ammeters(const Domain &domain, const SourceFields &sources)
{
  Ammeters ammeters;
  const std::vector<coils::Coil> &all = domain.device.coils;
  if (all.empty())
    return ammeters;
  const auto scope = domain.context.timings.measure(results::Phase::sources);
  const AmmeterMaker maker(domain);
  std::vector<std::string> descriptions;
  for (int c = 0; c < std::ssize(all); ++c) {
    std::vector<Ammeter> own = domain.is_wound(all[c])
                                   ? std::vector{maker.for_stranded(all[c], sources.per_ampere(c))}
                                   : maker.for_solid(all[c], descriptions);
    ammeters.ports.push_back(std::move(own.front()));
    for (Ammeter &further : std::span(own).subspan(1))
      ammeters.further_turns.push_back({c, std::move(further)});
  }
  for (const coils::Coil &coil : all)
    if (coil.is_stack && domain.device.regime == device::Regime::transient)
      maker.add_exchanges(coil, ammeters.ports);
  for (const std::string &line : coils::abridged(std::move(descriptions)))
    domain.context.log.info("{}", line);
  return ammeters;
}

} // namespace curlew::physics::magnetic_field::h_phi
