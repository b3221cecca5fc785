#include "batches.h"
#include "hdf5_file.h"
#include "open_file.h"

#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <array>
#include <limits>

namespace curlew::results {
namespace {

namespace fs = std::filesystem;

/// A failure of the library, in its own words.
struct Hdf5Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Passes on the result of a call of HDF5, unless it is negative.
template <typename Result>
Result checked(Result result)
{
  if (result >= 0)
    return result;
  std::string cause = "it gives no reason";
  const auto keep_innermost = [](unsigned, const H5E_error2_t *error, void *text) -> herr_t {
    *static_cast<std::string *>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep_innermost, &cause);
  throw Hdf5Failure(cause);
}

/// Owns any of HDF5's identifiers.
class Handle {
public:
  explicit Handle(hid_t identifier) : id(checked(identifier)) {}
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;
  ~Handle() { H5Idec_ref(id); }

  operator hid_t() const { return id; }

private:
  hid_t id;
};

enum class Hdf5Access { create, read };

/// Turns off HDF5's printed errors, and its lock, which many cluster file systems refuse.
Handle open_hdf5(const fs::path &file, Hdf5Access purpose)
{
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_file_locking(access, false, true));
  return Handle(purpose == Hdf5Access::create
                    ? H5Fcreate(file.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                    : H5Fopen(file.c_str(), H5F_ACC_RDONLY, access));
}

/// Returns where in the file the set's rows are to be written.
GlobalIndex allocate(hid_t file, const DataSet &set)
{
  const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_layout(properties, H5D_CONTIGUOUS));
  checked(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
  const std::array shape = {static_cast<hsize_t>(set.rows), static_cast<hsize_t>(set.columns)};
  const Handle space(H5Screate_simple(2, shape.data(), nullptr));
  const Handle data(H5Dcreate2(file, set.name.c_str(),
                               set.holds_indices() ? H5T_NATIVE_UINT32 : H5T_NATIVE_DOUBLE, space,
                               H5P_DEFAULT, properties, H5P_DEFAULT));
  return checked(static_cast<GlobalIndex>(H5Dget_offset(data)));
}

/// HDF5 cannot close a file that it has failed to extend. This function finds a full disk
/// beforehand, by writing the room for HDF5's own records and the last byte of the file.
void try_extent(const OpenFile &draft, std::span<const DataSet> sets)
{
  const std::string records(1 << 16, '\0');
  GlobalIndex size = std::ssize(records);
  for (const DataSet &set : sets)
    size += set.rows * set.bytes_per_row();
  draft.write(records, 0);
  draft.write(" ", size);
  draft.flush();
}

/// Makes a file of empty data sets, and returns their offsets.
std::vector<GlobalIndex> lay_out(const fs::path &draft, const fs::path &target,
                                 std::span<const DataSet> sets)
try {
  try_extent(OpenFile(draft, target), sets);
  const Handle file = open_hdf5(draft, Hdf5Access::create);
  std::vector<GlobalIndex> offsets;
  for (const DataSet &set : sets)
    offsets.push_back(allocate(file, set));
  checked(H5Fflush(file, H5F_SCOPE_LOCAL));
  return offsets;
} catch (const Hdf5Failure &failure) {
  throw Error(fmt::format("HDF5 cannot write {}: {}.\nSet Output/Fields = vtu to do without it.",
                          target.string(), failure.what()));
}

/// All pieces of a file must have the same number of corners. If they are of several types, all are
/// written as hexahedra, some of them collapsed.
int corners_per_piece(const FieldSource &source)
{
  for (const Lattice &lattice : source.lattices.entries)
    if (!lattice.pieces.empty() && lattice.pieces.front() == flat_piece)
      return 3;
  const auto has = [&](mesh::CellType type) { return !source.lattices[type].pieces.empty(); };
  return has(mesh::CellType::tetrahedron) && std::ranges::count_if(mesh::all_cell_types, has) == 1
             ? 4
             : 8;
}

std::vector<std::uint32_t> as_hexahedra(const Batch &batch)
{
  constexpr mesh::ByCellType<std::array<int, 8>> collapsed{{{{0, 1, 2, 2, 3, 3, 3, 3},
                                                             {0, 1, 2, 3, 4, 5, 6, 7},
                                                             {}, // No piece is a prism.
                                                             {0, 1, 2, 3, 4, 4, 4, 4}}}};
  std::vector<std::uint32_t> corners;
  corners.reserve(8 * batch.pieces.size());
  for (std::size_t first = 0; const mesh::CellType piece : batch.pieces) {
    for (const int corner : collapsed[piece])
      corners.push_back(batch.corners[first + corner]);
    first += mesh::reference_cell(piece).n_vertices;
  }
  return corners;
}

/// The data sets for the cells of all ranks, or for those of the lower ranks, depending on which
/// ranks `sum` adds up. Collective.
std::vector<DataSet> data_sets_of(MPI_Comm comm, const FieldSource &source,
                                  GlobalIndex (*sum)(MPI_Comm, GlobalIndex))
{
  GlobalIndex points = 0, pieces = 0;
  for (const mesh::CellType type : source.cells) {
    points += std::ssize(source.lattices[type].points);
    pieces += std::ssize(source.lattices[type].pieces);
  }
  points = sum(comm, points);
  std::vector<DataSet> sets = {
      {std::string(nodes_set), points, 3},
      {std::string(cells_set), sum(comm, pieces), corners_per_piece(source)}};
  for (const Quantity &field : source.fields)
    sets.push_back({field.name, points, field.components});
  return sets;
}

/// Writes this rank's cells, after those of the lower ranks.
void write_rows(OpenFile &file, std::vector<GlobalIndex> offsets, const FieldSource &source,
                std::span<const DataSet> below)
{
  for (std::size_t set = 0; set < below.size(); ++set)
    offsets[set] += below[set].rows * below[set].bytes_per_row();

  GlobalIndex first_point = below.front().rows;
  for_each_batch(source, [&](Batch &batch) {
    if (corners_per_piece(source) == 8)
      batch.corners = as_hexahedra(batch);
    for (std::uint32_t &corner : batch.corners)
      corner += first_point;
    first_point += std::ssize(batch.points);

    std::vector<std::string_view> arrays = {raw_bytes(batch.points), raw_bytes(batch.corners)};
    for (const std::vector<double> &values : batch.values)
      arrays.push_back(raw_bytes(values));
    for (std::size_t set = 0; set < arrays.size(); ++set) {
      file.write_shared(arrays[set], offsets[set]);
      offsets[set] += std::ssize(arrays[set]);
    }
  });
  file.flush();
}

DataSet read_data_set(hid_t file, const std::string &name)
{
  const Handle data(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  const Handle space(H5Dget_space(data));
  std::array<hsize_t, H5S_MAX_RANK> shape{};
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return {name, static_cast<GlobalIndex>(shape[0]), static_cast<int>(shape[1])};
}

std::vector<std::string> link_names(hid_t file)
{
  std::vector<std::string> names;
  const auto add = [](hid_t, const char *name, const H5L_info_t *, void *list) -> herr_t {
    static_cast<std::vector<std::string> *>(list)->emplace_back(name);
    return 0;
  };
  checked(H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
  return names;
}

} // namespace

std::vector<DataSet> write_hdf5(MPI_Comm comm, const fs::path &file, const FieldSource &source)
{
  const std::vector<DataSet> below = data_sets_of(comm, source, parallel::sum_below);
  std::vector<DataSet> sets = data_sets_of(comm, source, parallel::sum<GlobalIndex>);
  if (const GlobalIndex points = sets.front().rows;
      points > std::numeric_limits<std::uint32_t>::max())
    throw InputError(fmt::format("the fields have {} points, and an HDF5 file holds 2^32.\n"
                                 "Set Output/Fields = vtu, or lower Output/Subdivisions.",
                                 points));

  replace_file(comm, file, [&](const fs::path &draft) {
    std::vector<GlobalIndex> offsets;
    parallel::on_first_rank(comm, [&] { offsets = lay_out(draft, file, sets); });
    parallel::broadcast(comm, offsets);
    if (!source.cells.empty()) {
      OpenFile output(draft, file);
      write_rows(output, offsets, source, below);
    }
  });
  return sets;
}

std::vector<DataSet> read_data_sets(const fs::path &file)
try {
  const Handle opened = open_hdf5(file, Hdf5Access::read);
  std::vector<DataSet> sets = {read_data_set(opened, std::string(nodes_set)),
                               read_data_set(opened, std::string(cells_set))};
  for (const std::string &name : link_names(opened))
    if (name != nodes_set && name != cells_set)
      sets.push_back(read_data_set(opened, name));
  return sets;
} catch (const Hdf5Failure &) {
  return {};
}

} // namespace curlew::results
