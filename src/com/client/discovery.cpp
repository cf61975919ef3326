#include "com/client/discovery.hpp"

#include <map>

#include "base/format.hpp"
#include "base/text.hpp"
#include "com/categories.hpp"
#include "com/memory.hpp"
#include "com/registry.hpp"

namespace opcbridge::com {
namespace {

constexpr unsigned maxListedClasses = 10'000;

class ServerList {
public:
    explicit ServerList(std::string host) : host_(std::move(host)) {}

    void add(const Category& category, const std::string& clsid, const std::string& progId,
             std::string description, bool isProxy) {
        const bool usable = !progId.empty() && progId.find_first_of("/\\") == std::string::npos;
        classic::Url url{category.protocol, host_, usable ? progId : clsid};
        auto key = base::toLower(url.text());
        byUrl_.try_emplace(std::move(key), classic::ListedServer{std::move(url), clsid,
                                                                 std::move(description), isProxy});
    }

    [[nodiscard]] std::vector<classic::ListedServer> sorted() const {
        std::vector<classic::ListedServer> servers;
        servers.reserve(byUrl_.size());
        for (const auto& entry : byUrl_) {
            servers.push_back(entry.second);
        }
        return servers;
    }

private:
    std::string host_;
    std::map<std::string, classic::ListedServer> byUrl_;
};

}  // namespace

std::vector<classic::ListedServer> listLocalServers() {
    ServerList list("localhost");
    for (const auto& registry : ClassRegistry::views()) {
        for (const auto& clsid : registry.children("CLSID")) {
            const auto key = "CLSID\\" + clsid;
            for (const auto& id : registry.children(key + "\\Implemented Categories")) {
                for (const auto& category : categories) {
                    if (base::equalsIgnoringCase(id, category.id)) {
                        list.add(category, clsid, registry.text(key + "\\ProgID").value_or(""),
                                 registry.text(key).value_or(""),
                                 registry.text(key, ownerMark) == proxyMark);
                    }
                }
            }
        }
    }
    return list.sorted();
}

std::vector<classic::ListedServer> askOpcEnum(const RemoteClass& remote) {
    const auto opcEnum = remote.opcEnum();
    ServerList list(remote.url().host);
    for (const auto& category : categories) {
        CATID id = parseGuid(category.id).value();
        ComPtr<IEnumGUID> classes;
        check(opcEnum->EnumClassesOfCategories(1, &id, 0, &id, classes.GetAddressOf()),
              "EnumClassesOfCategories");
        remote.cover(classes.Get());
        for (unsigned count = 0; classes.Get() != nullptr && count < maxListedClasses; ++count) {
            CLSID clsid{};
            ULONG fetched = 0;
            check(classes->Next(1, &clsid, &fetched), "IEnumGUID::Next");
            if (fetched == 0) {
                break;
            }
            // It fails for a class without a ProgID, which is then listed by its CLSID.
            ReceivedString progId;
            ReceivedString description;
            opcEnum->GetClassDetails(clsid, progId.out(), description.out());
            list.add(category, toText(clsid), progId.text(), description.text(), false);
        }
    }
    return list.sorted();
}

}  // namespace opcbridge::com
