cmake_minimum_required(VERSION 3.10)
project(cross C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(DGMESH REQUIRED IMPORTED_TARGET dgmesh-bicgqoi)

add_executable(cross cross.c)
target_link_libraries(cross PkgConfig::DGMESH)
