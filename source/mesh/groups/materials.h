#pragma once

#include <curlew/mesh/options.h>
#include <curlew/mesh/serial_mesh.h>

namespace curlew::mesh {

/// What materials can be named after: a mesh's physical volumes, or a layout's colours.
struct Labels {
  std::string owner; ///< what messages call the mesh or the layout
  std::vector<PhysicalGroup> groups;
  std::vector<std::vector<int>> sets; ///< the combinations of groups that cells are in
  std::vector<int> set_of_cell;       ///< for this rank's cells
};

/// Paints the cells white and black. A box's pattern follows the indices of its `box_cells`, and
/// any other mesh's divides its bounding box. The random layout takes no pattern. Collective.
Labels paint_layout(const Mesh &mesh, const MaterialOptions &options, const Counts &pattern,
                    const std::optional<Counts> &box_cells);

/// Gives each cell the last material whose region claims it, or else that of its group, or else the
/// default. Collective; throws InputError for a cell with none or two, or a material with no cell.
void assign_materials(Mesh &mesh, const MaterialOptions &options, const Labels &labels);

} // namespace curlew::mesh
