#include "target.h"

#include <curlew/parallel/errors.h>

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
  try {
    curlew::fuzz_target({reinterpret_cast<const char *>(data), size});
  } catch (const curlew::InputError &) {
  }
  return 0;
}
