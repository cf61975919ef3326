#pragma once

#include <cstdint>

#include "base/time.hpp"

/// What docs/ua-server.md states. A count past its limit is refused; an interval or size is
/// revised.
namespace opcbridge::ua::limits {

/// Until a session is activated on a connection. Beside what is buffered, each channel keeps three
/// handshake messages at most, and each session one decoded request. All that is below 64 MiB.
namespace signIn {
constexpr std::size_t handshakeBytes = 16 << 10;
constexpr std::size_t rsaBytes = 1'536;
constexpr std::size_t requestBytes = 64 << 10;
constexpr std::size_t decodedBytes = 64 << 10;
constexpr std::size_t bufferedBytes = 8 << 20;  ///< Of all such connections together.
constexpr base::Millis timeSlice{5};
}  // namespace signIn

constexpr std::uint16_t sessions = 200;
constexpr std::uint16_t channels = 250;
constexpr base::Millis shortestSession{1'000};
constexpr base::Millis sessionTimeout{600'000};
constexpr base::Millis timeToActivate{60'000};
constexpr std::uint32_t messageBytes = 16 << 20;  ///< open62541 has one limit for both directions.
constexpr std::size_t decodedBytes = 64 << 20;
constexpr std::size_t openRequestsPerSession = 1'000;
constexpr std::size_t openBytesPerSession = 128 << 20;
constexpr std::uint32_t operationsPerRequest = 100'000;
constexpr std::uint32_t browsesPerRequest = 10'000;
constexpr std::uint32_t callsPerRequest = 10'000;

constexpr std::size_t referencesPerPage = 5'000;
constexpr std::uint16_t continuationPoints = 100;
constexpr std::size_t pathElements = 64;

constexpr std::uint32_t subscriptions = 2'000;
constexpr std::uint32_t subscriptionsPerSession = 200;
constexpr std::size_t publishRequests = 100;
constexpr base::Millis fastestPublishing{10};
constexpr base::Millis slowestInterval{3'600'000};
constexpr base::Millis longestLifetime{3 * 3'600'000};
constexpr std::size_t notificationMessageBytes = 1 << 20;
constexpr std::size_t retransmissionMessages = 2 * publishRequests + 56;
constexpr std::size_t retransmissionBytes = 128 << 20;

constexpr std::uint32_t monitoredItems = 2'000'000;
constexpr std::uint32_t eventItems = 20'000;
constexpr base::Millis fastestSampling{50};
constexpr std::uint32_t largestValueQueue = 10'000;
constexpr std::uint32_t smallestEventQueue = 100;
constexpr std::uint32_t defaultEventQueue = 100'000;
constexpr std::uint32_t largestEventQueue = 500'000;

}  // namespace opcbridge::ua::limits
