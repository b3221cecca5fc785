#include "patches.h"

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/fields.h>
#include <curlew/results/files.h>

#include <fmt/core.h>

#include <fstream>
#include <limits>
#include <sstream>

namespace curlew::results {
namespace {

namespace fs = std::filesystem;

/// The ranks of a communicator that give the same colour.
class Group {
public:
  Group(MPI_Comm all, int colour) { MPI_Comm_split(all, colour, 0, &comm); }
  Group(const Group &) = delete;
  Group &operator=(const Group &) = delete;
  ~Group() { MPI_Comm_free(&comm); }

  MPI_Comm comm = MPI_COMM_NULL;
};

fs::path with_suffix(fs::path stem, const std::string &suffix)
{
  return stem += suffix;
}

std::string xml_text(const std::string &text)
{
  std::string escaped;
  for (const char character : text)
    if (std::string_view("&<>\"'").find(character) == std::string_view::npos)
      escaped += character;
    else
      escaped += fmt::format("&#{};", static_cast<int>(character));
  return escaped;
}

/// One VTU file with the cells of all ranks of the communicator.
void write_vtu(MPI_Comm comm, const fs::path &file, const FieldSource &source)
{
  std::string part;
  parallel::collectively(comm, [&] {
    part = vtu_pieces(source);
    if (parallel::rank(comm) == 0)
      part.insert(0, vtu_header());
    if (parallel::rank(comm) == parallel::size(comm) - 1)
      part += vtu_footer();
  });
  write_shared_file(comm, file, part);
}

fs::path write_grouped_vtu(MPI_Comm comm, const fs::path &stem, const FieldSource &source,
                           int ranks_per_file)
{
  // Only ranks with cells count, because VTK cannot read a file without a piece.
  const GlobalIndex writes = source.n_cells > 0 ? 1 : 0;
  const int n_files = (parallel::sum(comm, writes) + ranks_per_file - 1) / ranks_per_file;
  if (n_files <= 1) {
    write_vtu(comm, with_suffix(stem, ".vtu"), source);
    return with_suffix(stem, ".vtu");
  }

  std::vector<std::string> parts(n_files);
  for (int part = 0; part < n_files; ++part)
    parts[part] = fmt::format("{}.{}.vtu", stem.filename().string(), part);
  const int own = std::min<int>(parallel::sum_below(comm, writes) / ranks_per_file, n_files - 1);
  const Group group(comm, own);
  parallel::collectively(comm,
                         [&] { write_vtu(group.comm, stem.parent_path() / parts[own], source); });
  for (std::string &part : parts)
    part = xml_text(part);
  write_file(comm, with_suffix(stem, ".pvtu"), pvtu_record(source, parts));
  return with_suffix(stem, ".pvtu");
}

/// The sizes of the data sets in an HDF5 file.
struct GridSize {
  GlobalIndex points = 0, pieces = 0;
  int corners = 0;
};

GridSize grid_size(MPI_Comm comm, const FieldSource &source)
{
  const Lattice &lattice = source.lattice;
  const GlobalIndex cells = parallel::sum<GlobalIndex>(comm, source.n_cells);
  const GlobalIndex pieces =
      cells * lattice.subdivisions * lattice.subdivisions * lattice.subdivisions;
  if (lattice.simplex)
    return {4 * pieces, pieces, 4};
  return {cells * std::ssize(lattice.points), pieces, 8};
}

/// HDF5 does not recover from a full disk, so that is ruled out beforehand.
void require_room(const fs::path &file, const GridSize &size, const std::vector<Field> &fields)
{
  if (size.points > std::numeric_limits<std::uint32_t>::max())
    throw InputError(fmt::format("the fields have {} points, and deal.II's HDF5 files hold 2^32.\n"
                                 "Set Output/Fields = vtu, or lower Output/Subdivisions.",
                                 size.points));
  std::uintmax_t bytes = (1 << 16) + 4 * size.corners * size.pieces + 24 * size.points;
  for (const Field &field : fields)
    bytes += 8 * field.components * size.points;
  std::error_code unknown;
  if (const std::uintmax_t room = fs::space(fs::absolute(file).parent_path(), unknown).available;
      !unknown && room < bytes)
    throw Error(fmt::format("cannot write {}: it takes {} bytes, and the disk has room for {}.\n"
                            "Free some space, or choose another folder with --output.",
                            file.string(), bytes, room));
}

constexpr std::string_view grid_start = "<Grid Name=\"mesh\" GridType=\"Uniform\">\n";
constexpr std::string_view grid_end = "</Grid>\n";

/// The inside of an XDMF grid, which describes the data sets of an HDF5 file beside it.
std::string xdmf_grid(const fs::path &data, const GridSize &size, const std::vector<Field> &fields)
{
  const auto item = [&](std::string_view set, GlobalIndex rows, int columns, bool real) {
    return fmt::format("  <DataItem Dimensions=\"{} {}\" NumberType=\"{}\" Precision=\"{}\" "
                       "Format=\"HDF\">{}:/{}</DataItem>\n",
                       rows, columns, real ? "Float" : "UInt", real ? 8 : 4,
                       xml_text(data.filename().string()), set);
  };
  std::string grid = fmt::format(
      "<Geometry GeometryType=\"XYZ\">\n{}</Geometry>\n"
      "<Topology TopologyType=\"{}\" NumberOfElements=\"{}\">\n{}</Topology>\n",
      item("nodes", size.points, 3, true), size.corners == 4 ? "Tetrahedron" : "Hexahedron",
      size.pieces, item("cells", size.pieces, size.corners, false));
  for (const Field &field : fields)
    grid += fmt::format(
        "<Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"Node\">\n{}</Attribute>\n",
        field.name, field.components == 3 ? "Vector" : "Scalar",
        item(field.name, size.points, field.components, true));
  return grid;
}

std::string xdmf_document(const std::string &domain)
{
  return fmt::format("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n{}"
                     "</Domain>\n</Xdmf>\n",
                     domain);
}

fs::path write_hdf5(MPI_Comm comm, const fs::path &stem, const FieldSource &source)
{
  const fs::path data = with_suffix(stem, ".h5");
  const GridSize size = grid_size(comm, source);
  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) == 0)
      require_room(data, size, source.fields);
  });
  const Group group(comm, source.n_cells > 0 ? 1 : 0);
  replace_file(comm, data, [&](const fs::path &draft) {
    if (source.n_cells > 0)
      write_hdf5_data(group.comm, draft, source);
  });
  write_file(comm, with_suffix(stem, ".xdmf"),
             xdmf_document(fmt::format("{}{}{}", grid_start, xdmf_grid(data, size, source.fields),
                                       grid_end)));
  return with_suffix(stem, ".xdmf");
}

/// A frame's grid with its time, for a series in `folder`. Empty if the frame has been deleted.
std::string timed_grid(const Frame &frame, const fs::path &folder)
{
  std::ostringstream content;
  content << std::ifstream(frame.file).rdbuf();
  const std::string text = content.str();
  const std::size_t start = text.find(grid_start);
  const std::size_t end = text.rfind(grid_end);
  if (start == std::string::npos || end == std::string::npos)
    return {};

  std::string grid = text.substr(start + grid_start.size(), end - start - grid_start.size());
  const std::string mark = "Format=\"HDF\">";
  const std::string place =
      xml_text(frame.file.parent_path().lexically_relative(folder).string()) + '/';
  for (std::size_t at = grid.find(mark); at != std::string::npos; at = grid.find(mark, at + 1))
    grid.insert(at + mark.size(), place);
  return fmt::format("{}<Time Value=\"{}\"/>\n{}{}", grid_start, frame.time, grid, grid_end);
}

} // namespace

fs::path write_fields(MPI_Comm comm, const fs::path &stem, FieldFormat format,
                      const FieldSource &source, int ranks_per_file)
{
  return format == FieldFormat::hdf5 ? write_hdf5(comm, stem, source)
                                     : write_grouped_vtu(comm, stem, source, ranks_per_file);
}

void write_series(MPI_Comm comm, const fs::path &stem, std::span<const Frame> frames)
{
  const fs::path folder = stem.parent_path();
  std::string data_sets, grids;
  if (parallel::rank(comm) == 0)
    for (const Frame &frame : frames) {
      if (frame.file.extension() == ".xdmf")
        grids += timed_grid(frame, folder);
      else
        data_sets += fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", frame.time,
                                 xml_text(frame.file.lexically_relative(folder).string()));
    }

  if (parallel::any(comm, !data_sets.empty()))
    write_file(comm, with_suffix(stem, ".pvd"),
               fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">"
                           "\n<Collection>\n{}</Collection>\n</VTKFile>\n",
                           data_sets));
  if (parallel::any(comm, !grids.empty()))
    write_file(comm, with_suffix(stem, ".xdmf"),
               xdmf_document(fmt::format("<Grid Name=\"series\" GridType=\"Collection\" "
                                         "CollectionType=\"Temporal\">\n{}{}",
                                         grids, grid_end)));
}

} // namespace curlew::results
