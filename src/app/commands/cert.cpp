#include <array>

#include "app/commands/commands.hpp"
#include "app/commands/flags.hpp"
#include "app/site/state_folder.hpp"
#include "app/system/console.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

Parameter certificateParameter() {
    return {"CERTIFICATE", "The start of a thumbprint from `cert list`, or a file in PEM or DER",
            Parameter::Kind::Required};
}

void printCertificate(std::string_view place, const ua::Certificate& certificate) {
    print(base::format(
        "{:<9} {}  until {}  {}", place, certificate.thumbprint,
        base::toIso8601(certificate.notAfter).substr(0, 10),
        base::escapeControls(base::trim(certificate.subject + "  " + certificate.applicationUri))));
}

void printCertificate(ua::TrustFolder place, const ua::Certificate& certificate) {
    constexpr std::array names{"trusted", "issuer", "rejected", "blocked"};
    printCertificate(names.at(static_cast<std::size_t>(place)), certificate);
}

int listCertificates(const Arguments& arguments) {
    StateFolder state(configurationOf(arguments));
    Pki& pki = state.pki();
    printCertificate("own", pki.identity().certificate);
    for (const auto& stored : pki.folders().read().certificates) {
        printCertificate(stored.folder, stored.certificate);
    }
    return exitSuccess;
}

ua::Certificate findByThumbprint(const ua::CertificateFolders& folders, const std::string& typed) {
    std::string start = base::toLower(typed);
    std::erase_if(start, [](char character) { return character == ':' || character == ' '; });
    std::map<std::string, ua::Certificate> matches;
    for (const auto& stored : folders.read().certificates) {
        if (start.size() >= 6 && stored.certificate.thumbprint.starts_with(start)) {
            matches[stored.certificate.thumbprint] = stored.certificate;
        }
    }
    if (matches.size() != 1) {
        throw base::FaultError({base::format("'{}' is no file, and {} thumbprints start with it",
                                             typed, matches.size()),
                                "Give at least six characters of one that `cert list` shows."});
    }
    return matches.begin()->second;
}

void fileFromDisk(const ua::CertificateFolders& folders, const std::filesystem::path& file,
                  ua::TrustFolder place) {
    const std::string content = base::readFile(file, 16 << 20);
    const auto chain = ua::parseCertificates(content);
    const auto lists = ua::parseRevocationLists(content);
    if (chain.empty() && lists.empty()) {
        throw std::runtime_error(base::toText(file) +
                                 " is neither a certificate nor a revocation list in PEM or DER");
    }
    const auto known = folders.read().certificates;
    for (const auto& certificate : chain) {
        const bool isFirst = &certificate == &chain.front();
        const bool isKnown = std::any_of(known.begin(), known.end(), [&](const auto& each) {
            return each.certificate.der == certificate.der;
        });
        if (isFirst || !isKnown) {
            folders.file(certificate, isFirst ? place : ua::TrustFolder::Issuers);
            printCertificate(isFirst ? place : ua::TrustFolder::Issuers, certificate);
        }
    }
    for (const auto& list : lists) {
        folders.fileRevocationList(list);
        print("added a revocation list");
    }
}

int fileCertificate(const Arguments& arguments, ua::TrustFolder place) {
    StateFolder state(configurationOf(arguments));
    const auto& folders = state.pki().folders();
    const std::string typed = *arguments.text("CERTIFICATE");
    if (std::error_code ignored; std::filesystem::is_regular_file(base::toPath(typed), ignored)) {
        fileFromDisk(folders, base::toPath(typed), place);
    } else {
        const auto certificate = findByThumbprint(folders, typed);
        folders.file(certificate, place);
        printCertificate(place, certificate);
    }
    // So that a running bridge has seen it by the time a script goes on.
    waitForStop(2 * ua::securityPollInterval);
    return exitSuccess;
}

int renewCertificate(const Arguments& arguments) {
    StateFolder state(configurationOf(arguments));
    printCertificate("own", state.pki().renew().certificate);
    print("Restart the bridge, and have each peer trust the new certificate.");
    return exitSuccess;
}

}  // namespace

Command certListCommand() {
    return {"cert list",
            "List our certificate and those of our peers",
            "plant.toml",
            {configParameter()},
            listCertificates};
}

Command certTrustCommand() {
    return {"cert trust",
            "Trust a peer or an authority, or add a revocation list",
            "plant.toml 3f9a1c",
            {configParameter(),
             certificateParameter(),
             {"--issuer", "Let it complete chains, without trusting all that it signs",
              Parameter::Kind::Flag}},
            [](const Arguments& arguments) {
                return fileCertificate(arguments, arguments.has("--issuer")
                                                      ? ua::TrustFolder::Issuers
                                                      : ua::TrustFolder::Trusted);
            }};
}

Command certRejectCommand() {
    return {"cert reject",
            "Refuse a peer from now on, whoever signed its certificate",
            "plant.toml 3f9a1c",
            {configParameter(), certificateParameter()},
            [](const Arguments& arguments) {
                return fileCertificate(arguments, ua::TrustFolder::Blocked);
            }};
}

Command certRenewCommand() {
    return {"cert renew",
            "Replace our certificate with a new one",
            "plant.toml",
            {configParameter()},
            renewCertificate};
}

}  // namespace opcbridge::app
