#include "leaf_basis.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace curlew::deal_ii {
namespace {

using Coefficients = std::vector<double>;

/// A potential of the conforming space is hierarchical on each cell, except that on the hanging
/// vertices, lines and faces it has the trace of the coarser cell, and so that of the parent.
class BasisBuilder {
public:
  BasisBuilder(const Forest &the_forest, const Potentials &the_potentials, const Leaf &the_leaf,
               LeafBasis &the_basis)
      : forest(the_forest), potentials(the_potentials), leaf(the_leaf), basis(the_basis),
        order(potentials.order())
  {
  }

  void build()
  {
    read_constraints();
    const std::map<GlobalIndex, Coefficients> hats = hat_gradients();
    for (int line = 0; line < 12; ++line) {
      const auto [from, to] = vertices_of_line(line);
      if (hangs(entity_of(line_potential(line, 1))))
        continue;
      if (hangs(vertex_potential(from)) || hangs(vertex_potential(to)))
        add_leaving_line(line, hats);
      else
        add_edge(leaf, line);
    }
    for (int line = 0; line < 12; ++line)
      if (is_master(line))
        add_edge(*leaf.parent, line);
    for (const auto &[dof, function] : std::exchange(unplaced, {}))
      append(dof, function);
    check_hanging_constraints(hats);
  }

private:
  bool is_on_parent(const Entity &entity, int axis) const
  {
    return entity[axis] == (leaf.corner >> axis & 1);
  }

  /// Whether a line of the parent belongs to a coarser cell, and something of this one hangs on it.
  bool is_master(int line) const
  {
    if (!leaf.parent || first_dof(*leaf.parent, line) < 0)
      return false;
    const Entity entity = entity_of(line_potential(line, 1));
    int n_sides = 0;
    for (int axis = 0; axis < 3; ++axis)
      if (is_on_parent(entity, axis) &&
          (++n_sides == 2 || leaf.meets_coarser[2 * axis + entity[axis]]))
        return true;
    return false;
  }

  bool hangs(const Entity &entity) const
  {
    if (!leaf.parent || entity == vertex_potential(leaf.corner))
      return false;
    for (int axis = 0; axis < 3; ++axis)
      if (is_on_parent(entity, axis) && leaf.meets_coarser[2 * axis + entity[axis]])
        return true;
    for (int line = 0; line < 12; ++line) {
      const Entity whole = entity_of(line_potential(line, 1));
      bool lies_on_it = first_dof(*leaf.parent, line) >= 0;
      for (int axis = 0; axis < 3; ++axis)
        lies_on_it = lies_on_it && (whole[axis] == 2 ||
                                    (is_on_parent(whole, axis) && is_on_parent(entity, axis)));
      if (lies_on_it)
        return true;
    }
    return false;
  }

  GlobalIndex first_dof(const Hexahedron &cell, int line) const
  {
    return cell.dofs[std::size_t(line) * order];
  }

  /// The function of each free unknown, as the constraints give it.
  void read_constraints()
  {
    for (int i = 0; i < potentials.n_functions(); ++i) {
      const std::optional<Forest::Masters> masters = forest.constraint(leaf.dofs[i]);
      const bool is_hanging = hangs(potentials.entity_of_function(i));
      if (is_hanging && !masters)
        throw InputError("an unknown hangs, but has no constraint. Call "
                         "DoFTools::make_hanging_node_constraints() on the relevant unknowns.");
      if (!is_hanging && masters && !masters->empty())
        throw InputError("an unknown that does not hang is tied to others, as on a periodic side. "
                         "The preconditioner takes only hanging nodes and Dirichlet boundaries.");
      basis.is_constrained.push_back(masters.has_value());
      for (const auto &[dof, factor] : masters.value_or(Forest::Masters{{leaf.dofs[i], 1}})) {
        if (masters && forest.constraint(dof))
          throw InputError("the constraints are not closed. Call close() on them first.");
        if (std::abs(factor) > negligible_coefficient)
          function_of(dof)[i] += factor;
      }
    }
  }

  Coefficients &function_of(GlobalIndex dof)
  {
    return unplaced.try_emplace(dof, potentials.n_functions()).first->second;
  }

  /// The gradient of the cell's own potential, of its parent's, or of their sum.
  Coefficients gradient_of(const Potential &potential, bool is_own, bool is_inherited) const
  {
    Coefficients coefficients(potentials.n_functions());
    if (is_own)
      potentials.add_gradient(1, potential, coefficients);
    if (is_inherited)
      potentials.add_inherited_gradient(
          potential, leaf.corner, [this](const Entity &entity) { return hangs(entity); },
          coefficients);
    for (int line = 0, first = 0; line < 12; ++line, first += order)
      coefficients[first] *= leaf.is_reversed[line] ? -1 : 1; // which only order 1 may have
    return coefficients;
  }

  /// The gradients of the hat functions, by the numbers of the parent's vertices and of the cell's
  /// own. They are needed only if something hangs.
  std::map<GlobalIndex, Coefficients> hat_gradients() const
  {
    std::map<GlobalIndex, Coefficients> hats;
    for (int v = 0; leaf.parent && v < 8; ++v) {
      if (!hangs(vertex_potential(v)))
        hats[leaf.vertices[v]] = gradient_of(vertex_potential(v), true, v == leaf.corner);
      if (v != leaf.corner && leaf.parent->vertices[v] >= 0)
        hats[leaf.parent->vertices[v]] = gradient_of(vertex_potential(v), false, true);
    }
    return hats;
  }

  void append(GlobalIndex dof, const Coefficients &function)
  {
    basis.dofs.push_back(dof);
    for (int i = 0; i < std::ssize(function); ++i)
      if (std::abs(function[i]) > negligible_coefficient)
        basis.functions.add(i, function[i]);
    basis.functions.close_column();
    unplaced.erase(dof);
  }

  /// Adds a line of the cell, or of its parent, as a bddc::Edge.
  void add_edge(const Hexahedron &cell, int line)
  {
    const auto [from, to] = vertices_of_line(line);
    std::array ends{cell.vertices[from], cell.vertices[to]};
    if (cell.is_reversed[line])
      std::swap(ends[0], ends[1]);
    const auto dofs = std::span(cell.dofs).subspan(std::size_t(line) * order, order);
    const auto n_fixed = std::ranges::count_if(
        dofs, [&](GlobalIndex dof) { return forest.constraint(dof).has_value(); });
    if (n_fixed == order) {
      basis.fixed_vertices.insert(basis.fixed_vertices.end(), ends.begin(), ends.end());
      return;
    }
    if (n_fixed > 0)
      throw InputError("only some of the unknowns of a line are constrained. Fix all or none.");
    basis.edges.push_back({.vertices = ends,
                           .length = cell.lengths[line],
                           .first_dof = static_cast<int>(basis.dofs.size()),
                           .n_dofs = order});
    append(dofs[0], function_of(dofs[0]));
    for (int k = 1; k < order; ++k)
      append(dofs[k], gradient_of(line_potential(line, k), &cell == &leaf, &cell != &leaf));
  }

  /// Adds a line that starts at a hanging vertex. It has more than two hat functions along it, and
  /// so is no bddc::Edge.
  void add_leaving_line(int line, const std::map<GlobalIndex, Coefficients> &hats)
  {
    const int first = line * order;
    if (basis.is_constrained[first])
      return;
    for (const auto &[vertex, hat] : hats)
      if (std::abs(hat[first]) > negligible_coefficient)
        basis.gradient.push_back({static_cast<int>(basis.dofs.size()), vertex, hat[first]});
    append(leaf.dofs[first], function_of(leaf.dofs[first]));
  }

  /// The constraints must carry each hat's gradient from the coarser cell to this one.
  void check_hanging_constraints(std::map<GlobalIndex, Coefficients> hats) const
  {
    for (const bddc::Edge &edge : basis.edges)
      for (int end = 0; end < 2; ++end)
        if (const auto hat = hats.find(edge.vertices[end]); hat != hats.end())
          basis.functions.for_entries(edge.first_dof, [&](int i, double value) {
            hat->second[i] -= edge.gradient_of(end) * value;
          });
    for (const GlobalIndex vertex : basis.fixed_vertices)
      hats.erase(vertex);
    for (int i = 0; i < potentials.n_functions(); ++i)
      for (const auto &hat : hats)
        if (std::abs(hat.second[i]) > 1e-6 && hangs(potentials.entity_of_function(i)))
          throw InputError("the constraints of the hanging nodes leave the field discontinuous, as "
                           "deal.II's do on faces that are not in standard orientation. Refine "
                           "both sides of such faces alike.");
  }

  const Forest &forest;
  const Potentials &potentials;
  const Leaf &leaf;
  LeafBasis &basis;
  int order;
  std::map<GlobalIndex, Coefficients> unplaced; ///< the functions that the basis has yet to get
};

} // namespace

LeafBasis::LeafBasis(const Forest &forest, const Potentials &potentials, const Leaf &leaf)
{
  BasisBuilder(forest, potentials, leaf, *this).build();
}

} // namespace curlew::deal_ii
