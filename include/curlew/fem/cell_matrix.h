#pragma once

#include <curlew/fem/cell_values.h>
#include <curlew/linalg/matrix.h>

#include <algorithm>
#include <functional>

namespace curlew::fem {

/// The coefficients of (alpha D u, D v) + (beta u, v) in a cell, where D is the curl for an edge
/// element and the gradient for Lagrange's. Each list has an entry for every quadrature point, or a
/// single one for a constant.
struct CellCoefficients {
  std::vector<double> alpha;                  ///< not negative
  std::vector<SymmetricTensor> alpha_tensor;  ///< semi-definite; takes alpha's place unless empty
  std::vector<double> beta;                   ///< not negative; empty means zero
  std::vector<SymmetricTensor> beta_tensor{}; ///< likewise for beta, of an edge element
};

/// Keeps only the first sample if all are equal, since constants are assembled faster.
template <typename T>
void merge_if_equal(std::vector<T> &samples)
{
  if (!samples.empty() && std::ranges::adjacent_find(samples, std::not_equal_to()) == samples.end())
    samples.erase(samples.begin() + 1, samples.end());
}

/// Turns the lower triangle of a matrix from the cell's basis to that of the unknowns.
void apply_signs(std::span<const std::int8_t> signs, linalg::MatrixView matrix);

/// Computes the matrices of cells. Only their lower triangles are meaningful.
class CellMatrix {
public:
  /// An edge element holds the gradients of the Lagrange functions of its order. With `gradients`
  /// those take the place of its own functions. Then mass() is the far smaller stiffness matrix of
  /// a scalar potential, and whole() is not defined.
  enum class Functions { own, gradients };

  /// Follows `values` from cell to cell.
  explicit CellMatrix(const CellValues &values, Functions functions = Functions::own);

  /// The matrix of both terms, and that of the beta term alone. A result is valid until the next
  /// call of either function.
  linalg::MatrixView whole(const CellCoefficients &coefficients);
  linalg::MatrixView mass(const CellCoefficients &coefficients);

private:
  struct Tables {
    linalg::Matrix values, derivatives; ///< with a column for each component and point

    /// The matrix of an affine cell is a weighted sum of these twelve.
    std::vector<linalg::Matrix> references;
  };

  void follow_element();
  linalg::MatrixView compute(const CellCoefficients &coefficients, bool with_alpha);
  void combine_references(const CellCoefficients &coefficients, bool with_alpha);
  void integrate(const CellCoefficients &coefficients, bool with_alpha);

  const CellValues *cell;
  Family family;
  Functions function_set;
  std::vector<Tables> by_element; ///< made on first use
  Tables *tables = nullptr;       ///< of the present cell
  linalg::Matrix factor;          ///< some columns of B, where the matrix is B B^T
  linalg::Matrix matrix;
};

} // namespace curlew::fem
