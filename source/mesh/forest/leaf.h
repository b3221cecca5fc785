#pragma once

#include <curlew/mesh/local_refinement.h>

#include <optional>

// The cells of a locally refined mesh. Each holds all that is known of it, so that it can be split
// or sent to another rank alone.

namespace curlew::mesh {

/// The part of a leaf that has a fixed size.
struct LeafRecord {
  GlobalIndex root = 0;   ///< the id of the unrefined cell that it lies in
  std::uint64_t path = 1; ///< a one, and then the index of each child on the way from there
  int depth = 0;          ///< in steps of refinement
  int pending = 0;        ///< the steps that are still asked for
  int material = 0;
  GlobalIndex id = 0;
  double position = 0; ///< of its subdomain
  std::array<GlobalIndex, 8> vertices{};
  std::array<std::int8_t, 6> root_faces{}; ///< the root's face that each face lies in, or -1
  EntitySet hanging_vertices;
  /// A tetrahedron's vertices, had its root been straight. Unlike the nodes of curved cells, they
  /// are free of round-off between neighbours.
  std::array<Point, 4> straight{};
  Origin origin;
  CellType type = CellType::tetrahedron;
  bool is_exterior = false;

  // These two and Leaf::surfaces serve only the leaves of rebuilding.h, which belong to no forest.
  std::optional<Point> anchor; ///< where the partition takes it to lie
  EntitySet outer_faces;
};

struct Leaf : LeafRecord {
  std::vector<Point> nodes;
  std::vector<std::array<int, 2>> surfaces = {}; ///< a face, and a surface that it lies in
  std::vector<Film> film = {};                   ///< one entry if it is a film, and else none

  // For a hexahedron that has a parent, the vertex that they share and the parent's key.
  int corner() const { return static_cast<int>(path % 8); }
  GlobalIndex family() const;

  GlobalIndex key() const;
};

using Leaves = std::vector<Leaf>;

/// A key for a cell of the forest, on which all ranks agree.
GlobalIndex cell_key(GlobalIndex root, std::uint64_t path);

/// The id of the vertex that refinement puts amid those of a leaf's vertices whose bits are set.
/// It is a hash of theirs, on which all ranks agree without a message.
GlobalIndex centre_id(const Leaf &leaf, unsigned vertices);

/// Whether these cells are refined by bisection.
inline bool are_simplices(const CellKinds &kinds)
{
  return kinds.is_only(kinds.is_section() ? CellType::prism : CellType::tetrahedron);
}

/// Makes the children of leaves of one type.
class LeafSplitter {
public:
  explicit LeafSplitter(const CellKinds &kinds);

  /// The child of a hexahedron at one of its vertices.
  Leaf octant(const Leaf &parent, int corner) const;

  /// The child of a tetrahedron, or of a section's prism, whose edge between these vertices is cut.
  Leaf half(const Leaf &parent, int kept, int lost) const;

private:
  /// Where a child lies in the reference cell.
  struct Child {
    Embedding embedding;
    std::vector<unsigned> supports;           ///< support_of() each of its vertices
    std::vector<int> faces;                   ///< the parent's face that each lies in, or -1
    std::vector<std::vector<double>> weights; ///< of the parent's nodes in each of its own
  };

  Child describe(const Embedding &embedding) const;
  Leaf make(const Leaf &parent, const Child &child) const;

  CellType type;
  int degree;
  std::vector<Child> children; ///< by corner, or by 4 * vertex kept + vertex lost
};

} // namespace curlew::mesh
