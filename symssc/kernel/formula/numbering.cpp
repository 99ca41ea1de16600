#include "formula/numbering.hpp"

#include <algorithm>
#include <charconv>

namespace symssc {

namespace {

void append(std::string& text, int number) {
    char digits[12];
    text.append(digits, size_t(std::to_chars(digits, digits + sizeof digits, number).ptr - digits));
}

}  // namespace

Numbering::Numbering(Cnf& cnf, uint32_t top) : top_(std::max(top, cnf.variables)) {
    // A bit a variable and a count a word, so that one huge index costs little memory.
    std::vector<uint64_t> used(cnf.variables / 64 + 1, 0);
    for (Lit literal : cnf.clauses.items) used[literal >> 7] |= 1ULL << (variable(literal) & 63);
    std::vector<uint32_t> before(used.size());
    for (uint32_t word = 0; word < used.size(); ++word) {
        before[word] = uint32_t(names_.size());
        for (uint64_t bits = used[word]; bits; bits &= bits - 1)
            names_.push_back(64 * word + uint32_t(__builtin_ctzll(bits)));
    }
    if (names_.size() == cnf.variables) return;
    cnf.variables = uint32_t(names_.size());
    for (Lit& literal : cnf.clauses.items) {
        uint64_t lower = used[literal >> 7] & ((1ULL << (variable(literal) & 63)) - 1);
        uint32_t rank = before[literal >> 7] + uint32_t(__builtin_popcountll(lower));
        literal = 2 * (rank + 1) + (literal & 1);
    }
}

int Numbering::outer(Lit literal) const {
    size_t v = variable(literal);
    uint32_t name = v <= names_.size() ? names_[v - 1] : uint32_t(top_ + v - names_.size());
    return decode(2 * name + (literal & 1));
}

void Numbering::write(std::string& text, Lit literal) const {
    append(text, outer(literal));
    text += ' ';
}

std::vector<int> Numbering::model(const Point& point, uint32_t first, uint32_t last) const {
    std::vector<int> literals;
    for (uint32_t v = first; v <= last; ++v) literals.push_back(-int(v));
    size_t at = size_t(std::lower_bound(names_.begin(), names_.end(), first) - names_.begin());
    for (; at < names_.size() && names_[at] <= last; ++at)
        if (point[at + 1]) literals[names_[at] - first] = int(names_[at]);
    return literals;
}

std::string clause_text(const Cnf& cnf, size_t first, size_t stop) {
    std::string text;
    for (size_t c = first; c < stop && c < cnf.clauses.size(); ++c) {
        for (Lit literal : cnf.clauses[c]) append(text, decode(literal)), text += ' ';
        text += "0\n";
    }
    return text;
}

std::string rows(const std::vector<int>& numbers, size_t per_line, const std::string& before,
                 const std::string& between, const std::string& after) {
    // Written in place, since a model may have hundreds of millions of literals.
    constexpr size_t kDigits = 11;
    size_t row_count = (numbers.size() + per_line - 1) / per_line;
    std::string text(
        row_count * (before.size() + after.size()) + numbers.size() * (kDigits + between.size()),
        0);
    char* at = text.data();
    auto put = [&](const std::string& piece) {
        for (char c : piece) *at++ = c;
    };
    for (size_t row = 0; row < numbers.size(); row += per_line) {
        put(before);
        for (size_t i = row; i < std::min(numbers.size(), row + per_line); ++i) {
            if (i != row) put(between);
            at = std::to_chars(at, at + kDigits, numbers[i]).ptr;
        }
        put(after);
    }
    text.resize(size_t(at - text.data()));
    return text;
}

}  // namespace symssc
