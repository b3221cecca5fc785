#include "patches.h"

#include <curlew/parallel/errors.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/exceptions.h>
#include <deal.II/grid/reference_cell.h>

#include <fmt/core.h>

#include <algorithm>
#include <locale>
#include <numeric>
#include <optional>
#include <sstream>

namespace curlew::results {
namespace {

namespace out = dealii::DataOutBase;
using Patch = out::Patch<3, 3>;
using VectorRanges =
    std::vector<std::tuple<unsigned int, unsigned int, std::string,
                           dealii::DataComponentInterpretation::DataComponentInterpretation>>;

out::VtkFlags vtu_flags()
{
  out::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  return flags;
}

/// Some of a source's cells, in the form that deal.II's writers take.
class Patches : public dealii::DataOutInterface<3, 3> {
public:
  Patches(const FieldSource &source, int first_cell, int end_cell)
  {
    for (const Field &field : source.fields) {
      if (field.components == 3)
        vectors.emplace_back(names.size(), names.size() + 2, field.name,
                             dealii::DataComponentInterpretation::component_is_part_of_vector);
      names.insert(names.end(), field.components, field.name);
    }

    const Lattice &lattice = source.lattice;
    std::vector<int> all_points(lattice.points.size());
    std::iota(all_points.begin(), all_points.end(), 0);
    places.resize(all_points.size());
    values.resize(all_points.size() * names.size());
    patches.reserve((end_cell - first_cell) * std::max<std::size_t>(1, lattice.tetrahedra.size()));
    for (int cell = first_cell; cell < end_cell; ++cell) {
      source.sample(cell, places, values);
      if (lattice.simplex)
        for (const auto &corners : lattice.tetrahedra)
          add(dealii::ReferenceCells::Tetrahedron, 1, corners);
      else
        add(dealii::ReferenceCells::Hexahedron, lattice.subdivisions, all_points);
    }
  }

  void write_piece(std::ostream &stream) const
  {
    out::write_vtu_main(patches, names, vectors, vtu_flags(), stream);
  }

private:
  /// A patch through these of the sampled points, whose places follow the values.
  void add(const dealii::ReferenceCell &shape, int subdivisions, std::span<const int> points)
  {
    // Some versions of deal.II read the corners of a tetrahedron from `vertices` alone.
    Patch &patch = patches.emplace_back();
    if (shape.is_simplex())
      for (std::size_t corner = 0; corner < points.size(); ++corner)
        for (int axis = 0; axis < 3; ++axis)
          patch.vertices[corner][axis] = places[points[corner]][axis];
    patch.reference_cell = shape;
    patch.n_subdivisions = subdivisions;
    patch.patch_index = patches.size() - 1;
    patch.points_are_available = true;

    const std::size_t width = names.size();
    patch.data.reinit(width + 3, points.size());
    for (std::size_t point = 0; point < points.size(); ++point) {
      for (std::size_t row = 0; row < width; ++row)
        patch.data(row, point) = static_cast<float>(values[points[point] * width + row]);
      for (int axis = 0; axis < 3; ++axis)
        patch.data(width + axis, point) = static_cast<float>(places[points[point]][axis]);
    }
  }

  const std::vector<Patch> &get_patches() const override { return patches; }
  std::vector<std::string> get_dataset_names() const override { return names; }
  VectorRanges get_nonscalar_data_ranges() const override { return vectors; }

  std::vector<Patch> patches;
  std::vector<std::string> names; ///< of each component
  VectorRanges vectors;
  std::vector<Point> places; ///< of the cell at hand
  std::vector<double> values;
};

template <typename Write>
std::string as_text(const Write &write)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  write(stream);
  return std::move(stream).str();
}

} // namespace

std::string vtu_header()
{
  return as_text([](std::ostream &stream) { out::write_vtu_header(stream, vtu_flags()); });
}

std::string vtu_footer()
{
  return as_text([](std::ostream &stream) { out::write_vtu_footer(stream); });
}

std::string vtu_pieces(const FieldSource &source)
{
  // Patches take some 100 bytes a point, so only a piece's worth of them exists at a time.
  constexpr int points_per_piece = 1 << 20;
  const Lattice &lattice = source.lattice;
  const int points_per_cell = std::max(lattice.points.size(), 4 * lattice.tetrahedra.size());
  const int cells_per_piece = std::max(1, points_per_piece / points_per_cell);
  return as_text([&](std::ostream &stream) {
    for (int first = 0; first < source.n_cells; first += cells_per_piece)
      Patches(source, first, std::min(first + cells_per_piece, source.n_cells)).write_piece(stream);
  });
}

std::string pvtu_record(const FieldSource &source, const std::vector<std::string> &parts)
{
  return as_text(
      [&](std::ostream &stream) { Patches(source, 0, 0).write_pvtu_record(stream, parts); });
}

void write_hdf5_data(MPI_Comm comm, const std::filesystem::path &file, const FieldSource &source)
{
#ifndef DEAL_II_WITH_HDF5
  throw InputError("this build's deal.II has no HDF5.\nSet Output/Fields = vtu.");
#endif
  out::DataOutFilter data(out::DataOutFilterFlags(/*filter_duplicate_vertices=*/false,
                                                  /*xdmf_hdf5_output=*/true));
  std::optional<Patches> patches;
  parallel::collectively(comm, [&] {
    patches.emplace(source, 0, source.n_cells);
    patches->write_filtered_data(data);
  });
  try {
    patches->write_hdf5_parallel(data, file.string(), comm);
  } catch (const dealii::ExceptionBase &) {
    throw Error(fmt::format("HDF5 cannot write {}.\nFree some space, choose another folder with "
                            "--output, or set Output/Fields = vtu.",
                            file.string()));
  }
}

} // namespace curlew::results
