import { alarmsUrl, showAlarms, wireAlarmControls } from "./alarms.js";
import { showBridges, showClients } from "./bridges.js";
import { byId, clockTime, show } from "./dom.js";
import { showRates } from "./rates.js";
import { showSummary } from "./summary.js";

const PAUSE_MS = 1000;
const PATIENCE_MS = 4000;

let lastContact = new Date();
let isLoading = false;
let isOutdated = false;
let timer = 0;

/** @param {string} url */
async function get(url) {
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @param {boolean} isLost */
function showContact(isLost) {
  byId("lost").hidden = !isLost;
  document.body.classList.toggle("stale", isLost);
  if (!isLost) return;
  show(
    "lost",
    `No contact with the bridge since ${clockTime(lastContact)}. What you see is out of date.`,
  );
  show("verdict", "State unknown");
  document.title = "No contact · opcbridge";
}

async function reload() {
  isOutdated = isLoading;
  if (isLoading) return;
  clearTimeout(timer);
  isLoading = true;
  // After a sleep, or a time in the browser's history.
  if (Date.now() - lastContact.getTime() > 2 * PATIENCE_MS) showContact(true);
  try {
    const url = alarmsUrl();
    const [status, page] = await Promise.all([get("api/status"), get(url)]);
    showSummary(status);
    showBridges(status);
    showRates(status);
    showClients(status);
    if (url !== alarmsUrl() || showAlarms(page, status)) isOutdated = true;
    lastContact = new Date();
    showContact(false);
  } catch {
    showContact(true);
  }
  isLoading = false;
  timer = setTimeout(reload, isOutdated ? 0 : PAUSE_MS);
}

// A hidden tab's timers are slowed to one a minute.
document.addEventListener("visibilitychange", reload);
wireAlarmControls(reload);
