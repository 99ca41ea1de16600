// The symmetric part of a formula: the constraints whose orbits under near symmetries are whole.
#pragma once

#include <map>

#include "symmetry/near/growth.hpp"

namespace symssc {

class NearSymmetries {
public:
    NearSymmetries(SharedCnf cnf, uint64_t seed);
    NearSymmetries(const NearSymmetries&) = delete;

    // Tries one more literal for permutations that lose no more than this share of what they move,
    // and that join orbits. Returns false once there is none to try; then it starts again.
    bool extend(double tolerance);
    // The constraints without a whole orbit. Generators are left out until none of these is needed.
    std::vector<uint32_t> strays(const std::vector<uint32_t>& needed);
    Cnf without(const std::vector<uint32_t>& constraints) const;

    uint64_t work() const { return pattern.work; }
    double moved_share() const { return double(moved_) / std::max(double(order_.size()), 1.0); }

    Pattern pattern;
    uint32_t inexact = 0;  // of the generators

private:
    // How seeds of one relation have fared.
    struct Record {
        uint32_t successes = 0, failures = 0;
    };

    std::vector<Growth::Likeness> seeds(Lit literal);
    bool drop_misfits(std::vector<NearSymmetry>& generators);
    double within(double tolerance) const;
    void prune(NearSymmetry& found, uint32_t seed, double most);
    bool end_sweep(double limit);
    void accept(NearSymmetry found);

    Growth growth_;
    Random random_;
    UnionFind orbits_;
    std::vector<uint32_t> order_;  // the variables that occur
    Marks exhausted_;              // orbits
    std::vector<bool> was_moved_, was_lost_;
    bool is_hasty_ = true;
    std::map<uint64_t, Record> records_;
    size_t next_ = 0, moved_ = 0, fruitless_ = 0, sweeps_ = 0, calm_ = 0;
    uint64_t dearest_ = 0;                  // of the growths that have succeeded
    std::vector<NearSymmetry> generators_;  // by their loss
};

}  // namespace symssc
