#include "app/config/wrappers.hpp"

#include "app/config/table.hpp"

namespace opcbridge::app {

std::vector<AeWrapperConfig> readAeWrappers(Table& root) {
    std::vector<AeWrapperConfig> wrappers;
    std::set<std::string> usedUris;
    for (Table* const table : root.tables("ae_wrapper")) {
        auto& [options, connection] = wrappers.emplace_back();
        options.name = table->uniqueText("name", "ae_wrapper");
        connection = readClassicConnection(*table, classic::Protocol::AlarmsAndEvents);
        const std::string url = connection.url.text();
        const auto uri = table->text("namespace_uri");
        options.namespaceUri =
            uri.value_or(usedUris.contains(url) ? url + "#" + options.name : url);
        if (!usedUris.insert(options.namespaceUri).second && uri) {
            table->fault("namespace_uri", "is already another wrapper's");
        }
        options.areaDelimiter = table->text("area_delimiter").value_or("");
        options.timeout = readTimeout(*table).value_or(options.timeout);
        options.bufferTime = table->duration("buffer_time", {}, std::chrono::seconds{10})
                                 .value_or(options.bufferTime);
        options.auditInterval =
            table->duration("audit", {}, std::chrono::hours{24}).value_or(options.auditInterval);
        options.queueSize =
            table->count("queue_size", 1'000, 5'000'000).value_or(options.queueSize);
    }
    return wrappers;
}

std::vector<DaWrapperConfig> readDaWrappers(Table& root) {
    std::vector<DaWrapperConfig> wrappers;
    for (Table* const table : root.tables("da_wrapper")) {
        auto& [settings, connection] = wrappers.emplace_back();
        settings.name = table->uniqueText("name", "da_wrapper");
        connection = readClassicConnection(*table, classic::Protocol::DataAccess);
        settings.writable = table->flag("writable").value_or(settings.writable);
        settings.logsWrites = table->flag("log_writes").value_or(settings.logsWrites);
        settings.writesValueOnly = table->flag("write_value_only").value_or(false);
        settings.timeout = readTimeout(*table).value_or(settings.timeout);
        settings.cacheSize =
            table->count("cache_size", 100, 10'000'000).value_or(settings.cacheSize);
        settings.separator = table->text("separator").value_or("");
    }
    return wrappers;
}

}  // namespace opcbridge::app
