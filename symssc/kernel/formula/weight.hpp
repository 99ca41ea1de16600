// Natural numbers of any size. One that fits a word allocates nothing.
#pragma once

#include <algorithm>
#include <cmath>

#include "formula/literal.hpp"

namespace symssc {

class Weight {
public:
    Weight(uint64_t low = 0) : low_(low) {}

    size_t size() const { return 1 + high_.size(); }
    uint64_t word(size_t i) const { return !i ? low_ : i < size() ? high_[i - 1] : 0; }
    // Words are counted from the least significant.
    void set_word(size_t i, uint64_t value) {
        if (i >= size() && !value) return;
        if (i >= size()) high_.resize(i);
        (i ? high_[i - 1] : low_) = value;
        while (!high_.empty() && !high_.back()) high_.pop_back();
    }

    Weight& operator+=(const Weight& other) {
        if (high_.empty() && other.high_.empty() && low_ + other.low_ >= low_)
            return low_ += other.low_, *this;
        bool carry = false;
        for (size_t i = 0; i < other.size() || carry; ++i) {
            uint64_t sum = word(i) + other.word(i) + carry;
            carry = carry ? sum <= word(i) : sum < word(i);
            set_word(i, sum);
        }
        return *this;
    }
    Weight& operator-=(const Weight& other) {
        assert(!(*this < other));
        if (high_.empty()) return low_ -= other.low_, *this;
        bool borrow = false;
        for (size_t i = 0; i < other.size() || borrow; ++i) {
            uint64_t rest = word(i) - other.word(i) - borrow;
            borrow = borrow ? rest >= word(i) : rest > word(i);
            set_word(i, rest);
        }
        return *this;
    }
    friend Weight operator+(Weight a, const Weight& b) { return a += b; }
    friend Weight operator-(Weight a, const Weight& b) { return a -= b; }
    bool operator==(const Weight& other) const {
        return low_ == other.low_ && high_ == other.high_;
    }
    bool operator<(const Weight& other) const {
        if (high_.empty() && other.high_.empty()) return low_ < other.low_;
        if (size() != other.size()) return size() < other.size();
        size_t i = size() - 1;
        while (i && word(i) == other.word(i)) --i;
        return word(i) < other.word(i);
    }

    uint64_t hash() const { return mix(low_); }
    // Roughly, and so only for heuristics.
    double over(const Weight& divisor) const {
        assert(Weight() < divisor);
        size_t top = std::max(size(), divisor.size()) - 1;
        auto leading = [&](const Weight& w) {
            return double(w.word(top)) + (top ? std::ldexp(double(w.word(top - 1)), -64) : 0);
        };
        return leading(*this) / std::max(leading(divisor), 0x1p-64);
    }

private:
    uint64_t low_;
    std::vector<uint64_t> high_;  // the last is not 0
};

}  // namespace symssc
