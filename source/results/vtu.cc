#include "batches.h"
#include "vtu.h"
#include "xml.h"

#include <boost/beast/core/detail/base64.hpp>
#include <libdeflate.h>

#include <bit>
#include <cassert>
#include <limits>
#include <memory>
#include <new>

namespace curlew::results {
namespace {

static_assert(std::endian::native == std::endian::little, "field files are little-endian");

/// The third is that of flat_piece.
constexpr mesh::ByCellType<std::uint8_t> vtk_types{{10, 12, 5, 14}};

void append_base64(std::string &text, std::string_view bytes)
{
  namespace base64 = boost::beast::detail::base64;
  const std::size_t start = text.size();
  text.resize(start + base64::encoded_size(bytes.size()));
  base64::encode(&text[start], bytes.data(), bytes.size());
}

/// In zlib's format. Level 0 only wraps the bytes.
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

/// The digits of a smooth field are nearly random, and take the longest to compress. A few samples
/// tell such an array.
bool is_compressible(std::string_view bytes)
{
  constexpr std::size_t n_samples = 16, sample_size = 2048;
  std::string samples;
  for (std::size_t k = 0; k < n_samples; ++k)
    samples += bytes.substr(k * (bytes.size() / n_samples), sample_size);
  return bytes.size() <= samples.size() || 4 * deflated(samples, 1).size() < 3 * samples.size();
}

/// One block, after VTK's header: the number of blocks, the size of a block and of the last, and
/// the compressed size.
void append_block(std::string &text, std::string_view bytes)
{
  assert(bytes.size() <= std::numeric_limits<std::uint32_t>::max());
  const std::string block = deflated(bytes, is_compressible(bytes) ? 1 : 0);
  const auto plain = static_cast<std::uint32_t>(bytes.size());
  const std::vector<std::uint32_t> header = {1, plain, plain,
                                             static_cast<std::uint32_t>(block.size())};
  append_base64(text, raw_bytes(header));
  append_base64(text, block);
}

constexpr std::string_view point_attributes = R"(type="Float64" NumberOfComponents="3")";

std::string field_attributes(const Quantity &field)
{
  return fmt::format(R"(type="Float32" Name="{}" NumberOfComponents="{}")", field.name,
                     field.components);
}

template <typename T>
void append_array(std::string &text, std::string_view attributes, const std::vector<T> &values)
{
  text += fmt::format("<DataArray {} format=\"binary\">\n", attributes);
  append_block(text, raw_bytes(values));
  text += "\n</DataArray>\n";
}

std::string cell_arrays(const Batch &batch)
{
  std::vector<std::int32_t> ends;
  std::vector<std::uint8_t> types;
  for (const mesh::CellType piece : batch.pieces) {
    ends.push_back((ends.empty() ? 0 : ends.back()) +
                   (piece == flat_piece ? 3 : mesh::reference_cell(piece).n_vertices));
    types.push_back(vtk_types[piece]);
  }
  std::string text;
  append_array(text, R"(type="Int32" Name="connectivity")", batch.corners);
  append_array(text, R"(type="Int32" Name="offsets")", ends);
  append_array(text, R"(type="UInt8" Name="types")", types);
  return text;
}

} // namespace

std::vector<std::string> vtu_pieces(const FieldSource &source)
{
  std::vector<std::string> pieces;
  std::string text, cells;
  Batch last; // On a mesh of one type of cell, all full batches have the same cells.
  for_each_batch(source, [&](Batch &batch) {
    text.clear();
    text += fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
                        batch.points.size(), batch.pieces.size());
    append_array(text, point_attributes, batch.points);
    if (batch.corners != last.corners || batch.pieces != last.pieces) {
      cells = cell_arrays(batch);
      last.corners = std::move(batch.corners);
      last.pieces = std::move(batch.pieces);
    }
    text.append("</Points>\n<Cells>\n").append(cells).append("</Cells>\n<PointData>\n");
    for (std::size_t f = 0; f < source.fields.size(); ++f)
      append_array(text, field_attributes(source.fields[f]),
                   std::vector<float>(batch.values[f].begin(), batch.values[f].end()));
    text += "</PointData>\n</Piece>\n";
    pieces.push_back(text); // a copy has no spare capacity
  });
  return pieces;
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
