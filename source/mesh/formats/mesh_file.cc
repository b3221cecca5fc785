#include "readers.h"

#include <curlew/mesh/gmsh.h>
#include <curlew/mesh/mesh_file.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

namespace curlew::mesh {
namespace {

std::string subject_of(const std::string &name, const std::string &origin)
{
  return origin.empty() ? name : origin + ": " + name;
}

} // namespace

SerialMesh parse_mesh(std::string_view content, const std::string &name, const std::string &origin,
                      Section section)
{
  const std::string subject = subject_of(name, origin);
  std::string unpacked;
  if (is_gzip(content))
    content = unpacked = unpack_gzip(content, subject);
  if (content.starts_with("\xEF\xBB\xBF")) // the byte-order mark of UTF-8
    content.remove_prefix(3);

  refuse_foreign_format(content, subject);
  if (section != Section::none && (is_exodus(content) || is_mfem(content) || is_comsol(content)))
    throw InputError(subject + " is not a Gmsh mesh, which Mesh/Section needs. Convert it, or "
                               "remove that key if the mesh has three dimensions.");
  if (is_exodus(content))
    return parse_exodus(content, name);
  if (is_mfem(content))
    return parse_mfem(content, name);
  if (is_comsol(content))
    return parse_comsol(content, name);
  gmsh::require_gmsh_file(content, subject);
  return parse_gmsh(content, name, section);
}

SerialMesh read_mesh(const std::string &path, const std::string &origin, Section section)
{
  namespace fs = std::filesystem;
  const std::string subject = subject_of(path, origin);
  std::error_code fault;
  if (fs::path(path).filename() == "mesh.header" ||
      fs::exists(fs::path(path) / "mesh.header", fault))
    throw InputError(
        subject +
        " is a mesh of Elmer, which Curlew does not read. Convert it with `ElmerGrid 2 4 FOLDER`.");
  if (const fs::path drawing = fs::path(path).replace_extension(".geo");
      !fs::exists(path, fault) && fs::exists(drawing, fault))
    throw InputError(fmt::format("{} does not exist. Make it from its drawing with `gmsh -3 {}`.",
                                 subject, drawing.string()));
  const std::uintmax_t size = fs::file_size(path, fault); // fails on devices and pipes
  if (fault)
    throw InputError(fmt::format("{} cannot be read: {}. Give the path of a mesh file, relative to "
                                 "the parameter file.",
                                 subject, fault.message()));
  if (size > largest_file)
    throw InputError(fmt::format("{} is larger than the limit of {} GiB. Use a coarser mesh and "
                                 "Mesh/Refinements.",
                                 subject, largest_file >> 30));
  std::string content(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(content.data(), std::ssize(content)))
    throw InputError(subject + " cannot be read. Check its permissions.");
  return parse_mesh(content, path, origin, section);
}

} // namespace curlew::mesh
