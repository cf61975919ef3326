#pragma once

#include "ua/server/options.hpp"

namespace opcbridge::ua {

/// The applications and users that our server accepts at this moment.
class Credentials {
public:
    explicit Credentials(const ServerOptions& options) : options_(options) {}

    [[nodiscard]] std::optional<User> userNamed(std::string_view name) const;
    [[nodiscard]] std::optional<User> userWith(const Certificate& certificate) const;

    /// `chain` is empty on an unsecured channel, which any application may use.
    [[nodiscard]] Verdict verifyApplication(std::string_view chain) const;
    [[nodiscard]] Verdict verifyUserCertificate(std::string_view certificate) const;

    /// Changes whenever a verdict may have, other than by time.
    [[nodiscard]] std::uint64_t trustGeneration() const;

private:
    [[nodiscard]] Verdict verify(std::string_view chain, TrustOptions::Use use) const;

    const ServerOptions& options_;
};

}  // namespace opcbridge::ua
