#pragma once

#include <curlew/fem/space.h>
#include <curlew/linalg/vectors.h>

#include <functional>
#include <vector>

namespace curlew::physics {

/// Remembers a costly linear map from data to fields, so that only data of a new shape cost a
/// solve: a sine takes one in the whole run, a rotating field two.
class Superposition {
public:
  using Solve = std::function<fem::Field(const linalg::BlockVector &data)>;

  /// The share of the data's norm that may be left out, if the known shapes give the rest.
  static constexpr double accuracy = 1e-10;

  /// Adds the field of the data to `sum`. Collective.
  void add_to(fem::Field &sum, MPI_Comm comm, const linalg::BlockVector &data, const Solve &solve);

  /// Whether more solves are to be expected, as for a moving magnet: a solver is then worth
  /// keeping.
  bool has_many_shapes() const { return shapes.size() > 3; }

private:
  struct Shape {
    linalg::BlockVector data; ///< orthogonal to those of the others
    fem::Field field;
  };

  std::vector<Shape> shapes;
};

} // namespace curlew::physics
