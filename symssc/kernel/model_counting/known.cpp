#include "model_counting/known.hpp"

#include "model_counting/form.hpp"
#include "model_counting/refinement.hpp"

namespace symssc::models {

namespace {

// About 200 MB.
constexpr size_t kMostLeaves = 2'000'000;

// A path down the tree of refinements, with a hash of all that happened on the way.
struct Descent {
    Descent(const Constraints& formula, const Marking& marks, uint64_t& total)
        : marking(marks), graph(formula, marks), cells(graph), work(total) {
        settle();
    }
    ~Descent() { work += cells.work + 3 * graph.edges.items.size(); }

    void settle() {
        while (!cells.is_stable()) hash = mix(hash + cells.refine());
    }
    void step(uint32_t vertex) { cells.single_out(vertex), settle(); }
    std::string form() const { return form_from(graph, marking, cells.order()); }

    const Marking& marking;
    const ModelGraph graph;
    Cells cells;
    uint64_t hash = 0;
    uint64_t& work;
};

}  // namespace

void KnownCubes::add(std::vector<Lit> cube, uint64_t budget) {
    if (leaves_.size() >= kMostLeaves) return;
    cubes_.push_back({std::move(cube), {}});
    Descent descent(formula, cubes_.back(), work);
    Cells& cells = descent.cells;
    struct Fork {
        uint32_t cells;
        uint64_t hash;
        std::vector<uint32_t> untried;
    };
    std::vector<Fork> forks;
    std::vector<uint32_t> path;
    while (cells.work < budget) {
        if (cells.is_discrete()) {
            leaves_.try_emplace(descent.hash, Leaf{cubes_.size() - 1, path});
        } else {
            Span members = cells.members(cells.largest_cell());
            forks.push_back({cells.cell_count(), descent.hash, {members.begin(), members.end()}});
            cells.work += members.size();
        }
        while (!forks.empty() && forks.back().untried.empty()) forks.pop_back();
        if (forks.empty()) return;
        Fork& fork = forks.back();
        cells.undo(fork.cells), descent.hash = fork.hash, path.resize(forks.size());
        descent.step(path.back() = fork.untried.back());
        fork.untried.pop_back();
    }
}

bool KnownCubes::has_image_of(std::vector<Lit> cube) {
    if (leaves_.empty()) return false;
    Marking marking{std::move(cube), {}};
    Descent own(formula, marking, work);
    while (!own.cells.is_discrete()) own.step(own.cells.members(own.cells.largest_cell())[0]);
    auto leaf = leaves_.find(own.hash);
    if (leaf == leaves_.end()) return false;
    Descent known(formula, cubes_[leaf->second.cube], work);
    for (uint32_t vertex : leaf->second.path) known.step(vertex);
    return known.form() == own.form();
}

}  // namespace symssc::models
