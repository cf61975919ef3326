#pragma once

#include "alarms/definition.hpp"
#include "ua/events/field_table.hpp"

/// Which of Part 9's fields and nodes a condition of ours has.
namespace opcbridge::alarm_server {

bool hasField(const alarms::Definition& definition, const ua::FieldInfo& field);

/// Whether a field says which condition this is, and so is valid even while that is disabled
/// (Part 9, 5.5.2).
bool outlivesDisabling(const ua::FieldInfo& field);

/// A node below a condition's instance: a field, a state machine, or a tag.
struct Member {
    std::string_view path;       ///< "ActiveState/Id"
    std::uint32_t dataType = 0;  ///< 0 for an object.
    std::uint32_t typeDefinition = 0;

    /// A condition has this member if it has that field.
    const ua::FieldInfo* goesWith = nullptr;

    [[nodiscard]] bool isField() const { return path == goesWith->path; }
    [[nodiscard]] std::string_view name() const { return path.substr(path.rfind('/') + 1); }

    /// Empty for the condition itself.
    [[nodiscard]] std::string_view parent() const {
        return path.substr(0, std::max(path.size() - name().size(), std::size_t{1}) - 1);
    }
};

// The variables that InputNode, SetpointNode and NormalState point to.
constexpr std::string_view inputMember = "Input";
constexpr std::string_view setpointMember = "Setpoint";
constexpr std::string_view normalMember = "NormalValue";

constexpr std::string_view shelvingMember = "ShelvingState";

std::span<const Member> allMembers();

/// Null unless that condition has it.
const Member* memberAt(const alarms::Definition& definition, std::string_view path);

}  // namespace opcbridge::alarm_server
