#include "ammeters.h"
#include "physics/coils/route.h"
#include "physics/coils/terminals.h"

#include <curlew/fem/cuts.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

class Workshop {
public:
  explicit Workshop(const Domain &domain)
      : on(domain), mesh(on.space.mesh()),
        lagrange(mesh, fem::Basis::lagrange(1), {}, on.cells_where([&](int m) {
          return on.laws.has_eddy_currents(m) || on.is_winding(m);
        })),
        conducting(
            fem::marked_cells(on.cells_where([&](int m) { return on.laws.has_eddy_currents(m); }))),
        bodies(mesh::connected_components(mesh, conducting))
  {
  }

  Ammeter for_stranded(const coils::Coil &coil, const coils::CurrentDensity &per_ampere) const
  {
    const coils::Route route = find_route(on.space, on.flux_parallel, coil);
    const auto &[factor, flow] = per_ampere.terms.front();
    const fem::Space &space = *per_ampere.lagrange;
    return across(route.cut,
                  factor *
                      inner_product(space, *flow, gradient(coils::potential_of(space, route.cut))));
  }

  Ammeter for_solid(const coils::Coil &coil) const
  {
    const std::vector<int> cells = body_of(coil);
    const std::string others = other_materials(coil, cells);
    const coils::Route route = find_route(on.space, on.flux_parallel, coil, cells);
    require_no_other_contact(coil, route);
    on.context.log.info("Coil {}: solid, {}{}", coil.name, route.description,
                        others.empty() ? "" : ", together with " + others);
    if (!coil.terminals.empty() || mesh.kinds.is_section())
      return across(route.cut, coil.turns * route.in_series);
    coils::ConductionProblem problem(mesh, 1, route.conductor, {}, on.context.settings.solver);
    const coils::Flow flow = gradient(problem.driven_by(route.cut, 1e-6));
    return across(route.cut, sense_along_axis(problem.space(), flow, route, coil) * coil.turns *
                                 route.in_series);
  }

private:
  std::vector<int> body_of(const coils::Coil &coil) const
  {
    std::vector<int> is_own(bodies.count()), cells;
    for (std::size_t k = 0; k < conducting.size(); ++k)
      if (mesh.materials[conducting[k]] == coil.material)
        is_own[bodies.of_members[k]] = 1;
    parallel::reduce<int>(mesh.comm, is_own, MPI_MAX);
    for (std::size_t k = 0; k < conducting.size(); ++k)
      if (is_own[bodies.of_members[k]] != 0)
        cells.push_back(conducting[k]);
    return cells;
  }

  /// Their names. Throws for one that is a coil too.
  std::string other_materials(const coils::Coil &coil, std::span<const int> cells) const
  {
    std::vector<int> is_joined(on.laws.size());
    for (const int cell : cells)
      is_joined[mesh.materials[cell]] = static_cast<int>(mesh.materials[cell] != coil.material);
    parallel::reduce<int>(mesh.comm, is_joined, MPI_MAX);
    for (const coils::Coil &other : on.device.coils)
      if (is_joined[other.material] != 0)
        refuse(coil.location, fmt::format("is joined by conductors to the coil {}, so that the two "
                                          "share their current.\nKeep one coil, which then drives "
                                          "all of them, or leave an insulating gap between them.",
                                          input::cite(other.name)));
    std::vector<std::string> names;
    for (int m = 0; m < on.laws.size(); ++m)
      if (is_joined[m] != 0)
        names.push_back(mesh.material_names[m]);
    return input::join(names, ", ");
  }

  void require_no_other_contact(const coils::Coil &coil, const coils::Route &route) const
  {
    const coils::Conductor &body = route.conductor;
    const bool leaks = std::ranges::any_of(body.cells, [&](int cell) {
      return (on.flux_parallel[cell].bits & ~body.electrodes[cell].bits) != 0;
    });
    if (parallel::any(mesh.comm, leaks))
      refuse(coil.location,
             "touches the flux-parallel boundary away from its ends, or a conductor that is joined "
             "to it does, and its current would leave there.\nLet the Terminals cover both ends "
             "whole, and make a plane of symmetry along the current flux normal.");
  }

  /// `per_ampere` is what flows through the cut for 1 A in a turn.
  Ammeter across(const mesh::Cut &cut, double per_ampere) const
  {
    const coils::Potential chi = coils::potential_of(lagrange, cut);
    fem::CellValues edges(on.space), nodes(lagrange, edges.quadratures());
    std::vector<Vector3> slopes;
    std::vector<double> integrals;
    fem::Field weights = on.space.zero_field();
    parallel::collectively(mesh.comm, [&] {
      for (const int cell : chi.cells()) {
        edges.reinit(cell);
        nodes.reinit(cell);
        slopes.resize(nodes.n_points());
        chi.gradients(nodes, slopes);
        integrals.assign(edges.n_functions(), 0.0);
        edges.integrate_curls(slopes, integrals);
        const int s = on.space.subdomain_of(cell);
        for (int i = 0; i < edges.n_functions(); ++i) {
          const int dof = on.space.cell_dofs(cell)[i];
          (dof >= 0 ? weights.free[s][dof] : weights.fixed[s][-1 - dof]) +=
              on.space.cell_signs(cell)[i] * integrals[i] / per_ampere;
        }
      }
    });
    return Ammeter(weights);
  }

  const Domain &on;
  const mesh::Mesh &mesh;
  const fem::Space lagrange;
  const std::vector<int> conducting;
  const mesh::Components bodies;
};

} // namespace

std::vector<Ammeter> attach_ammeters(const Domain &domain, const SourceFields &sources)
{
  std::vector<Ammeter> ammeters;
  const std::vector<coils::Coil> &all = domain.device.coils;
  if (all.empty())
    return ammeters;
  const auto scope = domain.context.timings.measure(results::Phase::sources);
  const Workshop workshop(domain);
  for (int c = 0; c < std::ssize(all); ++c)
    ammeters.push_back(!domain.is_wound(all[c])
                           ? workshop.for_solid(all[c])
                           : workshop.for_stranded(all[c], sources.per_ampere(c)));
  return ammeters;
}

} // namespace curlew::physics::magnetic_field::h_phi
