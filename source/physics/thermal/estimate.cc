#include "estimate.h"

#include <curlew/bddc/interface.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

/// Gives the three components of a continuous gradient, in a space on some of the body's cells. Its
/// value at each node is the mean of grad T over the cells around it.
std::array<fem::Field, 3> recover_gradient(const Body &body, const fem::Field &T,
                                           const fem::Space &space)
{
  std::vector<std::optional<fem::CellValues>> at_nodes(space.elements().size());
  std::array<bddc::SubdomainVectors, 4> sums; // the last one counts the cells
  sums.fill(space.zero_vectors());
  std::vector<double> coefficients, terms;
  std::vector<Vector3> gradients;
  for (const int cell : space.cells()) {
    std::optional<fem::CellValues> &values = at_nodes[space.element_index(cell)];
    if (!values) {
      std::vector<Vector3> nodes(space.element(cell).nodes().begin(),
                                 space.element(cell).nodes().end());
      for (Vector3 &node : nodes) // A pyramid has no gradient at its very tip.
        node += 1e-6 * (Vector3{0.25, 0.25, 0.25} - node);
      values.emplace(space, nodes);
    }
    values->reinit(cell);
    body.space.gather(T, cell, coefficients);
    values->gradients(coefficients, gradients);
    terms.resize(gradients.size());
    for (std::size_t k = 0; k < sums.size(); ++k) {
      std::ranges::transform(gradients, terms.begin(),
                             [k](const Vector3 &gradient) { return k < 3 ? gradient[k] : 1; });
      space.add(sums[k], cell, terms);
    }
  }

  std::vector<bddc::Subdomain> outlines;
  outlines.reserve(space.n_subdomains());
  for (int s = 0; s < space.n_subdomains(); ++s)
    outlines.push_back(space.outline(s));
  const bddc::Interface interface(space.comm(), outlines);
  for (bddc::SubdomainVectors &sum : sums)
    interface.assemble(sum);
  std::array<fem::Field, 3> means;
  for (int axis = 0; axis < 3; ++axis) {
    means[axis] = space.zero_field();
    for (int s = 0; s < space.n_subdomains(); ++s)
      std::ranges::transform(sums[axis][s], sums[3][s], means[axis].free[s].begin(),
                             std::divides());
  }
  return means;
}

} // namespace

std::vector<double> estimate_errors(Coupling &coupling, const fem::Field &T)
{
  const Body &body = coupling.body;
  const double scale = coupling.equation.residual(T).scale;
  std::vector<double> errors(body.mesh.n_cells()), coefficients, recovered;
  std::vector<Vector3> gradients;
  for (int m = 0; m < std::ssize(body.materials); ++m) {
    if (!body.materials[m].has_temperature())
      continue;
    std::vector<bool> support(body.mesh.n_cells());
    for (const int cell : body.space.cells())
      support[cell] = body.mesh.materials[cell] == m;
    const fem::Space space(body.mesh, body.space.basis(), {}, support);
    const std::array<fem::Field, 3> means = recover_gradient(body, T, space);
    fem::CellValues values(space);
    for_each_cell(values, [&](int cell) {
      body.space.gather(T, cell, coefficients);
      values.gradients(coefficients, gradients);
      const std::vector<Vector3> k = coupling.equation.conductivities(values, T);
      recovered.resize(values.n_points());
      for (int axis = 0; axis < 3; ++axis) {
        space.gather(means[axis], cell, coefficients);
        values.values(coefficients, std::span(recovered));
        for (int q = 0; q < values.n_points(); ++q)
          errors[cell] +=
              values.JxW(q) * k[q][axis] / scale * std::pow(gradients[q][axis] - recovered[q], 2);
      }
    });
  }
  return errors;
}

} // namespace curlew::physics::thermal
