#include "batches.h"
#include "vtu.h"
#include "xml.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <zlib.h>

#include <bit>
#include <cassert>
#include <limits>
#include <new>

namespace curlew::results {
namespace {

static_assert(std::endian::native == std::endian::little, "field files are little-endian");

/// The third is that of flat_piece.
constexpr mesh::ByCellType<std::uint8_t> vtk_types{{10, 12, 5, 14}};

std::string base64(std::string_view bytes)
{
  namespace iterators = boost::archive::iterators;
  using Encoder = iterators::base64_from_binary<iterators::transform_width<const char *, 6, 8>>;
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  std::copy(Encoder(bytes.data()), Encoder(bytes.data() + bytes.size()), text.begin());
  return text;
}

/// One block of zlib, after VTK's header: the number of blocks, the size of a block and of the
/// last, and the compressed size.
std::string compressed_block(std::string_view bytes)
{
  assert(bytes.size() <= std::numeric_limits<std::uint32_t>::max());
  uLongf size = compressBound(bytes.size());
  std::vector<Bytef> block(size);
  if (compress2(block.data(), &size, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size(),
                Z_BEST_SPEED) != Z_OK)
    throw std::bad_alloc();
  block.resize(size);
  const auto plain = static_cast<std::uint32_t>(bytes.size());
  const std::vector<std::uint32_t> header = {1, plain, plain, static_cast<std::uint32_t>(size)};
  return base64(raw_bytes(header)) + base64(raw_bytes(block));
}

constexpr std::string_view point_attributes = R"(type="Float64" NumberOfComponents="3")";

std::string field_attributes(const Quantity &field)
{
  return fmt::format(R"(type="Float32" Name="{}" NumberOfComponents="{}")", field.name,
                     field.components);
}

template <typename T>
std::string data_array(std::string_view attributes, const std::vector<T> &values)
{
  return fmt::format("<DataArray {} format=\"binary\">\n{}\n</DataArray>\n", attributes,
                     compressed_block(raw_bytes(values)));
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
  return data_array(R"(type="Int32" Name="connectivity")", batch.corners) +
         data_array(R"(type="Int32" Name="offsets")", ends) +
         data_array(R"(type="UInt8" Name="types")", types);
}

std::string field_arrays(const Batch &batch, std::span<const Quantity> fields)
{
  std::string arrays;
  for (std::size_t f = 0; f < fields.size(); ++f)
    arrays += data_array(field_attributes(fields[f]),
                         std::vector<float>(batch.values[f].begin(), batch.values[f].end()));
  return arrays;
}

} // namespace

std::string vtu_pieces(const FieldSource &source)
{
  std::string pieces;
  for_each_batch(source, [&](const Batch &batch) {
    pieces += fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n"
                          "<Points>\n{}</Points>\n<Cells>\n{}</Cells>\n"
                          "<PointData>\n{}</PointData>\n</Piece>\n",
                          batch.points.size(), batch.pieces.size(),
                          data_array(point_attributes, batch.points), cell_arrays(batch),
                          field_arrays(batch, source.fields));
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
