import { counted, element, hourAndMinute, name, number, show, sized } from "./dom.js";

const FLOOD_ABOVE = 10;

/**
 * @param {Period} period
 * @param {number} top
 */
function column({ start, count, flood }, top) {
  const date = new Date(start);
  const isLabelled = date.getMinutes() < 10 && date.getHours() % 2 === 0;
  const made = element(
    flood ? "div.period.flood" : "div.period",
    count > 0 && sized(element("div.bar"), count / top),
    isLabelled && element("span.hour", hourAndMinute(date)),
  );
  made.title = `${hourAndMinute(date)}: ${counted(count, "alarm")}${flood ? ", a flood" : ""}`;
  return made;
}

/**
 * @param {number} count
 * @param {number} top
 * @param {string} kind
 */
const rule = (count, top, kind) => {
  const isLabelled = count === top || count / top > 0.1;
  return sized(
    element(`div.rule.${kind}`, isLabelled && element("span", number(count))),
    count / top,
  );
};

/** @param {Status} status */
export function showRates({ started, alarms }) {
  const { periods, most_frequent: frequent } = alarms;
  const unseen = (periods.filter((period) => period.start <= started).length - 1) / periods.length;
  const highest = Math.max(2 * FLOOD_ABOVE, ...periods.map((period) => period.count));
  const unit = 10 ** Math.floor(Math.log10(highest));
  const top = Math.ceil(highest / unit) * unit;
  const summary = `${number(alarms.last_ten_minutes)} in the last ten minutes`;

  const plot = element(
    "div.plot",
    unseen > 0 &&
      sized(element("div.before-start.quiet", unseen > 0.4 && "Before the start"), unseen),
    rule(top, top, "top"),
    rule(FLOOD_ABOVE, top, "threshold"),
    ...periods.map((period) => column(period, top)),
  );
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", summary);
  show("rate-summary", `${summary} `, alarms.flood && element("span.notice", "Flood"));
  show("chart", plot, element("p.quiet", "▼ Flood: more than 10 in ten minutes (EEMUA 191)"));

  const rows = frequent.map(({ bridge, source, condition, count }) =>
    element(
      "li",
      element(
        "span",
        name(source),
        " ",
        element("span.quiet", name(condition), " · ", name(bridge)),
      ),
      element("span.meter", sized(element("span"), count / frequent[0].count)),
      element("span.count", number(count)),
    ),
  );
  show(
    "frequent",
    rows.length > 0 ? element("ol", ...rows) : element("p.empty", "No alarm has been raised."),
  );
}
