#include <curlew/mesh/deal_ii.h>

#include <deal.II/base/geometry_info.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <sc.h>

#include <algorithm>
#include <numeric>

namespace curlew::mesh {
namespace {

class P4estForest : public DealII::Forest {
public:
  P4estForest(MPI_Comm comm, std::span<const DealII::Place> places,
              std::span<const std::array<unsigned, 8>> roots)
      : triangulation(comm), corners(roots.size())
  {
    std::vector<dealii::Point<3>> vertices;
    for (const auto &[x, y, z] : places)
      vertices.emplace_back(x, y, z);
    std::vector<dealii::CellData<3>> data(roots.size());
    for (std::size_t root = 0; root < roots.size(); ++root)
      std::ranges::copy(roots[root], data[root].vertices.begin());
    dealii::GridTools::consistently_order_cells(data);
    triangulation.create_triangulation(vertices, data, {});

    for (std::size_t root = 0; root < roots.size(); ++root)
      for (int v = 0; v < 8; ++v)
        corners[root][v] =
            std::ranges::find(roots[root], data[root].vertices[v]) - roots[root].begin();
    survey();
  }

  std::span<const Cell> cells() const override { return active; }

  void split_all_but(std::span<const char> stays) override
  {
    for (std::size_t k = 0; k < stays.size(); ++k)
      if (stays[k] == 0)
        iterators[k]->set_refine_flag();
    triangulation.execute_coarsening_and_refinement();
    survey();
  }

private:
  using Iterator = dealii::Triangulation<3>::cell_iterator;

  void survey()
  {
    iterators.clear();
    active.clear();
    for (const Iterator &root : triangulation.cell_iterators_on_level(0))
      survey(root, {.root = root->index()});
  }

  void survey(const Iterator &iterator, Cell cell)
  {
    if (iterator->has_children()) {
      for (unsigned child = 0; child < 8; ++child)
        survey(iterator->child(child), {cell.root, 8 * cell.path + corners[cell.root][child]});
    } else if (iterator->is_locally_owned()) {
      iterators.push_back(iterator);
      active.push_back(cell);
    }
  }

  dealii::parallel::distributed::Triangulation<3> triangulation;

  /// deal.II may turn a root. This has the caller's number for each of its vertices.
  std::vector<std::array<std::uint8_t, 8>> corners;

  std::vector<Cell> active;
  std::vector<Iterator> iterators; ///< parallel to `active`
};

/// deal.II's number of the face that has these vertices.
int face_with(const std::array<int, 4> &vertices)
{
  for (int face = 0;; ++face) {
    std::array<int, 4> candidate{};
    for (int v = 0; v < 4; ++v)
      candidate[v] = static_cast<int>(dealii::GeometryInfo<3>::face_to_cell_vertices(face, v));
    if (std::ranges::is_permutation(candidate, vertices))
      return face;
  }
}

class LoadedDealII : public DealII {
public:
  LoadedDealII()
  {
    dealii::MultithreadInfo::set_thread_limit(1);
    sc_set_log_defaults(nullptr, nullptr, SC_LP_SILENT);
  }

  std::unique_ptr<Forest> forest(MPI_Comm comm, std::span<const Place> places,
                                 std::span<const std::array<unsigned, 8>> roots) const override
  {
    return std::make_unique<P4estForest>(comm, places, roots);
  }

  std::vector<double> nedelec_values(int order, std::span<const std::array<int, 4>> faces,
                                     std::span<const Place> points) const override
  {
    const dealii::FE_Nedelec<3> element(order - 1);
    std::vector<int> numbers(element.n_dofs_per_cell()); // deal.II's number of each function
    std::iota(numbers.begin(), numbers.end(), 0);
    const int first = 12 * element.n_dofs_per_line(), per_face = element.n_dofs_per_quad(0);
    for (auto next = numbers.begin() + first; const std::array<int, 4> &face : faces) {
      std::iota(next, next + per_face, first + per_face * face_with(face));
      next += per_face;
    }
    std::vector<double> values;
    for (const auto &[x, y, z] : points)
      for (int c = 0; c < 3; ++c)
        for (const int number : numbers)
          values.push_back(element.shape_value_component(number, {x, y, z}, c));
    return values;
  }
};

} // namespace
} // namespace curlew::mesh

const curlew::mesh::DealII *curlew_deal_ii()
{
  static const curlew::mesh::LoadedDealII module;
  return &module;
}
