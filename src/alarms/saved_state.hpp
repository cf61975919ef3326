#pragma once

#include "alarms/state.hpp"

namespace opcbridge::alarms {

/// All of a condition that must survive a restart.
struct SavedState {
    Family family = Family::Level;
    std::uint32_t lastBranch = 0;
    std::vector<State> states;  ///< The current one, and then the branches.
};

/// In the form that docs/state.md describes.
std::string encodeState(Family family, std::uint32_t lastBranch, const State& current,
                        std::span<const State> branches);

/// Also reads the form of release 1. Gives nothing if the bytes are damaged.
std::optional<SavedState> decodeState(std::string_view bytes);

}  // namespace opcbridge::alarms
