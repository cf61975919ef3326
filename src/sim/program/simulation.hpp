#pragma once

#include <functional>
#include <map>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "base/executor.hpp"
#include "classic/url.hpp"
#include "classic/value.hpp"
#include "com/server/served_class.hpp"
#include "sim/faults.hpp"

namespace opcbridge::sim {

using Json = nlohmann::json;

/// The command line: each "--name value", and each "--name" with an empty value.
using Options = std::map<std::string, std::string, std::less<>>;

/// Takes a request's object and returns the reply's result. It may throw.
using Commands = std::map<std::string, std::function<Json(const Json& request)>, std::less<>>;

/// Throws std::invalid_argument unless it is absent or a whole number.
std::uint32_t numberOption(const Options& options, const std::string& name, std::uint32_t ifAbsent);

/// Adds a command whose result is null.
void addAction(Commands& commands, const std::string& name, std::function<void(const Json&)> run);

/// One simulated server of opcbridge-sim. It is never destroyed.
class Simulation {
public:
    virtual ~Simulation() = default;

    virtual com::ObjectFactory factory() = 0;

    /// Unless --quiet is given, this is called on a thread of its own every period().
    virtual void play(std::uint64_t step) = 0;
    [[nodiscard]] virtual base::Millis period() const = 0;

    /// The program adds those that all share, such as hang, fail, habit and exit.
    virtual Commands commands() = 0;
    virtual Faults& faults() = 0;
};

struct SimulationKind {
    classic::Protocol protocol;
    std::string flag;  ///< "--ae": serve only this one, under the ProgID that follows.
    std::string progId;
    std::string description;

    /// Its own options and their help. A name with a space, "--delimiter TEXT", takes a value.
    std::vector<std::pair<std::string, std::string>> options;

    std::function<std::unique_ptr<Simulation>(const Options&)> make;
};

/// For a simulation to call as the program loads: `const bool aeRegistered = addSimulation({...});`
bool addSimulation(SimulationKind kind);

/// null, a Boolean, a number (I4 if whole, else R8), a string, or a list of them. With
/// {"vt": 18, "value": 7} it is converted to that VARTYPE.
classic::Value toValue(const Json& json);

bool suits(const HabitInfo& habit, classic::Protocol protocol);

/// Answers each line of standard input with a line of standard output, until "exit" or its end.
void runScript(classic::Protocol protocol, Simulation& simulation, const com::ServedClass& served);

}  // namespace opcbridge::sim
