// How much a client may ask for. Passing a limit is refused with the limit's name.
#pragma once

#include <cstddef>
#include <cstdint>

#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {

// The limits that the daemon's configuration can change, under the names that it uses for them.
struct Limits {
    std::size_t message_bytes = std::size_t{16} << 20;
    std::size_t line_bytes = std::size_t{64} << 10;
    std::size_t transform_stack = 256;
    std::size_t connections = 512;
    std::size_t curve_pieces = 65'536;
    std::size_t handshake_seconds = 10;
    std::size_t gathered_vertices = 50'000'000;
    std::uint64_t work = 800'000'000;  // steps; see Budget
    std::size_t hatch_lines = 2'000'000;
    std::uint64_t spool_bytes = std::uint64_t{16} << 30;
    std::size_t keep_jobs = 1000;
    std::size_t keep_days = 30;
};

inline constexpr std::uint64_t max_work = 1'000'000'000'000'000;
inline constexpr std::uint32_t max_pen_number = 1024;
inline constexpr std::size_t max_label_bytes = 1024;   // of a job's name or a pen's label
inline constexpr std::size_t max_text_bytes = 65'536;  // of one text command
inline constexpr double max_pen_width = 1000;          // mm
inline constexpr std::uint32_t max_passes = 100;
inline constexpr double max_wait_seconds = 3600;

inline constexpr double min_hatch_spacing = 0.01;  // mm
inline constexpr std::size_t max_clip_regions = 4096;
inline constexpr std::size_t max_clip_nesting = 64;
inline constexpr std::uint32_t max_textures = 1024;
inline constexpr std::size_t max_texture_pixels = std::size_t{1} << 26;  // of all of a job's
inline constexpr std::uint32_t max_face_corners = 4096;
inline constexpr double max_mesh_coordinate = 1e70;  // so that products of four do not overflow
inline constexpr std::uint32_t max_raster_pixels = 1U << 28;
inline constexpr std::uint32_t max_raster_side = 1'000'000;
inline constexpr std::size_t max_raster_frames = 10'000;
inline constexpr double max_frame_seconds = 3600;
inline constexpr double max_recording_seconds = 86'400;       // of a WAV file
inline constexpr std::size_t max_frame_vertices = 5'000'000;  // on a display

inline constexpr std::size_t max_upload_bytes = std::size_t{64} << 20;  // through the console
inline constexpr std::size_t max_download_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_browser_connections = 64;
inline constexpr std::size_t max_input_bytes = std::size_t{1} << 30;
inline constexpr std::size_t max_svg_nesting = 1024;
inline constexpr std::size_t max_svg_elements = 20'000'000;

}  // namespace plotd
