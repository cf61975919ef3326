#pragma once

#include <unordered_map>

#include "com/client/da/remote_group.hpp"

namespace opcbridge::com {

/// Browsing as in DA 2.05a, which moves the connection's position. One call at a time.
class PositionBrowser {
public:
    PositionBrowser(RemoteClass remote, IOPCBrowseServerAddressSpace* browser)
        : remote_(std::move(remote)), browser_(browser) {}

    std::vector<da::Element> browse(const std::string& branchId);

private:
    /// How a branch is reached from its parent.
    struct Place {
        std::string parentId;
        std::string name;
    };

    bool move(OPCBROWSEDIRECTION direction, const std::string& name);
    void moveToRoot();
    void moveTo(const std::string& branchId);
    bool canBrowseTo();
    bool walkTo(const std::string& branchId);
    void search(const std::string& branchId);

    std::vector<da::Element> listFlat();
    std::vector<da::Element> listBranches(const std::string& parentId);
    std::vector<std::string> list(OPCBROWSETYPE kind);
    std::string idOf(const std::string& name);
    std::string idOfBranch(const std::string& name);
    std::vector<std::string> idsFromFlatListing(const std::vector<std::string>& leaves);

    const RemoteClass remote_;
    const ComPtr<IOPCBrowseServerAddressSpace> browser_;
    std::optional<bool> canBrowseTo_;
    std::unordered_map<std::string, Place> places_;  ///< By id.
    std::optional<std::size_t> depth_;               ///< Of the position, if that is known.
    bool hasSearchedAll_ = false;
    bool hasListedFlat_ = false;
};

}  // namespace opcbridge::com
