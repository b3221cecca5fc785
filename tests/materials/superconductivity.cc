#include "../input/refusal.h"

#include <curlew/input/parameters.h>
#include <curlew/materials/superconductivity.h>

namespace curlew::materials {
namespace {

Superconductivity law_with_exponent(const std::string &exponent)
{
  Superconductivity law;
  const auto declare = [&] {
    input::Schema schema;
    schema.add({}, keys_of(law));
    return schema;
  };
  input::interpret(
      input::parse_document("set Critical current density = 1e8\nset Exponent = " + exponent),
      declare, [] {});
  return law;
}

TEST(Superconductivity, AConstantExponentOutOfRangeIsRefusedWithItsLine)
{
  EXPECT_EQ(law_with_exponent("2 * 15").exponent.text(), "30");
  for (const char *exponent : {"0.5", "1e5"})
    input::expect_refusal([&] { law_with_exponent(exponent); },
                          {"line 2", "Exponent", "from 1 to 10000"});
}

} // namespace
} // namespace curlew::materials
