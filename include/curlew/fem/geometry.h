#pragma once

#include <curlew/fem/space.h>

#include <optional>

namespace curlew::fem {

/// The derivative J of the map from the reference cell, at one point.
struct Jacobian {
  Matrix3 forward{};      ///< J
  Matrix3 covariant{};    ///< J^-T, which maps values
  double determinant = 0; ///< negative in a mirrored frame; J / determinant maps curls
};

/// The map from the reference cell to one cell at a time, at a fixed set of reference points.
/// In a section, all points have z = 0, and the Jacobian is that of a cell with unit thickness.
/// Likewise, the points of a mesh::Film lie on its surface, and its Jacobian has its thickness.
class Geometry {
public:
  Geometry(const Space &space, std::span<const Vector3> reference_points);

  void reinit(int cell);

  int cell() const { return current; }
  int n_points() const { return static_cast<int>(mapped.size()); }
  std::span<const Vector3> points() const { return mapped; }
  const Vector3 &point(int q) const { return mapped[q]; }
  const Jacobian &jacobian(int q) const { return jacobians[affine ? 0 : q]; }

  /// Whether the Jacobian is constant, up to the round-off in the coordinates.
  bool is_affine() const { return affine; }

  /// The lengths of the shortest and the longest edge, taken as straight. In a section, those of
  /// the base.
  std::array<double, 2> edge_lengths() const;

  /// Null unless the cell is a film.
  const mesh::Film *film() const { return thin; }

  /// The unit normal of a film's sheet. It is zero in any other cell.
  Vector3 film_normal(int q) const;

  /// Where the point would lie if a film were meshed with its thickness.
  Point displaced(int q) const;

  // A film takes no room, so a given field in space passes it without a change. The film then holds
  // the tangential part of a field with circulations, such as H or A, and the normal part of a
  // field with fluxes, such as B. In any other cell, both functions return the whole field.

  Vector3 along(int q, const Vector3 &field) const
  {
    return thin == nullptr ? field : field - across(q, field);
  }
  Vector3 across(int q, const Vector3 &field) const
  {
    return thin == nullptr ? field : dot(field, film_normal(q)) * film_normal(q);
  }

private:
  void set_jacobian(Jacobian &jacobian, const Matrix3 &forward) const;
  void prepare(mesh::CellType cell_type);
  bool nodes_follow(const Matrix3 &jacobian) const;
  void map_affinely(const Matrix3 &jacobian);
  void map_by_shape_functions();

  const Space *owner;
  std::optional<mesh::CellType> type;          ///< the type of cell that the tables are for
  std::vector<Vector3> reference, node_places; ///< in the reference cell
  std::vector<int> used_nodes;                 ///< those of the base in a section, and else all
  std::vector<double> shape_values;            ///< by point and node
  std::vector<Vector3> shape_gradients;        ///< likewise

  int current = -1;
  const mesh::Film *thin = nullptr;
  bool affine = false;
  Vector3 origin{};             ///< the first node
  std::vector<Vector3> offsets; ///< of the nodes from the origin
  std::vector<Vector3> mapped;
  std::vector<Jacobian> jacobians;
};

/// The reference coordinates of a point, if it lies in the cell or within `margin` cell widths of
/// it, which may be up to 4. A point outside is moved onto the cell. A film counts as displaced.
std::optional<Point> locate(const Space &space, int cell, const Point &point, double margin = 1e-8);

} // namespace curlew::fem
