#include "bridges/alarm_server/standard_names.hpp"

#include "base/text.hpp"

namespace opcbridge::alarm_server {
namespace {

/// Indexed by ua::Language.
using Words = std::array<std::string_view, 3>;

constexpr Words responseLocales{"en", "de", "fr"};
constexpr auto responseWords = std::to_array<Words>({
    {"Ok", "OK", "Ok"},
    {"Cancel", "Abbrechen", "Annuler"},
    {"Yes", "Ja", "Oui"},
    {"No", "Nein", "Non"},
    {"Abort", "Abbrechen", "Abandonner"},
    {"Retry", "Wiederholen", "Réessayer"},
    {"Ignore", "Ignorieren", "Ignorer"},
    {"Next", "Nächster", "Prochain"},
    {"Previous", "Vorheriger", "Précédent"},
});

}  // namespace

ua::MachineState shelvingStateOf(const alarms::Shelf& shelf) {
    constexpr std::array<std::uint32_t, 3> states{UA_NS0ID_SHELVEDSTATEMACHINETYPE_UNSHELVED,
                                                  UA_NS0ID_SHELVEDSTATEMACHINETYPE_TIMEDSHELVED,
                                                  UA_NS0ID_SHELVEDSTATEMACHINETYPE_ONESHOTSHELVED};
    return ua::machineState(states.at(static_cast<std::size_t>(shelf.state)),
                            states.at(static_cast<std::size_t>(shelf.previous)));
}

ua::MachineState limitStateOf(alarms::Levels levels, alarms::Levels previous) {
    const auto stateOf = [](std::optional<alarms::Limit> worst) {
        return worst ? ua::limitFields.at(*worst).exclusiveState : 0;
    };
    return ua::machineState(stateOf(levels.worst()), stateOf(previous.worst()));
}

std::vector<ua::LocalizedText> translated(std::span<const std::string> responses,
                                          ua::Language language) {
    const auto index = static_cast<std::size_t>(language);
    std::vector<ua::LocalizedText> texts;
    for (const std::string& response : responses) {
        ua::LocalizedText& text = texts.emplace_back(ua::LocalizedText{"", response});
        for (const Words& words : responseWords) {
            if (base::equalsIgnoringCase(words[0], response)) {
                text.locale = responseLocales.at(index);
                text.text = language == ua::Language::English ? response : words.at(index);
            }
        }
    }
    return texts;
}

}  // namespace opcbridge::alarm_server
