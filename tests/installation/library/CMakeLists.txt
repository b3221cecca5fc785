# A program without deal.II, which asks for the library as the manual of release 1.1 told it to.
cmake_minimum_required(VERSION 3.20)
project(Rod LANGUAGES CXX)

find_package(Curlew 1.0 REQUIRED)
add_executable(rod rod.cc)
target_link_libraries(rod Curlew::bddc)
