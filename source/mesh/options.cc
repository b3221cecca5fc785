#include <curlew/input/document.h>
#include <curlew/input/limits.h>
#include <curlew/input/schema.h>
#include <curlew/input/text.h>
#include <curlew/mesh/options.h>

#include <fmt/format.h>

namespace curlew::mesh {
namespace {

using input::Binding, input::Condition, input::Key, input::Range;
using input::choice, input::number, input::path, input::triple;

const Range block_counts = Range::whole_from(1, 1'000'000);

/// Binds a value that is one number, three numbers, or `auto`.
Binding subdomains(PartitionOptions &member)
{
  const Binding parts = number(member.parts, Range::whole_from(1));
  const Binding blocks = triple(member.blocks, block_counts);
  const auto read = [=, &member](const std::string &value, const input::Location &location) {
    member = {.parts = {}, .blocks = {}, .location = location};
    (value.find(',') == std::string::npos ? parts : blocks).read(value, location);
  };
  return {{.words = {"auto"}, .number = parts.pattern.number, .triple = block_counts},
          read,
          [=, &member] { return (member.blocks ? blocks : parts).write(); }};
}

/// Binds a list of pairs, such as "xmin to xmax; left to right".
Binding pairs_of_sides(PeriodicSides &member, int sign)
{
  const auto read = [sign, &member](const std::string &value, const input::Location &location) {
    member = {input::unquote(value), {}};
    if (member.text.empty())
      return;
    for (const std::string &item : input::split(input::replace_all(member.text, ",", ";"), ';')) {
      constexpr std::string_view link = " to ";
      const std::size_t at = item.find(link);
      if (at == std::string::npos || item.rfind(link) != at)
        refuse(location,
               fmt::format("has {}, which is no pair of surfaces. Write them as in \"xmin "
                           "to xmax; left to right\".",
                           input::cite(item)));
      member.pairs.push_back({.names = {std::string(input::trim(item.substr(0, at))),
                                        std::string(input::trim(item.substr(at + link.size())))},
                              .sign = sign,
                              .location = location});
    }
  };
  return {
      {.words = {""}, .text = "pairs of surfaces"}, read, [&member] { return member.text; }, "; "};
}

std::vector<Key> mesh_keys(GeometryOptions &mesh)
{
  const Condition if_box{mesh.is_box(), "to a box, without a mesh file"};
  return {
      {"File", path(mesh.file).at(mesh.file_location),
       "A mesh of tetrahedra, hexahedra, prisms and pyramids, in the format of Gmsh, Exodus II, "
       "COMSOL or MFEM. Without one, the mesh is a box of hexahedra."},
      {"Scale", number(mesh.scale, Range::above(0)),
       "Multiplies the mesh's coordinates, such as 1e-3 for millimetres. Formulas and probes see "
       "the scaled ones."},
      {"Section",
       choice(mesh.section, {{"", Section::none},
                             {"planar", Section::planar},
                             {"axisymmetric", Section::axisymmetric}})
           .at(mesh.section_location),
       "Says that the file has triangles and quadrilaterals in the plane z = 0. A planar model "
       "goes on along z. An axisymmetric one has x as the radius and y as the axis."},
      {"Depth",
       number(mesh.depth, Range::from_to(1e-12, 1e12)),
       "The length along z that the results are given for, in m. Scale does not multiply it.",
       {mesh.section == Section::planar, "to a planar section"}},
      {"Size", triple(mesh.size, Range::above(0)), "The box's extent from the origin.", if_box},
      {"Cells", triple(mesh.cells, block_counts).at(mesh.cells_location),
       "The box's cells along x, y and z.", if_box},
      {"Grading", triple(mesh.grading, Range::from_to(1e-6, 1e6)),
       "The width of the last cell over that of the first, along x, y and z.", if_box},
      {"Distortion", number(mesh.distortion, Range::from_to(0, 0.5)).at(mesh.distortion_location),
       "Moves each inner vertex at random, by up to this fraction of a cell.", if_box},
      {"Refinements",
       number(mesh.refinements, Range::whole_from(0, 12)).at(mesh.refinements_location),
       "How often every cell is halved in width, in parallel."},
      {"Local refinements", formula(mesh.local_refinements, input::Sign::any),
       "How many more times a cell is halved in width, where it has this value at its centre or a "
       "corner."}};
}

std::vector<Key> partition_keys(PartitionOptions &options)
{
  return {{"Subdomains", subdomains(options),
           "One number asks METIS for so many subdomains, and three cut a box into blocks. auto "
           "sizes them for speed. They do not depend on the ranks."}};
}

std::vector<Key> layout_keys(MaterialOptions &materials)
{
  const Layout layout = materials.layout;
  return {
      {"Layout",
       choice(materials.layout, {{"mesh", Layout::mesh},
                                 {"checkerboard", Layout::checkerboard},
                                 {"channels", Layout::channels},
                                 {"random", Layout::random}})
           .at(materials.layout_location),
       "mesh takes the physical volumes as materials. The others paint the cells white and "
       "black; random draws a colour for each subdomain."},
      {"Pattern",
       triple(materials.pattern, block_counts).at(materials.pattern_location),
       "The layout's blocks along x, y and z; if empty, those of the partition. On a "
       "checkerboard, a block is white if its indices have an even sum.",
       {layout == Layout::checkerboard || layout == Layout::channels,
        "to the checkerboard and channels layouts"}},
      {"Channel width",
       number(materials.channel_width, Range::between(0, 1)),
       "A cell is white if two or three coordinates of its centre, as fractions of its block, are "
       "below this.",
       {layout == Layout::channels, "to the channels layout"}},
      {"Seed",
       number(materials.seed, Range::whole_from(0)),
       "Selects the random colours.",
       {layout == Layout::random, "to the random layout"}}};
}

} // namespace

std::vector<Material> named_materials(const input::Document &document)
{
  std::vector<Material> materials;
  for (const auto &[name, location] : document.subsections(materials_section))
    materials.push_back({name, location, {}});
  if (materials.empty())
    materials.emplace_back().location = {document.file, 0, "Materials/default"};
  return materials;
}

int find_material(const MaterialOptions &options, const std::string &name,
                  const input::Location &location)
{
  std::vector<std::string> names;
  for (const Material &material : options.materials) {
    if (input::same_name(material.name, name))
      return static_cast<int>(names.size());
    names.push_back(material.name);
  }
  refuse(location,
         fmt::format("names no material: {} is not among {}.{}\nCorrect the name, or add the "
                     "subsection {}/{}.",
                     input::cite(name), input::join(names, ", "), input::did_you_mean(name, names),
                     materials_section, name));
}

void declare(input::Schema &schema, Options &options)
{
  schema.add({"Mesh"}, mesh_keys(options.geometry));
  schema.add({"Partition"}, partition_keys(options.partition));
  schema.add({materials_section}, layout_keys(options.materials));
  for (Material &material : options.materials.materials)
    schema.add({materials_section, material.name},
               {{"Region", formula(material.region, input::Sign::any),
                 "A condition, such as x < 0.5 && y < 0.5. The material claims the cells whose "
                 "centres meet it."}});
  schema.add(
      {"Boundary"},
      {{"Periodic", pairs_of_sides(options.periodic, 1),
        "Surfaces with the same field, as in xmin to xmax; left to right. Their meshes must "
        "match under a translation, a rotation or both."},
       {"Antiperiodic", pairs_of_sides(options.antiperiodic, -1),
        "The same, for surfaces with the opposite field."},
       {"Mirrors", input::names(options.symmetry.mirrors).at(options.symmetry.mirrors_location),
        "Planes of symmetry. Results, turns and circuits are then those of the whole device."},
       {"Sectors",
        number(options.symmetry.sectors, Range::whole_from(1, 10'000))
            .at(options.symmetry.sectors_location),
        "The whole device has so many copies of the mesh between its periodic or antiperiodic "
        "sides. Results and circuits are then those of all."}});
}

void check_limits(const Options &options)
{
  const GeometryOptions &box = options.geometry;
  if (box.is_box() && box.section != Section::none)
    refuse(box.section_location,
           "needs a Mesh/File of triangles or quadrilaterals. Name one, or remove the key.");
  const double cells = 1.0 * box.cells[0] * box.cells[1] * box.cells[2];
  if (box.is_box() && cells > input::limits::box_cells)
    refuse(box.cells_location,
           fmt::format("asks for {:.3g} cells, and the limit is {:.3g}. Take fewer.", cells,
                       input::limits::box_cells));
}

} // namespace curlew::mesh
