#include "coatings.h"
#include "edge_layers.h"
#include "fitting.h"
#include "layering.h"
#include "open_space.h"
#include "physics/device/films.h"

#include <curlew/input/text.h>
#include <curlew/mesh/local_refinement.h>

#include <algorithm>
#include <utility>

namespace curlew::physics::fitting {
namespace {

/// A model on a mesh that is still being fitted. It logs nothing, since the final model will.
struct Draft {
  Draft(const device::Device &device, const mesh::Mesh &mesh, const driver::Context &context)
      : log(mesh.comm, results::Log::Screen::off),
        model(with_films(device, mesh), mesh,
              {context.settings, log, context.timings, context.resumed})
  {
  }

  results::Log log;
  device::Model model;
};

/// Whether eddy currents can flow: something conducts, and sees a field that changes.
bool has_conductors(const device::Device &device)
{
  return (device.regime != device::Regime::steady || device.has_rotation()) &&
         std::ranges::count(device.has_eddy_currents, true) > 0;
}

/// Whether any face may be open. This cheap test spares most meshes a draft, since a box has no
/// curved wall.
bool may_open(const device::Device &device, const mesh::Mesh &mesh, const driver::Context &context)
{
  const device::Boundary &boundary = device.boundary;
  if (!boundary.open.empty() || boundary.unnamed == device::Condition::open)
    return true;
  if (boundary.unnamed != device::Condition::automatic ||
      (context.resumed && !context.resumed->additions.has_exterior))
    return false;
  return parallel::any(mesh.comm,
                       std::ranges::count(device::find_walls(mesh).faces, device::Wall::on_no_plane,
                                          &device::Wall::plane) > 0);
}

/// A magnetostatic or harmonic run that picks its order reaches 2 as a rule.
int expected_order(const device::Device &device, const fem::Options &space)
{
  const bool will_rise = space.is_order_automatic && device.regime != device::Regime::transient;
  return will_rise ? std::max(space.order, 2) : space.order;
}

std::vector<Penetration> penetrations_in(const device::Model &model, const Study &study)
{
  return has_conductors(model.device)
             ? find_penetrations(model, exposed_faces(model), study.frequencies)
             : std::vector<Penetration>();
}

/// Returns whether the mesh has got an exterior.
bool add_open_space(const device::Device &device, const Study &study,
                    const driver::Context &context, Coatings &coatings, mesh::Mesh &mesh)
{
  std::optional<Opening> opening;
  {
    const Draft draft(device, coatings.coated(), context);
    opening = plan_opening(draft.model, penetrations_in(draft.model, study),
                           expected_order(device, context.settings.space), study.has_insulating_air,
                           context.log);
    if (opening)
      opening->faces = coatings.walls_on_bare(opening->faces);
  }
  if (!opening)
    return false;
  const GlobalIndex before = mesh.sizes.cells;
  const double seconds = mesh.partition_seconds;
  mesh = add_exterior(mesh, context.settings.mesh, opening->faces, opening->extrusion,
                      opening->materials);
  mesh.partition_seconds += seconds;
  context.log.info("Open space: {} cells in {} layers continue the mesh to {:.2g} m",
                   mesh.sizes.cells - before, opening->extrusion.steps.size() - 1,
                   opening->extrusion.reach);
  return true;
}

// The exterior cannot stand on hanging nodes, so it is added before the local refinement.
void open_space(const device::Device &device, const Study &study, const driver::Context &context,
                Coatings &coatings, mesh::Mesh &mesh)
{
  if (!parallel::any(mesh.comm, !mesh.hanging_cells.empty())) {
    add_open_space(device, study, context, coatings, mesh);
    return;
  }
  mesh::Options unrefined = context.settings.mesh;
  unrefined.geometry.local_refinements = input::Expression();
  mesh::Mesh refined = std::exchange(mesh, make_mesh(mesh.comm, unrefined));
  mesh = add_open_space(device, study, context, coatings, mesh)
             ? refine_by_formula(std::move(mesh), context.settings.mesh)
             : std::move(refined);
}

/// Puts layers around the edges of the sheets, or warns if the user has ruled out those it needs.
void resolve_edges(const device::Device &device, const Study &study, const driver::Context &context,
                   Coatings &coatings, mesh::Mesh &mesh)
{
  const std::vector<Penetration> bodies =
      penetrations_in(Draft(device, coatings.coated(), context).model, study);
  const SheetEdges edges(device, bodies, mesh);
  const int order = expected_order(device, context.settings.space);
  if (context.settings.mesh.geometry.layers == 0)
    edges.warn_if_unresolved(order, context.log);
  else if (std::optional<mesh::Mesh> graded = edges.graded_mesh(order, context))
    mesh = std::move(*graded);
}

/// A checkpoint is not trusted to name a material of this device.
bool has_material(const device::Device &device, const mesh::Layering &layering)
{
  return 0 <= layering.material && layering.material < device.n_materials();
}

/// The layers of the checkpoint that is resumed, without the films of its sheets.
std::vector<mesh::Layering> resumed_layers(const device::Device &device,
                                           const driver::Context &context)
{
  if (!context.resumed)
    return {};
  std::vector<mesh::Layering> layerings = context.resumed->additions.layers;
  std::erase_if(layerings, [&](const mesh::Layering &layering) {
    return has_material(device, layering) && device.materials[layering.material].is_sheet();
  });
  return layerings;
}

/// Puts the layers under the exposed walls and under the faces between materials, and logs them.
void put_layers(const std::vector<mesh::Layering> &layerings, mesh::EntitySets exposed,
                const driver::Context &context, mesh::Mesh &mesh)
{
  const std::vector<GlobalIndex> before = mesh.cells_per_material;
  const double seconds = mesh.partition_seconds;
  for (int cell = 0; const mesh::EntitySet interfaces : material_interfaces(mesh))
    exposed[cell++] |= interfaces;
  mesh = add_layers(mesh, context.settings.mesh, exposed, layerings);
  mesh.partition_seconds += seconds;
  for (const auto &[material, n, first, total] : layerings)
    context.log.info("Layers: {} under the surface of {}, in {} cells; the first is up to {:.2g} m "
                     "thick, and all together up to {:.2g} m",
                     n, mesh.material_names[material],
                     mesh.cells_per_material[material] - before[material], first, total);
}

/// Puts layers under the surfaces of the conductors. A resumed run keeps those of its checkpoint.
void resolve_depths(const device::Device &device, const Study &study,
                    const driver::Context &context, Coatings &coatings, mesh::Mesh &mesh)
{
  const mesh::Options &options = context.settings.mesh;
  const std::optional<int> &count = options.geometry.layers;
  const bool has_cycles =
      device.regime != device::Regime::transient && context.settings.adaptation.is_on();
  if (has_cycles && count > 0)
    refuse(options.geometry.layers_location,
           "asks for layers, but Adaptation cannot refine a mesh that has them. Leave it at auto: "
           "the cycles refine a skin by themselves.");
  const std::vector<mesh::Layering> kept = resumed_layers(device, context);
  if (has_cycles || count == 0 || (context.resumed && !count && kept.empty()))
    return;

  mesh::EntitySets exposed;
  std::vector<mesh::Layering> layerings;
  {
    const Draft draft(device, coatings.coated(), context);
    exposed = exposed_faces(draft.model);
    const auto is_kept = [&](const mesh::Layering &layering) {
      return has_material(device, layering) && layering.count == count.value_or(layering.count);
    };
    if (!kept.empty() && std::ranges::all_of(kept, is_kept))
      layerings = kept;
    else
      layerings =
          plan_layers(draft.model, find_penetrations(draft.model, exposed, study.frequencies),
                      expected_order(device, context.settings.space), context.log);
  }
  if (!layerings.empty())
    put_layers(layerings, coatings.walls_on_bare(exposed), context, mesh);
}

} // namespace

int order_in_time(const device::Device &device, const mesh::Mesh &mesh,
                  const driver::Context &context)
{
  if (!has_conductors(device))
    return 2;
  const auto order_on = [&](const mesh::Mesh &coated, const mesh::Mesh &bare) {
    const Draft draft(device, coated, context);
    const std::vector<Penetration> bodies = penetrations_in(draft.model, {});
    if (!suits_lowest_order(draft.model, bodies))
      return 2;
    const bool has_coarse_edges =
        has_conducting_sheets(device) && SheetEdges(device, bodies, bare).layers_needed(1) > 0;
    return has_coarse_edges ? 2 : 1;
  };
  if (!has_films(device))
    return order_on(mesh, mesh);
  mesh::Mesh bare = mesh;
  return order_on(Coatings(device, bare, context).coated(), bare);
}

void fit_mesh(const device::Device &device, const Study &study, mesh::Mesh &mesh,
              const driver::Context &context)
{
  Coatings coatings(device, mesh, context);
  for (int m = 0; m < device.n_materials(); ++m)
    if (device.materials[m].is_sheet() && device.materials[m].is_superconductor())
      check_cells_on_sheet(mesh, faces_of_sheet(device, m, mesh), m, context);
  if (has_conductors(device) && has_conducting_sheets(device))
    resolve_edges(device, study, context, coatings, mesh);
  if (may_open(device, mesh, context))
    open_space(device, study, context, coatings, mesh);
  if (has_conductors(device))
    resolve_depths(device, study, context, coatings, mesh);
  if (has_conductors(device) && coatings.need_depths())
    coatings.grade(Draft(device, coatings.coated(), context).model, study.frequencies,
                   expected_order(device, context.settings.space));
  coatings.finish();
}

} // namespace curlew::physics::fitting
