#include "plotd/daemon/clip/exact_segment.hpp"

#include <gmpxx.h>

#include <bit>
#include <boost/container/static_vector.hpp>

namespace plotd {
namespace {

using Whole = mpz_class;
using WholePoint = std::array<Whole, 4>;

// A double that is not zero, as an odd number times a power of two.
struct Binary {
    std::uint64_t odd;
    int exponent;

    static Binary of(double value) {
        const auto bits = std::bit_cast<std::uint64_t>(value);
        const auto biased = static_cast<int>(bits >> 52 & 0x7ff);
        const std::uint64_t hidden = std::uint64_t{1} << 52;
        const std::uint64_t mantissa = (bits & (hidden - 1)) | (biased != 0 ? hidden : 0);
        const int zeros = std::countr_zero(mantissa);
        return {mantissa >> zeros, std::max(biased, 1) - 1075 + zeros};
    }
};

// GMP takes an unsigned long, which has only 32 bits on a small computer.
void set_whole(Whole& whole, std::uint64_t value) {
    if constexpr (sizeof(unsigned long) >= sizeof value) {
        whole = static_cast<unsigned long>(value);
    } else {
        mpz_import(whole.get_mpz_t(), 1, 1, sizeof value, 0, 0, &value);
    }
}

long bits_of(const Whole& whole) {
    return static_cast<long>(mpz_sizeinbase(whole.get_mpz_t(), 2));
}

}  // namespace

// A homogeneous point may be scaled freely, and so may the two weights that give a place between
// two points. So no fraction is needed, and nothing is divided before the end.
class ExactSegmentClipper::Numbers {
public:
    std::optional<ExactPart> clip(const SourcePoint& from, const SourcePoint& to, Planes planes) {
        transform(from, a_);
        transform(to, b_);
        enter_.is_cut = false;
        leave_.is_cut = false;
        for (std::size_t plane = 0; plane < static_cast<std::size_t>(planes); ++plane) {
            const bool a_is_outside = find_gap(a_, plane, crossing_.to);
            const bool b_is_outside = find_gap(b_, plane, crossing_.from);
            if (a_is_outside && b_is_outside) {
                return std::nullopt;
            }
            if (a_is_outside && (!enter_.is_cut || is_before(enter_, crossing_))) {
                take_crossing(enter_);
            } else if (b_is_outside && (!leave_.is_cut || is_before(crossing_, leave_))) {
                take_crossing(leave_);
            }
        }
        if (!enter_.is_cut) {
            enter_.from = 1;
            enter_.to = 0;
        }
        if (!leave_.is_cut) {
            leave_.from = 0;
            leave_.to = 1;
        }
        if (!is_before(enter_, leave_)) {
            return std::nullopt;
        }
        const std::optional<ClipPoint> start = divided_at(enter_);
        const std::optional<ClipPoint> end = divided_at(leave_);
        if (!start && !end) {
            return std::nullopt;
        }
        return ExactPart{{start ? *start : *end, end ? *end : *start},
                         enter_.is_cut || !start,
                         leave_.is_cut || !end};
    }

private:
    // A place on the segment, as weights of its two ends.
    struct Weights {
        Whole from;
        Whole to;
        bool is_cut = false;
    };

    // Gives the point in clip space, times a power of two that makes its coordinates whole.
    void transform(const SourcePoint& source, WholePoint& result) {
        struct Product {
            std::size_t row;
            Binary entry;
            Binary coordinate;
            bool is_negative;

            int exponent() const { return entry.exponent + coordinate.exponent; }
        };
        const std::array p{source.point.x, source.point.y, source.point.z, source.point.w};
        boost::container::static_vector<Product, 16> products;
        int least_exponent = std::numeric_limits<int>::max();
        for (std::size_t row = 0; row < 4; ++row) {
            result[row] = 0;
            for (std::size_t j = 0; j < 4; ++j) {
                if (const double entry = source.to_clip.rows[row][j]; entry != 0 && p[j] != 0) {
                    products.push_back(
                        {row, Binary::of(entry), Binary::of(p[j]), (entry < 0) != (p[j] < 0)});
                    least_exponent = std::min(least_exponent, products.back().exponent());
                }
            }
        }
        for (const Product& product : products) {
            set_whole(left_, product.entry.odd);
            set_whole(right_, product.coordinate.odd);
            left_ <<= static_cast<mp_bitcnt_t>(product.exponent() - least_exponent);
            (product.is_negative ? mpz_submul : mpz_addmul)(result[product.row].get_mpz_t(),
                                                            left_.get_mpz_t(), right_.get_mpz_t());
        }
    }

    // As ClipVertex::gap. Returns whether the point is outside.
    bool find_gap(const WholePoint& p, std::size_t plane, Whole& gap) {
        constexpr int slack_bits = 44;
        static_assert(boundary_slack * (std::uint64_t{1} << slack_bits) == 1);
        (plane % 2 == 0 ? mpz_add : mpz_sub)(gap.get_mpz_t(), p[3].get_mpz_t(),
                                             p[plane / 2].get_mpz_t());
        if (mpz_size(gap.get_mpz_t()) <= mpz_size(p[3].get_mpz_t())) {
            left_ = gap << slack_bits;
            if (mpz_cmpabs(left_.get_mpz_t(), p[3].get_mpz_t()) <= 0) {
                gap = 0;
            }
        }
        const bool is_outside = sgn(gap) < 0;
        gap = abs(gap);
        return is_outside;
    }

    bool is_before(const Weights& first, const Weights& second) {
        left_ = first.to * second.from;
        right_ = second.to * first.from;
        return left_ < right_;
    }

    void take_crossing(Weights& place) {
        place.from.swap(crossing_.from);
        place.to.swap(crossing_.to);
        place.is_cut = true;
    }

    void blend_at(const Weights& place, std::size_t axis, Whole& result) {
        result = place.from * a_[axis];
        mpz_addmul(result.get_mpz_t(), place.to.get_mpz_t(), b_[axis].get_mpz_t());
    }

    std::optional<ClipPoint> divided_at(const Weights& place) {
        blend_at(place, 3, right_);
        if (sgn(right_) <= 0) {
            return std::nullopt;
        }
        const auto divided = [&](std::size_t axis) -> double {
            blend_at(place, axis, left_);
            if (sgn(left_) == 0 || mpz_cmpabs(left_.get_mpz_t(), right_.get_mpz_t()) >= 0) {
                return sgn(left_);
            }
            // The quotient gets a few more bits than a double has.
            const long shift = 56 + bits_of(right_) - bits_of(left_);
            left_ <<= static_cast<mp_bitcnt_t>(shift);
            quotient_ = left_ / right_;
            return std::ldexp(quotient_.get_d(), -static_cast<int>(shift));
        };
        return ClipPoint{divided(0), divided(1), divided(2), 1};
    }

    WholePoint a_;
    WholePoint b_;
    Weights enter_;
    Weights leave_;
    Weights crossing_;
    Whole left_;
    Whole right_;
    Whole quotient_;
};

ExactSegmentClipper::ExactSegmentClipper() = default;
ExactSegmentClipper::~ExactSegmentClipper() = default;

std::optional<ExactPart> ExactSegmentClipper::clip(const SourcePoint& from, const SourcePoint& to,
                                                   Planes planes) {
    if (!numbers_) {
        numbers_ = std::make_unique<Numbers>();
    }
    return numbers_->clip(from, to, planes);
}

}  // namespace plotd
