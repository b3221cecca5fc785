#include <curlew/input/location.h>
#include <curlew/input/text.h>

#include <algorithm>
#include <vector>

namespace curlew::input {
namespace {

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b.
int edit_distance(const std::string &a, const std::string &b)
{
  std::vector<int> before_last(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0)
        row[j] = static_cast<int>(i + j);
      else
        row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], before_last[j - 2] + 1);
    }
    std::swap(before_last, last);
    std::swap(last, row);
  }
  return last.back();
}

/// A third of the letters may be wrong, or one name may be a part of the other.
bool is_near(const std::string &a, const std::string &b, int distance)
{
  const auto &shorter = a.size() < b.size() ? a : b;
  const auto &longer = a.size() < b.size() ? b : a;
  return 3 * distance <= static_cast<int>(longer.size()) ||
         (shorter.size() >= 3 && longer.find(shorter) != std::string::npos);
}

} // namespace

std::string Location::describe() const
{
  std::string text = file;
  if (line > 0)
    text += ", line " + std::to_string(line);
  if (!text.empty())
    text += key.empty() ? ":" : ": ";
  return text + key;
}

std::string describe(const Location &location, std::string_view key)
{
  return location.key.empty() ? std::string(key) : location.describe();
}

bool same_name(std::string_view a, std::string_view b)
{
  return fold(a) == fold(b);
}

std::string did_you_mean(std::string_view name, std::span<const std::string> candidates)
{
  constexpr std::size_t compared_length = 100; // bounds the quadratic cost
  const std::string typed = fold(name.substr(0, compared_length));
  const std::string *nearest = nullptr;
  int least = 0;
  for (const std::string &candidate : candidates) {
    const std::string folded = fold(candidate.substr(0, compared_length));
    const int distance = edit_distance(typed, folded);
    if (is_near(typed, folded, distance) && (!nearest || distance < least)) {
      nearest = &candidate;
      least = distance;
    }
  }
  return nearest ? " Did you mean \"" + *nearest + "\"?" : "";
}

} // namespace curlew::input
