#pragma once

#include <array>
#include <filesystem>

#include "classic/url.hpp"
#include "ua/client/settings.hpp"

/// How to reach another server. Tables and the flags of the client commands both give these.
namespace opcbridge::app {

class Table;

/// The range of every connection's timeout.
constexpr base::Millis shortestTimeout{500};
constexpr base::Millis longestTimeout{3'600'000};

/// A user, and where the password is.
struct Account {
    std::optional<std::string> user;
    std::optional<std::filesystem::path> passwordFile;
    std::optional<std::string> passwordVariable;

    /// Empty if the three go together.
    [[nodiscard]] std::string_view contradiction() const;

    /// Call it for each attempt to connect, so that a new password needs no restart. Throws
    /// base::FaultError.
    [[nodiscard]] std::string readPassword() const;

    bool operator==(const Account&) const = default;
};

struct ClassicConnectionConfig {
    classic::Url url;
    Account account;

    /// Empty if the account can be used with that host.
    [[nodiscard]] std::string_view contradiction() const;

    bool operator==(const ClassicConnectionConfig&) const = default;
};

/// In the order of ua::SecurityChoice and ua::ModeChoice.
constexpr std::array<std::string_view, 7> securityChoiceNames{
    "Strongest", "None",         "Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss",
    "Basic256",  "Basic128Rsa15"};
constexpr std::array<std::string_view, 3> modeChoiceNames{"Strongest", "Sign", "SignAndEncrypt"};

struct UaConnectionConfig {
    std::string url;
    std::string failoverUrl;
    ua::SecurityChoice security = ua::SecurityChoice::Strongest;
    ua::ModeChoice mode = ua::ModeChoice::Strongest;
    Account account;
    std::optional<std::filesystem::path> userCertificate;
    std::optional<std::filesystem::path> userKey;
    bool allowsClearPassword = false;
    bool acceptsExpiredCertificate = false;
    bool allowsSha1Certificates = false;
    std::string locale;
    base::Millis timeout{10'000};
    base::Millis sessionTimeout{60'000};

    /// Empty if the user, the user's certificate and its key go together.
    [[nodiscard]] std::string_view contradiction() const;

    bool operator==(const UaConnectionConfig&) const = default;
};

ClassicConnectionConfig readClassicConnection(Table& table, classic::Protocol protocol);
UaConnectionConfig readUaConnection(Table& table);

/// The key timeout_ms or timeout_seconds.
std::optional<base::Millis> readTimeout(Table& table);

}  // namespace opcbridge::app
