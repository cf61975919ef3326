#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ua/types/node_id.hpp"

/// A UA String should be UTF-8, but small servers send their own code page, or a C string's zeros.
/// Neither survives the way through COM.
namespace opcbridge::ua {

/// Whether it is UTF-8 without a zero byte.
bool isCleanText(std::string_view bytes);

/// For names and messages. Clean text is unchanged. A byte that is not UTF-8 is read as
/// Windows-1252, which includes Latin-1. Zeros at the end are dropped, and others become U+2400.
/// So two names are the same afterwards only if they were one name in two encodings.
std::string readableText(std::string_view bytes);

/// For ids, which must lead back to the very bytes: one character of Windows-1252 for each byte,
/// and U+2400 for zero. The caller must mark the result, since clean text may look the same.
std::string bytesToText(std::string_view bytes);

/// Nothing if bytesToText never gives that text.
std::optional<std::string> textToBytes(std::string_view text);

/// NodeId::toString, but "ns=2;l=Kühler" for a string that is not clean, with bytesToText after the
/// `l=`. NodeId::parse reads both.
std::string printableId(const NodeId& node);

}  // namespace opcbridge::ua
