#pragma once

#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace curlew::mesh {

/// Items grouped by a small key, in linear time; those with one key keep their order.
template <typename Item>
class Buckets {
public:
  /// Calls `for_each_item(add)` twice, to count the items and to store them. It must make the same
  /// calls `add(key, item)` both times.
  template <typename Generator>
  Buckets(std::size_t n_keys, Generator for_each_item) : starts(n_keys + 2)
  {
    for_each_item([&](std::size_t key, const Item &) { ++starts[key + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    items.resize(starts.back());
    for_each_item([&](std::size_t key, const Item &item) { items[starts[key + 1]++] = item; });
  }

  std::span<const Item> operator[](std::size_t key) const
  {
    return {items.data() + starts[key], items.data() + starts[key + 1]};
  }

private:
  std::vector<std::size_t> starts;
  std::vector<Item> items;
};

/// The indices of `keys`, grouped by the key that they hold.
inline Buckets<int> indices_by_key(std::size_t n_keys, std::span<const int> keys)
{
  return {n_keys, [&](auto add) {
            for (int index = 0; index < std::ssize(keys); ++index)
              add(keys[index], index);
          }};
}

} // namespace curlew::mesh
