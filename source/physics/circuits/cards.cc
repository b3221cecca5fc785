#include "cards.h"

#include <curlew/input/encoding.h>
#include <curlew/input/limits.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

namespace curlew::physics::circuits {
namespace {

using input::npos;

/// These choose an analysis or its output, as the parameter file does here.
constexpr std::array<std::string_view, 27> analysis_commands{
    ".ac",      ".backanno", ".control", ".dc",    ".disto", ".four", ".meas",
    ".measure", ".net",      ".nodeset", ".noise", ".op",    ".opt",  ".option",
    ".options", ".plot",     ".print",   ".probe", ".pz",    ".save", ".sens",
    ".step",    ".temp",     ".tf",      ".title", ".tran",  ".width"};

std::string_view without_remark(std::string_view line)
{
  line = input::trim(line);
  if (line.starts_with('*') || line.starts_with('#'))
    return {};
  bool is_quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    is_quoted = is_quoted != (line[i] == '"');
    const bool follows_space = i == 0 || input::is_space(line[i - 1]);
    if (!is_quoted &&
        (line[i] == ';' || (follows_space && (line[i] == '$' || line.substr(i).starts_with("//")))))
      return input::trim(line.substr(0, i));
  }
  return line;
}

void split_into_words(Card &card)
{
  constexpr std::string_view separators = " \t\v\f,()", ends = " \t\v\f,()={";
  const std::string &text = card.text;
  for (std::size_t start = text.find_first_not_of(separators); start != npos;) {
    std::size_t end = text[start] == '=' ? start + 1 : text.find_first_of(ends, start);
    if (const std::size_t bracket = std::string_view("{'\"").find(text[start]); bracket != npos) {
      const char closing = "}'\""[bracket];
      if (end = text.find(closing, start + 1); end++ == npos)
        refuse(card.location, fmt::format("lacks a closing {}. Add it.", closing));
    }
    card.words.push_back(text.substr(start, end - start));
    if (card.words.size() == 1)
      card.location.key = card.words[0].substr(0, input::limits::name_length);
    start = text.find_first_not_of(separators, end);
  }
}

/// Reads "a = 1 b = 2 * a" from the text after the card's first word. A formula needs no braces.
void add_parameters(const Card &card, Block &block)
{
  const std::string &text = card.text;
  Card *last = nullptr;
  for (std::size_t start = 0, sign = text.find('='); sign != npos; sign = text.find('=', start)) {
    std::string_view before = input::trim(std::string_view(text).substr(start, sign - start));
    const std::size_t name = before.find_last_of(" \t,:") + 1;
    if (last != nullptr)
      last->text = before.substr(0, name == 0 ? 0 : name - 1);
    last = &(block.parameters[input::fold(before.substr(name))] = {card.location, {}});
    start = sign + 1;
    last->text = text.substr(start, input::limits::expression_length + 1);
  }
}

class DeckReader {
public:
  explicit DeckReader(const FileReader &reader) : read_file(reader) {}

  void read(std::string_view bytes, const input::Location &file, int depth)
  {
    if (n_bytes += bytes.size(); n_bytes > input::limits::file_bytes)
      throw InputError(fmt::format("{}: the netlist is larger than the limit of {} MiB.", file.file,
                                   input::limits::file_mebibytes));
    if (depth > 0)
      deck.included_bytes += bytes;
    for (Card &card : cards_of(bytes, file, depth == 0)) {
      split_into_words(card);
      if (!card.words.empty())
        take(std::move(card), depth);
    }
  }

  Deck finish()
  {
    if (!open.empty())
      refuse(open.back()->heading.location, "is never closed. Add the line .ends.");
    return std::move(deck);
  }

private:
  std::vector<Card> cards_of(std::string_view bytes, const input::Location &file, bool has_title)
  {
    // LTspice saves UTF-16 without the mark that names it.
    const std::string marked =
        (bytes.size() > 1 && bytes[1] == 0 ? "\xFF\xFE" : "") + std::string(bytes);
    std::istringstream lines(input::decode(marked, file.file, "Save the netlist as plain text."));
    input::Location location = file;
    location.key.clear();
    location.line = 0;
    std::vector<Card> cards;
    bool is_script = false;
    for (std::string line; std::getline(lines, line);) {
      if (++location.line == 1 && has_title) {
        deck.title = input::trim(line);
        continue;
      }
      const std::string_view text = without_remark(line);
      const std::string command = input::fold(text.substr(0, text.find_first_of(" \t")));
      if (is_script || text.empty())
        is_script = is_script && command != ".endc";
      else if (command == ".end")
        break;
      else if (!text.starts_with('+')) {
        cards.push_back({location, std::string(text)});
        is_script = command == ".control";
      } else if (cards.empty())
        refuse(location, "continues no line. The first line of a netlist is its title; add one.");
      else
        cards.back().text.append(" ").append(text.substr(1));
    }
    return cards;
  }

  Block &block() { return open.empty() ? deck.top : *open.back(); }

  void take(Card card, int depth)
  {
    const std::string command = card.folded(0);
    if (!command.starts_with('.') || command == ".ic")
      block().elements.push_back(std::move(card));
    else if (command == ".model")
      block().models.emplace(card.folded(1), card);
    else if (command == ".param" || command == ".params")
      add_parameters(card, block());
    else if (command == ".subckt")
      begin_subcircuit(card);
    else if (command == ".ends" && !open.empty())
      open.pop_back();
    else if (command == ".include" || command == ".inc" || command == ".lib")
      include(card, depth);
    else if (std::ranges::count(analysis_commands, command) > 0)
      ignore(card);
    else
      refuse(card.location, "is not a command that Curlew knows here. Those are .model, .param, "
                            ".ic, .include, .lib, .subckt with .ends, and .end. Remove it.");
  }

  void begin_subcircuit(const Card &card)
  {
    const auto [entry, is_new] = deck.subcircuits.emplace(card.folded(1), Block{card});
    if (!is_new || card.words.size() < 2)
      refuse(card.location, "needs a name of its own, and then its nodes.");
    open.push_back(&entry->second);
    add_parameters(card, block());
  }

  void ignore(const Card &card)
  {
    for (std::size_t i = 0; i < card.words.size(); ++i) {
      const std::string word = card.folded(i);
      const bool is_option = (word == "temp" || word == "tnom") && card.folded(i + 1) == "=";
      if ((is_option || word == ".temp") &&
          input::to_number(card.folded(i + (is_option ? 2 : 1))) != 27)
        refuse(card.location, "sets a temperature, but the elements have their values of 27 "
                              "degrees Celsius. Remove it, and give the values that hold.");
    }
    if (std::ranges::count(deck.ignored, card.folded(0)) == 0)
      deck.ignored.push_back(card.folded(0));
  }

  // LTspice names its own libraries in each netlist, though they are seldom needed.
  void include(const Card &card, int depth)
  {
    if (depth >= input::limits::include_depth || ++n_files > input::limits::included_files)
      refuse(card.location, "includes too many files. Look for one that includes itself.");
    const std::string name =
        input::unquote(card.text.substr(card.text.find(card.words[0]) + card.words[0].size()));
    input::Location file = card.location;
    file.file = std::filesystem::path(file.file).parent_path() / name;
    if (const std::optional<std::string> bytes = read_file(file.file))
      read(*bytes, file, depth + 1);
    else if (card.folded(0) == ".lib")
      deck.ignored.push_back(fmt::format(".lib {}, which cannot be read", input::cite(name)));
    else
      refuse(card.location, fmt::format("names {}, which cannot be read. Check the path, which "
                                        "starts from the netlist.",
                                        input::cite(name)));
  }

  const FileReader &read_file;
  Deck deck;
  std::vector<Block *> open; ///< the subcircuits that have not yet ended
  std::size_t n_bytes = 0;
  int n_files = 0;
};

} // namespace

std::string Card::folded(std::size_t place) const
{
  return place < words.size() ? input::fold(words[place]) : "";
}

std::size_t Card::first_assignment(std::size_t start) const
{
  while (start < words.size() && folded(start + 1) != "=")
    ++start;
  return std::min(start, words.size());
}

Deck read_deck(std::string_view bytes, const input::Location &file, const FileReader &read_file)
{
  DeckReader reader(read_file);
  reader.read(bytes, file, 0);
  return reader.finish();
}

} // namespace curlew::physics::circuits
