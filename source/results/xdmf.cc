#include "xdmf.h"
#include "xml.h"

#include <cassert>

namespace curlew::results {

std::string xdmf_grid(const std::filesystem::path &file, std::span<const DataSet> sets,
                      std::optional<double> time)
{
  assert(sets.size() >= 2 && sets[0].name == nodes_set && sets[1].name == cells_set);
  const auto item = [&](const DataSet &set) {
    return fmt::format("  <DataItem Dimensions=\"{} {}\" NumberType=\"{}\" Precision=\"{}\" "
                       "Format=\"HDF\">{}:/{}</DataItem>\n",
                       set.rows, set.columns, set.holds_indices() ? "UInt" : "Float",
                       set.holds_indices() ? 4 : 8, xml_text(file.string()), set.name);
  };
  const DataSet &nodes = sets[0], &cells = sets[1];

  std::string grid = "<Grid Name=\"mesh\" GridType=\"Uniform\">\n";
  if (time)
    grid += fmt::format("<Time Value=\"{}\"/>\n", *time);
  grid += fmt::format("<Geometry GeometryType=\"XYZ\">\n{}</Geometry>\n", item(nodes));
  grid += fmt::format("<Topology TopologyType=\"{}\" NumberOfElements=\"{}\">\n{}</Topology>\n",
                      cells.columns == 3   ? "Triangle"
                      : cells.columns == 4 ? "Tetrahedron"
                                           : "Hexahedron",
                      cells.rows, item(cells));
  for (const DataSet &field : sets.subspan(2))
    grid += fmt::format(
        "<Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"Node\">\n{}</Attribute>\n",
        field.name, field.columns == 3 ? "Vector" : "Scalar", item(field));
  return grid + "</Grid>\n";
}

std::string xdmf_series(std::string_view grids)
{
  return fmt::format(
      "<Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n{}</Grid>\n",
      grids);
}

std::string xdmf_document(std::string_view grid)
{
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n{}</Domain>\n</Xdmf>\n", grid);
}

} // namespace curlew::results
