#pragma once

#include <curlew/input/location.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace curlew::physics::circuits {

/// A statement of a SPICE file: a line with its continuations, and without its remarks.
struct Card {
  input::Location location; ///< whose key is the first word
  std::string text;

  /// The words, as typed. Spaces, commas and round brackets part them, and "=" is a word. What
  /// stands in braces or quotes is one word, with those.
  std::vector<std::string> words = {};

  /// The word at this place in lower case. It is empty beyond the last word.
  std::string folded(std::size_t place) const;

  /// The place of the first word from `start` on that "=" follows, or else the number of words.
  std::size_t first_assignment(std::size_t start = 1) const;
};

/// The top level of a file, or a .subckt.
struct Block {
  Card heading = {};                           ///< of a .subckt
  std::vector<Card> elements = {};             ///< and the .ic statements
  std::map<std::string, Card> models = {};     ///< by their names in lower case
  std::map<std::string, Card> parameters = {}; ///< likewise; the text of each is its formula
};

/// A SPICE file with those that it includes.
struct Deck {
  std::string title;
  Block top;
  std::map<std::string, Block> subcircuits;
  std::vector<std::string> ignored; ///< the commands that have no effect here, each once
  std::string included_bytes;       ///< those of all the files that it includes
};

/// The bytes of a file, or nothing if it cannot be read.
using FileReader = std::function<std::optional<std::string>(const std::string &path)>;

/// Splits a file into cards and blocks. `file` has the path of the bytes, and the user's constants.
/// Throws InputError.
Deck read_deck(std::string_view bytes, const input::Location &file, const FileReader &read_file);

} // namespace curlew::physics::circuits
