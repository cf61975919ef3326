#include <cstdio>
#include <list>

#include "base/log.hpp"
#include "base/signal.hpp"
#include "base/thread.hpp"
#include "com/apartment.hpp"
#include "com/convert.hpp"
#include "com/server/registration.hpp"
#include "com/server/stubs.hpp"
#include "sim/program/simulation.hpp"

namespace opcbridge::sim {
namespace {

using OptionList = std::vector<std::pair<std::string, std::string>>;

std::vector<SimulationKind>& kinds() {
    static std::vector<SimulationKind> all;
    return all;
}

base::Signal& stopSignal() {
    static auto* const signal = new base::Signal;
    return *signal;
}

BOOL WINAPI onControlEvent(DWORD /*event*/) {
    stopSignal().raise();
    return TRUE;
}

OptionList allOptions() {
    OptionList options{
        {"/RegServer", "register, so that COM starts it on demand with the other options given"},
        {"/UnregServer", "remove that registration"},
        {"--quiet", "change nothing by itself"},
        {"--script", "take JSON commands on standard input, for one server"},
        {"--habit NAME[=N]", "behave as some servers in the field do; may be repeated"},
        {"--help", "show this"}};
    for (const auto& kind : kinds()) {
        options.emplace_back(kind.flag + " PROGID",
                             base::format("serve only {}, under this name", kind.progId));
        options.insert(options.end(), kind.options.begin(), kind.options.end());
    }
    return options;
}

void printUsage() {
    std::puts("A simulated plant as OPC Classic servers.\n\nUsage: opcbridge-sim [OPTION...]\n");
    for (const auto& [name, help] : allOptions()) {
        std::puts(base::format("  {:24}{}", name, help).c_str());
    }
    std::puts("\nHabits:");
    for (const HabitInfo& info : allHabits()) {
        const auto name = info.amount == 0 ? std::string(info.name)
                                           : base::format("{}[={}]", info.name, info.amount);
        const auto* const kind = info.of == HabitOf::Both         ? ""
                                 : info.of == HabitOf::DataAccess ? "DA: "
                                                                  : "A&E: ";
        std::puts(base::format("  {:24}{}{}", name, kind, info.help).c_str());
    }
}

/// COM's own switches may start with / or -, in any case. They become "/regserver" and so on.
Options parseOptions(const std::vector<std::string>& words) {
    Options options;
    for (auto word = words.begin(); word != words.end(); ++word) {
        const auto comSwitch = "/" + base::toLower(word->substr(word->empty() ? 0 : 1));
        if (comSwitch == "/regserver" || comSwitch == "/unregserver" || comSwitch == "/embedding") {
            options[comSwitch];
            continue;
        }
        const auto known = allOptions();
        const auto match = std::find_if(known.begin(), known.end(), [&](const auto& option) {
            return base::split(option.first, ' ').front() == *word;
        });
        if (match == known.end()) {
            throw std::invalid_argument(base::format("there is no option '{}'", *word));
        }
        auto& value = options[*word];
        if (match->first != *word) {
            if (++word == words.end() || word->empty()) {
                throw std::invalid_argument("a value is missing: " + match->first);
            }
            value = match->first.starts_with("--habit") && !value.empty()
                        ? base::format("{},{}", value, *word)
                        : *word;
        }
    }
    return options;
}

std::vector<std::string_view> habitsIn(const Options& options) {
    const auto given = options.find("--habit");
    return given == options.end() ? std::vector<std::string_view>{}
                                  : base::split(given->second, ',');
}

struct Chosen {
    const SimulationKind* kind;
    com::ClassEntry entry;
};

std::vector<Chosen> choose(const Options& options) {
    const bool named = std::any_of(kinds().begin(), kinds().end(),
                                   [&](const auto& kind) { return options.contains(kind.flag); });
    std::vector<Chosen> chosen;
    for (const auto& kind : kinds()) {
        if (!named || options.contains(kind.flag)) {
            const auto progId = named ? options.at(kind.flag) : kind.progId;
            if (!classic::isProgId(progId)) {
                throw std::invalid_argument(base::format("'{}' is not a valid ProgID", progId));
            }
            chosen.push_back(
                {&kind, {kind.protocol, progId, classic::deriveClsid(progId), kind.description}});
        }
    }
    if (options.contains("--script") && chosen.size() != 1) {
        throw std::invalid_argument("--script needs one server; name it with --ae or --da");
    }
    for (const auto text : habitsIn(options)) {
        const HabitInfo& habit = findHabit(text);
        if (named &&
            std::none_of(chosen.begin(), chosen.end(),
                         [&](const Chosen& each) { return suits(habit, each.kind->protocol); }) &&
            !options.contains("/embedding")) {
            throw std::invalid_argument(
                base::format("{} is a habit of the other kind of server", text));
        }
    }
    return chosen;
}

/// Each class gets a process of its own, unless the habit says otherwise.
std::string launchArguments(const Chosen& chosen, Options options) {
    const auto habits = habitsIn(options);
    if (std::find(habits.begin(), habits.end(), "one-program") == habits.end()) {
        for (const auto& kind : kinds()) {
            options.erase(kind.flag);
        }
        options[chosen.kind->flag] = chosen.entry.progId;
    }
    std::string arguments;
    for (const auto& [name, value] : options) {
        if (name.starts_with("--") && name != "--script") {
            arguments += (arguments.empty() ? "" : " ") + name +
                         (value.empty() ? "" : " " + com::quoteArgument(value));
        }
    }
    return arguments;
}

void playForEver(Simulation& simulation) {
    base::startDetached([&simulation] {
        for (std::uint64_t step = 0;; ++step) {
            Sleep(static_cast<DWORD>(simulation.period().count()));
            simulation.play(step);
        }
    });
}

void serve(const std::vector<Chosen>& chosen, const Options& options) {
    SetConsoleCtrlHandler(onControlEvent, TRUE);
    const bool launched = options.contains("/embedding");
    std::list<com::ServedClass> served;
    std::list<com::TemporaryName> names;
    Simulation* simulation = nullptr;
    for (const auto& [kind, entry] : chosen) {
        if (launched && com::ServedClass::yieldsToRunningServer(entry.clsid)) {
            return;
        }
        simulation = kind->make(options).release();
        for (const auto text : habitsIn(options)) {
            simulation->faults().habits().add(text);
        }
        served.emplace_back(entry.clsid, simulation->factory());
        names.emplace_back(entry);
        if (!options.contains("--quiet")) {
            playForEver(*simulation);
        }
        if (!launched) {
            log::info("{} is ready",
                      classic::Url{entry.protocol, "localhost", entry.progId}.text());
        }
    }
    if (options.contains("--script")) {
        base::startDetached([protocol = chosen[0].kind->protocol, simulation, &served] {
            runScript(protocol, *simulation, served.front());
            stopSignal().raise();
        });
    }
    const auto isAbandoned = [](const com::ServedClass& each) { return each.isAbandoned(); };
    while (!stopSignal().waitFor(base::Millis{100})) {
        if (launched && std::all_of(served.begin(), served.end(), isAbandoned)) {
            break;
        }
    }
}

int run(const std::vector<std::string>& words) {
    try {
        const auto options = parseOptions(words);
        const auto chosen = choose(options);
        if (options.contains("--help")) {
            printUsage();
        } else if (options.contains("/regserver")) {
            if (com::isWine()) {
                com::registerStubs();
            }
            for (const auto& each : chosen) {
                com::registerClass(each.entry, {launchArguments(each, options)});
            }
        } else if (options.contains("/unregserver")) {
            for (const auto& each : chosen) {
                com::unregisterClass(each.entry);
            }
        } else {
            serve(chosen, options);
        }
        return 0;
    } catch (const std::invalid_argument& mistake) {
        log::error("{}; see --help", mistake.what());
        return 2;
    } catch (const std::exception& failure) {
        log::error("{}", failure.what());
        return 1;
    }
}

}  // namespace

bool addSimulation(SimulationKind kind) {
    kinds().push_back(std::move(kind));
    return true;
}

}  // namespace opcbridge::sim

int wmain(int count, wchar_t** words) {
    using namespace opcbridge;
    const int code = sim::run(com::toTexts({words + 1, words + count}));
    log::flush();
    std::fflush(stdout);
    // The C runtime's exit would wait for the thread that reads standard input.
    TerminateProcess(GetCurrentProcess(), code);
    return code;
}
