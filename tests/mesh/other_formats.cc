#include "fixtures.h"

#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/mesh_file.h>
#include <curlew/mesh/surfaces.h>

#include <gmock/gmock.h>

namespace curlew::mesh {
namespace {

using testing::HasSubstr;

const std::vector<std::string> two_bricks{"other_samples/bricks.mesh",
                                          "other_samples/bricks.mesh.gz",
                                          "other_samples/bricks.mphtxt",
                                          "other_samples/bricks.e",
                                          "other_samples/bricks_nodes.mesh",
                                          "other_samples/bricks_8.mphtxt",
                                          "bricks_hdf5.e"};

std::string refusal_of(const std::string &content)
{
  return refusal([&] { parse_mesh(content, "a"); });
}

/// The mean x of a surface's faces, and their number.
std::pair<double, int> locate_surface(const Mesh &mesh, const std::string &name)
{
  const EntitySets faces = faces_on(mesh, find_surfaces(mesh, {&name, 1}, {}, "key"));
  std::pair<double, int> found;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < 6; ++face)
      if (faces[cell].has_face(face)) {
        ++found.second;
        for (const int corner : mesh.reference(cell).faces[face])
          found.first += mesh.nodes[mesh.nodes_of(cell)[corner]][0] / 4;
      }
  return {found.first / found.second, found.second};
}

TEST(OtherFormats, GiveVolumesAndSurfacesByNameAndNumber)
{
  Options options;
  options.materials.materials.resize(2);
  options.materials.materials[0].name = "1";
  options.materials.materials[1].name = "iron core";
  for (const std::string &name : two_bricks) {
    SCOPED_TRACE(name);
    const Mesh mesh = make_mesh(MPI_COMM_SELF, options, parse_mesh(content_of(name), "a"));
    ASSERT_EQ(mesh.n_cells(), 2);
    EXPECT_NEAR(straight_volume(mesh), 2, 1e-14);
    for (int cell = 0; cell < 2; ++cell)
      EXPECT_EQ(mesh.materials[cell], mesh.centre(cell)[0] > 1 ? 1 : 0);
    EXPECT_EQ(locate_surface(mesh, "7"), std::pair(0.0, 1));
    EXPECT_EQ(locate_surface(mesh, "8"), std::pair(2.0, 1));
    EXPECT_EQ(locate_surface(mesh, "ends"), std::pair(1.0, 2));
  }
}

TEST(OtherFormats, MfemGivesTheSameVerticesInEveryForm)
{
  const std::string plain = content_of("other_samples/bricks.mesh");
  std::string by_points = plain, unended = plain.substr(0, plain.find("\n\nmfem_mesh_end"));
  by_points.replace(
      plain.find("12\n3"), 4,
      "12 nodes FiniteElementSpace FiniteElementCollection: Linear VDim: 3 Ordering: 1");
  unended.replace(plain.find("v1.3"), 4, "v1.0");
  for (const std::string &content :
       {by_points, unended, content_of("other_samples/bricks_nodes.mesh")})
    EXPECT_EQ(parse_mesh(content, "a").nodes, parse_mesh(plain, "a").nodes);
}

TEST(OtherFormats, ExodusCountsTheShellsThatLieOnCellsAndKeepsItsElementNumbers)
{
  SerialMesh whole = parse_mesh(content_of("other_samples/shells.e"), "a");
  EXPECT_EQ(locate_surface(make_mesh(MPI_COMM_SELF, {}, whole), "ends"), std::pair(0.5, 2));
  for (Point &node : whole.nodes)
    node[2] = 0;
  EXPECT_THAT(refusal([&] { make_mesh(MPI_COMM_SELF, {}, whole); }), HasSubstr("element 905"));
}

TEST(OtherFormats, PutTheNodesOfTheSecondOrderInTheirPlaces)
{
  for (const char *name :
       {"other_samples/bricks.mphtxt", "other_samples/corner.mphtxt", "other_samples/bricks.e"}) {
    const SerialMesh mesh = parse_mesh(content_of(name), "a");
    const std::vector<Point> places = reference_nodes(mesh.cell_types[0], 2);
    ASSERT_EQ(mesh.nodes_of(0).size(), places.size()) << name;
    for (std::size_t node = 0; node < places.size(); ++node)
      EXPECT_EQ(mesh.nodes[mesh.nodes_of(0)[node]], places[node]) << name << ", node " << node;
  }
}

TEST(OtherFormats, AreRefusedWhereverTheyAreCutShort)
{
  for (const std::string &name : std::span(two_bricks).first(6)) {
    const std::string content = content_of(name);
    const std::size_t end =
        name.ends_with(".mesh") ? content.find("\nmfem_mesh_end") : content.size();
    for (std::size_t size = 0; size < end; ++size)
      EXPECT_NE(refusal_of(content.substr(0, size)), "") << name << ", " << size << " bytes";
  }
}

TEST(OtherFormats, MistakesGetTheirCause)
{
  const auto changed = [](const std::string &name, const std::string &from, const std::string &to) {
    std::string content = content_of("other_samples/" + name);
    return refusal_of(content.replace(content.find(from), from.size(), to));
  };
  EXPECT_THAT(changed("bricks.mesh", "elements\n2", "elements\n2000000000"),
              HasSubstr("line 8: 2000000000 entries"));
  EXPECT_THAT(changed("bricks.mesh", "11 10", "11 12"), HasSubstr("element 2 uses a node"));
  EXPECT_THAT(changed("bricks.mesh", "2 5 1 2 5 4 7 8 11 10", "2 9 1 2 5 7 8 11"),
              HasSubstr("line"));
  EXPECT_THAT(changed("bricks.mesh", "12\n3\n0", "12\n3\nnan"), HasSubstr("not finite"));
  EXPECT_THAT(changed("bricks_nodes.mesh", "H1_3D_P1", "H1_3D_P2"), HasSubstr("curved"));
  EXPECT_THAT(changed("bricks_nodes.mesh", "H1_3D_P1", "L2_T1_3D_P1"), HasSubstr("periodic"));
  EXPECT_THAT(changed("bricks_8.mphtxt", "0 # whether", "1 #"), HasSubstr("geometric model"));
  EXPECT_THAT(changed("bricks.mesh", "MFEM mesh", "MFEM NC mesh"), HasSubstr("hanging"));
  EXPECT_THAT(changed("bricks.mphtxt", "45 #", "450000000 #"), HasSubstr("cannot hold"));
  EXPECT_THAT(changed("bricks.mphtxt", "3 # sdim", "2 # sdim"), HasSubstr("three-dimensional"));
  EXPECT_THAT(changed("bricks.e", std::string("nodes\0\0\0\0", 9), std::string("nodes\0\0\0\1", 9)),
              HasSubstr("cut short"));
  EXPECT_THAT(changed("bricks.e", "HEX27", "TETRA"), HasSubstr("TETRA with 27 nodes"));
}

TEST(OtherFormats, ThoseThatAreNotReadGetAWayToConvertThem)
{
  for (const auto &[content, advice] : std::vector<std::pair<std::string, std::string>>{
           {"    -1\n  2411\n", "(UNV), which Curlew does not read. Convert it with `gmsh"},
           {"$ made by hand\nBEGIN BULK\nGRID,1,,0.,0.,0.\n", "Nastran"},
           {"*Heading\n*Node\n1, 0., 0., 0.\n", "scripts/convert_mesh"},
           {"MeshVersionFormatted 2\nPrisms\n", "scripts/convert_mesh"},
           {"MeshVersionFormatted 2\nTetrahedraP2\n", "`gmsh"},
           {"mesh3d\ndimension\n3\n", "Netgen"},
           {"\x89HDF\r\n\x1A\n ENS_MAA", "MED"}})
    EXPECT_THAT(refusal_of(content), HasSubstr(advice));
  EXPECT_THAT(refusal([] { read_mesh("model/mesh.header"); }), HasSubstr("ElmerGrid"));
}

TEST(MissingMesh, IsToBeMadeFromTheDrawingThatLiesInItsPlace)
{
  const std::string folder = CURLEW_SOURCE_DIR "/benchmarks/";
  EXPECT_THAT(refusal([&] { read_mesh(folder + "corner.msh"); }),
              HasSubstr("`gmsh -3 " + folder + "corner.geo`"));
  EXPECT_THAT(refusal([&] { read_mesh(folder + "nothing.msh"); }), HasSubstr("cannot be read"));
}

} // namespace
} // namespace curlew::mesh
