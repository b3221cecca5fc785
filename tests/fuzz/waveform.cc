#include "target.h"

#include <curlew/input/waveform.h>

#include <stdexcept>

void curlew::fuzz_target(std::string_view input)
{
  const input::Waveform waveform(input::parse_table(input, "fuzzed.csv"),
                                 {input::Quantity::current});
  const auto samples = waveform.samples();
  const input::Interval bounds = waveform.within({samples.front().time, samples.back().time}).value;
  for (const auto &sample : samples)
    if (const double value = waveform(sample.time); !(bounds.low <= value && value <= bounds.high))
      throw std::logic_error("a waveform that was accepted leaves its bounds");
}
