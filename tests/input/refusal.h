#pragma once

#include <curlew/parallel/errors.h>

#include <gtest/gtest.h>

#include <functional>
#include <initializer_list>
#include <string>

namespace curlew::input {

/// Expects an InputError whose message holds each of the words.
inline void expect_refusal(const std::function<void()> &action,
                           std::initializer_list<std::string> words)
{
  std::string message = "no error";
  try {
    action();
  } catch (const InputError &error) {
    message = error.what();
  }
  for (const std::string &word : words)
    EXPECT_NE(message.find(word), std::string::npos) << "'" << word << "' is not in: " << message;
}

} // namespace curlew::input
