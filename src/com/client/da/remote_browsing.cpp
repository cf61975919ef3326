#include "com/client/da/remote_browsing.hpp"

#include "base/format.hpp"
#include "base/log.hpp"

namespace opcbridge::com {
namespace {

constexpr DWORD elementsInPage = 10'000;
constexpr std::size_t maxElementsInBranch = 2'000'000;

/// An in-out string, which the callee frees and allocates anew.
class ContinuationPoint {
public:
    ContinuationPoint() { *text_.out() = allocateString(""); }

    [[nodiscard]] LPWSTR* inOut() { return text_.out(); }
    [[nodiscard]] bool isEmpty() const { return text_.text().empty(); }

private:
    ReceivedString text_;
};

}  // namespace

std::vector<da::Element> browseBranch(IOPCBrowse& browser, const std::string& branchId) {
    std::vector<da::Element> elements;
    std::wstring id = toWide(branchId);
    std::wstring noFilter;
    ContinuationPoint point;
    DWORD noProperties = 0;
    // A server without continuation points cuts the list short; then it is asked for all at once.
    DWORD pageSize = elementsInPage;
    for (int emptyPages = 0;;) {
        classic::Job::step();
        BOOL more = FALSE;
        DWORD count = 0;
        Received<OPCBROWSEELEMENT> page(count);
        check(callServer([&] {
                  return browser.Browse(id.data(), point.inOut(), pageSize, OPC_BROWSE_FILTER_ALL,
                                        noFilter.data(), noFilter.data(), FALSE, FALSE, 0,
                                        &noProperties, &more, &count, page.out());
              }),
              "Browse");
        if (more && point.isEmpty() && pageSize != 0) {
            elements.clear();
            pageSize = 0;
            continue;
        }
        for (const OPCBROWSEELEMENT& element : page.items()) {
            elements.push_back({toText(element.szName), toText(element.szItemID),
                                (element.dwFlagValue & browseIsItem) != 0,
                                (element.dwFlagValue & browseHasChildren) != 0});
        }
        if (point.isEmpty()) {
            if (more) {
                log::warning("the server lists only {} elements of the branch \"{}\"", count,
                             branchId);
            }
            return elements;
        }
        emptyPages = page.items().empty() ? emptyPages + 1 : 0;
        if (emptyPages > 100) {
            fail(E_FAIL, "browsing past 100 empty pages");
        }
        if (elements.size() > maxElementsInBranch) {
            fail(E_OUTOFMEMORY, base::format("listing over {} elements", maxElementsInBranch));
        }
    }
}

}  // namespace opcbridge::com
