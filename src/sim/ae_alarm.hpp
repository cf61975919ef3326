#pragma once

#include <map>
#include <optional>

#include "classic/ae/record.hpp"
#include "sim/ae_catalog.hpp"
#include "sim/habits.hpp"

namespace opcbridge::sim {

using AttributeValues = std::map<classic::ae::AttributeId, classic::Value>;

/// What the habit adds to the id of each attribute.
constexpr classic::ae::AttributeId largeAttributeIds = 0xFFFF'FF00;

/// An event of the plant.
struct PlantRecord final : classic::ae::Record {
    [[nodiscard]] classic::Value attribute(classic::ae::AttributeId id) const override;

    std::string source;  ///< Qualified, whatever the event says.
    std::string area;

    /// One for each attribute of the category.
    std::vector<std::pair<classic::ae::AttributeId, classic::Value>> values;
};

/// What happens to a condition. All but the two names are optional.
struct Change {
    std::string source;  ///< Qualified.
    std::string condition;
    std::optional<std::string> subCondition;
    std::optional<std::uint32_t> severity;
    std::optional<std::string> message;
    std::optional<classic::Quality> quality;
    AttributeValues attributes;
    std::optional<base::Time> time;

    /// For a condition that the plant does not list.
    std::optional<classic::ae::CategoryId> category;

    /// The plant changes, but no event is sent.
    bool isSilent = false;
};

/// One condition of one source. Each step returns whether there is something to report.
class Alarm {
public:
    Alarm(const std::string& source, const std::string& condition, ConditionInfo info,
          const Habits& habits);

    bool raise(const Change& change, base::Time time, std::uint32_t cookie);
    bool clear(const Change& change, base::Time time);
    bool update(const Change& change, base::Time time);
    bool setEnabled(bool enabled, base::Time time);

    /// There is something to report if it returns Ok.
    classic::Result acknowledge(const classic::ae::AckKey& key, const std::string& user,
                                const std::string& comment, base::Time time);

    [[nodiscard]] const classic::ae::Event& event() const { return event_; }
    [[nodiscard]] const AttributeValues& attributes() const { return attributes_; }

    void setCookie(std::uint32_t cookie) { event_.cookie = cookie; }

    /// Without attributes.
    [[nodiscard]] classic::ae::ConditionState state() const;

    /// The last that was published.
    std::shared_ptr<const PlantRecord> record;

private:
    [[nodiscard]] classic::ae::SubCondition subCondition(const std::string& name) const;
    bool finish(classic::ae::Event next, const Change& change, base::Time time);

    const Habits& habits_;
    ConditionInfo info_;
    classic::ae::Event event_;
    AttributeValues attributes_;
    classic::ae::ConditionState history_;
};

}  // namespace opcbridge::sim
