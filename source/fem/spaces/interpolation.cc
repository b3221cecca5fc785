#include <curlew/fem/interpolation.h>

#include <algorithm>
#include <cassert>

namespace curlew::fem {

CellInterpolation::CellInterpolation(const Space &space, Unknowns wanted, int margin)
    : owner(&space), unknowns(wanted), degree(2 * space.order() + margin),
      by_element(space.elements().size())
{
}

std::span<const double> CellInterpolation::operator()(int cell, const VectorFunction &function)
{
  std::vector<Sampler> &samplers = by_element[owner->element_index(cell)];
  if (samplers.empty())
    for (const EntityInterpolation &entity :
         entity_interpolations(owner->element(cell), unknowns == Unknowns::all ? 3 : 2, degree))
      samplers.push_back({entity, Geometry(*owner, entity.points)});

  coefficients.assign(owner->element(cell).size(), 0.0);
  for (auto &[entity, map] : samplers) {
    if (unknowns == Unknowns::fixed && owner->cell_dofs(cell)[entity.first] >= 0)
      continue;
    map.reinit(cell);
    pulled_back.resize(map.n_points());
    for (int q = 0; q < map.n_points(); ++q)
      pulled_back[q] =
          transposed_product(map.jacobian(q).forward, map.along(q, function(map.point(q))));
    entity.apply(pulled_back, coefficients);
  }
  return coefficients;
}

Field interpolate(const Space &space, const ScalarFunction &function)
{
  assert(space.basis().family == Family::lagrange);
  Field field = space.zero_field();
  std::vector<Geometry> at_nodes;
  for (const Element *element : space.elements())
    at_nodes.emplace_back(space, element->nodes());
  std::vector<double> coefficients;
  for (const int cell : space.cells()) {
    Geometry &nodes = at_nodes[space.element_index(cell)];
    nodes.reinit(cell);
    coefficients.resize(nodes.n_points());
    std::ranges::transform(nodes.points(), coefficients.begin(), std::cref(function));
    space.scatter(field, cell, coefficients);
  }
  return field;
}

Field interpolate(const Space &space, const VectorFunction &function)
{
  Field field = space.zero_field();
  CellInterpolation interpolation(space, CellInterpolation::Unknowns::all);
  for (const int cell : space.cells())
    space.scatter(field, cell, interpolation(cell, function));
  return field;
}

void assign(const Space &space, Field &field, std::span<const mesh::EntitySet> entities,
            double value)
{
  assert(space.basis().family == Family::lagrange &&
         std::ssize(entities) == space.mesh().n_cells());

  std::vector<double> coefficients;
  for (const int cell : space.cells()) {
    if (entities[cell].empty())
      continue;
    const Element &element = space.element(cell);
    const mesh::ReferenceCell &reference = space.mesh().reference(cell);
    const CellFrame &frame = space.frame(cell);
    space.gather(field, cell, coefficients);
    for (int v = 0; v < element.first_on_edge(0); ++v)
      if (entities[cell].has_vertex(frame.nodes[v]))
        coefficients[element.first_on_vertex(v)] = value;
    for (int e = 0; e < reference.n_edges(); ++e)
      if (entities[cell].has_edge(frame.edges[e]))
        std::fill_n(coefficients.begin() + element.first_on_edge(e), element.n_on_edge(e), value);
    for (int f = 0; f < reference.n_faces(); ++f)
      if (entities[cell].has_face(frame.faces[f]))
        std::fill_n(coefficients.begin() + element.first_on_face(f),
                    element.first_on_face(f + 1) - element.first_on_face(f), value);
    space.scatter(field, cell, coefficients);
  }
}

} // namespace curlew::fem
