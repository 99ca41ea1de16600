// VeriPB's rules, in the spelling of format 1.2 or 3.0, and the numbers of what they add.
//
// The Python VeriPB starts to watch a constraint that is no clause only once: at the next
// propagation, and only on the literals that are not false then. It loses the watches if the
// constraint later moves to the core. `keep`, `watch` and `renewed` make up for that in 1.2.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace veripb {

using Id = uint64_t;

// A proof goal's label, and a constraint whose sum with the goal's negation propagates to a
// conflict. For the negation of what the rule adds, that is 0.
using Goal = std::pair<std::string, Id>;
using Goals = std::vector<Goal>;

// Literals, constraints and witnesses are text here. Each rule returns the number of what it adds.
class Proof {
public:
    using Text = std::string_view;
    using Write = std::function<void(Text)>;

    Proof(Text version, Id given, Write write);

    Id rup(Text constraint);
    Id pol(Text words);
    Id weaken(Id stronger, Text constraint);
    Id red(Text constraint, Text witness, const Goals& goals = {});
    // Goal #1 is that the witness is no worse, and #2 that it is better.
    Id dom(Text constraint, Text witness, const Goals& goals);
    // A `red` that makes a literal of the constraint true. Call `watch` first if goals propagate.
    Id red_by(Text literal, Text constraint);

    // Follows at once each constraint that is no clause and may see an order loaded.
    Id keep(Id id);
    // Propagates with nothing assumed, before a `red` or a `dom` would do so with something.
    void watch();
    // The same constraint, watched afresh. For when literals are false no longer.
    Id renewed(Id id);
    void erase(Id id);

    // From now on a point is better if its true literals among these weigh more.
    void load_order(const std::vector<std::pair<std::string, std::string>>& weights_and_literals);
    // Only without an order may the core lose constraints unchecked.
    void unload_order();
    void conclude();
    void flush();

private:
    struct Spelling {
        const char *ending, *before_witness, *subproof, *order;
    };

    Id strengthen(Text rule, Text constraint, Text witness, const Goals& goals);
    void end_goal(Id contradiction);
    template <class... Parts>
    void put(const Parts&... parts);

    Write write_;
    bool is_modern_, is_unwatched_;
    Spelling spelling_;
    Id last_, orders_ = 0;
    std::string buffer_, erased_;
};

}  // namespace veripb
