#pragma once

#include <curlew/linalg/matrix.h>

#include <span>
#include <vector>

namespace curlew::bddc {

/// Small symmetric matrices, put away as their lower triangles in one block. That takes about a
/// third of the room that they do when padded for the kernels.
class Triangles {
public:
  Triangles() = default;
  explicit Triangles(std::span<const linalg::MatrixView> matrices);

  int size() const { return static_cast<int>(shapes.size()); }
  int rows(int index) const { return shapes[index].rows; }
  linalg::Matrix operator[](int index) const;

private:
  struct Shape {
    std::size_t start;
    int rows;
  };

  std::vector<Shape> shapes;
  std::vector<double> entries;
};

} // namespace curlew::bddc
