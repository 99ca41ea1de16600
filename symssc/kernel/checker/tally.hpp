// Counts a certificate's steps by their letter, without checking anything.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace checker {

struct Tally {
    // Clauses have no letter, so they are counted under these.
    static constexpr char kClause = '+', kWitnessed = '*';

    void count(char letter) { ++counts[letter & 127]; }

    // Counts right with one step a line and single spaces, as symssc writes.
    // The text may end anywhere.
    void feed(std::string_view text) {
        for (size_t end; (end = text.find('\n')) != text.npos; text.remove_prefix(end + 1)) {
            if (unfinished.empty()) count_line(text.substr(0, end));
            else count_line(unfinished.append(text.substr(0, end)));
            unfinished.clear();
        }
        unfinished += text;
    }

    void count_line(std::string_view line) {
        if (line.empty()) return;
        if (line[0] >= 'a') return count(line[0]);
        std::string_view pivot = line.substr(0, line.find(' ') + 1);
        size_t at = 0;
        do at = line.find(pivot, at + 1);
        while (at < line.size() && line[at - 1] != ' ');
        count(at < line.size() ? kWitnessed : kClause);
    }

    std::array<uint64_t, 128> counts{};
    std::string unfinished;
};

}  // namespace checker
