// The top of the page: one verdict, and the counts that an engineer looks for first.
import { byId, clockTime, counted, element, number, show, withAttributes } from "./dom.js";

/**
 * Empty if all is known to be well.
 * @param {Status} status
 */
function troubleOf({ healthy, bridges, server }) {
  const down = bridges.filter((bridge) => bridge.state !== "connected");
  if (server?.responding === false) return "The UA server is not responding";
  if (down.length > 0) return `${counted(down.length, "link")} down`;
  if (!healthy) return "The alarm list is not yet known";
  return bridges.length === 0 ? "No bridge is configured" : "";
}

/**
 * @param {string} selector
 * @param {string} target
 * @param {(Node | string)[]} content
 */
const link = (selector, target, ...content) =>
  withAttributes(element(selector, ...content), { href: `#${target}-title` });

/** @param {Status} status */
function alarmCounts({ alarms }) {
  if (!alarms.known && alarms.standing === 0) return ["Alarms not known"];
  return [
    `${counted(alarms.standing, "alarm")}${alarms.known ? "" : " known so far"}`,
    alarms.standing > 0 && `${number(alarms.unacknowledged)} unacknowledged`,
    alarms.suppressed_or_shelved > 0 &&
      `${number(alarms.suppressed_or_shelved)} shelved or suppressed`,
  ]
    .flatMap((text) => (text ? [", ", element("span", text)] : []))
    .slice(1);
}

/** @param {Status} status */
export function showSummary(status) {
  const trouble = troubleOf(status);
  show("verdict", trouble ? `✕ ${trouble}` : "✓ All links are up");
  byId("verdict").className = trouble ? "notice" : "";
  document.title = trouble ? `${trouble} · opcbridge` : "opcbridge";
  show("about", `Version ${status.version}, running since ${clockTime(status.started)}`);

  /** @param {(bridge: Bridge) => number} countOf */
  const sum = (countOf) => status.bridges.reduce((total, each) => total + countOf(each), 0);
  /** @type {[number, string][]} */
  const remarks = [
    [sum((bridge) => bridge.bad_tag_count), "bad tag"],
    [sum((bridge) => bridge.warnings.length), "warning"],
    [status.certificates_awaiting_trust.length, "untrusted certificate"],
  ];
  show(
    "summary",
    link("a.counts", "alarms", ...alarmCounts(status)),
    status.alarms.flood && link("a.notice", "rate", "Alarm flood"),
    ...remarks.map(
      ([count, noun]) => count > 0 && link("a.notice", "bridges", counted(count, noun)),
    ),
  );
}
