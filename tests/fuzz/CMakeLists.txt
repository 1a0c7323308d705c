add_library(plotd_fuzz_targets STATIC files.cpp replies.cpp streams.cpp)
target_link_libraries(plotd_fuzz_targets PUBLIC plotd_daemon plotd_readers
    PRIVATE FastFloat::fast_float PkgConfig::XXHASH pugixml::pugixml)

# Only the fuzz preset can link it.
add_executable(plotd-fuzz EXCLUDE_FROM_ALL main.cpp)
target_link_libraries(plotd-fuzz PRIVATE plotd_fuzz_targets)
target_link_options(plotd-fuzz PRIVATE -fsanitize=fuzzer)
