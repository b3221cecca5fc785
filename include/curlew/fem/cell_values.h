#pragma once

#include <curlew/fem/geometry.h>
#include <curlew/fem/quadrature.h>
#include <curlew/linalg/matrix.h>

#include <optional>

namespace curlew::fem {

/// The basis of one cell at a time, at a fixed set of reference points for each type of cell.
/// Making one is costly, but moving it to another cell is not. Lists are resized to fit the present
/// cell.
///
/// The weights make an integral that of the whole device. They hold the depth or the revolution of
/// a section, and the number of copies that mirrors and sectors make.
class CellValues {
public:
  /// Without a degree or rules, it takes the quadrature of matrices and loads.
  explicit CellValues(const Space &space);
  CellValues(const Space &space, int degree);
  CellValues(const Space &space, Quadratures quadratures);

  /// Evaluates the functions at the same reference points in every cell.
  CellValues(const Space &space, std::span<const Vector3> reference_points);

  /// Moves to a cell. If the points have weights and the cell is inside out at one of them, it
  /// throws InputError, on this rank only.
  void reinit(int cell);

  int cell() const { return map.cell(); }
  int n_points() const { return map.n_points(); }
  int n_functions() const { return table.n_functions; }

  std::span<const Vector3> points() const { return map.points(); }
  const Vector3 &point(int q) const { return map.point(q); }
  double JxW(int q) const { return rule.weights[q] * std::abs(map.jacobian(q).determinant); }

  // For an edge element.

  Vector3 value(int function, int q) const;
  Vector3 curl(int function, int q) const;

  /// Evaluate u or its curl at all points, from the cell's coefficients.
  void values(std::span<const double> coefficients, std::span<Vector3> u) const;
  void curls(std::span<const double> coefficients, std::span<Vector3> curl_u) const;
  void values(std::span<const double> coefficients, std::vector<Vector3> &u) const
  {
    values(coefficients, fitted(u));
  }
  void curls(std::span<const double> coefficients, std::vector<Vector3> &curl_u) const
  {
    curls(coefficients, fitted(curl_u));
  }

  /// Adds the integral of f . phi_i to entry i, for f given at all points.
  void integrate_values(std::span<const Vector3> f, std::span<double> integrals) const;

  /// Adds the integral of g . curl phi_i to entry i.
  void integrate_curls(std::span<const Vector3> g, std::span<double> integrals) const;

  // The same for a Lagrange element.

  double scalar(int function, int q) const { return table.scalar(function, q); }
  Vector3 gradient(int function, int q) const;

  void values(std::span<const double> coefficients, std::span<double> p) const;
  void gradients(std::span<const double> coefficients, std::span<Vector3> grad_p) const;
  void gradients(std::span<const double> coefficients, std::vector<Vector3> &grad_p) const
  {
    gradients(coefficients, fitted(grad_p));
  }

  void integrate_values(std::span<const double> f, std::span<double> integrals) const;
  void integrate_gradients(std::span<const Vector3> g, std::span<double> integrals) const;

  const Space &space() const { return *owner; }
  const Geometry &geometry() const { return map; }
  const Quadrature &quadrature() const { return rule; }
  const Quadratures &quadratures() const { return rules; }
  const Tabulation &tabulation() const { return table; }

  /// Whether the tabulated curls belong to this cell alone, as those of a field around an axis do.
  bool has_own_curls() const
  {
    return is_revolved && owner->basis().components == Components::across;
  }

  /// Whether the Jacobian and the weights are the same at all points, but for the rule's own.
  bool is_uniform() const { return map.is_affine() && !is_revolved; }

private:
  /// A tabulation's vectors with a row for each point, so that a sum over the functions serves
  /// several points at once. Each function has three columns.
  struct ByPoint {
    linalg::Matrix values;
    linalg::Matrix derivatives; ///< curls or gradients
  };

  struct Tables {
    Quadrature rule;
    Tabulation table;
    ByPoint by_point;
    Geometry map;
  };

  std::span<Vector3> fitted(std::vector<Vector3> &list) const
  {
    list.resize(n_points());
    return list;
  }
  Tables make_tables(int index) const;
  void change_element(int index);
  void revolve();

  const Space *owner;
  bool is_revolved;
  Quadratures rules;
  int element = -1; ///< the place in Space::elements() that the next four are for
  Quadrature rule;
  Tabulation table;
  ByPoint by_point;
  Geometry map;
  std::vector<std::optional<Tables>> idle; ///< the tables of the other elements so far
};

/// Calls `visit` with `values` on each of this rank's cells of their space in turn. Collective;
/// `visit` may throw on some ranks only.
void for_each_cell(CellValues &values, const std::function<void(int cell)> &visit);

} // namespace curlew::fem
