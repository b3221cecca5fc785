// The syntax of Gmsh files, as the Gmsh reference manual gives it under "MSH file format".

#include "gmsh_sections.h"
#include "lifting.h"
#include "printable.h"
#include "readers.h"

#include <curlew/mesh/gmsh.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace curlew::mesh {
namespace gmsh {
namespace {

bool has_format_section(Cursor cursor)
{
  for (auto section = cursor.open_section(); !section.empty(); section = cursor.open_section())
    if (section == "MeshFormat")
      return true;
  return false;
}

/// Whether "$MeshFormat" occurs with this number of bytes per letter, in either byte order.
bool has_wide_format_mark(std::string_view content, int bytes_per_letter)
{
  std::string mark = "$";
  for (const char letter : std::string_view("MeshFormat"))
    mark.append(bytes_per_letter - 1, '\0').push_back(letter);
  return content.find(mark) != std::string_view::npos;
}

} // namespace

void require_gmsh_file(std::string_view content, const std::string &subject)
{
  if (content.empty())
    throw InputError(subject + " is empty. Generate the mesh again, with `gmsh -3`.");
  if (content.starts_with("$MeshFormat\r") && content.find('\n') == std::string_view::npos &&
      std::ranges::count(content, '\r') > 1)
    throw InputError(subject + " ends its lines with CR alone. Save it with LF or CRLF.");
  if (has_format_section({content, subject}))
    return;
  if (Cursor(content, subject).word() == "$NOD")
    throw InputError(subject + " is in Gmsh's format 1, and only 2.2 and 4.1 are supported. "
                               "Convert it with `gmsh FILE -save -format msh41 -o NEW.msh`.");
  for (const int bytes_per_letter : {2, 4})
    if (has_wide_format_mark(content, bytes_per_letter))
      throw InputError(fmt::format("{} is saved as UTF-{}, which Gmsh does not write. Save it as "
                                   "UTF-8.",
                                   subject, 8 * bytes_per_letter));
  throw InputError(
      subject +
      " is not a Gmsh mesh, which starts with $MeshFormat, nor one of Exodus II, COMSOL or MFEM. "
      "Make one from a .geo file with `gmsh -3`, or convert a mesh with `gmsh FILE -save -format "
      "msh41`.");
}

namespace {

/// Returns the major version.
int read_format(Cursor &cursor)
{
  std::string_view section = cursor.open_section();
  for (; section == "Comments"; section = cursor.open_section())
    cursor.skip_section();
  if (section != "MeshFormat")
    cursor.fail("the first section is not $MeshFormat. Save the mesh again.");

  const std::string_view version = cursor.word();
  const bool binary = cursor.integer() != 0;
  const int data_size = cursor.integer();
  const bool old = version == "2" || version.starts_with("2.");
  if (!old && version != "4.1")
    cursor.fail(fmt::format("the format \"{}\" is not supported, only 2.2 and 4.1. Convert the "
                            "file with `gmsh FILE -save -format msh41`.",
                            printable(version)));
  if (binary && data_size != 8 && (old || data_size != 4))
    cursor.fail(fmt::format("numbers of {} bytes are not supported. Save as ASCII.", data_size));
  if (binary)
    cursor.switch_to_binary(old ? 4 : data_size);
  cursor.close_section();
  return old ? 2 : 4;
}

/// Returns false for a section that has no bearing on the mesh.
bool read_section(Cursor &cursor, std::string_view section, int version, Content &content,
                  ModelEntities &model)
{
  if (section == "PhysicalNames")
    read_group_names(cursor, content);
  else if (version == 2 && (section == "Nodes" || section == "ParametricNodes"))
    read_nodes_2(cursor, content, section != "Nodes");
  else if (version == 2 && section == "Elements")
    read_elements_2(cursor, content);
  else if (version == 4 && (section == "Entities" || section == "PartitionedEntities"))
    read_entities_4(cursor, content, model, section != "Entities");
  else if (section == "Nodes")
    read_nodes_4(cursor, content);
  else if (section == "Elements")
    read_elements_4(cursor, content);
  else
    return false;
  return true;
}

/// Whether the rest of the file holds the values of a view.
bool has_view(Cursor cursor)
{
  for (auto section = cursor.open_section(); !section.empty(); section = cursor.open_section()) {
    if (section == "NodeData" || section == "ElementData" || section == "ElementNodeData")
      return true;
    cursor.skip_section();
  }
  return false;
}

/// Gives each block the number and the groups of its entity in the geometry. A cut between
/// partitions is no surface of the geometry, though it carries its volume's groups, so its block is
/// emptied.
void resolve_entities(const ModelEntities &model, Content &content)
{
  for (ElementBlock &block : content.blocks) {
    const auto found = model.find({block.type->dimension, block.entity});
    if (found == model.end())
      continue;
    const auto [dimension, tag] = found->second.parent;
    if (dimension == block.type->dimension) {
      block.entity = tag;
      block.groups = found->second.groups;
    } else if (block.type->dimension < 3) {
      block.numbers.clear();
    }
  }
}

Content read_content(Cursor cursor, int dimension)
{
  const int version = read_format(cursor);
  Content content;
  content.repeats_cells = version == 2;
  ModelEntities model;
  bool may_have_view = true;
  for (auto section = cursor.open_section(); !section.empty(); section = cursor.open_section()) {
    // Gmsh appends a view as a file of its own, with the mesh once more.
    if (section == "MeshFormat" && !content.blocks.empty() && std::exchange(may_have_view, false) &&
        has_view(cursor))
      break;
    if (section == "Periodic")
      read_motions(cursor, version, content.motions);
    if (read_section(cursor, section, version, content, model))
      cursor.close_section();
    else
      cursor.skip_section();
  }

  resolve_entities(model, content);
  std::erase_if(content.blocks, [=](const ElementBlock &block) {
    return block.type->dimension < dimension - 1 || block.numbers.empty();
  });
  return content;
}

} // namespace
} // namespace gmsh

SerialMesh parse_gmsh(std::string_view content, const std::string &name, Section section)
{
  gmsh::require_gmsh_file(content, name);
  if (section != Section::none)
    return gmsh::to_section(gmsh::read_content({content, name}, 2), name, section);
  return gmsh::to_mesh(gmsh::read_content({content, name}, 3), name);
}

} // namespace curlew::mesh
