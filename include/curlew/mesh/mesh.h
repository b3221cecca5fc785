#pragma once

#include <curlew/mesh/cells.h>
#include <curlew/mesh/periodicity.h>
#include <curlew/parallel/collectives.h>

#include <compare>
#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace curlew::mesh {

struct Forest;
struct Options;

/// The numbers of entities in the whole mesh. Hanging entities are not counted, and periodic images
/// count as one.
struct Sizes {
  GlobalIndex vertices = 0, edges = 0, faces = 0, cells = 0;
  GlobalIndex quadrangles = 0;       ///< among the faces
  ByCellType<GlobalIndex> by_type{}; ///< of the cells
};

/// A subdomain is a range of this rank's cells.
struct Subdomain {
  GlobalIndex id = 0;  ///< in [0, Mesh::n_subdomains)
  double position = 0; ///< as bddc::Subdomain::position
  int first_cell = 0, end_cell = 0;

  int n_cells() const { return end_cell - first_cell; }
};

/// A physical volume or surface.
struct PhysicalGroup {
  int number = 0;
  std::string name;             ///< may be empty
  bool has_loose_faces = false; ///< some elements of this surface are no faces of any cell
};

/// Says that a face of a cell lies in a surface.
struct SurfaceFace {
  int cell = 0;
  int face = 0;    ///< in the order of ReferenceCell
  int surface = 0; ///< an index into Mesh::surfaces

  auto operator<=>(const SurfaceFace &) const = default;
};

/// A hole that cells enclose on all sides, as when a volume was not meshed.
struct Void {
  double volume = 0;
  std::string neighbour; ///< a cell at its wall, as messages name it

  /// The distinct sets of surfaces in which the faces of its wall lie, as indices into
  /// Mesh::surfaces. Faces that lie in no surface give an empty set.
  std::vector<std::vector<int>> wall_surfaces;
};

/// The vertices, the edges or the faces that this rank's cells have in common with other ranks'.
struct SharedEntities {
  MPI_Comm comm = MPI_COMM_SELF;
  std::map<int, std::vector<int>> with_rank; ///< local indices, in one order on both ranks
};

/// The layers under the surface of one material. They are thinner where its cells lack the room.
struct Layering {
  int material = 0;
  int count = 0;
  double first = 0; ///< the thickness of the outermost layer
  double total = 0; ///< of all layers together
};

/// The films of a contact.
struct Joint {
  double thickness = 0;                       ///< of both sides together; zero if it has none
  std::vector<std::array<int, 2>> neighbours; ///< the pairs of materials that it lies between
};

/// What has been added to the cells of the box or the file; see layers.h, exterior.h and films.h.
struct Additions {
  std::vector<Layering> layers;
  bool has_exterior = false;
  double thinnest_film = 0; ///< zero if there is none

  /// The contacts, whose materials are the last ones of the mesh.
  std::vector<Joint> joints{};

  /// The number of layers around the free edges of sheets; see rims.h.
  int rim_layers = 0;

  bool has_films() const { return thinnest_film > 0; }
};

/// A plane of symmetry that Boundary/Mirrors names.
struct Mirror {
  Point point{};
  Vector3 normal{}; ///< of length 1, out of the mesh
  std::string name; ///< of the surface
};

/// How the whole device follows from the part that is meshed; see symmetry.h.
struct Symmetry {
  double depth = 1; ///< of a planar section, in m
  std::vector<Mirror> mirrors;
  int sectors = 1;

  /// The index in Periodicity::pairs of the sides that lead from one sector to the next.
  int pair = 0;

  /// The number of copies of the mesh in the whole device.
  int copies = 1;

  input::Location mirrors_location;
};

/// This rank's part of a mesh, whose cells are positively oriented. A rank may have none. No id,
/// position, material or order of cells within a subdomain depends on the number of ranks.
struct Mesh : Cells {
  // These members are the same on all ranks.
  MPI_Comm comm = MPI_COMM_SELF;
  std::string name; ///< for messages
  bool is_box = false, is_locally_refined = false;
  Additions additions;
  Symmetry symmetry;
  Sizes sizes;
  GlobalIndex n_subdomains = 0;
  std::vector<std::string> material_names; ///< those of the options, and then of any contacts
  std::vector<GlobalIndex> cells_per_material;
  std::vector<PhysicalGroup> surfaces; ///< outer and inner; a box has xmin, xmax, ... zmax
  std::uint64_t fingerprint = 0;       ///< a hash of the cells' ids and shapes
  std::vector<Void> voids;
  bool has_unjoined_sides = false; ///< the file has periodic surfaces, and no key joins any
  std::vector<std::string> warnings;
  double partition_seconds = 0; ///< spent on cutting the mesh into subdomains

  std::vector<Subdomain> subdomains;

  /// The global id of each node, or -1 if it is no vertex. The ids may have gaps.
  std::vector<GlobalIndex> vertex_ids;

  SharedEntities shared_vertices; ///< as nodes, by ascending id

  // These have an entry for each cell.
  std::vector<GlobalIndex> cell_ids; ///< in [0, sizes.cells)
  std::vector<int> materials;        ///< indices into material_names
  EntitySets outer_faces;            ///< the faces with no cell behind them, periodic or not

  /// The list is sorted. A face is listed once for each surface that it is in, and for each of its
  /// cells.
  std::vector<SurfaceFace> surface_faces;

  Periodicity periodicity;

  std::vector<std::uint8_t> depths;     ///< empty, or each cell's steps of local refinement
  std::shared_ptr<const Forest> forest; ///< what further local refinement needs

  std::vector<bool> exterior; ///< empty, or for each cell whether it lies beyond the open faces

  bool is_exterior(int cell) const { return !exterior.empty() && exterior[cell]; }
};

/// Generates the box or reads the file, cuts it into subdomains and assigns the materials. Does not
/// number any unknowns, so it is cheap enough for a dry run. Collective; throws InputError.
Mesh make_mesh(MPI_Comm comm, const Options &options);

/// The sizes of a box, without generating it.
Sizes box_sizes(const std::array<int, 3> &cells);

/// The memory that all ranks together may use: that of their machines, unless the limit of a
/// control group or `ulimit -v` allows less. Collective.
double total_memory_in_bytes(MPI_Comm comm);

} // namespace curlew::mesh
