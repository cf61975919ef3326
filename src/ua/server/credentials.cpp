#include "ua/server/credentials.hpp"

#include <algorithm>

namespace opcbridge::ua {
namespace {

std::optional<User> findUser(const ServerOptions& options, std::string User::*field,
                             std::string_view wanted) {
    if (!options.users) {
        return std::nullopt;
    }
    const auto users = options.users->current();
    const auto found = std::find_if(users->begin(), users->end(),
                                    [&](const User& each) { return each.*field == wanted; });
    return found == users->end() ? std::nullopt : std::optional(*found);
}

}  // namespace

std::optional<User> Credentials::userNamed(std::string_view name) const {
    return findUser(options_, &User::name, name);
}

std::optional<User> Credentials::userWith(const Certificate& certificate) const {
    return findUser(options_, &User::certificate, certificate.der);
}

Verdict Credentials::verifyApplication(std::string_view chain) const {
    return verify(chain, TrustOptions::Use::Client);
}

Verdict Credentials::verifyUserCertificate(std::string_view certificate) const {
    return verify(certificate, TrustOptions::Use::User);
}

std::uint64_t Credentials::trustGeneration() const {
    return options_.trustList ? options_.trustList->generation() : 0;
}

Verdict Credentials::verify(std::string_view chain, TrustOptions::Use use) const {
    if (chain.empty() || !options_.trustList) {
        return {};
    }
    return options_.trustList->verify(chain,
                                      {.use = use, .allowSha1 = options_.allowSha1Certificates});
}

}  // namespace opcbridge::ua
