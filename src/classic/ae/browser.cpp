#include "base/text.hpp"
#include "classic/ae/client_context.hpp"
#include "classic/wildcard.hpp"

namespace opcbridge::classic::ae {
namespace {

class BackendBrowser final : public AreaBrowser {
public:
    explicit BackendBrowser(std::shared_ptr<ClientContext> client) : client_(std::move(client)) {}

    void changePosition(BrowseDirection direction, const std::string& name) override {
        auto& backend = client_->admit("ChangeBrowsePosition");
        const std::lock_guard lock(mutex_);
        std::optional<std::string> target;
        switch (direction) {
            case BrowseDirection::Up:
                if (position_.empty()) {
                    throw Error(Result::Fail);
                }
                target = backend.parentOf(position_).value_or("");
                break;
            case BrowseDirection::Down: target = qualify(ElementKind::Area, name); break;
            case BrowseDirection::To:
                if (name.empty() || backend.parentOf(name)) {
                    target = name;
                }
                break;
            default: throw Error(Result::InvalidArgument);
        }
        if (!target) {
            throw Error(Result::InvalidBranchName);
        }
        position_ = std::move(*target);
        listed_.clear();
    }

    std::vector<std::string> browse(ElementKind kind, const std::string& pattern) override {
        client_->admit("BrowseOPCAreas");
        requireValid(kind == ElementKind::Area || kind == ElementKind::Source);
        const auto wanted = wildcard(pattern.empty() ? "*" : pattern);
        const std::lock_guard lock(mutex_);
        std::vector<std::string> names;
        for (auto& element : list(kind)) {
            if (wanted.matches(element.name)) {
                names.push_back(std::move(element.name));
            }
        }
        return names;
    }

    std::string qualifiedName(ElementKind kind, const std::string& shortName) override {
        client_->admit(kind == ElementKind::Area ? "GetQualifiedAreaName"
                                                 : "GetQualifiedSourceName");
        const std::lock_guard lock(mutex_);
        const auto qualified = qualify(kind, shortName);
        requireValid(qualified.has_value());
        return *qualified;
    }

private:
    std::vector<Element> list(ElementKind kind) {
        auto elements = client_->backend()->children(position_, kind);
        auto& names = listed_[kind];
        names.clear();
        for (const auto& element : elements) {
            names.emplace(element.name, element.qualifiedName);
        }
        return elements;
    }

    /// Clients ask this for each name that they have browsed, so it answers from the last list.
    std::optional<std::string> qualify(ElementKind kind, const std::string& name) {
        const auto& names = listed_[kind];
        if (!names.contains(name)) {
            list(kind);
        }
        const auto found = names.find(name);
        return found == names.end() ? std::nullopt : std::optional(found->second);
    }

    std::shared_ptr<ClientContext> client_;
    std::mutex mutex_;
    std::string position_;
    std::map<ElementKind, base::TextMap<std::string>> listed_;
};

}  // namespace

std::shared_ptr<AreaBrowser> makeBrowser(std::shared_ptr<ClientContext> client) {
    return std::make_shared<BackendBrowser>(std::move(client));
}

}  // namespace opcbridge::classic::ae
