#include "superposition.h"

namespace curlew::physics {

void Superposition::add_to(fem::Field &sum, MPI_Comm comm, const linalg::BlockVector &data,
                           const Solve &solve)
{
  constexpr std::size_t max_shapes = 12;
  linalg::BlockVector rest = data;
  for (const Shape &shape : shapes) {
    const double weight =
        linalg::dot(comm, rest, shape.data) / linalg::dot(comm, shape.data, shape.data);
    linalg::add(rest, -weight, shape.data);
    add(sum, weight, shape.field);
  }
  if (linalg::dot(comm, rest, rest) <= accuracy * accuracy * linalg::dot(comm, data, data))
    return;
  fem::Field field = solve(rest);
  add(sum, 1, field);
  if (shapes.size() < max_shapes)
    shapes.push_back({std::move(rest), std::move(field)});
}

} // namespace curlew::physics
