#include "map_functions.h"

#include <curlew/fem/point_curls.h>
#include <curlew/linalg/dense.h>
#include <curlew/linalg/simd.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <map>

namespace curlew::fem {
namespace {

/// y = A x, with the padding of A.
template <typename Registers>
void multiply_by_table(const linalg::Matrix &a, const linalg::Buffer<double> &x,
                       linalg::Buffer<double> &y)
{
  for (int i = 0; i < a.rows(); i += Registers::lanes) {
    typename Registers::Vector sum{}, column;
    for (int j = 0; j < a.columns(); ++j) {
      Registers::load(column, a.column(j) + i);
      sum += x[j] * column;
    }
    Registers::store(&y[i], sum);
  }
}

/// The extremes and the mean of the eigenvalues in a cell.
bddc::Coefficient range_in(const PointCurls::Cell &cell, std::span<const UniaxialTensor> alpha)
{
  bddc::Coefficient range{HUGE_VAL, 0, 0};
  for (int q = 0; q < cell.n_points; ++q) {
    range.min = std::min({range.min, alpha[q].along, alpha[q].across});
    range.max = std::max({range.max, alpha[q].along, alpha[q].across});
    range.mean += cell.weights[q] * (alpha[q].along + 2 * alpha[q].across);
  }
  range.mean = std::min(std::max(range.mean / (3 * cell.volume), range.min), range.max);
  return range;
}

} // namespace

bool has_constant_curls(const CellValues &values)
{
  const Element &element = values.space().element(values.cell());
  return element.cell_type() == mesh::CellType::tetrahedron && element.order() == 1 &&
         values.geometry().is_affine();
}

PointCurls::PointCurls(const Space &the_space, const JointSpace *joint_space,
                       const std::vector<bool> &marks,
                       const std::function<bool(int cell)> &has_one_law)
    : space(the_space), joint(joint_space), parts(space.n_subdomains())
{
  CellValues values(space);
  std::map<std::array<int, 2>, int> known; // the tables, by element and number of points
  const auto add_cell = [&](Part &part, int index, int place) {
    values.reinit(index);
    const bool is_single = has_constant_curls(values) && has_one_law(index);
    Cell &cell = part.cells.emplace_back(Cell{.index = index,
                                              .place = place,
                                              .first = part.n_points,
                                              .n_points = is_single ? 1 : values.n_points()});
    part.n_points += cell.n_points;
    cell.weights.resize(cell.n_points);
    for (int q = 0; q < values.n_points(); ++q) {
      cell.weights[is_single ? 0 : q] += values.JxW(q);
      cell.volume += values.JxW(q);
    }
    cell.maps.resize(values.geometry().is_affine() ? 1 : cell.n_points);
    for (int q = 0; q < std::ssize(cell.maps); ++q) {
      const Jacobian &jacobian = values.geometry().jacobian(q);
      for (int axis = 0; axis < 3; ++axis)
        cell.maps[q][axis] = 1 / jacobian.determinant * jacobian.forward[axis];
    }

    const int next = static_cast<int>(tables.size());
    cell.table =
        values.has_own_curls()
            ? next
            : known.try_emplace({space.element_index(index), cell.n_points}, next).first->second;
    if (cell.table == next)
      tables.push_back(table_of(values.tabulation(), cell.n_points));
  };
  parallel::collectively(space.comm(), [&] {
    for (int s = 0; s < space.n_subdomains(); ++s)
      for (int place = 0; const int index : space.cells(s)) {
        if (marks[index])
          add_cell(parts[s], index, place);
        ++place;
      }
  });

  int longest = 0;
  for (const Table &table : tables)
    longest = std::max({longest, table.by_point.rows(), table.by_point.columns()});
  function_values.resize(linalg::padded(longest));
  point_values.resize(function_values.size());
}

PointCurls::Table PointCurls::table_of(const Tabulation &tabulation, int n_points)
{
  const int n = tabulation.n_functions;
  std::vector<double> largest(n);
  for (int i = 0; i < n; ++i)
    for (int q = 0; q < n_points; ++q)
      largest[i] = std::max(largest[i], norm(tabulation.curl(i, q)));
  const double round_off = 1e-12 * std::ranges::max(largest);

  Table table;
  for (int i = 0; i < n; ++i)
    if (largest[i] > round_off)
      table.functions.push_back(i);
  table.by_function.reset(static_cast<int>(table.functions.size()), 3 * n_points);
  for (int column = 0; column < table.by_function.columns(); ++column)
    for (int row = 0; row < table.by_function.rows(); ++row)
      table.by_function(row, column) = tabulation.curls[table.functions[row] + n * column];
  linalg::transpose(table.by_point, table.by_function);
  return table;
}

void PointCurls::evaluate(int subdomain, const Field &u, std::vector<Vector3> &curl_u) const
{
  curl_u.resize(n_points(subdomain));
  const std::vector<double> &free = u.free[subdomain], &fixed = u.fixed[subdomain];
  linalg::simd::run([&]<typename Registers>(Registers) {
    for (const Cell &cell : cells(subdomain)) {
      const Table &table = tables[cell.table];
      const auto dofs = space.cell_dofs(cell.index);
      const auto signs = space.cell_signs(cell.index);
      for (int row = 0; const int i : table.functions)
        function_values[row++] = signs[i] * (dofs[i] >= 0 ? free[dofs[i]] : fixed[-1 - dofs[i]]);
      multiply_by_table<Registers>(table.by_point, function_values, point_values);
      const double *reference = point_values.data();
      for (int q = 0; q < cell.n_points; ++q, reference += 3)
        curl_u[cell.first + q] = product(cell.map(q), {reference[0], reference[1], reference[2]});
    }
  });
}

void PointCurls::integrate(int subdomain, double factor, std::span<const Vector3> g,
                           bddc::SubdomainVectors &load) const
{
  assert(std::ssize(g) == n_points(subdomain));
  linalg::simd::run([&]<typename Registers>(Registers) {
    for (const Cell &cell : cells(subdomain)) {
      const Table &table = tables[cell.table];
      for (int q = 0, column = 0; q < cell.n_points; ++q)
        for (const double component : transposed_product(cell.map(q), g[cell.first + q]))
          point_values[column++] = factor * cell.weights[q] * component;
      multiply_by_table<Registers>(table.by_function, point_values, function_values);
      const auto dofs = space.cell_dofs(cell.index);
      const auto signs = space.cell_signs(cell.index);
      for (int row = 0; const int i : table.functions) {
        if (dofs[i] >= 0)
          load[subdomain][dofs[i]] += signs[i] * function_values[row];
        ++row;
      }
    }
  });
}

// The unknowns of a potential are left out, since gradients have no curl.
PointCurls::Scatter PointCurls::scatter_of(int subdomain, const Cell &cell,
                                           const linalg::IndexLists &pattern) const
{
  Scatter scatter;
  const auto dofs = space.cell_dofs(cell.index);
  const auto signs = space.cell_signs(cell.index);
  for (int row = 0; const int i : tables[cell.table].functions) {
    if (dofs[i] >= 0 && joint == nullptr)
      scatter.terms.push_back({row, dofs[i], 1.0 * signs[i]});
    else if (dofs[i] >= 0)
      joint->rows(subdomain).for_entries(dofs[i], [&](int dof, double value) {
        if (joint->roles(subdomain)[dof].kind != bddc::Role::Kind::node)
          scatter.terms.push_back({row, dof, signs[i] * value});
      });
    ++row;
  }

  const std::size_t n = scatter.terms.size();
  scatter.targets.reserve(n * (n + 1) / 2);
  for (std::size_t a = 0; a < n; ++a)
    for (std::size_t b = a; b < n; ++b) {
      const auto [column, row] = std::minmax(scatter.terms[a].dof, scatter.terms[b].dof);
      const std::span<const int> rows = pattern[column];
      const auto found = std::ranges::lower_bound(rows, row);
      assert(found != rows.end() && *found == row);
      scatter.targets.push_back(pattern.starts[column] + static_cast<int>(found - rows.begin()));
    }
  return scatter;
}

// The root of a uniaxial tensor has the same axis.
void PointCurls::compute_matrix(const Cell &cell, double factor,
                                std::span<const UniaxialTensor> alpha)
{
  const linalg::Matrix &curls = tables[cell.table].by_function;
  const int n = curls.rows();
  if (root.rows() != n || root.columns() < curls.columns())
    root.reset(n, curls.columns());
  int columns = 0;
  linalg::simd::run([&]<typename Registers>(Registers) {
    for (int q = 0; q < cell.n_points; ++q) {
      if (alpha[q].along == 0 && alpha[q].across == 0)
        continue;
      const double weight = factor * cell.weights[q];
      const UniaxialTensor half{alpha[q].axis, std::sqrt(weight * alpha[q].along),
                                std::sqrt(weight * alpha[q].across)};
      const Matrix3 &map = cell.map(q);
      map_functions<Registers>(
          {product(half, map[0]), product(half, map[1]), product(half, map[2])},
          curls.view().block(0, 3 * q, n, 3), root.view().block(0, columns, n, 3));
      columns += 3;
    }
  });
  matrix.reset_lower(n);
  linalg::add_gram(matrix, root.view().block(0, 0, n, columns));
}

void PointCurls::add_matrix(int subdomain, double factor, std::span<const UniaxialTensor> alpha,
                            bddc::Subdomain &target)
{
  assert(std::ssize(alpha) == n_points(subdomain));
  Part &part = parts[subdomain];
  part.scatters.resize(part.cells.size());
  for (std::size_t c = 0; c < part.cells.size(); ++c) {
    const Cell &cell = part.cells[c];
    const auto own = alpha.subspan(cell.first, cell.n_points);
    const bddc::Coefficient range = range_in(cell, own);
    if (range.max == 0)
      continue;

    // As SubdomainAssembler does, the coefficient makes up for a volume that is not the weights'.
    bddc::Cell &described = target.cells[cell.place];
    const double scale = space.basis().components == Components::across
                             ? factor
                             : factor * cell.volume / described.volume;
    described.alpha = {described.alpha.min + scale * range.min,
                       described.alpha.max + scale * range.max,
                       described.alpha.mean + scale * range.mean};

    compute_matrix(cell, factor, own);
    if (part.scatters[c].terms.empty())
      part.scatters[c] = scatter_of(subdomain, cell, *target.matrix.pattern);
    const auto &[terms, targets] = part.scatters[c];
    const int *place = targets.data();
    for (auto a = terms.begin(); a != terms.end(); ++a)
      for (auto b = a; b != terms.end(); ++b) {
        const double copies = b != a && b->dof == a->dof ? 2 : 1; // from both triangles
        target.matrix.values[*place++] += copies * a->factor * b->factor * matrix(b->row, a->row);
      }
  }
}

} // namespace curlew::fem
