#include "readers.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::mesh {

void refuse_foreign_format(std::string_view content, const std::string &subject)
{
  std::string head = fmt::format("\n{}", content.substr(0, 4096));
  if (head.find("$MeshFormat") != std::string::npos)
    return;
  std::ranges::transform(head, head.begin(), [](char c) {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  });
  const auto has_line = [&](std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts, [&](std::string_view start) {
      return head.find(fmt::format("\n{}", start)) != std::string::npos;
    });
  };
  const auto refuse = [&](std::string_view format, std::string_view cure) {
    throw InputError(
        fmt::format("{} is a mesh in the format of {}, which Curlew does not read. {}.", subject,
                    format, cure));
  };
  constexpr std::string_view by_gmsh = "Convert it with `gmsh FILE -save -format msh41 -o NEW.msh`";
  constexpr std::string_view by_script = "Convert it with `scripts/convert_mesh FILE NEW.msh`";

  if (is_exodus(content)) {
    if (content.find("ENS_MAA") != std::string_view::npos)
      refuse("MED",
             fmt::format("{}. That needs a Gmsh with MED, such as conda-forge's; Debian 12's "
                         "has none",
                         by_gmsh));
    return;
  }
  if (input::trim(content.substr(0, content.find('\n'))) == "-1")
    refuse("I-deas (UNV)", by_gmsh);
  if (has_line({"BEGIN BULK", "GRID ", "GRID*", "GRID,"}))
    refuse("Nastran", by_gmsh);
  // Gmsh drops Medit's prisms and pyramids, and the script reads no cells of the second order.
  if (has_line({"MESHVERSIONFORMATTED", " MESHVERSIONFORMATTED"}))
    refuse("Medit", content.find("TetrahedraP2") == std::string_view::npos ? by_script : by_gmsh);
  if (has_line({"*HEADING", "*NODE"}))
    refuse("Abaqus", by_script);
  if (has_line({"MESH3D"}))
    refuse("Netgen", "Export it from there in the Gmsh2 Format");
  if (content.starts_with(std::string_view("\0\0\0\0\1\0\0\0", 8)))
    refuse("COMSOL's binary files", "Export it as text, to a .mphtxt file");
}

} // namespace curlew::mesh
