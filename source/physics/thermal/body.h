#pragma once

#include "surfaces.h"

#include <curlew/fem/cell_values.h>
#include <curlew/solvers/drives.h>

namespace curlew::physics::thermal {

/// The cells that have a temperature, with its space and the faces through which heat leaves.
///
/// The field is *watched* in those cells, and in those whose resistivity depends on B. It is read
/// there at the points of the usual quadrature, which are numbered through all such cells.
class Body {
public:
  /// The mesh must outlive the body. Collective; throws InputError.
  Body(Options its_options, std::vector<materials::Material> its_materials,
       const mesh::Mesh &its_mesh, int order);
  Body(const Body &) = delete;
  Body &operator=(const Body &) = delete;

  const materials::Material &material_of(int cell) const { return materials[mesh.materials[cell]]; }

  /// The number of a cell's first point, and their count, which is zero unless it is watched.
  std::size_t first_point(int cell) const { return point_starts[cell]; }
  int n_points(int cell) const
  {
    return static_cast<int>(first_point(cell + 1) - first_point(cell));
  }
  std::size_t n_points() const { return point_starts.back(); }

  /// The integral of each basis function over a cell of the space.
  std::span<const double> weights(int cell) const
  {
    return {&function_weights[function_starts[cell]], std::size_t(space.element(cell).size())};
  }

  /// The faces of a cell.
  std::span<const Face> faces_of(int cell) const;

  // The rest is collective, and throws InputError.

  /// The interpolant of the initial temperature.
  fem::Field initial_temperature() const;

  /// Sets the fixed unknowns to the temperatures of the surfaces at this time.
  void fix(fem::Field &T, double time) const;

  /// Gives the thermal formulas that depend on t, which the steps must resolve.
  std::vector<solvers::Drive> drives() const;

  /// Refuses a piece from which no heat can leave, since that has no steady temperature.
  void require_cooling() const;

  const mesh::Mesh &mesh;
  const Options options;
  const std::vector<materials::Material> materials;
  const std::vector<Face> faces;
  const fem::Space space;
  const fem::Quadratures quadratures; ///< the usual ones

private:
  /// A fixed unknown.
  struct Node {
    int subdomain = 0, place = 0, surface = 0;
    Point point{};
  };

  std::vector<bool> warm_cells() const;
  fem::Space make_space(int order) const;
  void find_fixed_nodes();

  std::vector<std::size_t> point_starts, function_starts; ///< by cell
  std::vector<double> function_weights;
  std::vector<Node> fixed_nodes;
};

/// The lowest and the highest of some temperatures, in kelvin.
struct Range {
  double low = HUGE_VAL, high = -HUGE_VAL;

  void include(double T) { *this = {std::min(low, T), std::max(high, T)}; }
  void include(const Range &other)
  {
    *this = {std::min(low, other.low), std::max(high, other.high)};
  }
  void include(const bddc::SubdomainVectors &values);

  /// Collective.
  Range on_all_ranks(MPI_Comm comm) const;
};

/// The range of the coefficients of T. Collective.
Range range_of(MPI_Comm comm, const fem::Field &T);

} // namespace curlew::physics::thermal
