#include "physics/coils/options.h"

#include <curlew/input/parameters.h>
#include <curlew/parallel/errors.h>

#include <gmock/gmock.h>

namespace curlew::physics::coils {
namespace {

std::vector<Coil> read_coils(const std::vector<std::string> &overrides)
{
  const input::Document document = input::parse_document("", "coil.prm", overrides);
  std::vector<Coil> coils = named_coils(document);
  mesh::MaterialOptions materials;
  materials.materials.emplace_back().name = "Copper";
  const auto schema_of_coils = [&] {
    input::Schema schema;
    declare(schema, coils, materials::Regime::steady);
    return schema;
  };
  input::interpret(document, schema_of_coils, [&] { complete(coils, materials); });
  return coils;
}

TEST(CoilKeys, AreRead)
{
  const std::vector<Coil> coils =
      read_coils({"Coils/copper/Type=solid", "Coils/copper/Turns=0.5", "Coils/copper/Current=1-3*t",
                  "Coils/copper/Axis=0, -1, 0", "Coils/default/Terminals=in, out"});
  ASSERT_EQ(coils.size(), 2);
  EXPECT_EQ(coils[0].material, 1);
  EXPECT_EQ(coils[0].type, Type::solid);
  EXPECT_EQ(coils[0].turns, 0.5);
  EXPECT_EQ(coils[0].axis, (Point{0, -1, 0}));
  EXPECT_THAT(coils[1].terminals, ::testing::ElementsAre("in", "out"));
  EXPECT_THAT(drive_values(coils, 1), ::testing::ElementsAre(-2, 0));
}

TEST(CoilKeys, WrongValuesAreRefusedByName)
{
  for (const auto &[assignment, words] :
       {std::pair{"Coils/coper/Turns=2", "Did you mean \"Copper\""},
        {"Coils/copper/Turns=0", "Turns"},
        {"Coils/copper/Terminals=in", "Terminals needs two"},
        {"Coils/copper/Axis=0, 0, 0", "Axis is zero"},
        {"Coils/copper/Current=x", "Current depends on the position"},
        {"Coils/copper/Current=1/t", "Current is inf"}}) {
    const std::vector<std::string> overrides{assignment};
    EXPECT_THAT([&] { drive_values(read_coils(overrides)); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(words)));
  }
}

} // namespace
} // namespace curlew::physics::coils
