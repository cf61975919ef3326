// The address holds the list's search, sort and page, so Back, a reload and a bookmark keep them.

const DEFAULTS = { search: "", sort: "state", order: "asc", page: 1 };
const COLUMNS = ["state", "severity", "since", "bridge", "source", "condition", "message"];

/** Anything in the address that makes no sense counts as its default. */
export function listInAddress() {
  const parameters = new URLSearchParams(location.search);
  const sort = parameters.get("sort") ?? "";
  const page = parameters.get("page") ?? "";
  return {
    search: (parameters.get("search") ?? "").slice(0, 200),
    sort: COLUMNS.includes(sort) ? sort : DEFAULTS.sort,
    order: parameters.get("order") === "desc" ? "desc" : DEFAULTS.order,
    page: /^[1-9]\d{0,5}$/.test(page) ? Number(page) : DEFAULTS.page,
  };
}

/**
 * @param {Partial<typeof DEFAULTS>} change
 * @param {{ isNewStep: boolean }} options Whether Back returns to the list as it is now.
 */
export function putListInAddress(change, { isNewStep }) {
  const address = new URL(location.href);
  for (const [key, value] of Object.entries(change)) {
    const isDefault = value === DEFAULTS[/** @type {keyof typeof DEFAULTS} */ (key)];
    if (isDefault) address.searchParams.delete(key);
    else address.searchParams.set(key, `${value}`);
  }
  if (isNewStep) history.pushState(null, "", address);
  else history.replaceState(null, "", address);
}
