#pragma once

#include <curlew/bddc/options.h>
#include <curlew/input/expression.h>
#include <curlew/input/location.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// A parameter file as typed values; docs/parameters.md says what each one means. Whatever can be
// checked without the mesh has been. Unless noted, an empty optional stands for `auto`.

namespace curlew::input {

using Counts = std::array<int, 3>; ///< along x, y and z

enum class Problem { linear, transient };
enum class Element { automatic, basix };
enum class Layout { mesh, checkerboard, channels, random };
enum class Method { bddc, direct };
enum class Fields { vtu, hdf5, none };

struct MeshSettings {
  std::string file; ///< ready to open; empty for a box
  double scale = 1; ///< of a box too
  int refinements = 0;
  Element element = Element::automatic;

  Point size{1, 1, 1};
  Counts cells{24, 24, 24};
  Point grading{1, 1, 1}; ///< the last cell's width over the first's
  double distortion = 0;

  Location file_location, cells_location, refinements_location, distortion_location;

  bool is_box() const { return file.empty(); }
};

struct PartitionSettings {
  std::optional<int> parts;     ///< by METIS
  std::optional<Counts> blocks; ///< of a box. With neither, the partition is `auto`.
  Location location;
};

struct Material {
  std::string name = "default"; ///< as typed
  Location location;            ///< of its subsection
  std::optional<Expression> region;

  Expression alpha{1.0};
  Expression beta{1.0};

  // In a transient problem, each material has a resistivity, a critical current density or both.
  std::optional<Expression> resistivity; ///< ohm m
  Expression relative_permeability{1.0};
  std::optional<Expression> critical_current_density; ///< A/m^2, in x, y, z and B
  double critical_electric_field = 1e-4;              ///< V/m
  double exponent = 25;
};

struct MaterialSettings {
  Layout layout = Layout::mesh;
  std::optional<Counts> pattern; ///< empty takes the partition's blocks
  double channel_width = 0.5;
  std::uint64_t seed = 1;

  /// In the order of the file. If it has no material, this holds `default` alone.
  std::vector<Material> materials{Material{}};

  Location layout_location, pattern_location;
};

struct BoundarySettings {
  VectorExpression value;
  std::optional<VectorExpression> applied_flux_density; ///< tesla; if given, `value` is zero
  std::vector<std::string> natural;                     ///< names or numbers of surfaces
  Location natural_location;
};

struct SolverSettings {
  Method method = Method::bddc;
  double tolerance = 1e-6;
  int max_iterations = 500;

  /// All but `sparse_factor`, which the caller makes from `factorization`.
  bddc::Options bddc;
  std::optional<std::string> factorization; ///< "cholmod" or an Amesos2 solver, in lower case

  Location tolerance_location, factorization_location, coarse_ranks_location;
};

/// Times are in seconds.
struct TimeSettings {
  double end = 0;
  double step = 0; ///< the first one, if steps are adaptive
  bool adaptive = true;
  double tolerance = 1e-3; ///< on an adaptive step's relative error
  std::optional<double> min_step, max_step;
  std::optional<double> period;           ///< empty if the drive is not periodic
  std::optional<int> checkpoint_interval; ///< in steps; empty goes by wall time alone
  double checkpoint_minutes = 10;

  Location end_location, step_location;
};

struct NewtonSettings {
  double tolerance = 1e-4;
  int max_iterations = 500;
  std::optional<double> linear_tolerance; ///< empty follows Newton's progress
  bool reuse = true;                      ///< false rebuilds the solver at each iteration

  Location linear_tolerance_location;
};

/// Equally spaced samples from `from` to `to`, in scaled coordinates. A point has one sample.
struct Probe {
  std::string name; ///< unique; made of letters, digits, `_` and `-`, so that it may name a file
  Point from{}, to{};
  int samples = 1;
};

struct OutputSettings {
  Fields fields = Fields::vtu;
  std::optional<int> subdivisions;
  std::optional<int> field_interval; ///< in steps
  std::vector<Probe> probes;
  Location fields_location, probes_location;
};

struct Settings {
  Problem problem = Problem::linear;
  int order = 1;
  VectorExpression source;
  std::optional<VectorExpression> exact_solution; ///< empty if not given

  MeshSettings mesh;
  PartitionSettings partition;
  MaterialSettings materials;
  BoundarySettings boundary;
  SolverSettings solver;
  TimeSettings time;
  NewtonSettings newton;
  OutputSettings output;

  Location order_location;
};

} // namespace curlew::input
