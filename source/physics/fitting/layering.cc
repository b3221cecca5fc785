#include "layering.h"
#include "open_space.h"

#include <curlew/input/text.h>
#include <curlew/mesh/flat_face.h>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace curlew::physics::fitting {
namespace {

/// The layers that one order needs, with thicknesses in units of the depth. docs/models/layers.md
/// has the errors that they leave. A skin fades, but a front is sharp, and needs a thin layer
/// wherever it comes to rest.
struct Grading {
  double sufficient; ///< cells as thin as this need no layers
  double first;      ///< of the outermost layer
  double ratio;      ///< of the depths at which two layers in a row end
};

constexpr std::array<Grading, 4> skin_gradings{
    {{0.5, 0.25, 2}, {1.5, 1.1, 3.5}, {3, 2, 4}, {4, 3, 4}}};
constexpr std::array<Grading, 4> front_gradings{
    {{0.17, 0.12, 1.3}, {0.5, 0.4, 1.75}, {0.75, 0.6, 2}, {1, 0.8, 2.2}}};

/// The field that passes a sheet has crossed all its films, and so none of them may be coarse.
constexpr std::array<Grading, 4> sheet_gradings{
    {{0.2, 0.2, 1.25}, {0.7, 0.7, 1.5}, {1.5, 1.5, 2}, {2, 2, 2}}};

/// A sheet with so many skins in each half lets no field pass that a solve could show.
constexpr double opaque_skins = 6;

/// The layers cover this many skin depths or depths of a front, but take at most a share of the
/// cells' thickness.
constexpr double skins_covered = 3.7, fronts_covered = 1.6, share_of_cell = 0.6;

constexpr int most_layers = 20;

/// In time, the start of a drive leaves a slow tail that goes this much deeper.
constexpr double widening_in_time = 3;

/// Layers that are flatter than this, against their cells, leave the solver too few digits.
constexpr double thinnest_layer = 1e-5;

/// A front also needs cells along the surface at a body's edges, where it has much of its loss.
constexpr double thinnest_front = 0.05;

const Grading &grading_of(const Penetration &body, int order)
{
  return (body.is_front ? front_gradings : skin_gradings).at(order - 1);
}

std::string describe_depth(const Penetration &body, const mesh::Mesh &mesh)
{
  return fmt::format("the {} of {} is {:.2g} m deep, and its cells there are {:.2g} m thick",
                     body.is_front ? "flux front" : "skin", mesh.material_names[body.material],
                     body.least, body.cells.thickness);
}

void require_resolvable(const Penetration &body, const device::Model &model)
{
  // The mean of n n^T has the norm 1 only if all normals are parallel.
  const Matrix3 &normals = body.cells.normals;
  const bool is_plane =
      dot(normals[0], normals[0]) + dot(normals[1], normals[1]) + dot(normals[2], normals[2]) >
      0.99;
  const double thickest = body.is_front && !is_plane ? std::min(body.greatest / thinnest_front,
                                                                body.least / thinnest_layer)
                                                     : body.least / thinnest_layer;
  if (body.cells.thickness > thickest)
    refuse(model.context.settings.mesh.geometry.layers_location,
           fmt::format("cannot resolve the depth: {}.\nMesh its surface with cells of at most "
                       "{:.2g} m. If its losses do not matter, set Mesh/Layers to a number.",
                       describe_depth(body, model.mesh), thickest));
}

/// The layers from a thickness of `first` at the surface down to the depth `total`. `count` is the
/// value of Mesh/Layers, which overrides the number that the ratio needs.
mesh::Layering graded_layers(int material, double first, double total, double ratio,
                             std::optional<int> count)
{
  // One layer may be a little thicker than the outermost of several.
  constexpr double thickest_single = 1.26;
  const int needed = total < thickest_single * first ? 1 : 1 + growth_steps(total / first, ratio);
  const int n = count.value_or(std::min(needed, most_layers));
  return {material, n, n == 1 ? total : std::min(first, total / n), total};
}

mesh::Layering layering_of(const Penetration &body, const device::Model &model, int order,
                           std::optional<int> count)
{
  const Grading &grading = grading_of(body, order);
  const bool is_transient = model.device.regime == device::Regime::transient;
  const double covered =
      body.is_front ? fronts_covered : skins_covered * (is_transient ? widening_in_time : 1);
  const double thickness = rounded(body.cells.thickness);
  const double total = std::min(covered * body.greatest, share_of_cell * thickness);
  const double first =
      std::clamp(grading.first * body.least, std::min(thinnest_layer * thickness, total), total);
  return graded_layers(body.material, first, total, grading.ratio, count);
}

/// The share of the cells on a sheet that are over `ratio` times as tall as their faces are wide. A
/// cell between the two ends of a slice may be narrow along it without harm. Collective.
double share_of_tall_cells(const mesh::Mesh &mesh, const mesh::EntitySets &sheet, double ratio)
{
  std::array<double, 2> counts{}; // of the tall cells, and of all
  for_each_face(mesh, sheet, [&](int cell, int face) {
    const mesh::FlatFace flat(mesh, cell, face);
    const bool spans_slice = std::popcount(mesh.outer_faces[cell].bits) > 1;
    counts[0] += !spans_slice && flat.thickness > ratio * flat.width ? 1 : 0;
    ++counts[1];
  });
  parallel::reduce<double>(mesh.comm, counts, MPI_SUM);
  return counts[0] / counts[1];
}

} // namespace

int growth_steps(double ratio, double growth)
{
  // The slack is no round number, so that round-off cannot decide the count for a round ratio.
  constexpr double slack = 0.013;
  return static_cast<int>(std::ceil(std::log(ratio) / std::log(growth) - slack));
}

bool is_resolved(const Penetration &body, int order)
{
  return body.is_tape ||
         rounded(body.cells.thickness) <= 1.001 * grading_of(body, order).sufficient * body.least;
}

bool suits_lowest_order(const device::Model &model, std::span<const Penetration> bodies)
{
  const device::Device &device = model.device;
  for (int m = 0; m < device.n_materials(); ++m)
    if (!device.has_eddy_currents[m] && !is_empty_space(device, m))
      return false;

  // Even without a skin the current varies across a body, which takes several cells. A material
  // whose skin is far deeper than its size, as resistive air, hardly acts on the field.
  constexpr double least_cells_across = 3.9, deep_skin = 20;
  const auto is_fine = [&](const Penetration &body) {
    const double cells_across =
        double(model.mesh.cells_per_material[body.material]) / std::max(1.0, body.cells.count);
    return body.cells.tetrahedral_share < 0.5 && is_resolved(body, 1) &&
           (body.is_front || body.cells.flat_share > 0.5 || cells_across > least_cells_across ||
            body.least > deep_skin * std::sqrt(body.cells.area));
  };
  return device.forces.empty() && device.magnets.empty() && !device.has_rotation() &&
         std::ranges::all_of(bodies, is_fine) &&
         std::ranges::any_of(bodies, [](const auto &body) { return body.cells.area > 0; });
}

void warn_of_coarse_laminations(const device::Model &model, int material, double frequency,
                                int order, results::Log &log)
{
  const std::vector<double> frequencies(frequency > 0 ? 1 : 0, frequency);
  for (const Penetration &body : find_penetrations(model, exposed_faces(model), frequencies))
    if (body.material == material && !is_resolved(body, order))
      log.warning(fmt::format(
          "much flux crosses laminations, and for that flux {}. The currents in the planes of the "
          "sheets are not reliable.\nMake those cells thinner than {:.2g} m.",
          describe_depth(body, model.mesh), grading_of(body, order).sufficient * body.least));
}

// Tall cells cost a section only a few per cent.
void check_cells_on_sheet(const mesh::Mesh &mesh, const mesh::EntitySets &sheet, int material,
                          const driver::Context &context)
{
  constexpr double harmful_ratio = 4, most_tall = 0.1;
  const double tall = share_of_tall_cells(mesh, sheet, harmful_ratio);
  if (tall <= most_tall)
    return;
  const std::string complaint = fmt::format(
      "{:.0f}% of the cells on the sheet {} are over {:g} times as tall as its faces are wide, "
      "which gives too low a loss.\nLet the cells around it be as fine as its narrowest faces, in "
      "the direction across it.",
      100 * tall, mesh.material_names[material], harmful_ratio);
  const auto &geometry = context.settings.mesh.geometry;
  if (context.settings.time.period && !mesh.kinds.is_section() && !geometry.layers)
    refuse(geometry.layers_location,
           fmt::format("cannot resolve the flux front: {} If its losses do not matter, set "
                       "Mesh/Layers to a number.",
                       complaint));
  context.log.warning(complaint);
}

mesh::Layering layers_in_sheet(const Penetration &sheet, double half, int order,
                               std::optional<int> count)
{
  const bool is_opaque = half > opaque_skins * sheet.greatest;
  const Grading &grading = is_opaque ? grading_of(sheet, order) : sheet_gradings.at(order - 1);
  return graded_layers(sheet.material, std::min(grading.first * sheet.least, half), half,
                       grading.ratio, count);
}

mesh::Layering layers_of_impedance(const Penetration &body, int order)
{
  const Grading &grading = grading_of(body, order);
  return graded_layers(body.material, grading.first * body.least, skins_covered * body.greatest,
                       grading.ratio, {});
}

std::vector<mesh::Layering> plan_layers(const device::Model &model,
                                        std::span<const Penetration> bodies, int order,
                                        results::Log &log)
{
  const std::optional<int> &count = model.context.settings.mesh.geometry.layers;
  std::vector<mesh::Layering> layerings;
  for (const Penetration &body : bodies) {
    if (body.cells.area == 0 || (!count && is_resolved(body, order)))
      continue;
    const materials::Material &material = model.device.materials[body.material];
    if (material.is_sheet() || material.contact || material.has_surface_impedance)
      continue; // It has films.
    if (const coils::Coil *coil = model.device.coil_of(body.material);
        coil != nullptr && coil->is_stack)
      continue; // The cells would no longer follow its turns.
    // Sheets of a given thickness are meant to carry flux along them. Only the solution tells
    // whether much crosses them, and warn_of_coarse_laminations() waits for it.
    if (material.is_laminated()) {
      if (!is_resolved(body, order) && !material.has_sheet_currents())
        refuse(model.context.settings.mesh.geometry.layers_location,
               fmt::format("cannot put layers into laminations, and for the flux across them {}."
                           "\nMake those cells thinner than {:.2g} m. If the flux runs along the "
                           "sheets, set Mesh/Layers = 0.",
                           describe_depth(body, model.mesh),
                           grading_of(body, order).sufficient * body.least));
      continue;
    }
    if (!count)
      require_resolvable(body, model);
    layerings.push_back(layering_of(body, model, order, count));
    if (std::isfinite(body.least))
      log.info("Depth: {}", describe_depth(body, model.mesh));
  }
  return layerings;
}

} // namespace curlew::physics::fitting
