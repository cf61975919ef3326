#include "ua/client/faults.hpp"

#include "base/format.hpp"

namespace opcbridge::ua {
namespace {

base::Fault refusedLogin(const ConnectionSettings& settings) {
    if (settings.userCertificate) {
        return {"the server refused the user certificate",
                "Have the server trust it as a user's, and check that the key belongs to it."};
    }
    if (settings.user.empty()) {
        return {"the server refused the anonymous user",
                "Give a user and a password, or a user certificate."};
    }
    return {base::format("the server refused the password of user '{}'", settings.user),
            "Check the user name and the password."};
}

base::Fault refusedCertificate(std::string_view detail) {
    return {base::format("the server does not trust our certificate ({})", detail),
            "In the server, move opcbridge's certificate from the rejected to the trusted ones."};
}

std::optional<base::Fault> explainStatus(Status status, const ConnectionSettings& settings) {
    const auto name = statusName(status);
    switch (status) {
        case UA_STATUSCODE_BADUSERACCESSDENIED:
        case UA_STATUSCODE_BADUSERSIGNATUREINVALID:
        case UA_STATUSCODE_BADIDENTITYTOKENINVALID:
        case UA_STATUSCODE_BADIDENTITYTOKENREJECTED: return refusedLogin(settings);
        case UA_STATUSCODE_BADSECURITYCHECKSFAILED:
        case UA_STATUSCODE_BADCERTIFICATEUNTRUSTED:
        case UA_STATUSCODE_BADCERTIFICATEREVOKED:
        case UA_STATUSCODE_BADCERTIFICATEURIINVALID:
        case UA_STATUSCODE_BADCERTIFICATEUSENOTALLOWED:
        case UA_STATUSCODE_BADCERTIFICATECHAININCOMPLETE:
        case UA_STATUSCODE_BADCERTIFICATEREVOCATIONUNKNOWN: return refusedCertificate(name);
        case UA_STATUSCODE_BADCERTIFICATETIMEINVALID:
            return base::Fault{"the server finds our certificate expired or not yet valid",
                               "Check the clocks of both machines, and the certificate's dates."};
        case UA_STATUSCODE_BADTOOMANYSESSIONS:
        case UA_STATUSCODE_BADTCPSERVERTOOBUSY:
        case UA_STATUSCODE_BADTCPNOTENOUGHRESOURCES:
            return base::Fault{base::format("the server has no room for another client ({})", name),
                               "Close one, or raise the server's limit."};
        case UA_STATUSCODE_BADTCPENDPOINTURLINVALID:
            return base::Fault{"the server does not know this URL",
                               "Check the host name and the path in it."};
        case UA_STATUSCODE_BADSERVERHALTED:
        case UA_STATUSCODE_BADOUTOFSERVICE:
            return base::Fault{base::format("the server is not ready ({})", name),
                               "Wait until it has started."};
        default: return std::nullopt;
    }
}

}  // namespace

base::Fault explainEnd(Channel::Stage stage, Status status, bool secured,
                       const ConnectionSettings& settings) {
    using Stage = Channel::Stage;
    if (stage == Stage::Connecting) {
        return status == UA_STATUSCODE_BADTIMEOUT
                   ? base::Fault{"the host does not answer",
                                 "Check that it is on, and that no firewall blocks the port."}
                   : base::Fault{"nothing accepts connections at that address",
                                 "Start the UA server, or check the host and the port."};
    }
    if (status == UA_STATUSCODE_BADTIMEOUT) {
        return {base::format("the server has not answered for {} ms", settings.timeout.count()),
                "Check the network, and whether the server hangs."};
    }
    if (stage == Stage::InSession) {
        return {"the connection was lost", ""};
    }
    if (!secured && stage < Stage::LoggingIn && status == UA_STATUSCODE_BADSECURITYCHECKSFAILED) {
        return {"the server takes no unsecured connection at this URL (BadSecurityChecksFailed)",
                "Check the path in the URL: it may have one of its own for discovery."};
    }
    if (auto fault = explainStatus(status, settings)) {
        return *fault;
    }
    const bool hungUp = status == UA_STATUSCODE_BADNOTCONNECTED || status == noLink ||
                        status == UA_STATUSCODE_BADSECURECHANNELCLOSED;
    // open62541 takes a ServiceFault in place of the channel's response for a decoding error.
    if (stage == Stage::Securing && secured &&
        (hungUp || status == UA_STATUSCODE_BADDECODINGERROR)) {
        return refusedCertificate("it refused the secure channel");
    }
    if (stage == Stage::Hello) {
        return {"what listens at that address does not answer as a UA server", "Check the port."};
    }
    return {hungUp ? "the server closed the connection"
                   : "the server refused the connection: " + statusName(status),
            "See the server's log."};
}

}  // namespace opcbridge::ua
