#pragma once

#include <curlew/deal_ii/forest.h>

#include <deal.II/base/geometry_info.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>

#include <algorithm>

namespace curlew::deal_ii {

/// Turns deal.II's cells into plain numbers, for preconditioner.h.
class LeafReader {
public:
  using Cell = dealii::DoFHandler<3>::cell_iterator;

  /// Collective.
  explicit LeafReader(const dealii::DoFHandler<3> &dofs)
      : element(dofs.get_fe()), vertices(dofs.get_triangulation().n_vertices(), -1),
        is_active_line(dofs.get_triangulation().n_raw_lines())
  {
    const dealii::FE_Q<3> linear(1);
    dealii::DoFHandler<3> nodes(dofs.get_triangulation());
    nodes.distribute_dofs(linear);
    for (const auto &cell : nodes.active_cell_iterators()) {
      if (cell->is_artificial())
        continue;
      for (const unsigned int v : cell->vertex_indices())
        vertices[cell->vertex_index(v)] = static_cast<GlobalIndex>(cell->vertex_dof_index(v, 0));
      for (const unsigned int l : cell->line_indices())
        is_active_line[cell->line_index(l)] = true;
    }
  }

  static bool is_reversed(const Cell &cell, unsigned int line)
  {
    return cell->line(line)->vertex_index(0) !=
           cell->vertex_index(dealii::GeometryInfo<3>::line_to_cell_vertices(line, 0));
  }

  /// The cell must be active.
  Leaf read(const Cell &cell) const
  {
    Leaf leaf;
    read_geometry(cell, leaf);
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    cell->get_dof_indices(indices);
    leaf.dofs.assign(indices.begin(), indices.end());
    leaf.material = static_cast<int>(cell->material_id());
    const dealii::Point<3> anchor = cell->level() > 0 ? cell->parent()->center() : cell->center();
    leaf.anchor = {anchor[0], anchor[1], anchor[2]};
    if (cell->level() > 0)
      read_parent(cell, leaf);
    return leaf;
  }

private:
  void read_geometry(const Cell &cell, Hexahedron &hexahedron) const
  {
    for (const unsigned int v : cell->vertex_indices())
      hexahedron.vertices[v] = vertices[cell->vertex_index(v)];
    for (const unsigned int l : cell->line_indices()) {
      hexahedron.lengths[l] = cell->line(l)->vertex(0).distance(cell->line(l)->vertex(1));
      hexahedron.is_reversed[l] = is_reversed(cell, l);
    }
  }

  void read_parent(const Cell &cell, Leaf &leaf) const
  {
    const Cell whole = cell->parent();
    Hexahedron parent;
    for (const unsigned int l : whole->line_indices())
      for (unsigned int k = 0; k < element.n_dofs_per_line(); ++k)
        parent.dofs.push_back(is_active_line[whole->line_index(l)]
                                  ? static_cast<GlobalIndex>(whole->line(l)->dof_index(k))
                                  : -1);
    if (std::ranges::max(parent.dofs) < 0)
      return;
    read_geometry(whole, parent);
    leaf.parent = std::make_shared<Hexahedron>(std::move(parent));
    while (cell->vertex_index(leaf.corner) != whole->vertex_index(leaf.corner))
      ++leaf.corner;
    for (const unsigned int f : cell->face_indices())
      leaf.meets_coarser[f] = !cell->at_boundary(f) && cell->neighbor_level(f) < cell->level();
  }

  const dealii::FiniteElement<3> &element;
  std::vector<GlobalIndex> vertices; ///< their numbers, alike on all ranks; -1 on artificial cells
  std::vector<bool> is_active_line;  ///< only those have unknowns
};

} // namespace curlew::deal_ii
