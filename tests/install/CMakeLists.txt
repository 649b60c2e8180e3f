cmake_minimum_required(VERSION 3.10)
project(user C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(DGMESH REQUIRED IMPORTED_TARGET dgmesh-bicgqoi)

add_executable(user user.c)
target_link_libraries(user PkgConfig::DGMESH)
