// Literals and constraints in VeriPB's spelling.
#pragma once

#include <string>

#include "checker/syntax.hpp"

namespace veripb {

using namespace checker;

// A variable that no constraint holds.
constexpr const char* kUnused = "n0";

void append(std::string& text, const Integer& number);
// As in `x7` or `~x7`; the constants are `1` and `0`.
void append(std::string& text, const Database& names, Literal literal);
std::string spelled(const Database& names, Literal literal);
std::string spelled(const Database& names, const Clause& clause);
std::string spelled(const Database& names, const Linear& linear);
// Each pair starts with a space. A variable that is named twice takes its last image.
std::string spelled(const Database& names, const Substitution& witness);

}  // namespace veripb
