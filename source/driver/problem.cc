#include <curlew/driver/problem.h>
#include <curlew/driver/simulation.h>
#include <curlew/mesh/mesh.h>

namespace curlew::driver {

std::unique_ptr<Simulation> Problem::vary(Variant, const mesh::Mesh &, const Context &) const
{
  return nullptr;
}

std::unique_ptr<mesh::Mesh> Problem::open_far_wall(const mesh::Mesh &, const Context &) const
{
  return nullptr;
}

} // namespace curlew::driver
