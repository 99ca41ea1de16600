// Numbers that are part of checkpoint format 1, like those in _terms/checkpoint_format.py. They
// shape the formula that is split into cubes, so none of them may be tuned.
#pragma once

#include <cstddef>
#include <cstdint>

namespace symssc {

// The random walk's table of probabilities ends here, and a flip is charged this much.
constexpr uint32_t kMaxBreaks = 63;
constexpr uint64_t kFlipWork = 30;

// In lookahead, one more literal makes a clause this much less urgent; Kullmann's value for random
// formulas.
constexpr float kDecay = 0.2f;
// Lets implied literals count in formulas made mostly of binary clauses.
constexpr double kImpliedLiteralGain = 0.002;
// Only the variables that occur most are probed; more changed the split too rarely to pay.
constexpr size_t kProbedVariables = 48;

// Below this size a vertex for an at-most-one constraint saves no edges.
constexpr size_t kSmallestAtMostOne = 4;
// Real constraints are found in about two passes over the edges; dense graphs take hundreds.
constexpr uint64_t kAtMostOneEffort = 8;
constexpr uint32_t kLongestXor = 24;
// Keeps the search for exactly-one constraints linear in the formula.
constexpr uint32_t kMostPartners = 100;

// Subsumption is quadratic at worst, so it stops at this multiple of the formula's size.
constexpr uint64_t kSubsumptionEffort = 20;

// A hyperedge is read whole whenever one of its literals changes cell, so it must be short.
constexpr uint32_t kWidestHyperedge = 16;

// Where a symmetry exists, the first guesses nearly always lead to it; a miss only loses symmetry.
constexpr uint64_t kDeadEndLimit = 200;

// The search for twins grows with the square of this.
constexpr uint32_t kMaxTwinVariables = 4096;

}  // namespace symssc
