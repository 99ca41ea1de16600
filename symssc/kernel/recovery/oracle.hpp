// Says which values of a block's inputs extend to its other variables.
//
// Propagation settles most questions, but modulo totalizers need search, so this is a minimal CDCL
// solver. A call into a library would cost more than most questions do.
#pragma once

#include "recovery/trail.hpp"

namespace symssc::recovery {

struct OutOfWork {};

class Oracle {
public:
    Oracle(const Lists& clauses, uint32_t variables, uint64_t budget);

    // After true, the trail holds a model. Throws OutOfWork.
    bool allows(Span assumed);
    // The next model will be unlike the last.
    void scatter(Random& random);
    void spend(uint64_t work);

    Trail trail;

private:
    void backtrack(size_t size);
    void bump(uint32_t v);
    bool learn(size_t floor);

    uint64_t budget_, ration_, limit_;
    std::vector<size_t> decisions_;  // positions on the trail
    std::vector<Lit> phases_;
    // Variables are decided from the back. A bumped one is appended, and its old entry is stale.
    std::vector<uint32_t> queue_, places_;
    size_t next_ = 0;  // the entries from here on are assigned or stale
    Marks seen_;
};

}  // namespace symssc::recovery
