#include "batches.h"
#include "vtu.h"
#include "xml.h"

#include <boost/beast/core/detail/base64.hpp>
#include <libdeflate.h>

#include <bit>
#include <memory>
#include <new>
#include <optional>
#include <utility>

namespace curlew::results {
namespace {

static_assert(std::endian::native == std::endian::little, "field files are little-endian");

/// VTK's numbers for the types of pieces. The third is a triangle, for flat_piece.
constexpr mesh::ByCellType<std::uint8_t> vtk_types{{10, 12, 5, 14}};

std::string base64(std::string_view bytes)
{
  namespace codec = boost::beast::detail::base64;
  std::string text(codec::encoded_size(bytes.size()), '=');
  codec::encode(text.data(), bytes.data(), bytes.size());
  return text;
}

/// Compresses into zlib's format. Level 0 only wraps the bytes.
std::string deflated(std::string_view bytes, int level)
{
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor)
    throw std::bad_alloc();
  std::string block(libdeflate_zlib_compress_bound(compressor.get(), bytes.size()), '\0');
  block.resize(libdeflate_zlib_compress(compressor.get(), bytes.data(), bytes.size(), block.data(),
                                        block.size()));
  return block;
}

/// Whether compression would halve the bytes, as far as a few samples tell. Arrays that gain less,
/// such as the nearly random digits of a smooth field, also take the longest to compress.
bool is_compressible(std::string_view bytes)
{
  constexpr std::size_t n_samples = 8, sample_size = 2048;
  std::string samples;
  for (std::size_t k = 0; k < n_samples; ++k)
    samples += bytes.substr(k * (bytes.size() / n_samples), sample_size);
  return bytes.size() <= samples.size() || 2 * deflated(samples, 1).size() < samples.size();
}

/// Joins short stretches, since each one takes a system call to write.
void append_stretch(std::vector<std::string> &stretches, std::string text)
{
  constexpr std::size_t short_length = 1 << 16;
  if (!stretches.empty() && stretches.back().size() < short_length)
    stretches.back() += text;
  else
    stretches.push_back(std::move(text));
}

/// An array that is compressed and encoded as it grows, in blocks of one size.
class DataArray {
public:
  explicit DataArray(std::string its_attributes) : attributes(std::move(its_attributes)) {}

  void add(std::string_view bytes)
  {
    while (!bytes.empty()) {
      if (plain.size() == block_size)
        close_block();
      const std::string_view part = bytes.substr(0, block_size - plain.size());
      plain += part;
      bytes.remove_prefix(part.size());
    }
  }

  /// Ends the array. VTK's header has the number of blocks, the size of a block and of the last,
  /// and then the compressed size of each.
  void write_to(std::vector<std::string> &stretches)
  {
    const auto last = static_cast<std::uint32_t>(plain.size());
    close_block();
    const auto count = static_cast<std::uint32_t>(sizes.size());
    sizes.insert(sizes.begin(), {count, count == 1 ? last : block_size, last});
    append_stretch(stretches, fmt::format("<DataArray {} format=\"binary\">\n{}", attributes,
                                          base64(raw_bytes(sizes))));
    for (std::string &text : texts)
      append_stretch(stretches, std::move(text));
    append_stretch(stretches, base64(compressed) + "\n</DataArray>\n");
  }

private:
  static constexpr std::uint32_t block_size = 1 << 20;

  void close_block()
  {
    const std::string block = deflated(plain, is_compressible(plain) ? 1 : 0);
    sizes.push_back(block.size());
    plain.clear();
    compressed += block;
    const std::size_t whole = compressed.size() - compressed.size() % 3;
    texts.push_back(base64(std::string_view(compressed).substr(0, whole)));
    compressed.erase(0, whole);
  }

  std::string attributes;
  std::string plain;      ///< the last block
  std::string compressed; ///< the up to two bytes that base 64 has left over
  std::vector<std::uint32_t> sizes;
  std::vector<std::string> texts;
};

constexpr std::string_view point_attributes = R"(type="Float64" NumberOfComponents="3")";

std::string field_attributes(const Quantity &field)
{
  return fmt::format(R"(type="Float32" Name="{}" NumberOfComponents="{}")", field.name,
                     field.components);
}

class VtuPiece {
public:
  /// The text of the points and cells is taken from `kept`. If that is empty, the text is encoded
  /// and left there. `kept` may be null.
  VtuPiece(std::span<const Quantity> fields, std::vector<std::string> *kept) : geometry(kept)
  {
    for (const Quantity &field : fields)
      values.emplace_back(field_attributes(field));
  }

  /// Whether its indices come near the range of 32 bits.
  bool is_full() const { return n_corners > 1 << 30; }

  void add(Batch &batch)
  {
    for (std::uint32_t &corner : batch.corners)
      corner += n_points;
    std::vector<std::int32_t> ends(batch.pieces.size());
    std::vector<std::uint8_t> kinds(ends.size());
    for (std::size_t k = 0; const mesh::CellType piece : batch.pieces) {
      ends[k] = n_corners += piece == flat_piece ? 3 : mesh::reference_cell(piece).n_vertices;
      kinds[k++] = vtk_types[piece];
    }
    n_points += static_cast<int>(batch.points.size());
    n_cells += static_cast<int>(ends.size());
    if (geometry == nullptr || geometry->empty()) {
      points.add(raw_bytes(batch.points));
      corners.add(raw_bytes(batch.corners));
      offsets.add(raw_bytes(ends));
      types.add(raw_bytes(kinds));
    }
    for (std::size_t f = 0; f < values.size(); ++f)
      values[f].add(raw_bytes(std::vector<float>(batch.values[f].begin(), batch.values[f].end())));
  }

  void write_to(std::vector<std::string> &stretches)
  {
    if (geometry == nullptr)
      write_geometry(stretches);
    else {
      if (geometry->empty())
        write_geometry(*geometry);
      stretches.insert(stretches.end(), geometry->begin(), geometry->end());
    }
    append_stretch(stretches, "<PointData>\n");
    for (DataArray &array : values)
      array.write_to(stretches);
    append_stretch(stretches, "</PointData>\n</Piece>\n");
  }

private:
  void write_geometry(std::vector<std::string> &stretches)
  {
    append_stretch(stretches,
                   fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
                               n_points, n_cells));
    points.write_to(stretches);
    append_stretch(stretches, "</Points>\n<Cells>\n");
    for (DataArray *array : {&corners, &offsets, &types})
      array->write_to(stretches);
    append_stretch(stretches, "</Cells>\n");
  }

  std::vector<std::string> *geometry;
  int n_points = 0, n_cells = 0, n_corners = 0;
  DataArray points{std::string(point_attributes)}, corners{R"(type="Int32" Name="connectivity")"},
      offsets{R"(type="Int32" Name="offsets")"}, types{R"(type="UInt8" Name="types")"};
  std::vector<DataArray> values;
};

} // namespace

// A rank writes one piece if it can, because meshio keeps only the cells of the last.
std::vector<std::string> vtu_pieces(const FieldSource &source)
{
  std::vector<std::string> stretches;
  std::optional<VtuPiece> piece;
  auto next_geometry = [&, index = std::size_t{0}]() mutable -> std::vector<std::string> * {
    if (source.geometry == nullptr)
      return nullptr;
    std::vector<std::vector<std::string>> &kept = source.geometry->pieces;
    return index++ < kept.size() ? &kept[index - 1] : &kept.emplace_back();
  };
  for_each_batch(source, [&](Batch &batch) {
    if (!piece)
      piece.emplace(source.fields, next_geometry());
    piece->add(batch);
    if (piece->is_full())
      std::exchange(piece, std::nullopt)->write_to(stretches);
  });
  if (piece)
    piece->write_to(stretches);
  return stretches;
}

std::string pvtu_record(std::span<const Quantity> fields, std::span<const std::string> parts)
{
  std::string arrays, pieces;
  for (const Quantity &field : fields)
    arrays += fmt::format("<PDataArray {}/>\n", field_attributes(field));
  for (const std::string &part : parts)
    pieces += fmt::format("<Piece Source=\"{}\"/>\n", xml_text(part));
  return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"0.1\" "
                     "byte_order=\"LittleEndian\">\n<PUnstructuredGrid GhostLevel=\"0\">\n"
                     "<PPointData>\n{}</PPointData>\n<PPoints>\n<PDataArray {}/>\n</PPoints>\n"
                     "{}</PUnstructuredGrid>\n</VTKFile>\n",
                     arrays, point_attributes, pieces);
}

} // namespace curlew::results
