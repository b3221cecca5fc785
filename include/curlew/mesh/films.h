#pragma once

#include <curlew/mesh/mesh.h>

#include <functional>

// What is too thin to mesh is made of *films*: prisms and hexahedra that are put between the cells
// on a set of faces. They are cells like any other but for their shape. All their nodes lie on the
// faces, so that no other cell moves, and fem::Geometry gives them their thickness.
//
// The cells around a vertex of those faces fall into fans, one on each side, and each fan gets a
// vertex of its own. Stacks of films lead from these to the old vertex in the middle. A free edge
// has one fan, which closes the two stacks on each other, and a junction has three or more.

namespace curlew::mesh {

/// A set of faces that get films of one material.
struct Coating {
  enum class Kind {
    sheet,   ///< It lies on both sides of its faces.
    contact, ///< It is a sheet that also parts the bodies on either side up to their rims.
    skin     ///< It lies on the inner side of a body's surface.
  };

  Kind kind = Kind::sheet;

  /// The films on one side of a face. The first is the one that the field enters, which is the
  /// outermost of a sheet or a skin. Where coatings meet, all get the greatest of their counts.
  Layering layers{};

  /// Marks the faces of the coating, in each cell on whose side they get films. Collective.
  std::function<EntitySets(const Mesh &)> faces{};

  /// The surfaces that define the coating. Their tags stay between its films and the old cells.
  std::vector<int> surfaces{};

  /// For each material, whether a sheet that ends on such a body is joined to it.
  std::vector<bool> joins{};

  input::Location location{}; ///< for messages

  /// Whether one film may have the whole thickness of a sheet, where it has two distinct sides and
  /// meets no other. The stack behind it then has the material of its cell.
  bool may_be_single = false;
};

/// The faces among these whose two cells have materials that pass the test, in either order.
/// Periodic faces count, and walls do not. Collective.
EntitySets faces_between(const Mesh &mesh, const EntitySets &faces,
                         const std::function<bool(int, int)> &test);

/// The distinct pairs of materials on the two sides of these faces, on all ranks. Collective.
std::vector<std::array<int, 2>> materials_beside(const Mesh &mesh, const EntitySets &faces);

/// Returns the mesh with these films added. It must have no hanging nodes. The subdomains are cut
/// anew.
///
/// An edge that leads across a coating from rim to rim could not be told from its twin on the other
/// side. So such edges of `bare` are bisected first. Collective. Throws InputError if a cell that
/// is no tetrahedron has such an edge, and for coatings that share a face.
Mesh add_films(Mesh &bare, const Options &options, std::span<const Coating> coatings);

} // namespace curlew::mesh
