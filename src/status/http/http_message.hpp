#pragma once

#include "status/routes.hpp"

namespace opcbridge::status {

/// The bytes that answer a request, given its first line and headers. A body is never read.
std::string answerHttp(const Routes& routes, std::string_view head);

}  // namespace opcbridge::status
