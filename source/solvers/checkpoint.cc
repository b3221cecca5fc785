#include "cell_records.h"
#include "checkpoint_file.h"

#include <curlew/fem/basis_signature.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>
#include <curlew/solvers/checkpoint.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cassert>
#include <functional>

namespace curlew::solvers {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

template <typename T>
std::string_view bytes_of(std::span<const T> values)
{
  return {reinterpret_cast<const char *>(values.data()), values.size_bytes()};
}

/// The checksum of the records is the sum over the cells of (2 id + 1) times the CRC of the record,
/// modulo 2^64. Any number of ranks can form it, and it notices records that have changed places.
/// This returns the terms of the given records, whose ids start at `first_id`.
std::uint64_t checksum(const fem::Space &space, const MemoryWidths &widths,
                       std::string_view records, GlobalIndex first_id)
{
  const std::size_t width = record_width(space, widths) * sizeof(double);
  std::uint64_t id = first_id, sum = 0;
  for (std::size_t at = 0; at < records.size(); at += width, ++id)
    sum += (2 * id + 1) * crc32(records.substr(at, width));
  return sum;
}

/// The same sum, for records of a cell's id and material. Collective.
std::uint64_t checksum_of_materials(const mesh::Mesh &mesh)
{
  std::uint64_t sum = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const std::array<GlobalIndex, 2> pair = {mesh.cell_ids[cell], mesh.materials[cell]};
    sum += (2 * static_cast<std::uint64_t>(pair[0]) + 1) * crc32(bytes_of<GlobalIndex>(pair));
  }
  return parallel::sum(mesh.comm, sum);
}

const char *library_name(const fem::Space &space)
{
  return space.basis().library == fem::Library::basix ? "basix" : "deal.II";
}

/// Format 1 has its numbers at the top level, two fields without names, no parameters, and no
/// signature of its basis.
void migrate_format_1(Json &header, const fem::Space &space)
{
  Json &numbers = header["numbers"];
  for (const char *name :
       {"time", "last_step", "next_step", "steps", "rejected_steps", "newton_iterations",
        "linear_iterations", "coarse_unknowns", "factored_subdomains"})
    numbers[name] = header.at(name);
  numbers["rate_span"] = header.at("last_step");
  numbers["peak_induced"] = header.at("peak_reaction");
  numbers["drive_level"] = 1;
  header["fields"] = Json::array({"solution", "rate"});
  header["parameters"] = "";
  header["basis"] = fem::original_signature(space.basis(), space.mesh().kinds);
}

/// Format 2 knows only backward Euler, with the drives taken at the end of each step. It has no
/// checksums of input files.
void migrate_format_2(Json &header)
{
  Json &numbers = header.at("numbers");
  numbers["time_order"] = numbers["last_order"] = 1;
  for (const char *name : {"integrates_drives", "earlier_time", "step_before_last", "smooth_steps"})
    numbers[name] = 0;
  header["files"] = Json::object();
  header["memory"] = MemoryWidths(header.at("fields").size());
}

std::string encode_header(const fem::Space &space, const NamedState &state, const Record &record,
                          std::uint64_t materials, const MemoryWidths &widths)
{
  Json header = {{"cells", space.mesh().sizes.cells},
                 {"mesh", space.mesh().fingerprint},
                 {"order", space.order()},
                 {"element", library_name(space)},
                 {"columns", record.history.columns},
                 {"rows", record.history.rows},
                 {"parameters", record.parameters},
                 {"numbers", state.numbers},
                 {"fields", Json::array()},
                 {"frames", Json::array()}};
  header["basis"] = fem::basis_signature(space.basis(), space.mesh().kinds);
  header["materials"] = materials;
  header["exterior"] = space.mesh().additions.has_exterior;
  header["rim_layers"] = space.mesh().additions.rim_layers;
  header["layers"] = Json::array();
  for (const auto &[material, count, first, total] : space.mesh().additions.layers)
    header["layers"].push_back({material, count, first, total});
  header["files"] = record.file_checksums;
  header["memory"] = widths;
  for (const results::Frame &frame : record.frames)
    header["frames"].push_back({{"time", frame.time}, {"file", frame.file.string()}});
  for (const auto &named : state.fields)
    header["fields"].push_back(named.first);

  std::string bytes;
  Json::to_cbor(header, bytes);
  return bytes;
}

mesh::Additions decode_additions(const Json &header)
{
  mesh::Additions additions{{}, header.value("exterior", false)};
  for (const Json &entry : header.value("layers", Json::array()))
    additions.layers.push_back({entry.at(0), entry.at(1), entry.at(2), entry.at(3)});
  additions.rim_layers = header.value("rim_layers", 0);
  return additions;
}

/// Decodes a file for a given space.
class Reader {
public:
  /// Collective.
  Reader(fs::path path, const fem::Space &the_space)
      : file(the_space.comm(), std::move(path)), space(the_space)
  {
  }

  /// Collective.
  Checkpoint read_all() const
  {
    Header decoded = decode_header();
    std::vector<double> records;
    records.reserve(count_record_bytes(space, decoded.widths) / sizeof(double));
    read_records(decoded.widths, [&](std::span<const double> batch) {
      records.insert(records.end(), batch.begin(), batch.end());
    });
    std::vector<fem::Field> fields = from_records(space, records, decoded.widths);
    for (std::size_t i = 0; i < fields.size(); ++i)
      decoded.checkpoint.state.fields[decoded.field_names[i]] = std::move(fields[i]);
    return std::move(decoded.checkpoint);
  }

  /// Throws as read_all() does, but keeps nothing. Collective.
  void verify() const
  {
    read_records(decode_header().widths, [](std::span<const double>) {});
  }

private:
  struct Header {
    Checkpoint checkpoint; ///< without its fields
    std::vector<std::string> field_names;
    MemoryWidths widths;
  };

  /// Collective.
  Header decode_header() const
  try {
    Json header = file.header();
    const std::uint64_t format = file.preamble().format;
    if (format == 1)
      migrate_format_1(header, space);
    if (format <= 2)
      migrate_format_2(header);
    require_same_space(header);
    Header decoded;
    auto &[checkpoint, field_names, widths] = decoded;
    header.at("fields").get_to(field_names);
    header.at("memory").get_to(widths);
    constexpr std::size_t longest_memory = 1 << 20;
    if (field_names.empty() || widths.size() != field_names.size() ||
        std::ranges::max(widths) > longest_memory)
      file.refuse("is damaged: its list of fields is wrong");
    const std::uint64_t materials = checksum_of_materials(space.mesh());
    checkpoint.has_same_materials = header.value("materials", materials) == materials;
    header.at("numbers").get_to(checkpoint.state.numbers);
    header.at("parameters").get_to(checkpoint.record.parameters);
    header.at("files").get_to(checkpoint.record.file_checksums);
    results::Table &history = checkpoint.record.history;
    header.at("columns").get_to(history.columns);
    header.at("rows").get_to(history.rows);
    for (const std::vector<double> &row : history.rows)
      if (row.size() != history.columns.size())
        file.refuse("is damaged: its history is ragged");
    for (const Json &frame : header.at("frames"))
      checkpoint.record.frames.push_back(
          {frame.at("time").get<double>(), frame.at("file").get<std::string>()});
    return decoded;
  } catch (const Json::exception &) {
    file.refuse("is damaged: its header cannot be decoded");
  }

  /// Hands this rank's records to `take`, in batches, and checks their sum. Collective.
  void read_records(const MemoryWidths &widths,
                    const std::function<void(std::span<const double> batch)> &take) const
  {
    constexpr std::size_t numbers_per_batch = 1 << 20;
    const int rank = parallel::rank(space.comm());
    const GlobalIndex end = first_record(space.mesh(), rank + 1);
    const std::size_t width = record_width(space, widths);
    const GlobalIndex batch_size = 1 + numbers_per_batch / width;
    std::vector<double> batch;
    std::uint64_t sum = 0;
    parallel::collectively(space.comm(), [&] {
      for (GlobalIndex id = first_record(space.mesh(), rank); id < end; id += batch_size) {
        batch.resize(width * std::min(batch_size, end - id));
        file.read(file.first_record_byte() + sizeof(double) * width * id,
                  std::as_writable_bytes(std::span(batch)));
        sum += checksum(space, widths, bytes_of<double>(batch), id);
        take(batch);
      }
    });
    if (parallel::sum(space.comm(), sum) != file.preamble().records_checksum)
      file.refuse("is damaged: the checksum of its fields is wrong");
  }

  void require_same_space(const Json &header) const
  {
    const mesh::Mesh &mesh = space.mesh();
    if (const GlobalIndex cells = header.at("cells"); cells != mesh.sizes.cells)
      file.refuse(
          fmt::format("is from another mesh, with {} cells and not {}", cells, mesh.sizes.cells));
    if (header.at("mesh").get<std::uint64_t>() != mesh.fingerprint)
      file.refuse("is from another mesh, with as many cells but other nodes");
    if (const int order = header.at("order"); order != space.order())
      file.refuse(fmt::format("is from a run with Order = {}, not {}", order, space.order()));
    // At order 1 both libraries have the same functions.
    if (space.order() > 1 && header.at("element") != library_name(space))
      file.refuse("is from a run with another Mesh/Element");
    if (!fem::has_signature(space.basis(), space.mesh().kinds, header.at("basis").get<double>()))
      file.refuse(
          fmt::format("was written with a version of {} that has other basis functions. Only a "
                      "build with that version can resume it",
                      library_name(space)));
  }

  CheckpointFile file;
  const fem::Space &space;
};

} // namespace

void write_checkpoint(const fs::path &file, const fem::Space &space, const NamedState &state,
                      const Record &record)
{
  assert(!state.fields.empty());
  std::vector<const fem::Field *> fields;
  for (const auto &named : state.fields)
    fields.push_back(&named.second);
  const std::uint64_t materials = checksum_of_materials(space.mesh());
  const MemoryWidths widths = memory_widths(space, fields);
  const int rank = parallel::rank(space.comm());
  const std::string header =
      rank == 0 ? encode_header(space, state, record, materials, widths) : "";
  const std::size_t start = rank == 0 ? sizeof(Preamble) + header.size() : 0;
  std::string part(start + count_record_bytes(space, widths), '\0');
  write_records(space, fields, widths, std::span(part).subspan(start));

  const std::uint64_t own = checksum(space, widths, std::string_view(part).substr(start),
                                     first_record(space.mesh(), rank));
  const Preamble preamble{.header_bytes = header.size(),
                          .header_checksum = crc32(header),
                          .records_checksum = parallel::sum(space.comm(), own)};
  if (rank == 0)
    std::ranges::copy(header,
                      std::ranges::copy(bytes_of<Preamble>({&preamble, 1}), part.begin()).out);
  const auto verify = [&](const fs::path &draft) {
    try {
      Reader(draft, space).verify();
    } catch (const InputError &) {
      throw Error(fmt::format("cannot write {}: the file system does not give back what was "
                              "written.\nThe last checkpoint is kept. Copy the folder to another "
                              "file system, and go on there with --resume.",
                              file.string()));
    }
  };
  results::write_shared_file(space.comm(), file, part, verify);
}

std::optional<StoredRun> inspect_checkpoint(MPI_Comm comm, const fs::path &file)
{
  if (!results::file_exists(comm, file))
    return std::nullopt;
  const CheckpointFile stored(comm, file);
  try {
    const Json header = stored.header();
    const std::uint64_t format = stored.preamble().format;
    if (header.at("rows").empty())
      return std::nullopt;
    return StoredRun{.format = format,
                     .cells = header.at("cells"),
                     .order = header.at("order"),
                     .is_potential =
                         format > 1 && header.at("numbers").value("is_potential", 0.0) != 0,
                     .columns = header.at("columns"),
                     .has_flux_normal_walls = format <= 2,
                     .additions = decode_additions(header)};
  } catch (const Json::exception &) {
    stored.refuse("is damaged: its header cannot be decoded");
  }
}

Checkpoint read_checkpoint(const fs::path &file, const fem::Space &space)
{
  return Reader(file, space).read_all();
}

} // namespace curlew::solvers
