#include "store/namespace_table.hpp"

#include "base/format.hpp"

namespace opcbridge::store {
namespace {

constexpr std::uint16_t firstStoredIndex = 2;

// The UA client has uses of its own for the upper half.
constexpr std::uint16_t lastStoredIndex = 0x7FFF;
constexpr std::uint16_t noIndex = 0xFFFF;
constexpr std::size_t mostUnlisted = 256;

std::string keyOfBlank(std::size_t position) {
    return base::format("(no URI at index {})", position);
}

}  // namespace

NamespaceTable::NamespaceTable(std::shared_ptr<Database> database, const std::string& owner)
    : ids_(std::move(database), owner + "/namespaces", firstStoredIndex, lastStoredIndex) {}

std::vector<std::uint16_t> NamespaceTable::indicesOf(std::span<const std::string> namespaceArray) {
    std::vector<std::uint16_t> indices{0, 1};
    indices.resize(std::min(indices.size(), namespaceArray.size()));
    std::vector<std::string> keys;
    base::TextMap<int> uses;
    for (std::size_t position = indices.size(); position < namespaceArray.size(); ++position) {
        const std::string& uri = namespaceArray[position];
        const int use = ++uses[uri];
        // Release 1 stored the first blank one as it is.
        const bool isOwnKey = use == 1 && (!uri.empty() || ids_.find(uri));
        keys.push_back(isOwnKey      ? uri
                       : uri.empty() ? keyOfBlank(position)
                                     : base::format("{} (use {})", uri, use));
    }
    for (const auto id : ids_.idsOf(keys)) {
        indices.push_back(static_cast<std::uint16_t>(id));
    }
    for (std::size_t position = indices.size(); position < mostUnlisted; ++position) {
        if (const auto id = ids_.find(keyOfBlank(position))) {
            indices.resize(position, noIndex);
            indices.push_back(static_cast<std::uint16_t>(*id));
        }
    }
    return indices;
}

std::uint16_t NamespaceTable::indexOf(const std::string& uri) {
    return static_cast<std::uint16_t>(ids_.idsOf({&uri, 1}).front());
}

}  // namespace opcbridge::store
