# Instruments all of the project's code if CURLEW_SANITIZE or CURLEW_FUZZ asks for it.

if(CURLEW_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "libFuzzer needs Clang. Use a new folder and -DCMAKE_CXX_COMPILER=clang++.")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

if(CURLEW_SANITIZE OR CURLEW_FUZZ)
  set(CURLEW_SANITIZER_FLAG -fsanitize=address,undefined)
  add_compile_options(${CURLEW_SANITIZER_FLAG} -fno-sanitize-recover=all -fno-omit-frame-pointer
                      -O1 -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS) # bounds of vectors and spans
  add_link_options(${CURLEW_SANITIZER_FLAG})
  # The sanitizer calls dlopen() for the program, and sees only the older kind of run path.
  add_link_options(LINKER:--disable-new-dtags)
endif()
