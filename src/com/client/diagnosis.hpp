#pragma once

#include "com/client/remote_class.hpp"

/// What `check` tries. Each throws classic::Error with the cause and cure.
namespace opcbridge::com {

/// That this program can pass the protocol's interfaces to another.
void requireMarshalling(classic::Protocol protocol);

/// Whether 32-bit programs have a marshalling DLL for it.
bool marshalsFor32Bits(classic::Protocol protocol);

}  // namespace opcbridge::com
