#include "symmetry/breaking/order.hpp"

#include <algorithm>

#include "symmetry/refinement.hpp"

namespace symssc {

namespace {

// The constraints on a variable, a long one counting for a little more than a short one.
int64_t involvement(const Index& index, Lit literal) {
    auto worth = [](Span constraint) { return int64_t(16 * std::log2(constraint.size())); };
    int64_t total = 0;
    for (Lit sign : {literal, literal ^ 1}) {
        total += 16 * index.partners[sign].size();
        for (uint32_t c : index.occurrences[sign]) total += worth(index.longs[c]);
        for (uint32_t t : index.linear.terms_of[sign])
            total += worth(index.linear.literals[index.linear.owner[t]]);
    }
    return total;
}

class Orderer {
public:
    explicit Orderer(const Index& index)
        : index_(index), graph_(index, false), cells_(graph_), listed_(index.literal_count) {}

    NaturalOrder run(const Point& typical) {
        std::vector<std::tuple<int64_t, size_t, uint32_t>> kinds;
        for (uint32_t cell = 0; cell < cells_.cell_count(); ++cell) {
            Span members = cells_.members(cell);
            if (members.size() < 2 || members[0] >= graph_.literal_count) continue;
            auto is_true = [&](Lit literal) { return holds(typical, literal); };
            size_t true_count = size_t(std::count_if(members.begin(), members.end(), is_true));
            if (2 * true_count <= members.size() || cells_.cell_of(members[0] ^ 1) == cell)
                kinds.emplace_back(-involvement(index_, members[0]), members.size(), cell);
        }
        std::sort(kinds.begin(), kinds.end());
        parts_.resize(cells_.cell_count());
        for (const auto& kind : kinds) list(std::get<2>(kind));
        result_.work = cells_.work + 6 * (index_.size() + graph_.size());
        return std::move(result_);
    }

private:
    // A part is at most half of the cell that it left, so the recursion is shallow.
    void list(uint32_t cell) {
        for (size_t done = 0;;) {
            while (done < parts_[cell].size()) list(parts_[cell][done++]);
            Lit literal = cells_.members(cell)[0];
            if (!cells_.is_alone(literal)) {
                single_out(literal);
                continue;
            }
            if (listed_.add(variable(literal))) result_.literals.push_back(literal);
            return;
        }
    }

    void single_out(Lit literal) {
        uint32_t first = cells_.cell_count();
        cells_.record({&literal, &literal + 1}, trace_);
        std::vector<std::pair<uint32_t, uint32_t>> by_size;
        for (uint32_t cell = first; cell < cells_.cell_count(); ++cell)
            by_size.emplace_back(cells_.members(cell).size(), cell);
        std::sort(by_size.begin(), by_size.end());
        parts_.resize(cells_.cell_count());
        for (auto [size, cell] : by_size) {
            uint32_t origin = cell;
            while (origin >= first) origin = cells_.parent(origin);
            parts_[origin].push_back(cell);
        }
    }

    const Index& index_;
    const Graph graph_;
    Partition cells_;
    Trace trace_;
    std::vector<std::vector<uint32_t>> parts_;  // by cell: those split off it, in order
    Marks listed_;
    NaturalOrder result_;
};

}  // namespace

NaturalOrder natural_order(const Cnf& cnf, const Point& typical) {
    return Orderer(cnf.index()).run(typical);
}

}  // namespace symssc
