#include "fixtures.h"

#include <curlew/mesh/gmsh.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/topology.h>

#include <gmock/gmock.h>

#include <random>

namespace curlew::mesh {
namespace {

using testing::AllOf, testing::ElementsAre, testing::HasSubstr;

const std::vector<std::string> samples{
    "tet4_v2", "tet4_v4_binary", "tet4_v4_partitioned", "tet10_v2_binary", "tet10_v4_parametric",
    "hex8_v4", "hex20_v2",       "hex27_v4_binary"};

std::string sample(const std::string &name)
{
  return content_of("samples/" + name + ".msh");
}

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

Options with_materials(const std::vector<std::string> &materials)
{
  Options options;
  options.materials.materials.resize(materials.size());
  for (std::size_t i = 0; i < materials.size(); ++i)
    options.materials.materials[i].name = materials[i];
  return options;
}

Mesh make(const std::string &content, const std::vector<std::string> &materials)
{
  return make_mesh(MPI_COMM_SELF, with_materials(materials), parse_gmsh(content, "a.msh"));
}

/// The samples are straight, so the vertices tell where each further node lies.
void expect_nodes_in_order(const Mesh &mesh, int cell)
{
  const CellType type = mesh.cell_types[cell];
  const std::span<const int> nodes = mesh.nodes_of(cell);
  for (int k = 0; const Point &place : reference_nodes(type, mesh.geometry_degree())) {
    Point expected{};
    for (int v = 0; const double weight : shape_values(type, 1, place))
      expected += weight * mesh.nodes[nodes[v++]];
    EXPECT_LT(norm(mesh.nodes[nodes[k]] - expected), 1e-9)
        << mesh.reference(cell).name << ", node " << k;
    ++k;
  }
}

TEST(Gmsh, ReadsEveryFormatAlike)
{
  for (const std::string &name : samples) {
    SCOPED_TRACE(name);
    Options options = with_materials({"air", "copper coil"});
    options.geometry.file = project_file("tests/mesh/samples/" + name + ".msh");
    const Mesh mesh = make_mesh(MPI_COMM_SELF, options);
    const bool hexahedra = name.starts_with("hex");
    const int half = hexahedra ? 1 : 6;
    EXPECT_THAT(mesh.cells_per_material, ElementsAre(half, half));
    EXPECT_EQ(mesh.sizes.vertices, 12);
    EXPECT_NEAR(straight_volume(mesh), 2, 1e-12);
    EXPECT_THAT(mesh.warnings, ElementsAre());
    const std::vector<int> surfaces =
        find_surfaces(mesh, std::vector<std::string>{"left", "inner"}, {}, "Key");
    EXPECT_THAT(inner_surface_warnings(mesh, surfaces, {}, "Key"),
                ElementsAre(HasSubstr("\"inner\"")));
    const EntitySets fixed = outer_faces_except(mesh, surfaces);

    int n_fixed_faces = 0;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      EXPECT_EQ(mesh.materials[cell], mesh.centre(cell)[0] < 1 ? 0 : 1);
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        n_fixed_faces += fixed[cell].has_face(face) ? 1 : 0;
      expect_nodes_in_order(mesh, cell);
    }
    EXPECT_EQ(n_fixed_faces, hexahedra ? 9 : 18);
  }
}

TEST(Gmsh, PutsTheNodesOfAllCellsOfAllOrdersInTheirPlaces)
{
  for (const std::string name : {"mixed_1", "mixed_2", "mixed_2_incomplete", "mixed_3"}) {
    SCOPED_TRACE(name);
    const Mesh mesh = make(sample(name), {"all"});
    EXPECT_EQ(mesh.kinds.n_types, 4);
    EXPECT_EQ(mesh.geometry_degree(), name[6] - '0');
    EXPECT_NEAR(straight_volume(mesh), 3, 1e-9);
    expect_consistent(mesh);
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      expect_nodes_in_order(mesh, cell);
  }
}

TEST(Gmsh, TakesElementaryVolumesIfThereAreNoGroups)
{
  for (const char *name : {"no_groups", "no_groups_partitioned"}) {
    const Mesh mesh = make(sample(name), {"1", "2"});
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      EXPECT_EQ(mesh.materials[cell], mesh.centre(cell)[0] < 1 ? 0 : 1);
    EXPECT_THAT(mesh.cells_per_material, ElementsAre(6, 6));
    EXPECT_EQ(mesh.surfaces.size(), 11U); // and no cut between partitions
  }
}

TEST(Gmsh, RefusesAFileThatLacksCellsOrGroups)
{
  const auto message = [](const std::string &name) {
    return refusal([&] { parse_gmsh(sample(name), name + ".msh"); });
  };
  for (const std::string piece : {"piece_v2_1", "piece_v2_2", "piece_v4_1", "piece_v4_2"})
    EXPECT_THAT(message(piece), HasSubstr(std::string("only partition ") + piece.back()));
  EXPECT_THAT(message("save_all_v2"), HasSubstr("SaveAll"));
}

TEST(Gmsh, PassesOverAnAppendedViewButNotASecondMesh)
{
  for (const std::string &name : samples) {
    const std::string twice = sample(name) + sample(name);
    EXPECT_EQ(make(twice + "$NodeData\n0\n$EndNodeData\n", {"all"}).fingerprint,
              make(sample(name), {"all"}).fingerprint);
    EXPECT_THAT(refusal([&] { parse_gmsh(twice, "a.msh"); }), HasSubstr("twice"));
  }
}

/// One inverted tetrahedron, whose node numbers have gaps and no order.
const std::string tetrahedron = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                                "$Nodes\n4\n70 0 0 0\n3 0 1.5 0\n900 1 0 0\n12 0 0 1\n$EndNodes\n"
                                "$Elements\n1\n1 4 2 1 1 70 3 900 12\n$EndElements\n";

TEST(Gmsh, ForgivesTheWaysOfSaving)
{
  for (const std::string &content :
       {tetrahedron, "\xEF\xBB\xBF" + replaced(tetrahedron, "\n", "\r\n"),
        replaced(tetrahedron, " ", " \t"), tetrahedron + "$NodeData\n1\n$EndNodeData\n",
        tetrahedron + "$Periodic\n0\n$EndPeriodic"})
    EXPECT_DOUBLE_EQ(straight_volume(make(content, {"1"})), 0.25);
}

TEST(Gmsh, ReadsNamesInAWindowsCodePage)
{
  const std::string content = replaced(sample("tet4_v2"), "copper coil", "cuivr\xE9");
  EXPECT_THAT(make(content, {"air", "cuivr\u00E9"}).cells_per_material, ElementsAre(6, 6));
}

TEST(Gmsh, NamesTheFault)
{
  const auto message = [](const std::string &from, const std::string &to) {
    return refusal([&] { parse_gmsh(replaced(tetrahedron, from, to), "a.msh"); });
  };
  EXPECT_THAT(message("1.5", "1,5"), AllOf(HasSubstr("a.msh, line 7"), HasSubstr("comma")));
  EXPECT_THAT(message("1.5", "nan"), HasSubstr("not finite"));
  EXPECT_THAT(message("\n4\n", "\n4000000000000\n"), HasSubstr("cannot hold"));
  EXPECT_THAT(message("900 12", "900 13"), HasSubstr("node 13"));
  EXPECT_THAT(message("900 1 0", "70 1 0"), HasSubstr("twice"));
  EXPECT_THAT(message(tetrahedron, "$NOD\n0\n$ENDNOD\n"), HasSubstr("Gmsh's format 1"));
  EXPECT_THAT(message("2.2", "4.0"), HasSubstr("msh41"));
  EXPECT_THAT(message("1 4 2 1 1", "1 30 2 1 1" + replaced(std::string(31, ' '), " ", " 3")),
              HasSubstr("order"));
  EXPECT_THAT(message("1 4 2 1 1", "1 3 2 1 1"), HasSubstr("no volume elements"));
  EXPECT_THAT(message("$MeshFormat", "$Nodes\n$EndNodes\n$MeshFormat"),
              HasSubstr("line 1: the first section"));
  EXPECT_THAT(message("$EndElements\n", "\n"), HasSubstr("line 13: the file ends inside"));
  EXPECT_THAT(message(tetrahedron, "$MeshFormat\n"), HasSubstr("line 1: the file ends inside"));
}

/// Encodes ASCII text as UTF-16 or UTF-32.
std::string widened(const std::string &text, std::size_t width, bool big_endian)
{
  std::string wide(width * text.size(), '\0');
  for (std::size_t i = 0; i < text.size(); ++i)
    wide[width * i + (big_endian ? width - 1 : 0)] = text[i];
  return wide;
}

TEST(Gmsh, TellsAWrongEncodingFromAWrongKindOfFile)
{
  const auto message = [](const std::string &content) {
    return refusal([&] { parse_gmsh(content, "a.msh"); });
  };
  for (const bool big_endian : {false, true}) {
    const std::string utf16 = widened(tetrahedron, 2, big_endian);
    EXPECT_THAT(message(utf16), HasSubstr("UTF-16"));
    EXPECT_THAT(message((big_endian ? "\xFE\xFF" : "\xFF\xFE") + utf16), HasSubstr("UTF-16"));
    EXPECT_THAT(message(widened(tetrahedron, 4, big_endian)), HasSubstr("UTF-32"));
  }
  EXPECT_THAT(message(replaced(tetrahedron, "\n", "\r")), HasSubstr("CR alone"));

  const std::string script = "Box(1) = {0, 0, 0, 1, 1, 1};\n";
  for (const std::string &content :
       {script, "// for $MeshFormat 4.1\n" + script, "\xFF\xFE" + widened(script, 2, false)})
    EXPECT_THAT(message(content), HasSubstr("a.msh is not a Gmsh mesh"));
}

TEST(Gmsh, PointsToTheLineThatNamesAWrongFile)
{
  Options options;
  options.geometry.file_location = {"a.prm", 3, "Mesh/File"};
  for (const char *name : {"absent.msh", "meshes/sphere.geo"}) {
    options.geometry.file = project_file(name);
    EXPECT_THAT(refusal([&] { make_mesh(MPI_COMM_WORLD, options); }),
                HasSubstr("a.prm, line 3: Mesh/File: " + options.geometry.file));
  }
}

TEST(Gmsh, RefusesEveryTruncation)
{
  for (const char *name : {"tet4_v2", "tet10_v2_binary", "hex8_v4", "tet4_v4_binary"}) {
    const std::string content = sample(name);
    for (std::size_t size = 0; size < content.rfind("$EndElements"); size += 3)
      EXPECT_THAT(refusal([&] { parse_gmsh(content.substr(0, size), "a.msh"); }),
                  HasSubstr("a.msh"));
  }
}

TEST(Gmsh, ReadsOrRefusesMutatedFiles)
{
  const std::array<std::string, 8> tokens{"",  "-1",    "0",   "2147483648",
                                          "7", "1e308", "\n$", "\xff\xff\xff\x7f"};
  std::mt19937 random(1 + parallel::rank(MPI_COMM_WORLD));
  std::vector<std::string> names = samples;
  names.insert(names.end(), {"mixed_1", "mixed_2_incomplete"});
  for (const std::string &name : names) {
    const std::string original = sample(name);
    for (int trial = 0; trial < 300; ++trial) {
      std::string content = original;
      for (int change = 0; change <= trial % 3; ++change) {
        const std::size_t at = random() % content.size();
        const std::string &token = tokens[random() % tokens.size()];
        if (trial % 2 == 0)
          content[at] = static_cast<char>(random());
        else
          content.replace(at, random() % 2 == 0 ? token.size() : 1, token);
      }
      EXPECT_NO_THROW(refusal([&] { make(content, {"default"}); }));
    }
  }
}

} // namespace
} // namespace curlew::mesh
