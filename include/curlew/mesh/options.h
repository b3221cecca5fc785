#pragma once

#include <curlew/input/expression.h>
#include <curlew/input/location.h>
#include <curlew/mesh/cells.h>
#include <curlew/mesh/periodicity.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// docs/reference/parameters.md says what each value means. Unless noted, an empty optional stands
// for `auto`.

namespace curlew::input {
struct Document;
class Schema;
} // namespace curlew::input

namespace curlew::mesh {

using Counts = std::array<int, 3>; ///< along x, y and z

struct GeometryOptions {
  std::string file; ///< a path that can be opened; empty for a box
  double scale = 1; ///< applies to a box too
  Section section = Section::none;
  double depth = 1; ///< of a planar section
  int refinements = 0;

  std::array<double, 3> size{1, 1, 1};
  Counts cells{24, 24, 24};
  std::array<double, 3> grading{1, 1, 1}; ///< the last cell's width over the first's
  double distortion = 0;
  input::Expression local_refinements{0.0};

  std::optional<int> layers; ///< declared by the kinds of problem that have conductors

  input::Location file_location, cells_location, refinements_location, distortion_location;
  input::Location layers_location, section_location;

  bool is_box() const { return file.empty(); }
};

/// The value of Boundary/Periodic or Antiperiodic.
struct PeriodicSides {
  std::string text;
  std::vector<PeriodicPair> pairs;
};

struct SymmetryOptions {
  std::vector<std::string> mirrors; ///< names or numbers of surfaces
  int sectors = 1;
  input::Location mirrors_location, sectors_location;
};

struct PartitionOptions {
  std::optional<int> parts; ///< the number of subdomains that METIS is to make

  /// The blocks into which a box is cut. With neither value, the partition is `auto`.
  std::optional<Counts> blocks;

  input::Location location;
};

/// The cells of a material. Its properties belong to the kind of problem.
struct Material {
  std::string name = "default"; ///< as typed
  input::Location location;     ///< of its subsection
  std::optional<input::Expression> region;
  bool is_sheet = false; ///< its name is that of a surface, and its cells are added later
};

enum class Layout { mesh, checkerboard, channels, random };

struct MaterialOptions {
  Layout layout = Layout::mesh;
  std::optional<Counts> pattern; ///< if empty, the partition's blocks
  double channel_width = 0.5;
  std::uint64_t seed = 1;

  /// The materials in the order of the file. If it has no material, this holds `default` alone.
  std::vector<Material> materials{Material{}};

  input::Location layout_location, pattern_location;
};

struct Sizes;

/// What will be solved on the mesh, as far as the partition and the limits on size depend on it.
struct Workload {
  int order = 1;

  /// Whether the order starts at 1, and rises only as far as there is room.
  bool order_rises = false;

  /// Whether the coefficients vary within a material.
  bool rough_coefficients = false;

  /// The number of ranks, at the end of the communicator, that get no cells.
  int coarse_ranks = 0;

  input::Location coarse_ranks_location;

  /// The materials whose bodies should have subdomains of their own.
  std::vector<int> distinct_materials = {};

  bool is_complex = false;

  /// Whether the other materials have a scalar potential, and no edge unknowns.
  bool has_scalar_potential = false;

  bool is_adaptive = false; ///< the mesh will be refined further

  /// Whether the matrix is factored many times, as in each iteration of a superconductor's steps.
  bool is_factored_often = false;

  /// Whether the distinct materials also have the scalar potential, if the others have it.
  bool are_bodies_nodal = false;

  /// A mesh that has fewer unknowns of edge elements than this gets no scalar potential after all.
  double least_nodal_unknowns = 0;

  /// The workload with that choice made for a mesh of these sizes. The choice then also holds for
  /// all meshes that are made from it.
  Workload settled_for(const Sizes &sizes) const;
};

struct Options {
  GeometryOptions geometry;
  PartitionOptions partition;
  MaterialOptions materials;
  Workload workload;
  PeriodicSides periodic{}, antiperiodic{};
  SymmetryOptions symmetry{};
};

/// The subsection whose own subsections are the materials.
inline constexpr const char *materials_section = "Materials";

/// The materials that a file names, or else `default`.
std::vector<Material> named_materials(const input::Document &document);

/// The index of the material that a key or a subsection at `location` names. Throws InputError.
int find_material(const MaterialOptions &options, const std::string &name,
                  const input::Location &location);

/// Adds the subsections Mesh, Partition and Materials, the periodic sides and the mirrors.
void declare(input::Schema &schema, Options &options);

/// Throws InputError for a box past the limit.
void check_limits(const Options &options);

} // namespace curlew::mesh
