#include "skeleton.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace curlew::bddc {
namespace {

class Builder {
public:
  Builder(Skeleton &result, const Interface &shared)
      : skeleton(result), interface(shared), region_counts(shared.size()), seen(shared.size())
  {
  }

  void count_regions(std::span<const Regions> regions)
  {
    for (int s = 0; s < std::ssize(regions); ++s) {
      const Interface::Boundary &boundary = interface.boundary(s);
      for (std::size_t k = 0; k < boundary.dofs.size(); ++k)
        region_counts[boundary.slots[k]] += std::ssize(regions[s].at(boundary.dofs[k]));
    }
    interface.combine(region_counts);
  }

  /// Takes the subdomain's interface edges that no earlier one has brought.
  void add_edges(const Subdomain &subdomain, std::span<const int> slots)
  {
    for (const Edge &edge : subdomain.edges) {
      const int slot = slots[edge.first_dof];
      if (slot == none || seen[slot])
        continue;
      seen[slot] = true;
      if (region_counts[slot] <= 2) {
        face_edges.emplace_back(slot, &edge);
        continue;
      }
      const std::array ends{add_vertex(edge, 0, slot), add_vertex(edge, 1, slot)};
      skeleton.segments.push_back({ends, {}, edge.length, edge.negated});
      skeleton.segment_slots.append(slots.subspan(edge.first_dof, edge.n_dofs));
    }
    for (const GradientEntry &entry : subdomain.gradient)
      if (slots[entry.dof] != none && !seen[slots[entry.dof]])
        further_entries.push_back({slots[entry.dof], entry.vertex, entry.value});
    for (const GradientEntry &entry : subdomain.gradient)
      if (slots[entry.dof] != none)
        seen[slots[entry.dof]] = true;
  }

  /// A vertex is also a corner if a subdomain from outside its segments touches it.
  void add_face_gradients()
  {
    const auto add = [&](GlobalIndex number, int slot, double value) {
      const int vertex = find_vertex(number);
      if (vertex == none)
        return;
      entries.push_back({slot, vertex, value});
      if (!std::ranges::includes(interface.sharers(segment_at[vertex]), interface.sharers(slot)))
        corner[vertex] = true;
    };
    for (const auto &[slot, edge] : face_edges) {
      for (const int end : {0, 1})
        add(edge->vertices[end], slot, edge->gradient_of(end));
    }
    for (const GradientEntry &entry : further_entries)
      add(entry.vertex, entry.dof, entry.value);
  }

  /// A vertex is also a corner if a further region touches it, even from within the subdomain.
  void mark_further_regions(const Subdomain &subdomain, const Regions &regions,
                            std::span<const int> slots)
  {
    std::unordered_map<GlobalIndex, int> dof_at;
    for (const Edge &edge : subdomain.edges)
      if (slots[edge.first_dof] != none && region_counts[slots[edge.first_dof]] > 2)
        for (const GlobalIndex vertex : edge.vertices)
          dof_at.emplace(vertex, edge.first_dof);
    for (const Edge &edge : subdomain.edges)
      for (const GlobalIndex vertex : edge.vertices)
        if (const auto found = dof_at.find(vertex);
            found != dof_at.end() &&
            !std::ranges::includes(regions.at(found->second), regions.at(edge.first_dof)))
          corner[find_vertex(vertex)] = true;
  }

  /// Lengths must agree to the last bit, since they decide ties in the change of basis.
  void agree_on_segments()
  {
    std::vector<std::uint64_t> corners(interface.size());
    std::vector<double> lengths(interface.size());
    for (int k = 0; k < std::ssize(skeleton.segments); ++k) {
      const Skeleton::Segment &segment = skeleton.segments[k];
      const int slot = skeleton.segment_slots[k][0];
      corners[slot] = (corner[segment.vertices[0]] ? 1 : 0) | (corner[segment.vertices[1]] ? 2 : 0);
      lengths[slot] = segment.length;
    }
    interface.combine(corners, std::bit_or<>());
    interface.combine(lengths, [](double first, double) { return first; });
    for (int k = 0; k < std::ssize(skeleton.segments); ++k) {
      const int slot = skeleton.segment_slots[k][0];
      skeleton.segments[k].corner = {(corners[slot] & 1) != 0, (corners[slot] & 2) != 0};
      skeleton.segments[k].length = lengths[slot];
    }
  }

  void store_gradients()
  {
    linalg::SparseColumns &gradients = skeleton.gradients;
    gradients.rows.starts.assign(skeleton.vertices.size() + 1, 0);
    for (const linalg::Triplet &entry : entries)
      ++gradients.rows.starts[entry.column + 1];
    std::vector<int> &starts = gradients.rows.starts;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    gradients.rows.entries.resize(entries.size());
    gradients.values.resize(entries.size());
    std::vector<int> next = starts;
    for (const auto &[slot, vertex, value] : entries) {
      gradients.rows.entries[next[vertex]] = slot;
      gradients.values[next[vertex]++] = value;
    }
  }

private:
  int add_vertex(const Edge &edge, int end, int slot)
  {
    const auto [found, is_new] =
        vertex_places.try_emplace(edge.vertices[end], static_cast<int>(corner.size()));
    const int vertex = found->second;
    if (is_new) {
      skeleton.vertices.push_back({edge.vertices[end], edge.fixed[end]});
      corner.push_back(edge.fixed[end]);
      segment_at.push_back(slot);
    } else if (skeleton.signatures[slot] != skeleton.signatures[segment_at[vertex]])
      corner[vertex] = true;
    if (edge.negated[end])
      corner[vertex] = true;
    entries.push_back({slot, vertex, edge.gradient_of(end)});
    return vertex;
  }

  int find_vertex(GlobalIndex number) const
  {
    const auto found = vertex_places.find(number);
    return found == vertex_places.end() ? none : found->second;
  }

  Skeleton &skeleton;
  const Interface &interface;
  std::vector<GlobalIndex> region_counts;
  std::vector<bool> seen;
  std::vector<std::pair<int, const Edge *>> face_edges;
  std::vector<GradientEntry> further_entries; ///< by slots

  std::unordered_map<GlobalIndex, int> vertex_places;
  std::vector<bool> corner;
  std::vector<int> segment_at; ///< for each vertex, the slot of one of its segments
  std::vector<linalg::Triplet> entries;
};

} // namespace

Skeleton::Skeleton(const Interface &interface, std::span<const Subdomain> subdomains,
                   std::span<const Regions> regions)
    : signatures(region_signatures(interface, subdomains, regions))
{
  Builder builder(*this, interface);
  builder.count_regions(regions);
  std::vector<int> slots;
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    find_slots(slots, subdomains[s], interface.boundary(s));
    builder.add_edges(subdomains[s], slots);
    if (regions[s].size() > 1)
      builder.mark_further_regions(subdomains[s], regions[s], slots);
  }
  builder.add_face_gradients();
  builder.agree_on_segments();
  builder.store_gradients();
}

} // namespace curlew::bddc
