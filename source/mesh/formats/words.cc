#include "printable.h"
#include "words.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

namespace curlew::mesh {

void Words::fail(std::string_view cause) const
{
  throw InputError(fmt::format("{}, line {}: {}", name,
                               1 + std::ranges::count(content.substr(0, offset), '\n'), cause));
}

void Words::skip_to_word()
{
  while (offset < content.size() && (input::is_space(content[offset]) || content[offset] == '#'))
    offset =
        content[offset] == '#' ? std::min(content.find('\n', offset), content.size()) : offset + 1;
}

std::string_view Words::word()
{
  skip_to_word();
  const std::size_t start = offset;
  while (offset < content.size() && !input::is_space(content[offset]) && content[offset] != '#')
    ++offset;
  return content.substr(start, offset - start);
}

template <typename Number>
Number Words::number()
{
  const std::string_view token = word();
  if (token.empty() || (offset == content.size() && !may_end_in_number))
    fail("the file ends early. It was cut short: save or copy it again.");
  Number value{};
  const auto [end, status] = std::from_chars(token.data(), token.data() + token.size(), value);
  if (status != std::errc() || end != token.data() + token.size())
    fail(fmt::format(
        "expected a {}number, but found \"{}\". The file is damaged: save the mesh again.",
        std::is_integral_v<Number> ? "whole " : "", printable(token)));
  return value;
}

int Words::integer()
{
  return number<int>();
}

Point Words::point()
{
  return {number<double>(), number<double>(), number<double>()};
}

std::size_t Words::count(std::size_t words_per_item)
{
  const int n_items = integer();
  const std::size_t left = content.size() - offset;
  if (n_items < 0 || std::cmp_greater(n_items, left / (2 * words_per_item)))
    fail(fmt::format("{} entries are announced, which the remaining {} bytes cannot hold. The file "
                     "is cut short or damaged: save or copy it again.",
                     n_items, left));
  return n_items;
}

std::string_view Words::counted_text()
{
  int length = integer();
  const std::size_t start = ++offset;
  const auto continues_a_character = [&] {
    return (static_cast<unsigned char>(content[offset]) & 0xC0U) == 0x80U;
  };
  for (; offset < content.size() && content[offset] != '\n' &&
         (length > 0 || continues_a_character());
       ++offset)
    length -= continues_a_character() ? 0 : 1;
  if (length != 0)
    fail("a name has another length than it announces. The file is damaged: save the mesh again.");
  return content.substr(start, offset - start);
}

std::string_view Words::quoted_text_or_word()
{
  skip_to_word();
  if (!content.substr(offset).starts_with('"'))
    return word();
  const std::size_t end = content.find_first_of("\"\n", offset + 1);
  if (end == std::string_view::npos || content[end] != '"')
    fail("a name lacks its closing quote. The file is damaged: save the mesh again.");
  const std::size_t start = std::exchange(offset, end + 1) + 1;
  return content.substr(start, end - start);
}

} // namespace curlew::mesh
