#include "races.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/full_matrix.h>

#include <fmt/format.h>

namespace curlew::benchmark {
namespace {

void triangulate(const mesh::Mesh &box, dealii::Triangulation<3> &triangulation)
{
  std::vector<dealii::Point<3>> vertices;
  vertices.reserve(box.nodes.size());
  for (const Point &node : box.nodes)
    vertices.emplace_back(node[0], node[1], node[2]);
  std::vector<dealii::CellData<3>> cells(box.n_cells());
  for (int cell = 0; cell < box.n_cells(); ++cell)
    std::ranges::copy(box.nodes_of(cell), cells[cell].vertices.begin());
  triangulation.create_triangulation(vertices, cells, {});
}

/// Computes the cell matrices of unit_problem(), and drops them.
void compute_cell_matrices(const dealii::Triangulation<3> &triangulation,
                           dealii::FEValues<3> &values)
{
  const unsigned n = values.dofs_per_cell;
  const dealii::FEValuesExtractors::Vector field(0);
  dealii::FullMatrix<double> matrix(n, n);
  std::vector<dealii::Tensor<1, 3>> shapes(n), curls(n);
  for (const auto &cell : triangulation.active_cell_iterators()) {
    values.reinit(cell);
    matrix = 0;
    for (const unsigned q : values.quadrature_point_indices())
      for (unsigned i = 0; i < n; ++i) {
        shapes[i] = values[field].value(i, q);
        curls[i] = values[field].curl(i, q);
        for (unsigned j = 0; j <= i; ++j)
          matrix(i, j) += (curls[i] * curls[j] + shapes[i] * shapes[j]) * values.JxW(q);
      }
  }
}

void race_spaces(int order, int cells_a_side)
{
  const mesh::Mesh box = mesh_with(
      {fmt::format("Mesh/Cells={0},{0},{0}", cells_a_side), "Mesh/Distortion=0.1"}, order);
  const auto element = fem::Basis::nedelec(order, fem::Library::deal_ii);
  const dealii::FE_Nedelec<3> nedelec(order - 1);
  const auto make_space = [&] { return fem::Space(box, element, {}); };
  const auto make_dof_handler = [&] {
    dealii::Triangulation<3> triangulation;
    triangulate(box, triangulation);
    dealii::DoFHandler<3>(triangulation).distribute_dofs(nedelec);
  };
  const fem::Space space = make_space();
  race(fmt::format("order {}: numbering {} unknowns; Triangulation, DoFHandler", order,
                   space.n_dofs()),
       make_space, make_dof_handler);

  dealii::Triangulation<3> triangulation;
  triangulate(box, triangulation);
  dealii::FEValues<3> values(nedelec, dealii::QGauss<3>(order + 1),
                             dealii::update_values | dealii::update_gradients |
                                 dealii::update_JxW_values);
  race(
      fmt::format("order {}: assembly; FEValues, for the cell matrices alone", order),
      [&] { unit_problem(space); }, [&] { compute_cell_matrices(triangulation, values); });
}

} // namespace

void race_deal_ii()
{
  race_spaces(1, 40);
  race_spaces(3, 8);
}

} // namespace curlew::benchmark
