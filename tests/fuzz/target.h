#pragma once

#include <string_view>

namespace curlew {

/// Gives one input to a parser. An InputError is a proper answer; any other exception is a defect.
void fuzz_target(std::string_view input);

} // namespace curlew
