#include "groups.h"
#include "materials.h"

#include <curlew/input/location.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

bool is_default(const Material &material)
{
  return input::same_name(material.name, "default");
}

std::string subject(const Material &material)
{
  return input::describe(material.location, "Materials/" + material.name);
}

/// Finds the material of each cell.
class Chooser {
public:
  Chooser(const Mesh &mesh, const MaterialOptions &material_options, const Labels &cell_labels)
      : options(material_options), materials(options.materials), labels(cell_labels),
        candidates(labels.sets.size())
  {
    for (int index = 0; index < std::ssize(materials); ++index) {
      const Material &material = materials[index];
      if (material.is_sheet)
        continue;
      const std::vector<int> groups = groups_called(material.name, labels.groups);
      if (material.region)
        regions.insert(regions.begin(), {index, &*material.region});
      if (is_default(material))
        fallback = index;
      else if (groups.empty() && !material.region)
        refuse_name(mesh, material);
      for (std::size_t set = 0; set < candidates.size(); ++set)
        if (std::ranges::find_first_of(labels.sets[set], groups) != labels.sets[set].end())
          candidates[set].push_back(index);
    }
  }

  int operator()(const Mesh &mesh, int cell) const
  {
    for (const auto &[material, region] : regions) {
      const double value = (*region)(mesh.centre(cell));
      if (std::isnan(value))
        throw InputError(fmt::format("{} is not a number at ({:.4g}). Keep the formula defined on "
                                     "the whole mesh.",
                                     input::describe(region->location(), "Region"),
                                     fmt::join(mesh.centre(cell), ", ")));
      if (value != 0)
        return material;
    }
    const std::vector<int> &named = candidates[labels.set_of_cell[cell]];
    if (named.size() == 1)
      return named[0];
    if (named.empty() && fallback >= 0)
      return fallback;
    refuse_cell(mesh, cell);
  }

private:
  [[noreturn]] void refuse_name(const Mesh &mesh, const Material &material) const
  {
    if (!groups_called(material.name, mesh.surfaces).empty())
      throw InputError(
          fmt::format("{} matches no cell, but a surface.\nIn a magnetic problem, give "
                      "it a Thickness to make that surface a sheet.",
                      subject(material)));
    std::string known =
        fmt::format("{} has the volumes {}.", labels.owner, list_groups(labels.groups));
    if (options.layout != Layout::mesh)
      known = "This Layout has the materials white and black.";
    else if (labels.groups.empty())
      known = "The mesh has no named volumes. Give the material a Region, call it default, or "
              "choose a Layout for white and black.";
    throw InputError(fmt::format("{} matches no cell.\n{}{}", subject(material), known,
                                 suggest_group(material.name, labels.groups)));
  }

  [[noreturn]] void refuse_cell(const Mesh &mesh, int cell) const
  {
    const int set = labels.set_of_cell[cell];
    std::vector<PhysicalGroup> groups;
    for (const int group : labels.sets[set])
      groups.push_back(labels.groups[group]);
    const std::string where =
        fmt::format("the cell at ({:.4g}){}", fmt::join(mesh.centre(cell), ", "),
                    groups.empty() ? "" : ", in " + list_groups(groups) + " of " + labels.owner);
    if (candidates[set].empty())
      throw InputError(fmt::format("{}: there is no material for {}. Add a subsection for it to "
                                   "Materials, or one called default for all the rest.",
                                   subject(materials.back()), where));
    throw InputError(fmt::format("{} and Materials/{} both claim {}. Remove one of them, or give "
                                 "the mesh volumes that do not overlap.",
                                 subject(materials[candidates[set][0]]),
                                 materials[candidates[set][1]].name, where));
  }

  const MaterialOptions &options;
  const std::vector<Material> &materials;
  const Labels &labels;
  std::vector<std::vector<int>> candidates; ///< for each set of groups, the materials named in it
  std::vector<std::pair<int, const input::Expression *>> regions; ///< the last material first
  int fallback = -1;
};

std::string_view why_unused(const Material &material, Layout layout)
{
  if (material.region)
    return "Its Region holds at no cell's centre, or only where a later one does. Check it against "
           "the mesh's coordinates after Mesh/Scale.";
  if (layout == Layout::random)
    return "No subdomain is left with this colour. Take more subdomains.";
  if (layout != Layout::mesh)
    return "No cell is left with this colour. Check Pattern and Channel width against the cells.";
  return "The regions of other materials claim all of its volume. Remove it.";
}

} // namespace

void assign_materials(Mesh &mesh, const MaterialOptions &options, const Labels &labels)
{
  assert(!options.materials.empty() && std::ssize(labels.set_of_cell) == mesh.n_cells());
  mesh.materials.resize(mesh.n_cells());
  mesh.cells_per_material.assign(options.materials.size(), 0);
  parallel::collectively(mesh.comm, [&] {
    const Chooser choose(mesh, options, labels);
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      mesh.materials[cell] = choose(mesh, cell);
      ++mesh.cells_per_material[mesh.materials[cell]];
    }
  });
  parallel::reduce<GlobalIndex>(mesh.comm, mesh.cells_per_material, MPI_SUM);

  for (std::size_t index = 0; index < options.materials.size(); ++index) {
    const Material &material = options.materials[index];
    mesh.material_names.push_back(material.name);
    if (mesh.cells_per_material[index] > 0 || material.is_sheet)
      continue;
    if (!is_default(material))
      throw InputError(fmt::format("{} matches no cell.\n{}", subject(material),
                                   why_unused(material, options.layout)));
    mesh.warnings.push_back(subject(material) + " has no effect: every cell has another material.");
  }
}

} // namespace curlew::mesh
