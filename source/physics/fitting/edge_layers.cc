#include "coatings.h"
#include "edge_layers.h"
#include "layering.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace curlew::physics::fitting {
namespace {

/// The layers that one order needs. docs/models/layers.md has the errors that they leave.
struct EdgeGrading {
  double front, skin; ///< the widths that suffice in a superconductor and in a metal, in depths
  double growth;      ///< the ratio of the distances at which two layers in a row end
};

constexpr std::array<EdgeGrading, 4> edge_gradings{
    {{0.2, 0.3, 1.5}, {0.5, 1, 2}, {0.8, 2, 2.5}, {1.2, 3, 2.5}}};

bool is_conducting_sheet(const device::Device &device, int material)
{
  return device.materials[material].is_sheet() && device.has_eddy_currents[material];
}

/// The superconductors are one surface and the metals another, since a front also begins where
/// the one kind of sheet meets the other.
std::array<mesh::EntitySets, 2> faces_by_kind(const device::Device &device, const mesh::Mesh &bare)
{
  std::array<mesh::EntitySets, 2> kinds;
  kinds.fill(mesh::EntitySets(bare.n_cells()));
  for (int m = 0; m < device.n_materials(); ++m)
    if (is_conducting_sheet(device, m))
      for (int cell = 0; const mesh::EntitySet faces : faces_of_sheet(device, m, bare))
        kinds[device.materials[m].is_superconductor() ? 1 : 0][cell++] |= faces;
  return kinds;
}

/// Mawatari's depth of the front in a stack of strips, for the drive pi H / (Jc d). Strips side by
/// side screen each other's edges as if they were as narrow as the gap between them. Once the
/// fronts have met, the depth goes on growing as in a thick body, since ever less of the loss is
/// theirs.
double depth_of_front(double drive, const mesh::Rims::Surroundings &strip)
{
  constexpr double far = 100; // A length that is so many times another acts as an infinite one.
  const double half_width = std::min({strip.width / 2, strip.gap, far * strip.spacing});
  const double length = std::min(strip.spacing / std::numbers::pi, far * half_width);
  const double core = length * std::asinh(std::sinh(half_width / length) / std::cosh(drive));
  return std::max(half_width - core, std::min(length, half_width / 3) * (drive - 1));
}

} // namespace

bool has_conducting_sheets(const device::Device &device)
{
  for (int m = 0; m < device.n_materials(); ++m)
    if (is_conducting_sheet(device, m))
      return true;
  return false;
}

SheetEdges::SheetEdges(const device::Device &device, std::span<const Penetration> bodies,
                       const mesh::Mesh &bare)
    : rims(bare, faces_by_kind(device, bare))
{
  if (rims.empty())
    return;
  for (const Penetration &body : bodies) {
    const int m = body.material;
    if (m >= device.n_materials() || !device.materials[m].is_sheet() || !std::isfinite(body.least))
      continue;
    const mesh::Rims own(bare, std::array{faces_of_sheet(device, m, bare)});
    if (own.empty())
      continue;
    // The current of a metal spreads over the square of its skin depth over its thickness. Nothing
    // that is narrower than the thickness has a meaning on a sheet.
    const double thickness = device.materials[m].sheet_thickness.value();
    const double depth = body.is_front ? depth_of_front(std::numbers::pi * body.least / thickness,
                                                        own.surroundings(rims))
                                       : body.least * body.least / thickness;
    sheets.push_back(
        {m, body.is_front, rounded(std::max(depth, thickness)), rounded(own.cell_width())});
  }
}

double SheetEdges::Sheet::coarseness(int order) const
{
  const EdgeGrading &grading = edge_gradings.at(order - 1);
  return cell_width / (depth * (is_front ? grading.front : grading.skin));
}

const SheetEdges::Sheet &SheetEdges::coarsest(int order) const
{
  return *std::ranges::max_element(sheets, {},
                                   [&](const Sheet &sheet) { return sheet.coarseness(order); });
}

int SheetEdges::layers_needed(int order) const
{
  const double coarseness = sheets.empty() ? 1 : std::max(1.0, coarsest(order).coarseness(order));
  return growth_steps(coarseness, edge_gradings.at(order - 1).growth);
}

std::string SheetEdges::describe(const Sheet &sheet) const
{
  return fmt::format(
      "the field enters {} by {:.2g} m from its edges, and its cells there are {:.2g} m wide",
      rims.mesh.material_names[sheet.material], sheet.depth, sheet.cell_width);
}

void SheetEdges::warn_if_unresolved(int order, results::Log &log) const
{
  if (layers_needed(order) == 0)
    return;
  const Sheet &sheet = coarsest(order);
  log.warning(fmt::format("{}. Its losses are not reliable.\nMake those cells no wider than {:.2g} "
                          "m, or leave Mesh/Layers at auto.",
                          describe(sheet), sheet.cell_width / sheet.coarseness(order)));
}

std::optional<mesh::Mesh> SheetEdges::graded_mesh(int order, const driver::Context &context) const
{
  const int count = context.resumed ? context.resumed->additions.rim_layers : layers_needed(order);
  if (count <= 0)
    return std::nullopt;
  const mesh::Options &options = context.settings.mesh;
  mesh::Mesh graded = grade_rims(rims, options, count, edge_gradings.at(order - 1).growth,
                                 options.geometry.layers_location);
  graded.partition_seconds += rims.mesh.partition_seconds;
  if (!sheets.empty())
    context.log.info("Depth: {}", describe(coarsest(order)));
  context.log.info("Layers: {} around the edges of the sheets, in {} cells", count,
                   graded.sizes.cells - rims.mesh.sizes.cells);
  return graded;
}

} // namespace curlew::physics::fitting
