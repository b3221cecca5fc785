#include <curlew/fem/projection.h>
#include <curlew/fem/transfer.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <map>

namespace curlew::fem {
namespace {

/// The map that takes each vertex v of the reference cell to vertex image(v).
template <typename Image>
mesh::Embedding symmetry_of(const mesh::ReferenceCell &cell, Image image)
{
  const Point &origin = cell.vertices[image(0)];
  return {origin,
          {cell.vertices[image(1)] - origin, cell.vertices[image(2)] - origin,
           cell.vertices[image(cell.vertex_on_z)] - origin}};
}

} // namespace

Transfer::Transfer(const Space &coarse, std::span<const Field> fields) : n_fields(fields.size())
{
  const mesh::CellType type = coarse.mesh().kinds.types()[0];
  const std::vector<Point> &nodes = mesh::reference_nodes(type, coarse.order());
  std::vector<Tabulation> tables;
  for (const Element *element : coarse.elements())
    tables.push_back(element->tabulate(nodes));
  std::vector<double> coefficients;
  for (const int cell : coarse.cells()) {
    const auto &places = coarse.frame(cell).nodes;
    into_frames.push_back(symmetry_of(mesh::reference_cell(type), [&](int vertex) {
      return std::ranges::find(places, vertex) - places.begin();
    }));
    for (const Field &field : fields) {
      coarse.gather(field, cell, coefficients);
      for (int node = 0; node < std::ssize(nodes); ++node) {
        Vector3 &value = values.emplace_back();
        for (int i = 0; i < std::ssize(coefficients); ++i)
          value += coefficients[i] * tables[coarse.element_index(cell)].value(i, node);
      }
    }
  }
}

std::vector<bddc::SubdomainVectors> Transfer::to(const Space &fine) const
{
  const mesh::Mesh &mesh = fine.mesh();
  const mesh::CellType type = mesh.kinds.types()[0];
  const std::size_t n_nodes = mesh::reference_nodes(type, fine.order()).size();
  const Quadratures rules = cell_quadratures(mesh.kinds, 2 * fine.order());
  AveragedProjection projection(fine, rules);

  parallel::Mail requests;
  for (const int cell : fine.cells())
    requests[origin_of(mesh, cell).rank].write(origin_of(mesh, cell).cell);
  requests = parallel::deliver(mesh.comm, std::move(requests));

  std::vector<bddc::SubdomainVectors> fields;
  std::vector<Vector3> at_nodes(n_nodes), pulled_back;
  for (std::size_t field = 0; field < n_fields; ++field) {
    parallel::Mail answers;
    for (auto [rank, message] : requests)
      while (!message.exhausted()) {
        const std::size_t cell = message.read<int>();
        answers[rank].write(into_frames[cell]);
        answers[rank].append(&values[(cell * n_fields + field) * n_nodes], n_nodes);
      }
    answers = parallel::deliver(mesh.comm, std::move(answers));

    for (const int cell : fine.cells()) {
      const mesh::Origin &origin = origin_of(mesh, cell);
      const mesh::Embedding map = answers[origin.rank]
                                      .read<mesh::Embedding>()
                                      .after(origin.embedding)
                                      .after(symmetry_of(mesh.reference(cell), [&](int vertex) {
                                        return fine.frame(cell).nodes[vertex];
                                      }));
      answers[origin.rank].extract(at_nodes.data(), n_nodes);
      pulled_back.clear();
      for (const Point &point : rules[type].points) {
        Vector3 value{};
        for (int node = 0; const double weight : mesh::shape_values(type, fine.order(), map(point)))
          value += weight * at_nodes[node++];
        pulled_back.push_back(transposed_product(map.axes, value));
      }
      projection.add(cell, pulled_back, 1);
    }
    fields.push_back(projection.take());
  }
  return fields;
}

} // namespace curlew::fem
