// Times what Curlew does by hand against the libraries that offer it, on one rank. The results are
// the reasons in docs/internals/architecture.md.
//
//   against_libraries [dense] [orderings] [factorizations] [partitions] [deal.II]

#include "races.h"

#include <curlew/driver/threads.h>
#include <curlew/input/parameters.h>
#include <curlew/linalg/process.h>
#include <curlew/mesh/options.h>
#include <curlew/mesh/partition.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <map>
#include <stdexcept>

namespace curlew::benchmark {
namespace {

double processor_seconds(const std::function<void()> &work)
{
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

int count_cut_faces(const mesh::DualGraph &graph, const mesh::Partition &partition)
{
  int count = 0;
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    count += std::ranges::count_if(graph.of(cell), [&](int other) {
      return other > cell && partition.part_of_cell[other] != partition.part_of_cell[cell];
    });
  return count;
}

void race_partitions(const mesh::Mesh &mesh)
{
  mesh::SerialMesh whole;
  static_cast<mesh::Cells &>(whole) = mesh;
  const mesh::DualGraph graph = mesh::connect_cells(whole);
  const std::vector<Point> centres = mesh::cell_centres(whole);
  const int n_parts = static_cast<int>(mesh.n_subdomains);

  mesh::Partition own, metis;
  race(
      fmt::format("{} tetrahedra in {} parts; METIS", whole.n_cells(), n_parts),
      [&] { own = mesh::partition_by_coordinates(graph, centres, n_parts); },
      [&] { metis = mesh::partition_by_metis(graph, centres, n_parts); });
  fmt::print("| the faces that they cut | {} | {} | |\n", count_cut_faces(graph, own),
             count_cut_faces(graph, metis));
}

void race_all(const std::vector<std::string> &chosen)
{
  const auto box = [] { return mesh_with({"Mesh/Cells=36,36,36", "Mesh/Distortion=0.1"}); };
  const auto ball = [] {
    return mesh_with({"Mesh/File=" CURLEW_SOURCE_DIR "/meshes/sphere.msh", "Mesh/Refinements=1"});
  };
  const auto on_both = [&](auto race_on) {
    return [=] {
      race_on("box", box());
      race_on("ball", ball());
    };
  };
  const std::map<std::string, std::function<void()>> races{
      {"dense", race_dense_kernels},
      {"orderings", on_both(race_orderings)},
      {"factorizations", on_both(race_factorizations)},
      {"partitions", [&] { race_partitions(ball()); }},
      {"deal.II", race_deal_ii}};
  for (const std::string &name : chosen)
    if (!races.contains(name))
      throw std::invalid_argument("there is no race called " + name);

  fmt::print("| Task; library | By hand, s | Library, s | Ratio |\n|---|--:|--:|--:|\n");
  for (const auto &[name, run] : races)
    if (chosen.empty() || std::ranges::count(chosen, name) > 0)
      run();
}

} // namespace

void race(const std::string &task, const std::function<void()> &by_hand,
          const std::function<void()> &by_library)
{
  double own = HUGE_VAL, library = HUGE_VAL;
  for (int turn = 0; turn < 5; ++turn) {
    own = std::min(own, processor_seconds(by_hand));
    library = std::min(library, processor_seconds(by_library));
  }
  fmt::print("| {} | {:.3g} | {:.3g} | {:.2g} |\n", task, own, library, library / own);
}

mesh::Mesh mesh_with(const std::vector<std::string> &keys, int order)
{
  const input::Document document = input::parse_document("", "benchmark.prm", keys);
  mesh::Options options;
  options.materials.materials = mesh::named_materials(document);
  const auto declare = [&] {
    input::Schema schema;
    mesh::declare(schema, options);
    return schema;
  };
  input::interpret(document, declare, [&] { options.workload.order = order; });
  return mesh::make_mesh(MPI_COMM_SELF, options);
}

fem::System unit_problem(const fem::Space &space)
{
  const auto ones = [](const fem::CellValues &, fem::CellCoefficients &cell) {
    cell.alpha = cell.beta = {1};
  };
  return fem::assemble_system(space, {}, ones, {}, space.zero_field());
}

} // namespace curlew::benchmark

int main(int argc, char **argv)
{
  using namespace curlew::benchmark;
  curlew::driver::keep_to_one_thread();
  MPI_Init(&argc, &argv);
  curlew::linalg::use_huge_pages();
  try {
    race_all({argv + 1, argv + argc});
  } catch (const std::exception &error) {
    fmt::print(stderr, "error: {}\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
}
