#include "app/commands/client/remote.hpp"

namespace opcbridge::app {
namespace {

UsageError hasNoValues() {
    return UsageError(
        "this kind of server has events, but no values; leave out the ids and use watch");
}

UsageError hasNoEvents() {
    return UsageError(
        "this kind of server has values, but no events; name the ids to read or watch");
}

}  // namespace

std::vector<ValueRow> Remote::read(const std::vector<std::string>& /*ids*/) {
    throw hasNoValues();
}

void Remote::write(const std::string& /*id*/, const std::string& /*value*/) {
    throw hasNoValues();
}

std::unique_ptr<Watch> Remote::watchValues(const std::vector<std::string>& /*ids*/,
                                           ValueRowSink /*sink*/) {
    throw hasNoValues();
}

std::unique_ptr<Watch> Remote::watchEvents(bool /*refresh*/, EventRowSink /*sink*/) {
    throw hasNoEvents();
}

void Remote::acknowledge(const std::string& /*source*/, const std::string& /*condition*/,
                         const std::string& /*comment*/) {
    throw hasNoEvents();
}

}  // namespace opcbridge::app
