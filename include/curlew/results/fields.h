#pragma once

#include <curlew/linalg/vector3.h>
#include <curlew/mesh/reference_cell.h>
#include <curlew/results/options.h>

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

/// Fields for ParaView. Each cell has its own points and is cut into straight pieces, so that jumps
/// between cells, high orders and curved sides all show.
namespace curlew::results {

/// The points of a reference cell at which fields are sampled, and the pieces between them.
struct Lattice {
  std::vector<Point> points;
  std::vector<mesh::CellType> pieces;
  std::vector<int> corners; ///< piece after piece, in VTK's order and positively oriented
};

Lattice make_lattice(mesh::CellType type, int subdivisions);

/// The lattice of a section's cell, which has only triangles on the cell's base.
Lattice make_flat_lattice(mesh::CellType type, int subdivisions);

/// No piece is a prism, and so that type stands for a section's triangle.
inline constexpr mesh::CellType flat_piece = mesh::CellType::prism;

/// What a field file or a probe shows under one name.
struct Quantity {
  std::string name;   ///< letters, digits and underscores
  int components = 1; ///< 1 or 3

  /// Whether the name ends in a suffix, as B_re does. Its components are then B_x_re and so on.
  bool has_suffix = false;
};

/// The encoded text of this rank's points and cells, for each VTU piece. The first file of a series
/// fills it in, and the later files copy it.
struct EncodedGeometry {
  std::vector<std::vector<std::string>> pieces;
};

/// What a rank writes into a field file. It may have no cells. The lattices and the fields must be
/// the same on all ranks.
struct FieldSource {
  mesh::ByCellType<Lattice> lattices; ///< empty for a type that no rank has
  std::vector<Quantity> fields;
  std::span<const mesh::CellType> cells;

  /// Gives the place of each lattice point in a cell, and all components of all fields, point after
  /// point. It is called for the cells in ascending order.
  std::function<void(int cell, std::span<Point> places, std::span<double> values)> sample;

  /// A series of sources with the same cells and places may share this. It may be null.
  EncodedGeometry *geometry = nullptr;
};

/// This many ranks write into one VTU file.
inline constexpr int default_ranks_per_file = 256;

/// Writes `stem`.vtu, or `stem`.pvtu with its parts if there are more ranks than share a file, or
/// `stem`.xdmf with `stem`.h5. Returns the file that ParaView opens. Collective.
std::filesystem::path write_fields(MPI_Comm comm, const std::filesystem::path &stem,
                                   FieldFormat format, const FieldSource &source,
                                   int ranks_per_file = default_ranks_per_file);

/// A file from write_fields() and the time that it shows.
struct Frame {
  double time = 0;
  std::filesystem::path file;
};

/// Lists frames in `stem`.pvd, or those in HDF5 in `stem`.xdmf.
class Series {
public:
  Series(MPI_Comm comm, std::filesystem::path stem);

  /// Writes the list anew. `frames` must begin with those of the last call. Collective.
  void write(std::span<const Frame> frames);

private:
  MPI_Comm comm;
  std::filesystem::path stem;
  std::vector<std::string> entries; ///< each frame's XML, so that its file is opened only once
};

} // namespace curlew::results
