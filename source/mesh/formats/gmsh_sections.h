#pragma once

#include "gmsh_content.h"
#include "gmsh_cursor.h"

// Each function reads the inside of one section, in the format that its name ends with.

namespace curlew::mesh::gmsh {

/// What format 4.1 says of a point, curve, surface or volume.
struct ModelEntity {
  Key parent; ///< the entity of the geometry: itself, unless partitioning has made it
  std::vector<int> groups;
};

using ModelEntities = std::map<Key, ModelEntity>;

void read_group_names(Cursor &cursor, Content &content);
void read_nodes_2(Cursor &cursor, Content &content, bool parametric);
void read_elements_2(Cursor &cursor, Content &content);
void read_entities_4(Cursor &cursor, Content &content, ModelEntities &model, bool partitioned);
void read_nodes_4(Cursor &cursor, Content &content);
void read_elements_4(Cursor &cursor, Content &content);

/// Reads the motions of $Periodic. They are only hints, so a damaged section is read as far as it
/// can be, and is no error.
void read_motions(Cursor cursor, int version, std::vector<Motion> &motions);

} // namespace curlew::mesh::gmsh
