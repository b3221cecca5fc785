#include "reference_shapes.h"

#include <curlew/fem/element.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace curlew::fem {
namespace {

/// The orientation in which all functions keep their places and their signs.
std::vector<SignedIndex> unturned(int count)
{
  std::vector<SignedIndex> functions(count);
  for (int i = 0; i < count; ++i)
    functions[i].index = i;
  return functions;
}

} // namespace

Basis Basis::fitted_to(const mesh::CellKinds &kinds) const
{
  Basis fitted = *this;
  if (!kinds.is_section())
    fitted.components = Components::all;
  else if (components == Components::all)
    fitted.components = Components::in_plane;
  return fitted;
}

Basis Basis::dual() const
{
  Basis other = *this;
  if (components != Components::all)
    other.components = components == Components::across ? Components::in_plane : Components::across;
  return other;
}

mesh::DofsPerEntity Basis::dofs() const
{
  if (components == Components::all)
    return family == Family::edge ? mesh::edge_element_dofs(order)
                                  : mesh::lagrange_element_dofs(order);
  if (family == Family::lagrange)
    return mesh::lagrange_dofs_in_section(order);
  return components == Components::across ? mesh::edge_dofs_across_section(order)
                                          : mesh::edge_dofs_in_section(order);
}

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
  else if (basis.components != Components::all)
    element.make_for_section();
  else if (basis.family == Family::edge)
    element.make_nedelec();
  else
    element.make_lagrange();
  return made.emplace(std::pair(basis, shape), std::move(element)).first->second;
}

Element::Element(const Basis &basis, const Shape &shape)
    : kind(basis), form(shape), dofs(basis.dofs()), n_functions(dofs.count_in_cell(shape.type))
{
  const mesh::ReferenceCell &cell = mesh::reference_cell(shape.type);
  starts_of_edges = {0};
  for (int vertex = 0; vertex < cell.n_vertices; ++vertex)
    starts_of_edges[0] += dofs.count_on(shape.type, 0, vertex);
  for (int edge = 0; edge < cell.n_edges(); ++edge)
    starts_of_edges.push_back(starts_of_edges.back() + dofs.count_on(shape.type, 1, edge));
  starts_of_faces = {first_on_edge(cell.n_edges())};
  for (int face = 0; face < cell.n_faces(); ++face) {
    starts_of_faces.push_back(starts_of_faces.back() + dofs.count_on(shape.type, 2, face));
    face_orientations.emplace_back(n_face_symmetries(cell.n_corners(face)),
                                   unturned(dofs.count_on(shape.type, 2, face)));
  }
  for (int direction = 0; direction < 2; ++direction)
    std::ranges::copy(unturned(dofs.edge), std::back_inserter(edge_orientations));
}

mesh::EntitySet Element::entity_of(int function) const
{
  const auto place_among = [&](const std::vector<int> &starts) {
    return static_cast<int>(std::ranges::upper_bound(starts, function) - starts.begin()) - 1;
  };
  if (function < first_on_edge(0))
    return mesh::EntitySet::of(0, function);
  if (function < first_on_face(0))
    return mesh::EntitySet::of(1, place_among(starts_of_edges));
  if (function < first_interior())
    return mesh::EntitySet::of(2, place_among(starts_of_faces));
  return mesh::EntitySet();
}

int face_symmetry(std::span<const GlobalIndex> ids)
{
  const int from = static_cast<int>(std::ranges::min_element(ids) - ids.begin());
  const auto [first, second] = neighbours_in_face(static_cast<int>(ids.size()), from);
  return 2 * from + (ids[first] < ids[second] ? 0 : 1);
}

} // namespace curlew::fem
