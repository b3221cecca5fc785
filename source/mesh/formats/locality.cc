#include "locality.h"

#include <curlew/mesh/bounding_box.h>

#include <algorithm>
#include <cassert>
#include <numeric>

namespace curlew::mesh {
namespace {

/// Puts two zeros before each bit.
std::uint64_t spread_bits(std::uint64_t value)
{
  value = (value | value << 16) & 0x0000'ff00'00ff;
  value = (value | value << 8) & 0x00f0'0f00'f00f;
  value = (value | value << 4) & 0x0c30'c30c'30c3;
  return (value | value << 2) & 0x2492'4924'9249;
}

/// The place of each point along the curve.
std::vector<int> places_on_curve(std::span<const Point> points)
{
  const BoundingCube cube(points);
  // With a prime number of steps and an irregular shift, no node of a regular grid lies where
  // round-off would decide its step. The order then does not depend on the unit of length.
  constexpr double steps = 65'521, shift = 0.3183;
  std::vector<std::pair<std::uint64_t, int>> keys(points.size());
  for (int i = 0; i < std::ssize(points); ++i) {
    keys[i].second = i;
    for (int axis = 0; axis < 3; ++axis) {
      const double step = cube.coordinate(points[i], axis) * steps + shift;
      keys[i].first |= spread_bits(static_cast<std::uint16_t>(step)) << axis;
    }
  }
  std::sort(keys.begin(), keys.end());
  std::vector<int> places(points.size());
  for (int place = 0; place < std::ssize(keys); ++place)
    places[keys[place].second] = place;
  return places;
}

/// Moves each record, of equally many values, to its place.
template <typename T>
void move_to_places(std::vector<T> &values, std::span<const int> places)
{
  const std::size_t width = values.size() / places.size();
  std::vector<T> moved(values.size());
  for (std::size_t record = 0; record < places.size(); ++record)
    for (std::size_t k = 0; k < width; ++k)
      moved[places[record] * width + k] = values[record * width + k];
  values = std::move(moved);
}

/// The place of each cell, in the order of the lowest nodes.
std::vector<int> places_by_lowest_node(const SerialMesh &mesh)
{
  std::vector<int> places(mesh.n_cells()), next(mesh.nodes.size() + 1);
  for (int cell = 0; cell < std::ssize(places); ++cell) {
    places[cell] = std::ranges::min(mesh.nodes_of(cell));
    ++next[places[cell] + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (int &place : places)
    place = next[place]++;
  return places;
}

} // namespace

void sort_along_curve(SerialMesh &mesh)
{
  assert(mesh.n_cells() > 0);
  const std::vector<int> node_places = places_on_curve(mesh.nodes);
  move_to_places(mesh.nodes, node_places);
  for (int &node : mesh.cell_nodes)
    node = node_places[node];
  for (TaggedFace &face : mesh.tagged_faces)
    for (int &vertex : face.vertices)
      vertex = vertex < 0 ? vertex : node_places[vertex];

  const std::vector<int> cell_places = places_by_lowest_node(mesh);
  move_to_places(mesh.cell_types, cell_places);
  move_to_places(mesh.cell_nodes, cell_places);
  move_to_places(mesh.element_numbers, cell_places);
  move_to_places(mesh.cell_volume_sets, cell_places);
}

} // namespace curlew::mesh
