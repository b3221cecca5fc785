// Gives a fuzz target a repeatable series of damaged files.
// Arguments: the number of mutants for each seed file, and the folder of the seed files.

#include "target.h"

#include <curlew/parallel/errors.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>

namespace {

void mutate(std::string &text, std::mt19937 &random)
{
  constexpr const char *tokens[] = {"\n", " ",  "\"", "\\", "#",     ",",          ";",   "(",
                                    "{",  "[",  "=",  "/",  "0",     "-1",         "nan", "$",
                                    ":",  "\r", "'",  ".",  "1e308", "99999999999"};
  const std::size_t place = random() % (text.size() + 1);
  const std::size_t length = 1 + random() % 24;
  switch (random() % 8) {
  case 0:
    text.resize(place);
    break;
  case 1:
    text.erase(place, length);
    break;
  case 2:
    text.insert(random() % (text.size() + 1), text.substr(place, length));
    break;
  case 3:
    text.replace(place, 1, 1, static_cast<char>(random()));
    break;
  case 4:
    text.replace(place, 1, 1, static_cast<char>('0' + random() % 10));
    break;
  default:
    text.replace(place, length % 2, tokens[random() % std::size(tokens)]);
  }
}

/// Returns how many mutants were refused. The mutant that exposes a defect is saved.
int try_mutants(const std::filesystem::path &seed, int count)
{
  std::ostringstream original;
  original << std::ifstream(seed, std::ios::binary).rdbuf();
  std::mt19937 random(1);
  int refused = 0;
  for (int i = 0; i < count; ++i) {
    std::string mutant = original.str();
    for (int changes = 0; changes <= i % 3; ++changes)
      mutate(mutant, random);
    try {
      curlew::fuzz_target(mutant);
    } catch (const curlew::InputError &) {
      ++refused;
    } catch (...) {
      const auto saved = std::filesystem::absolute("mutant_of_" + seed.filename().string());
      std::ofstream(saved, std::ios::binary) << mutant;
      std::cerr << "The input is saved as " << saved << ".\n";
      throw;
    }
  }
  return refused;
}

} // namespace

int main(int argc, char **argv)
{
  if (argc != 3)
    return 2;
  const int count = std::stoi(argv[1]);
  int tried = 0, refused = 0;
  for (const auto &seed : std::filesystem::directory_iterator(argv[2])) {
    tried += count;
    refused += try_mutants(seed, count);
  }
  std::cout << refused << " of " << tried << " mutants were refused.\n";
  return 0 < refused && refused < tried ? 0 : 1; // otherwise the seeds exercise nothing
}
