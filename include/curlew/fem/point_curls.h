#pragma once

#include <curlew/fem/cell_values.h>
#include <curlew/fem/joint_space.h>
#include <curlew/linalg/matrix.h>

#include <functional>

namespace curlew::fem {

/// A tensor with one eigenvalue along an axis, and another across it.
struct UniaxialTensor {
  Vector3 axis{}; ///< of unit length; it may be zero if the eigenvalues are equal
  double along = 0, across = 0;

  bool operator==(const UniaxialTensor &) const = default;
};

inline Vector3 product(const UniaxialTensor &t, const Vector3 &a)
{
  return t.across * a + (t.along - t.across) * dot(t.axis, a) * t.axis;
}

/// Whether the curls are the same at all points of the present cell, as in a tetrahedron of order
/// 1.
bool has_constant_curls(const CellValues &values);

/// The curls of an edge space at the quadrature points of some cells, for a nonlinear term
/// (E(curl u), curl v) that is evaluated many times. Unlike CellValues, this keeps the geometry of
/// each cell, and leaves out the functions that have no curl.
class PointCurls {
public:
  struct Cell {
    int index = 0; ///< in the mesh
    int place = 0; ///< among the cells of its subdomain
    int first = 0; ///< the place of its first point among those of its subdomain
    int n_points = 0;
    double volume = 0; ///< the sum of the weights

    int table = 0;
    std::vector<double> weights{};
    std::vector<Matrix3> maps{}; ///< J / det J at each point, or a single one for an affine cell

    const Matrix3 &map(int q) const { return maps[maps.size() == 1 ? 0 : q]; }
  };

  /// Keeps the curls in the cells that are marked. Where `has_one_law` and the curls are constant,
  /// a single point stands for all. The matrices are those of the joint space, unless that is null.
  /// The spaces must outlive this. Collective.
  PointCurls(const Space &space, const JointSpace *joint, const std::vector<bool> &marks,
             const std::function<bool(int cell)> &has_one_law);

  std::span<const Cell> cells(int subdomain) const { return parts[subdomain].cells; }
  int n_points(int subdomain) const { return parts[subdomain].n_points; }

  // The lists have an entry for each point of the subdomain.

  void evaluate(int subdomain, const Field &u, std::vector<Vector3> &curl_u) const;

  /// load += factor (g, curl v), for the free functions v.
  void integrate(int subdomain, double factor, std::span<const Vector3> g,
                 bddc::SubdomainVectors &load) const;

  /// Adds factor (alpha curl u, curl v) to the matrix that a SubdomainAssembler has made, and
  /// factor alpha to the descriptions of its cells.
  void add_matrix(int subdomain, double factor, std::span<const UniaxialTensor> alpha,
                  bddc::Subdomain &target);

private:
  /// The curls of the reference cell.
  struct Table {
    std::vector<int> functions; ///< those that have a curl
    linalg::Matrix by_function; ///< with a row for each of those, and three columns for each point
    linalg::Matrix by_point;    ///< the transpose
  };

  /// A function of a table that is a part of the function of an unknown.
  struct Term {
    int row = 0, dof = 0;
    double factor = 0;
  };

  /// How the matrix of a cell enters that of its subdomain.
  struct Scatter {
    std::vector<Term> terms;
    std::vector<int> targets; ///< the place among the values for each pair of terms
  };

  struct Part {
    std::vector<Cell> cells;
    std::vector<Scatter> scatters; ///< made for the first matrix
    int n_points = 0;
  };

  static Table table_of(const Tabulation &tabulation, int n_points);
  Scatter scatter_of(int subdomain, const Cell &cell, const linalg::IndexLists &pattern) const;

  /// Sets `matrix`, in the functions of the cell's table.
  void compute_matrix(const Cell &cell, double factor, std::span<const UniaxialTensor> alpha);

  const Space &space;
  const JointSpace *joint;
  std::vector<Table> tables;
  std::vector<Part> parts;

  // Scratch.
  mutable linalg::Buffer<double> function_values, point_values;
  linalg::Matrix root, matrix; ///< matrix = root root^T
};

} // namespace curlew::fem
