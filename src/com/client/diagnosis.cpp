#include "com/client/diagnosis.hpp"

#include "base/format.hpp"
#include "com/errors.hpp"
#include "com/idl/opc_ae.h"
#include "com/idl/opc_da.h"
#include "com/registry.hpp"

namespace opcbridge::com {
namespace {

/// The interface by which a protocol is known, and its name.
std::pair<IID, std::string_view> mainInterface(classic::Protocol protocol) {
    if (protocol == classic::Protocol::DataAccess) {
        return {IID_IOPCServer, "IOPCServer"};
    }
    return {IID_IOPCEventServer, "IOPCEventServer"};
}

}  // namespace

void requireMarshalling(classic::Protocol protocol) {
    const auto [iid, name] = mainInterface(protocol);
    requireMarshalling(iid, name);
    requireMarshalling(IID_IOPCCommon, "IOPCCommon");
}

bool marshalsFor32Bits(classic::Protocol protocol) {
    return ClassRegistry::views()[1].has(
        base::format("Interface\\{}\\ProxyStubClsid32", toText(mainInterface(protocol).first)));
}

}  // namespace opcbridge::com
