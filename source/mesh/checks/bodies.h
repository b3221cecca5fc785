#pragma once

#include "outer_boundary.h"

// These checks find mistakes in how the volumes of a geometry were joined. Such a mistake leaves a
// mesh that is sound cell by cell, and shows in its outer boundary alone.

namespace curlew::mesh {

/// Throws InputError if bodies overlap, or touch without sharing nodes. Returns the voids that they
/// enclose. The cells must be oriented, and `surface_faces` sorted.
std::vector<Void> check_bodies(const SerialMesh &mesh, const DualGraph &graph,
                               std::span<const SurfaceFace> surface_faces);

/// Where an outer face lies against a cell with which it has no face in common.
struct Contact {
  int face = 0; ///< an index into OuterBoundary::faces
  int cell = 0;
};

/// Finds the faces that lie on other faces. A gap that is merely thin beside the cells is no
/// contact.
std::vector<Contact> find_contacts(const OuterBoundary &boundary);

/// Finds the faces that enter cells no deeper than two meshes of one curved surface do. Throws
/// InputError for one that goes deeper.
std::vector<Contact> find_penetrations(const SerialMesh &mesh, const DualGraph &graph,
                                       const OuterBoundary &boundary);

/// The holes that cells enclose on all sides.
std::vector<Void> find_voids(const SerialMesh &mesh, std::span<const OuterFace> faces,
                             std::span<const SurfaceFace> surface_faces);

} // namespace curlew::mesh
