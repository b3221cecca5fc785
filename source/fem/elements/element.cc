#include "reference_shapes.h"

#include <curlew/fem/element.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace curlew::fem {
namespace {

/// So many functions that stay as they are.
std::vector<SignedIndex> unturned(int count)
{
  std::vector<SignedIndex> functions(count);
  for (int i = 0; i < count; ++i)
    functions[i].index = i;
  return functions;
}

} // namespace

const Element &Element::of(Basis basis, Shape shape)
{
  static std::map<std::pair<Basis, Shape>, Element> made;
  if (const auto found = made.find({basis, shape}); found != made.end())
    return found->second;

  const int highest = basis.family == Family::edge ? max_order : mesh::max_lagrange_degree;
  if (basis.order < 1 || basis.order > highest)
    throw InputError(fmt::format("Order {} is not supported. Choose an order from 1 to {}.",
                                 basis.order, highest));
  Element element(basis, shape);
  if (!shape.hanging.empty())
    element.make_hanging();
  else if (basis.family == Family::edge)
    element.make_nedelec();
  else
    element.make_lagrange();
  return made.emplace(std::pair(basis, shape), std::move(element)).first->second;
}

Element::Element(const Basis &basis, const Shape &shape)
    : kind(basis), form(shape), dofs(basis.dofs()), n_functions(dofs.in_cell(shape.type))
{
  const mesh::ReferenceCell &cell = mesh::reference_cell(shape.type);
  start_of_edges = cell.n_vertices * dofs.vertex;
  starts_of_faces = {first_on_edge(cell.n_edges())};
  for (int face = 0; face < cell.n_faces(); ++face) {
    starts_of_faces.push_back(starts_of_faces.back() + dofs.on_face(cell, face));
    face_orientations.emplace_back(n_face_symmetries(cell.n_corners(face)),
                                   unturned(dofs.on_face(cell, face)));
  }
  for (int direction = 0; direction < 2; ++direction)
    std::ranges::copy(unturned(dofs.edge), std::back_inserter(edge_orientations));
}

mesh::EntitySet Element::entity_of(int function) const
{
  if (function < start_of_edges)
    return mesh::EntitySet::of(0, function);
  if (function < first_on_face(0))
    return mesh::EntitySet::of(1, (function - start_of_edges) / dofs.edge);
  const auto next_face =
      std::ranges::upper_bound(starts_of_faces, function) - starts_of_faces.begin();
  return function < first_interior() ? mesh::EntitySet::of(2, static_cast<int>(next_face) - 1)
                                     : mesh::EntitySet();
}

int face_symmetry(std::span<const GlobalIndex> ids)
{
  const int from = static_cast<int>(std::ranges::min_element(ids) - ids.begin());
  const auto [first, second] = neighbours_in_face(static_cast<int>(ids.size()), from);
  return 2 * from + (ids[first] < ids[second] ? 0 : 1);
}

} // namespace curlew::fem
