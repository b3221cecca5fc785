#pragma once

#include <curlew/input/parameters.h>
#include <curlew/input/schema.h>

#include <memory>
#include <string>
#include <vector>

namespace curlew::input {

/// The keys' values as text, held, validated and printed by deal.II's ParameterHandler.
class Store {
public:
  /// Declares every key, with its present value as the default.
  explicit Store(const std::vector<Section> &sections);
  ~Store();

  /// Returns false, and keeps the old value, if the new one does not fit the key's pattern.
  [[nodiscard]] bool set(const Section &section, const Key &key, const std::string &value);
  std::string get(const Section &section, const Key &key) const;

  std::string print_values() const;
  std::string print_with_documentation() const;

private:
  struct Handler;
  std::unique_ptr<Handler> handler;
};

/// Turns these keys and whole subsections of a file that a Store has printed into comments.
std::string comment_out(const std::string &printed, const Paths &inactive);

} // namespace curlew::input
