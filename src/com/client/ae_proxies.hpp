#pragma once

#include "classic/ae/server.hpp"
#include "com/ae_structures.hpp"
#include "com/client/remote_class.hpp"

/// Our side of the objects that a COM A&E server hands out.
namespace opcbridge::com {

std::shared_ptr<classic::ae::Subscription> wrapAeSubscription(const RemoteClass& remote,
                                                              IUnknown* object);
std::shared_ptr<classic::ae::AreaBrowser> wrapAeBrowser(const RemoteClass& remote,
                                                        IUnknown* object);

/// Some servers take a handle of 0 for none.
constexpr OPCHANDLE aeClientHandle = 1;

inline std::vector<DWORD> toDwords(const std::vector<std::uint32_t>& ids) {
    return {ids.begin(), ids.end()};
}

}  // namespace opcbridge::com
