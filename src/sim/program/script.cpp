#include <cstdio>
#include <nlohmann/json.hpp>

#include "classic/convert.hpp"
#include "sim/program/simulation.hpp"

namespace opcbridge::sim {
namespace {

bool readLine(std::string& line) {
    line.clear();
    for (int character = std::getchar(); character != EOF; character = std::getchar()) {
        if (character == '\n') {
            return true;
        }
        line.push_back(static_cast<char>(character));
    }
    return !line.empty();
}

void writeReply(const Json& reply) {
    std::puts(reply.dump(-1, ' ', true, Json::error_handler_t::replace).c_str());
    std::fflush(stdout);
}

std::set<std::string, std::less<>> methodsOf(const Json& request) {
    return request.value("methods", std::set<std::string, std::less<>>{});
}

Json listHabits(classic::Protocol protocol, const Habits& habits) {
    auto list = Json::array();
    for (const HabitInfo& info : allHabits()) {
        if (suits(info, protocol)) {
            list.push_back(
                {{"name", info.name}, {"help", info.help}, {"on", habits.has(info.habit)}});
        }
    }
    return list;
}

void changeHabit(classic::Protocol protocol, Habits& habits, const Json& request) {
    const std::string text = request.at("name");
    const HabitInfo& info = findHabit(text);
    if (!suits(info, protocol)) {
        throw std::invalid_argument(text + " is a habit of the other kind of server");
    }
    request.value("on", true) ? habits.add(text) : habits.remove(info.habit);
}

Commands sharedCommands(classic::Protocol protocol, Faults& faults,
                        const com::ServedClass& served) {
    return {
        {"habits",
         [&faults, protocol](const Json&) { return listHabits(protocol, faults.habits()); }},
        {"habit",
         [&faults, protocol](const Json& request) {
             changeHabit(protocol, faults.habits(), request);
             return Json();
         }},
        {"hang",
         [&](const Json& request) {
             faults.hang(methodsOf(request));
             return Json();
         }},
        {"resume",
         [&](const Json&) {
             faults.resume();
             return Json();
         }},
        {"fail",
         [&](const Json& request) {
             faults.fail(request.value("result", classic::Result::Fail), methodsOf(request));
             return Json();
         }},
        {"recover",
         [&](const Json&) {
             faults.recover();
             return Json();
         }},
        {"calls", [&](const Json&) { return Json(faults.calls()); }},
        {"clients",
         [&](const Json&) {
             return Json{{"clients", served.clientCount()}, {"objects", com::Counted::living()}};
         }},
    };
}

}  // namespace

std::uint32_t numberOption(const Options& options, const std::string& name,
                           std::uint32_t ifAbsent) {
    const auto given = options.find(name);
    const auto number =
        given == options.end() ? ifAbsent : base::parseNumber<std::uint32_t>(given->second);
    if (!number) {
        throw std::invalid_argument(name + " needs a whole number");
    }
    return *number;
}

void addAction(Commands& commands, const std::string& name, std::function<void(const Json&)> run) {
    commands[name] = [run = std::move(run)](const Json& request) {
        run(request);
        return Json();
    };
}

classic::Value toValue(const Json& json) {
    if (json.is_object()) {
        auto value = toValue(json.at("value"));
        if (const auto result = classic::convert(value, json.at("vt")); classic::failed(result)) {
            throw classic::Error(result);
        }
        return value;
    }
    if (json.is_array()) {
        std::vector<classic::Value> items;
        auto type = classic::VarType::Variant;
        for (const auto& item : json) {
            const auto itemType = typeOf(items.emplace_back(toValue(item)));
            const bool plain = !isArray(itemType) && itemType != classic::VarType::Empty;
            type = plain && (items.size() == 1 || itemType == type) ? itemType
                                                                    : classic::VarType::Variant;
        }
        return classic::Array(type, std::move(items));
    }
    if (json.is_number_integer() && json.get<std::int64_t>() == json.get<std::int32_t>()) {
        return json.get<std::int32_t>();
    }
    if (json.is_number()) {
        return json.get<double>();
    }
    if (json.is_boolean()) {
        return json.get<bool>();
    }
    return json.is_string() ? classic::Value(json.get<std::string>()) : classic::Value();
}

bool suits(const HabitInfo& habit, classic::Protocol protocol) {
    return habit.of == HabitOf::Both ||
           (habit.of == HabitOf::DataAccess) == (protocol == classic::Protocol::DataAccess);
}

void runScript(classic::Protocol protocol, Simulation& simulation, const com::ServedClass& served) {
    auto commands = simulation.commands();
    commands.merge(sharedCommands(protocol, simulation.faults(), served));
    for (std::string line; readLine(line);) {
        try {
            const auto request = Json::parse(line);
            const auto name = request.at("do").get<std::string>();
            if (name == "exit") {
                writeReply({{"result", nullptr}});
                break;
            }
            if (!commands.contains(name)) {
                throw std::runtime_error("there is no command '" + name + "'");
            }
            writeReply({{"result", commands[name](request)}});
        } catch (const std::exception& failure) {
            writeReply({{"error", failure.what()}});
        }
    }
}

}  // namespace opcbridge::sim
