#include <curlew/input/encoding.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace curlew::input {
namespace {

bool is_control(char c)
{
  return static_cast<unsigned char>(c) < ' ' && !is_space(c);
}

} // namespace

// ICU's statistical detector, ucsdet_detect, is of no use for files that are mostly numbers. It
// takes a micro sign in Windows-1252 for a Slovak letter, and UTF-8 under an English title for
// Latin-1.
std::string as_utf8(std::string_view bytes)
{
  const auto size = static_cast<std::int32_t>(bytes.size());
  UErrorCode status = U_ZERO_ERROR;
  const char *marked = ucnv_detectUnicodeSignature(bytes.data(), size, nullptr, &status);
  u_strFromUTF8(nullptr, 0, nullptr, bytes.data(), size, &status);
  const char *unmarked = status == U_INVALID_CHAR_FOUND ? "windows-1252" : "UTF-8";
  std::string text;
  return icu::UnicodeString(bytes.data(), size, marked ? marked : unmarked).toUTF8String(text);
}

std::string plain_text(std::string_view utf8)
{
  constexpr std::pair<std::string_view, std::string_view> substitutions[] = {
      {"\r\r\n", "\n"}, {"\r\n", "\n"},   {"\r", "\n"}, // line ends
      {"\x1A", ""},                                     // the end-of-file mark of DOS
      {"\uFEFF", ""},   {"\u200B", ""},                 // byte-order mark, zero-width space
      {"\u00A0", " "},  {"\u202F", " "},                // no-break spaces
      {"\u201C", "\""}, {"\u201D", "\""},               // curly quotes
      {"\u2212", "-"}};                                 // minus sign
  std::string text(utf8);
  for (const auto &[typed, plain] : substitutions)
    text = replace_all(text, typed, plain);
  return text;
}

std::string decode(std::string_view bytes, const std::string &file, std::string_view cure)
{
  std::string text = plain_text(as_utf8(bytes));
  if (std::ranges::any_of(text, is_control))
    throw InputError(file + " is not a text file, or is damaged. " + std::string(cure));
  return text;
}

} // namespace curlew::input
