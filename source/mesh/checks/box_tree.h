#pragma once

#include <curlew/mesh/bounding_box.h>

#include <vector>

namespace curlew::mesh {

/// A bounding volume hierarchy, which finds the boxes that meet another, in logarithmic time.
class BoxTree {
public:
  explicit BoxTree(std::span<const BoundingBox> boxes);

  /// Calls `test` with the index of each box that meets `query`, until it returns true.
  template <typename Test>
  bool any_of(const BoundingBox &query, Test test) const
  {
    for (std::size_t at = 0; at < nodes.size();) {
      const Node &node = nodes[at];
      const bool meets = node.box.meets(query);
      if (meets && node.size == 1 && test(node.index))
        return true;
      at += meets ? 1 : node.size;
    }
    return false;
  }

private:
  struct Node {
    BoundingBox box;
    int index = 0; ///< of a leaf's box
    int size = 1;  ///< the number of nodes in its subtree
  };

  void append_subtree(std::span<Node> leaves);

  std::vector<Node> nodes; ///< each is followed by its two subtrees
};

} // namespace curlew::mesh
