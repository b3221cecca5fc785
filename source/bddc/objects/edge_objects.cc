#include "chains.h"
#include "edge_objects.h"

#include <algorithm>
#include <cmath>

namespace curlew::bddc {
namespace {

/// The gradients of a chain's potentials, and their first moments: the integral of s u.t over the
/// length, which by parts is minus the potential's mean.
struct Potentials {
  linalg::SparseColumns gradients;
  std::vector<double> moments;

  Potentials(const Skeleton &skeleton, const Chain &chain, double length)
  {
    for (std::size_t k = 0; k < chain.size(); ++k) {
      const Skeleton::Segment &segment = skeleton.segments[chain[k].link];
      if (k > 0) {
        gradients.add_multiple(1, skeleton.gradients, segment.vertices[chain[k].forward ? 0 : 1]);
        gradients.close_column();
        const double support = skeleton.segments[chain[k - 1].link].length + segment.length;
        moments.push_back(-support / (2 * length));
      }
      const std::span<const int> slots = skeleton.segment_slots[chain[k].link];
      for (std::size_t degree = 1; degree < slots.size(); ++degree) {
        gradients.add(slots[degree], 1);
        gradients.close_column();
        moments.push_back(degree == 1 ? segment.length / length : 0);
      }
    }
  }
};

/// The basis is made of gradients of potentials that vanish outside the chain's inside, and of the
/// field with a constant tangential component. That field's coefficient is the circulation. One
/// potential has the mean -1 and all others the mean 0, which makes its coefficient the first
/// moment. These two are primal, in this order; on a short edge only the first. The chain's links
/// are the skeleton's segments.
Object make_coarse_edge(const Skeleton &skeleton, const Chain &chain, int short_edge)
{
  Object object;
  Edge &edge = object.edge.emplace();
  object.slot = skeleton.segment_slots[chain.front().link][0];
  for (const Step &step : chain) {
    edge.length += skeleton.segments[step.link].length;
    object.slot = std::min(object.slot, std::ranges::min(skeleton.segment_slots[step.link]));
  }
  for (const int end : {0, 1}) {
    const Step &step = end == 0 ? chain.front() : chain.back();
    const int own_end = step.forward ? end : 1 - end;
    const int vertex = skeleton.segments[step.link].vertices[own_end];
    edge.negated[end] = skeleton.segments[step.link].negated[own_end];
    edge.vertices[end] = skeleton.vertices[vertex].number;
    edge.fixed[end] = skeleton.vertices[vertex].fixed;
  }

  const auto [gradients, moments] = Potentials(skeleton, chain, edge.length);
  const int pivot =
      static_cast<int>(std::ranges::max_element(moments, {}, [](double m) { return std::abs(m); }) -
                       moments.begin());
  const bool has_moment = gradients.size() > short_edge;
  linalg::SparseColumns &basis = object.basis;
  for (int k = 0; k < gradients.size(); ++k)
    if (k != pivot || !has_moment) {
      basis.add_multiple(1, gradients, k);
      if (has_moment && moments[k] != 0)
        basis.add_multiple(-moments[k] / moments[pivot], gradients, pivot);
      basis.close_column();
    }
  for (const Step &step : chain)
    basis.add(skeleton.segment_slots[step.link][0],
              (step.forward ? 1 : -1) * skeleton.segments[step.link].length / edge.length);
  basis.close_column();
  object.n_primal = 1;
  if (has_moment) {
    basis.add_multiple(1 / moments[pivot], gradients, pivot);
    basis.close_column();
    object.n_primal = 2;
  }
  return object;
}

std::vector<Chain> chains_of(const Skeleton &skeleton, std::span<const int> segments)
{
  std::vector<Link> links;
  links.reserve(segments.size());
  for (const int k : segments) {
    const auto [from, to] = skeleton.segments[k].vertices;
    links.push_back({{skeleton.vertices[from].number, skeleton.vertices[to].number},
                     skeleton.segments[k].corner});
  }
  std::vector<Chain> chains = split_into_chains(links);
  for (Chain &chain : chains)
    for (Step &step : chain)
      step.link = segments[step.link];
  return chains;
}

/// A coarse vertex's hat function at a vertex of the skeleton.
struct HatValue {
  GlobalIndex coarse_vertex = 0;
  double value = 0;
};
using HatValues = std::vector<std::array<HatValue, 2>>;

void interpolate_hats(HatValues &hats, const Skeleton &skeleton, const Chain &chain,
                      const Edge &edge)
{
  double fraction = 0;
  for (std::size_t k = 0; k + 1 < chain.size(); ++k) {
    const Skeleton::Segment &segment = skeleton.segments[chain[k].link];
    fraction += segment.length / edge.length;
    hats[segment.vertices[chain[k].forward ? 1 : 0]] = {
        {{edge.vertices[0], edge.gradient_of(0) * (fraction - 1)},
         {edge.vertices[1], edge.gradient_of(1) * fraction}}};
  }
}

} // namespace

std::vector<Object> find_edge_objects(const Skeleton &skeleton, std::span<const Role::Kind> kinds,
                                      int short_edge)
{
  const std::size_t n_slots = skeleton.signatures.size();
  constexpr int later_on_segment = -2;
  std::vector<int> segment_at(n_slots, none);
  for (int k = 0; k < skeleton.segment_slots.size(); ++k)
    for (const int slot : skeleton.segment_slots[k])
      segment_at[slot] = slot == skeleton.segment_slots[k][0] ? k : later_on_segment;

  HatValues hats;
  for (const Skeleton::Vertex &vertex : skeleton.vertices)
    hats.push_back({{{vertex.number, 1}, {}}});

  std::vector<Object> objects;
  std::vector<std::pair<int, int>> face_and_place(n_slots, {none, 0});
  std::vector<int> segments, others;
  const linalg::IndexLists classes = classify(skeleton.signatures);
  for (int c = 0; c < classes.size(); ++c) {
    segments.clear();
    others.clear();
    for (const int slot : classes[c])
      if (segment_at[slot] >= 0)
        segments.push_back(segment_at[slot]);
      else if (segment_at[slot] == none && (kinds.empty() || kinds[slot] == Role::Kind::edge)) {
        face_and_place[slot] = {objects.size(), others.size()};
        others.push_back(slot);
      }
    if (!others.empty())
      objects.push_back(make_face(others));
    for (const Chain &chain : chains_of(skeleton, segments)) {
      objects.push_back(make_coarse_edge(skeleton, chain, short_edge));
      interpolate_hats(hats, skeleton, chain, *objects.back().edge);
    }
  }

  for (int vertex = 0; vertex < skeleton.gradients.size(); ++vertex)
    skeleton.gradients.for_entries(vertex, [&](int slot, double value) {
      const auto [face, place] = face_and_place[slot];
      for (const HatValue &hat : hats[vertex])
        if (face != none && hat.value != 0)
          objects[face].gradient.push_back({place, hat.coarse_vertex, hat.value * value});
    });
  if (!std::ranges::is_sorted(objects, {}, &Object::slot))
    std::ranges::sort(objects, {}, &Object::slot);
  return objects;
}

} // namespace curlew::bddc
