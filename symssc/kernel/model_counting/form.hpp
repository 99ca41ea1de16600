// A formula written out under the names that an order of its vertices gives.
#pragma once

#include "model_counting/graph.hpp"

namespace symssc::models {

// Variables are numbered as they first appear in the order, and that literal becomes positive.
std::vector<Lit> names_from(const ModelGraph& graph, const std::vector<uint32_t>& order);
std::string form_from(const ModelGraph& graph, const Marking& marking,
                      const std::vector<uint32_t>& order);

}  // namespace symssc::models
