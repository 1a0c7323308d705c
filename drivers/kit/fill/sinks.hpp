// An interface for each part of a picture besides its strokes. A class is given only the parts
// whose interfaces it inherits, so it cannot drop a fill by forgetting to handle it.
#pragma once

#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// The strokes that follow any call below start with a move.

class FillSink {
public:
    virtual ~FillSink() = default;
    virtual void fill(const Fill& fill) = 0;
};

class SeedSink {
public:
    virtual ~SeedSink() = default;
    virtual void seed(const Seed& seed) = 0;
};

class FrameSink {
public:
    virtual ~FrameSink() = default;
    virtual void frame(const Frame& frame) = 0;
};

// Takes all that a job's pipeline makes, before that is adapted to a device.
class PictureSink : public StrokeSink, public FillSink, public SeedSink, public FrameSink {
public:
    virtual void occlude(std::span<const Facet> facets, const Clip& clip) = 0;
};

}  // namespace plotd
