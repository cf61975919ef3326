// The bridge searches, sorts and cuts the list, so the page holds one hundred rows at most.
import { listInAddress, putListInAddress } from "./address.js";
import { byId, clockTime, element, name, number, show, withAttributes } from "./dom.js";

const PAGE_SIZE = 100;

/** The long texts that the user has opened. */
const opened = new Set();

export function alarmsUrl() {
  const { search, sort, order, page } = listInAddress();
  const words = search.trim().split(/\s+/).slice(0, 16).join(" ");
  const range = { offset: `${(page - 1) * PAGE_SIZE}`, limit: `${PAGE_SIZE}` };
  return `api/alarms?${new URLSearchParams({ search: words, sort, order, ...range })}`;
}

/** @param {number} severity */
function bandOf(severity) {
  if (severity >= 800) return "Urgent";
  if (severity >= 600) return "High";
  return severity >= 400 ? "Medium" : "Low";
}

/**
 * Two lines of a long text show. A click opens the rest.
 * @param {HTMLElement} text
 * @param {string} key
 */
function shortened(text, key) {
  if ((text.textContent ?? "").length <= 40 && !text.textContent?.includes("\n")) return text;
  return withAttributes(element("div.shortened", text), {
    role: "button",
    tabindex: "0",
    "data-key": key,
    "aria-expanded": `${opened.has(key)}`,
  });
}

/** @param {Event} event */
function toggleText({ target }) {
  const text = /** @type {HTMLElement} */ (target).closest(".shortened");
  if (!text) return;
  const key = text.getAttribute("data-key");
  if (!opened.delete(key)) opened.add(key);
  text.setAttribute("aria-expanded", `${opened.has(key)}`);
}

/** @param {Alarm} alarm */
function row(alarm) {
  const band = bandOf(alarm.severity);
  const situation = alarm.branch ? "Earlier" : alarm.active ? "Active" : "Cleared";
  const tags = [
    !alarm.confirmed && "Unconfirmed",
    alarm.suppressed_or_shelved && "Shelved or suppressed",
    alarm.quality !== "Good" && alarm.quality,
  ];
  const key = JSON.stringify([alarm.bridge, alarm.source, alarm.condition, alarm.branch]);
  const manner = alarm.suppressed_or_shelved ? "hidden-alarm" : alarm.acked ? "acked" : "unacked";
  return element(
    `tr.${manner}.${band.toLowerCase()}`,
    element(
      "td.severity",
      element("span.mark"),
      `${band} `,
      element("span.quiet", `${alarm.severity}`),
    ),
    element("td.state", `${situation}, ${alarm.acked ? "acknowledged" : "unacknowledged"}`),
    element("td.time", clockTime(alarm.since)),
    element("td.origin.quiet", name(alarm.bridge)),
    element("td.source", name(alarm.source)),
    element("td.condition", name(alarm.condition)),
    element(
      "td.message",
      shortened(element("bdi.text", alarm.message), key),
      ...tags.map((tag) => tag && element("span.tag", tag)),
      alarm.comment && shortened(element("q.quiet", alarm.comment), `${key} comment`),
    ),
  );
}

/**
 * @param {AlarmPage} page
 * @param {Status} status
 */
function showUnknown({ known }, { alarms }) {
  const names = alarms.unknown_bridges.join(", ");
  show(
    "list-unknown",
    element("strong", "The alarm list is not yet known."),
    " Alarms may be missing here, or out of date.",
    names && ` Waiting for: ${names}.`,
  );
  byId("list-unknown").hidden = known;
}

/**
 * Returns whether the page lay past the end of the list, and must be asked for again.
 * @param {AlarmPage} page
 * @param {Status} status
 */
export function showAlarms(page, status) {
  const { known, total, matching, offset, alarms } = page;
  // While the list is not known, it may still grow to that page.
  if (alarms.length === 0 && offset > 0 && (known || matching > 0)) {
    putListInAddress({ page: Math.max(1, Math.ceil(matching / PAGE_SIZE)) }, { isNewStep: false });
    return true;
  }
  const isSearch = listInAddress().search.trim() !== "";
  showUnknown(page, status);
  show("alarm-counts", isSearch && `${number(matching)} of ${number(total)} match`);
  show("alarm-rows", ...alarms.map(row));
  show(
    "no-alarms",
    total === 0 ? "No alarm is active or unacknowledged." : "No alarm matches the search.",
  );
  byId("no-alarms").hidden = matching > 0 || (total === 0 && !known);
  byId("pager").hidden = matching <= PAGE_SIZE;
  show(
    "range",
    `${number(offset + 1)} to ${number(offset + alarms.length)} of ${number(matching)}`,
  );
  byId("previous").toggleAttribute("disabled", offset === 0);
  byId("next").toggleAttribute("disabled", offset + alarms.length >= matching);
  return false;
}

/** @param {() => void} reload */
export function wireAlarmControls(reload) {
  const buttons = byId("alarms").querySelectorAll("button");
  const searchBox = /** @type {HTMLInputElement} */ (byId("search"));
  const followAddress = () => {
    const { search, sort, order } = listInAddress();
    if (searchBox.value !== search) searchBox.value = search;
    for (const { dataset, parentElement } of buttons) {
      const direction = order === "asc" ? "ascending" : "descending";
      parentElement?.setAttribute("aria-sort", dataset.sort === sort ? direction : "none");
    }
    byId("alarm-scroller").scrollTop = 0;
    reload();
  };
  /** @param {Parameters<typeof putListInAddress>[0]} change */
  const ask = (change, isNewStep = true) => {
    putListInAddress({ page: 1, ...change }, { isNewStep });
    followAddress();
  };
  for (const button of buttons) {
    const sort = button.dataset.sort ?? "";
    const [first, second] = ["severity", "since"].includes(sort)
      ? ["desc", "asc"]
      : ["asc", "desc"];
    button.onclick = () => {
      const list = listInAddress();
      ask({ sort, order: list.sort === sort && list.order === first ? second : first });
    };
  }
  searchBox.oninput = () => ask({ search: searchBox.value }, listInAddress().search === "");
  byId("previous").onclick = () => ask({ page: Math.max(1, listInAddress().page - 1) });
  byId("next").onclick = () => ask({ page: listInAddress().page + 1 });
  byId("alarm-rows").onclick = (event) => getSelection()?.toString() || toggleText(event);
  byId("alarm-rows").onkeydown = (event) => {
    if (event.key === "Enter") toggleText(event);
  };
  addEventListener("popstate", followAddress);
  addEventListener("pageshow", followAddress);
  followAddress();
}
