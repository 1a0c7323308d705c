// A mesh from a file, and the drawing that shows it.
#pragma once

#include <unordered_map>

#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/text/words.hpp"

namespace plotd {

class Model {
public:
    // Points at the same place are welded into one, so that faces share their edges.
    std::uint32_t add_point(Vector3 point);

    void add_face(std::span<const std::uint32_t> corners);

    std::vector<Vector3> points;
    std::vector<std::uint32_t> face_sizes;
    std::vector<std::uint32_t> indices;
    WarningList warnings;

private:
    struct Hash {
        std::size_t operator()(const Vector3& point) const;
    };

    std::unordered_map<Vector3, std::uint32_t, Hash> known_;
};

// The next three words of `line`.
Vector3 read_vector(text::Words& words, std::string_view line);

// Throws Error if it has no faces.
std::unique_ptr<Drawing> show_model(Model model, const ReadOptions& options,
                                    const std::string& name);

}  // namespace plotd
