#pragma once

#include "classic/common.hpp"

/// Our servers pass texts through untranslated, so they list only the default and English.
namespace opcbridge::classic {

inline std::vector<LocaleId> servedLocales() {
    return {systemDefaultLocale, 0x0409};
}

/// Accepts any well-formed LCID, as some clients set their own and give up if it is refused.
inline void requireServedLocale(LocaleId locale) {
    constexpr LocaleId lastSortOrder = 5;
    constexpr LocaleId firstUserDefinedLanguage = 0x200;
    if (locale >> 16 > lastSortOrder || (locale & 0x3FF) >= firstUserDefinedLanguage) {
        throw Error(Result::InvalidArgument);
    }
}

}  // namespace opcbridge::classic
