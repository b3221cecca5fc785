#include "mesh/distribution/distribute.h"
#include "mesh/formats/locality.h"
#include "mesh/generation/box.h"
#include "mesh/generation/triangulation.h"
#include "mesh/partition/subdomain_size.h"
#include "mesh/periodicity/orbits.h"
#include "room.h"

#include <curlew/input/location.h>
#include <curlew/mesh/local_refinement.h>
#include <curlew/mesh/mesh_file.h>
#include <curlew/mesh/symmetry.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace curlew::mesh {
namespace {

bool needs_pattern(Layout layout)
{
  return layout == Layout::checkerboard || layout == Layout::channels;
}

/// Refuses a layout that would take its pattern from a partition that has no blocks.
void require_pattern(const MaterialOptions &materials)
{
  if (needs_pattern(materials.layout) && !materials.pattern)
    throw InputError(input::describe(materials.layout_location, "Materials/Layout") +
                     " needs blocks, and this partition has none. Give them as Materials/Pattern, "
                     "such as 4, 4, 4.");
}

/// Cell matrices hold up to the sixth power of a length, which must stay within a double's range.
void require_sane_length(double length, std::string_view what)
{
  if (!(length >= 1e-30 && length <= 1e30))
    throw InputError(fmt::format("{} measures {:.3g} after Mesh/Scale, and must lie between 1e-30 "
                                 "and 1e30. Change the scale.",
                                 what, length));
}

std::string size_subject(const GeometryOptions &mesh, std::string unrefined)
{
  return mesh.refinements == 0
             ? std::move(unrefined)
             : fmt::format("{} with Mesh/Refinements = {}", unrefined, mesh.refinements);
}

/// The blocks of a box. There is only one if a number of subdomains is given, which METIS then
/// cuts.
Counts choose_blocks(const Options &options, const Counts &cells)
{
  const PartitionOptions &partition = options.partition;
  if (partition.parts)
    return {1, 1, 1};
  if (!partition.blocks)
    return automatic_blocks(options, cells,
                            needs_pattern(options.materials.layout) ? options.materials.pattern
                                                                    : std::nullopt);
  const Counts &blocks = *partition.blocks;
  if (!std::ranges::equal(blocks, cells, std::less_equal()))
    throw InputError(
        fmt::format("{} asks for {} blocks, but the box has only {} cells. Take fewer.",
                    input::describe(partition.location, "Partition/Subdomains"),
                    fmt::join(blocks, " x "), fmt::join(cells, " x ")));
  return blocks;
}

/// The last steps for a box or a file, once its cells are on their ranks. `motions` are those that
/// a file gives between its periodic surfaces.
void complete_mesh(Mesh &mesh, const Options &options, const Labels &labels,
                   std::span<const Motion> motions)
{
  mesh.partition_seconds = parallel::max(mesh.comm, mesh.partition_seconds);
  assign_materials(mesh, options.materials, labels);

  std::vector<PeriodicPair> pairs = options.periodic.pairs;
  pairs.insert(pairs.end(), options.antiperiodic.pairs.begin(), options.antiperiodic.pairs.end());
  if (!pairs.empty())
    join_sides(mesh, std::move(pairs), motions);
  else
    mesh.has_unjoined_sides = parallel::any(mesh.comm, !motions.empty());
  find_symmetry(mesh, options);
  mesh = refine_by_formula(std::move(mesh), options);
}

/// Generates the whole box on rank 0, as METIS needs it, and sends it out like a file.
Mesh distribute_box(MPI_Comm comm, const Options &options, const Box &box)
{
  require_pattern(options.materials);
  require_local_room(double(box_sizes(box.cells()).cells),
                     input::describe(options.partition.location, "Partition/Subdomains"));
  SerialMesh whole;
  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) == 0)
      whole = generate_whole(box);
  });
  return distribute(comm, options, std::move(whole), 0).first;
}

Mesh make_box(MPI_Comm comm, const Options &options)
{
  const GeometryOptions &shape = options.geometry;
  const std::string subject =
      size_subject(shape, input::describe(shape.cells_location, "Mesh/Cells"));
  const auto &[x, y, z] = shape.cells;
  ByCellType<double> n_cells;
  n_cells[CellType::hexahedron] = std::ldexp(1.0 * x * y * z, 3 * shape.refinements);
  require_room(comm, options, n_cells, subject);
  require_local_room(std::ldexp(std::ranges::max(shape.cells), shape.refinements), subject);
  for (const double side : shape.size)
    require_sane_length(shape.scale * side, "A side of Mesh/Size");

  const Box box(shape);
  const Counts blocks = choose_blocks(options, box.cells());
  Mesh mesh = options.partition.parts.value_or(1) > 1 ? distribute_box(comm, options, box)
                                                      : generate_blocks(comm, options, box, blocks);
  mesh.is_box = true;
  mesh.fingerprint = box.fingerprint();

  const MaterialOptions &materials = options.materials;
  if (needs_pattern(materials.layout) && !materials.pattern && !options.partition.blocks)
    mesh.warnings.push_back(fmt::format(
        "{} follows the {} blocks that the partition happens to "
        "have. Fix them as Materials/Pattern.",
        input::describe(materials.layout_location, "Materials/Layout"), fmt::join(blocks, " x ")));
  const Labels labels =
      materials.layout == Layout::mesh
          ? Labels{.owner = "the box",
                   .groups = {},
                   .sets = {{}},
                   .set_of_cell = std::vector<int>(mesh.n_cells())}
          : paint_layout(mesh, materials, materials.pattern.value_or(blocks), box.cells());
  complete_mesh(mesh, options, labels, {});
  return mesh;
}

void scale_nodes(SerialMesh &mesh, double scale)
{
  double reach = 0;
  for (const int node : mesh.cell_nodes)
    for (const double x : mesh.nodes[node])
      reach = std::max(reach, std::abs(x));
  require_sane_length(scale * reach, "The largest coordinate of " + mesh.name);
  for (Point &node : mesh.nodes)
    node = scale * node;
  for (Motion &motion : mesh.motions)
    motion.shift = scale * motion.shift;
}

} // namespace

Mesh make_mesh(MPI_Comm comm, const Options &options, SerialMesh whole)
{
  if (options.partition.blocks)
    throw InputError(
        input::describe(options.partition.location, "Partition/Subdomains") +
        " gives blocks, which only a box has. For a mesh file, give one number or auto.");
  require_pattern(options.materials);

  const GeometryOptions &geometry = options.geometry;
  const bool is_section = geometry.section != Section::none;
  const bool is_periodic = !options.periodic.pairs.empty() || !options.antiperiodic.pairs.empty();
  if (is_section && !is_periodic &&
      (options.workload.is_adaptive || !geometry.local_refinements.is_zero()))
    triangulate(whole);

  ByCellType<double> n_cells;
  if (parallel::rank(comm) == 0)
    for (const CellType type : whole.cell_types)
      ++n_cells[type];
  parallel::reduce<double>(comm, n_cells.entries, MPI_SUM);
  for (double &count : n_cells.entries)
    count = std::ldexp(count, (is_section ? 2 : 3) * geometry.refinements);
  parallel::broadcast(comm, whole.name);
  require_room(comm, options, n_cells, size_subject(options.geometry, whole.name));
  require_local_room(parallel::max(comm, whole.n_cells()), whole.name);

  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) == 0)
      scale_nodes(whole, options.geometry.scale);
  });

  const std::vector<Motion> motions = whole.motions;
  auto [mesh, labels] = distribute(comm, options, std::move(whole), options.geometry.refinements);
  if (const MaterialOptions &materials = options.materials; materials.layout != Layout::mesh)
    labels = paint_layout(mesh, materials, materials.pattern.value_or(Counts{}), std::nullopt);
  complete_mesh(mesh, options, labels, motions);
  return std::move(mesh);
}

Mesh make_mesh(MPI_Comm comm, const Options &options)
{
  if (options.geometry.is_box())
    return make_box(comm, options);
  SerialMesh whole;
  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) != 0)
      return;
    whole = read_mesh(options.geometry.file,
                      input::describe(options.geometry.file_location, "Mesh/File"),
                      options.geometry.section);
    sort_along_curve(whole);
  });
  return make_mesh(comm, options, std::move(whole));
}

} // namespace curlew::mesh
