#include "ua/security/users.hpp"

#include <mbedtls/pkcs5.h>
extern "C" {
#include <mbedtls/constant_time.h>
}

#include "base/fault.hpp"
#include "base/files.hpp"
#include "base/log.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "ua/security/crypto.hpp"
#include "ua/security/trust_list.hpp"

namespace opcbridge::ua {
namespace {

constexpr std::string_view usersHeader = "opcbridge users 1";
constexpr std::string_view hashScheme = "pbkdf2-sha256";

std::optional<std::string> fromHex(std::string_view hex) {
    std::string bytes;
    for (; hex.size() >= 2; hex.remove_prefix(2)) {
        unsigned char byte = 0;
        if (std::from_chars(hex.data(), hex.data() + 2, byte, 16).ptr != hex.data() + 2) {
            return std::nullopt;
        }
        bytes.push_back(static_cast<char>(byte));
    }
    return hex.empty() ? std::optional(bytes) : std::nullopt;
}

std::string hashWithSalt(std::string_view password, std::string_view salt, unsigned rounds) {
    std::string key(32, '\0');
    crypto::checked(
        mbedtls_pkcs5_pbkdf2_hmac_ext(
            MBEDTLS_MD_SHA256, crypto::bytesOf(password), password.size(), crypto::bytesOf(salt),
            salt.size(), rounds, static_cast<std::uint32_t>(key.size()), crypto::writable(key)),
        "hash a password");
    return base::format("{}${}${}${}", hashScheme, rounds, base::toHex(salt), base::toHex(key));
}

}  // namespace

std::string hashPassword(std::string_view password, unsigned rounds) {
    return hashWithSalt(password, crypto::Random().bytes(16), rounds);
}

bool isPasswordOf(std::string_view hash, std::string_view password) {
    const auto parts = base::split(hash, '$');
    const auto rounds = parts.size() == 4 ? base::parseNumber<unsigned>(parts[1]) : std::nullopt;
    const auto salt = rounds ? fromHex(parts[2]) : std::nullopt;
    const std::string computed =
        salt ? hashWithSalt(password, *salt, *rounds) : hashPassword(password);
    return computed.size() == hash.size() &&
           mbedtls_ct_memcmp(computed.data(), hash.data(), hash.size()) == 0;
}

std::vector<User> readUsers(const std::filesystem::path& file) {
    if (!std::filesystem::exists(file)) {
        return {};
    }
    const std::string text = base::decodeTextFile(base::readFile(file, 16 << 20));
    const auto lines = base::split(text, '\n');
    const auto damaged = [&](std::size_t index) {
        return base::FaultError(
            {base::format("line {} of {} is damaged, or from a newer opcbridge", index + 1,
                          base::toText(file)),
             "Restore the file from a backup, or delete it and add the users again."});
    };
    if (lines.front() != usersHeader) {
        throw damaged(0);
    }
    std::vector<User> users;
    for (std::size_t i = 1; i < lines.size(); ++i) {
        if (base::trim(lines[i]).empty()) {
            continue;
        }
        const auto fields = base::split(lines[i], '\t');
        const auto certificate = fields.size() == 4 ? fromHex(fields[3]) : std::nullopt;
        if (!certificate || (fields[1] != "viewer" && fields[1] != "operator")) {
            throw damaged(i);
        }
        users.push_back({std::string(fields[0]), fields[1] == "operator", std::string(fields[2]),
                         *certificate});
    }
    return users;
}

void writeUsers(const std::filesystem::path& file, const std::vector<User>& users) {
    std::string text = base::format("{}\n", usersHeader);
    for (const auto& user : users) {
        text += base::format("{}\t{}\t{}\t{}\n", user.name, user.isOperator ? "operator" : "viewer",
                             user.passwordHash, base::toHex(user.certificate));
    }
    base::writeFile(file, text);
}

UserList::UserList(std::filesystem::path file, const base::Clock& clock)
    : file_(std::move(file)),
      users_(std::make_shared<std::vector<User>>(readUsers(file_))),
      worker_(clock),
      poll_(worker_.executor()) {
    worker_.post([this] { poll_.repeat(securityPollInterval, [this] { reload(); }); });
}

UserList::~UserList() {
    base::runAndWait(worker_.executor(), [this] { poll_.stop(); });
}

std::shared_ptr<const std::vector<User>> UserList::current() const {
    const std::lock_guard lock(mutex_);
    return users_;
}

std::string UserList::addInProcess(bool isOperator) {
    // 256 random bits need no slow hash.
    std::string password = base::toHex(crypto::Random().bytes(32));
    base::runAndWait(worker_.executor(), [&] {
        inProcess_ = User{std::string(inProcessUser), isOperator, hashPassword(password, 1)};
        auto users = std::make_shared<std::vector<User>>(*current());
        users->insert(users->begin(), *inProcess_);
        const std::lock_guard lock(mutex_);
        users_ = std::move(users);
    });
    return password;
}

void UserList::reload() {
    try {
        auto users = std::make_shared<std::vector<User>>(readUsers(file_));
        if (inProcess_) {
            users->insert(users->begin(), *inProcess_);
        }
        lastFault_.clear();
        const std::lock_guard lock(mutex_);
        users_ = std::move(users);
    } catch (const std::exception& failure) {
        if (std::exchange(lastFault_, failure.what()) != failure.what()) {
            log::warning("keeping the users as they were: {}", lastFault_);
        }
    }
}

}  // namespace opcbridge::ua
