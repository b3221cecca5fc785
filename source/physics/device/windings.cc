#include "physics/coils/antiperiodic.h"
#include "physics/coils/terminals.h"
#include "physics/coils/turns.h"
#include "physics/coils/winding.h"
#include "sides.h"
#include "walls.h"
#include "windings.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/materials/constants.h>
#include <curlew/materials/media.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/symmetry.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::device {
namespace {

/// Round wires fill at most 0.907 of a section. The rest allows for the facets of a mesh.
constexpr double densest_packing = 0.95;

class WindingSurvey {
public:
  WindingSurvey(Device &its_device, const mesh::Mesh &its_mesh, const driver::Context &run)
      : device(its_device), mesh(its_mesh), context(run)
  {
  }

  void find_gap(coils::Coil &coil) const
  {
    if (coil.terminals.empty())
      return;
    const std::vector<int> cells = coils::cells_of(mesh, coil);
    const mesh::EntitySets faces = coils::terminal_faces(mesh, coil, cells, 0);
    coil.has_gap = parallel::any(mesh.comm, std::ranges::any_of(cells, [&](int cell) {
                                   return (faces[cell].bits & ~mesh.outer_faces[cell].bits) != 0;
                                 }));
    for (int m = 0; coil.has_gap && m < device.n_materials(); ++m)
      if (!device.has_eddy_currents[m] && !device.has_given_current(m))
        coil.gap_materials.push_back(m);
    if (coil.has_gap && coil.has_solid_turns())
      refuse(coil.terminals_location,
             "lie inside the mesh, which those of a solid coil with several Turns cannot. Close "
             "each turn to a loop, and remove the key.");
  }

  /// At rest, a conductor cannot pick up any current but through a contact. Where a contact leaves
  /// the current undecided, the coil is then solved for by itself.
  void find_joined(coils::Coil &coil)
  {
    if (coil.type != coils::Type::solid || !device.has_eddy_currents[coil.material])
      return;
    coil.joined = materials_joined_to(coil.material);
    if (coil.joined.empty())
      return;
    try {
      require_one_current(coil);
    } catch (const InputError &error) {
      if (device.regime != Regime::steady)
        throw;
      coil.joined.clear();
      context.log.warning(
          fmt::format("{}\nAt rest, the coil is therefore taken to be insulated.", error.what()));
    }
  }

  void count_turns(coils::Coil &coil)
  {
    if (!coil.has_solid_turns() || mesh.cells_per_material[coil.material] == 0)
      return;
    materials::Material &material = device.materials[coil.material];
    const double pieces = coils::count_pieces(mesh, flux_parallel(), coil);
    if (pieces == coil.turns && material.is_laminated())
      refuse(material.normal->location(),
             "is for a stack of turns in one block, but each turn of the coil is a piece of its "
             "own. Remove the key.");
    if (pieces == coil.turns)
      return;
    if (!material.normal || material.is_sheet()) {
      if ((pieces == 2 * coil.turns || pieces == 4 * coil.turns) && are_all_halved(coil))
        return;
      refuse(coil.turns_location,
             fmt::format("is {:g}, but the solid coil has {:g} separate piece{}.\nGive it as many "
                         "turns as pieces. If it is a stack of foils or tapes, give its material "
                         "the Normal across them; if its turns are wires, make it stranded.",
                         coil.turns, pieces, pieces == 1 ? "" : "s"));
    }
    coil.is_stack = true;
    if (!coil.joined.empty())
      refuse(coil.location,
             fmt::format("is a stack, whose turns the conductor {} would short. Leave a gap "
                         "between them.",
                         input::cite(mesh.material_names[coil.joined.front()])));
    if (device.regime != Regime::steady && material.is_laminated() &&
        !material.has_sheet_currents())
      material.lamination_thickness = foil_thickness(coil);
  }

  void check_antiperiodic_crossing(const coils::Coil &coil) const
  {
    if ((coil.is_stack || device.has_applied_field()) &&
        parallel::any(mesh.comm, !reversed_cells(mesh, coil, coils::cells_of(mesh, coil)).empty()))
      refuse(coil.location, "crosses antiperiodic sides, which a stack cannot, nor any coil in an "
                            "applied field. Put the sides between the coils.");
  }

  void pack_strands(int place)
  {
    const coils::Coil &coil = device.coils[place];
    if (!coil.strand_diameter)
      return;
    if (device.regime != Regime::steady && device.materials[coil.material].has_temperature())
      refuse(coil.diameter_location,
             "is given for a coil with a Thermal conductivity, but the skin effect of strands "
             "cannot be coupled to heat in a changing field. Remove one of the keys.");
    const double radius = *coil.strand_diameter / 2;
    const materials::Media media(mesh.comm, device.materials);
    const coils::Measures block =
        coils::wind(
            fem::Space(mesh, fem::Basis::lagrange(1), {}), flux_parallel(), coil,
            [&](const fem::CellValues &values, int q) {
              return media.conductivity(coil.material, media.site(values, q));
            },
            context.settings.solver)
            .measures;
    const double fill =
        coil.turns * coil.strands * std::numbers::pi * radius * radius / block.section;
    if (fill > densest_packing)
      refuse(coil.diameter_location,
             fmt::format("gives strands with {:.3g} times the coil's section of {:.4g} m^2, which "
                         "cannot hold them. Check it, the Strands and the Turns.",
                         fill, block.section));

    materials::Material &material = device.materials[coil.material];
    material.fill_factor = fill;
    const double block_resistance = block.resistance.value_or(0);
    const double sigma =
        coil.turns * coil.turns * block.length / (block.section * block_resistance);
    if (device.regime != Regime::steady) {
      material.strand_diameter = coil.strand_diameter;
      add_skin_of_strands(device.netlist, place, block_resistance / fill,
                          materials::mu0 * sigma * radius * radius);
    }
    if (device.coils.size() <= coils::most_coils_in_log)
      context.log.info("The strands of {} fill {:.3g}% of it.", coil.name, 100 * fill);
  }

private:
  /// Settles the sides on the first call, which is collective. The model will settle them again,
  /// and log them then.
  const mesh::EntitySets &flux_parallel()
  {
    if (!sides) {
      results::Log unheard(mesh.comm, results::Log::Screen::off);
      sides = settle_sides(mesh, device, context.settings.time, unheard);
    }
    return sides->flux_parallel;
  }

  std::vector<int> materials_joined_to(int material)
  {
    if (!bodies) {
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        if (device.has_eddy_currents[mesh.materials[cell]])
          conducting.push_back(cell);
      bodies = mesh::connected_components(mesh, conducting);
    }
    std::vector<int> is_own(bodies->count()), is_joined(device.n_materials()), joined;
    for (std::size_t k = 0; k < conducting.size(); ++k)
      is_own[bodies->member_components[k]] |=
          static_cast<int>(mesh.materials[conducting[k]] == material);
    parallel::reduce<int>(mesh.comm, is_own, MPI_MAX);
    for (std::size_t k = 0; k < conducting.size(); ++k)
      is_joined[mesh.materials[conducting[k]]] |= is_own[bodies->member_components[k]];
    parallel::reduce<int>(mesh.comm, is_joined, MPI_MAX);
    for (int m = 0; m < device.n_materials(); ++m)
      if (is_joined[m] != 0 && m != material)
        joined.push_back(m);
    return joined;
  }

  void require_one_current(const coils::Coil &coil)
  {
    for (const int material : coil.joined)
      if (const coils::Coil *other = device.coil_of(material))
        refuse(coil.location, fmt::format("is joined by conductors to the coil {}, so that the two "
                                          "share their current.\nKeep one coil, which then drives "
                                          "all of them, or leave an insulating gap between them.",
                                          input::cite(other->name)));
    const fem::Space space(mesh, fem::Basis::lagrange(1), {});
    for (std::vector<int> &cells : coils::conductors_in_series(mesh, coil))
      require_no_other_contact(mesh, flux_parallel(), coil,
                               find_route(space, flux_parallel(), coil, std::move(cells)));
  }

  std::vector<Wall> flux_normal_walls(std::span<const int> cells)
  {
    mesh::EntitySets faces = coils::faces_of_cells(mesh, cells, mesh::walls(mesh));
    const mesh::EntitySets &parallel_faces = flux_parallel();
    for (const int cell : cells)
      faces[cell].bits &= ~parallel_faces[cell].bits;
    return measure_faces(mesh, faces);
  }

  bool are_all_halved(const coils::Coil &coil)
  {
    return std::ranges::all_of(coils::pieces_of(mesh, coil), [&](const std::vector<int> &piece) {
      return parallel::any(mesh.comm, !flux_normal_walls(piece).empty());
    });
  }

  /// The thickness of a foil, which is the metal's share of the distance from one turn to the next.
  double foil_thickness(const coils::Coil &coil)
  {
    const materials::Material &material = device.materials[coil.material];
    const fem::VectorFunction normal = fem::vector_function(material.normal.value());
    double pitch =
        coils::Levels(mesh, 1, coil, normal, context.settings.solver).thickness() / coil.turns;

    // The Turns count the image beyond a mirror, but only half of a foil that another plane halves.
    std::vector<int> doubles(mesh.symmetry.mirrors.size());
    Vector3 normal_integral{}; // over such other planes
    double area = 0;
    for (const Wall &wall : flux_normal_walls(coils::cells_of(mesh, coil))) {
      const Vector3 across = normal(wall.centre);
      const bool is_along_foils = std::abs(dot(across, wall.normal)) > 0.7 * norm(across);
      if (const int mirror = mirror_of(mesh, wall.cell, wall.face); mirror >= 0)
        doubles[mirror] |= static_cast<int>(is_along_foils);
      else if (!is_along_foils) {
        normal_integral += wall.area * wall.normal;
        area += wall.area;
      }
    }
    parallel::reduce<int>(mesh.comm, doubles, MPI_MAX);
    parallel::reduce<double>(mesh.comm, normal_integral, MPI_SUM);
    pitch *= std::exp2(std::ranges::count(doubles, 1));
    if (norm(normal_integral) > parallel::sum(mesh.comm, area) / 2)
      pitch /= 2;
    if (device.coils.size() <= coils::most_coils_in_log)
      context.log.info("The foils of {} are {:.4g} m thick.", coil.name,
                       material.stacking_factor * pitch);
    return material.stacking_factor * pitch;
  }

  Device &device;
  const mesh::Mesh &mesh;
  const driver::Context &context;
  std::optional<SideConditions> sides;
  std::vector<int> conducting; ///< the cells
  std::optional<mesh::Components> bodies;
};

} // namespace

void settle_windings(Device &device, const mesh::Mesh &mesh, const driver::Context &context)
{
  WindingSurvey survey(device, mesh, context);
  for (int c = 0; c < std::ssize(device.coils); ++c) {
    survey.find_gap(device.coils[c]);
    survey.find_joined(device.coils[c]);
    survey.count_turns(device.coils[c]);
    survey.check_antiperiodic_crossing(device.coils[c]);
    survey.pack_strands(c);
  }
}

} // namespace curlew::physics::device
