include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Protobuf)
include(${CMAKE_CURRENT_LIST_DIR}/plotd-targets.cmake)
