#include "app/commands/deadline.hpp"
#include "app/commands/flags.hpp"
#include "app/commands/windows/commands.hpp"
#include "app/commands/windows/da_rows.hpp"
#include "app/commands/windows/da_watch.hpp"
#include "app/site/classic_connection.hpp"
#include "base/log.hpp"
#include "classic/convert.hpp"
#include "classic/da/properties.hpp"
#include "com/client/da/da_client.hpp"

namespace opcbridge::app {
namespace {

namespace da = classic::da;

/// Empty if the server does not say.
classic::VarType canonicalTypeOf(da::Server& server, const std::string& id) {
    const auto answer = server.properties({id}, {{da::property::canonicalType}})[0];
    const da::Property* const type = da::findProperty(answer.list, da::property::canonicalType);
    const auto number = type != nullptr ? classic::toNumber(type->value) : std::nullopt;
    return static_cast<classic::VarType>(number >= 0 && number <= UINT16_MAX ? *number : 0);
}

class DaRemote final : public Remote {
public:
    DaRemote(const ClassicConnection& connection, base::Millis timeout)
        : connection_(connection),
          connect_(com::daConnector(connection.url(), connection.credentials())),
          url_(connection.url().text()),
          timeout_(timeout) {}

    std::vector<ElementRow> browse(const std::string& id) override {
        std::vector<ElementRow> rows;
        for (auto& element :
             within(timeout_, url_, [id, connect = connect_] { return connect()->browse(id); })) {
            rows.push_back({std::move(element.name), std::move(element.id),
                            element.isItem ? "item" : "branch"});
        }
        return rows;
    }

    std::vector<ValueRow> read(const std::vector<std::string>& ids) override {
        std::vector<ValueRow> rows;
        for (const auto& sample : within(timeout_, url_, [ids, connect = connect_] {
                 return connect()->read(ids, da::fromDevice);
             })) {
            rows.push_back(daRowOf(ids[rows.size()], sample));
        }
        return rows;
    }

    void write(const std::string& id, const std::string& value) override {
        const auto result = within(timeout_, url_, [id, value, connect = connect_] {
            const auto server = connect();
            return server->write({{id, {parseDaValue(value, canonicalTypeOf(*server, id))}}})[0];
        });
        if (failed(result)) {
            throw std::runtime_error(base::format("cannot write {}: {}", id, describe(result)));
        }
        if (result != classic::Result::Ok) {
            log::warning("the server took the value with {}", describe(result));
        }
    }

    std::unique_ptr<Watch> watchValues(const std::vector<std::string>& ids,
                                       ValueRowSink sink) override {
        return watchDaServer(connection_, timeout_, ids, std::move(sink));
    }

private:
    ClassicConnection connection_;
    da::Connector connect_;
    std::string url_;
    base::Millis timeout_;
};

}  // namespace

Protocol daProtocol() {
    return {"opcda", connectionFlags(), [](const std::string& url, const Arguments& arguments) {
                return std::make_unique<DaRemote>(
                    ClassicConnection(classicConnectionOf(url, arguments)), timeoutOf(arguments));
            }};
}

}  // namespace opcbridge::app
