// What an engineer sees of awkward alarms, in Chromium against the Linux build.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { openServer, startBridge } from "../support/bridge.mjs";
import { freePort, tempFolder } from "../support/programs.mjs";
import { startUaServer } from "../support/ua-server.mjs";
import { launchBrowser, openPage } from "./browser.mjs";

const LONG_NAME = "Plant.Boilers.Boiler1.Feedwater.LIC101";
const ALARMS = [
  [LONG_NAME, 900, "x".repeat(100)],
  ["Essay", 899, `${"Check the valve. ".repeat(120)}The end`],
  ["Turned", 898, "Level \u202ehigh\u009b"],
  ["T1043", 800, "BASINÇ"],
  ["T104", 100, "Low"],
  ...Array.from({ length: 150 }, (_, i) => [`U${i}`, 200, "Trip"]),
];

function addTags({ addressSpace, addVariable }) {
  addVariable(addressSpace.registerNamespace("urn:plant"), "On", "Boolean", true);
}

describe("the status page", () => {
  let plc, bridge, browser, url;

  /** `change` edits each answer on its way, for states that take a large plant or a rare moment. */
  async function open(t, { width = 1280, address = "", change } = {}) {
    const page = await openPage(browser, url, { viewport: { width, height: 740 } });
    t.after(async () => {
      await page.unrouteAll({ behavior: "ignoreErrors" });
      await page.close();
      assert.deepEqual(page.surprises, []);
    });
    if (change) {
      await page.route("**/api/**", async (route) => {
        const json = await (await route.fetch()).json();
        (json.bridges ? change.status : change.alarms)?.(json);
        await route.fulfill({ json });
      });
    }
    if (change || address) await page.goto(url + address);
    return page;
  }

  const heightOf = async (locator) => (await locator.boundingBox()).height;
  const ONE_LINE = 25;

  before(async () => {
    const folder = tempFolder();
    const rows = [
      ...ALARMS.map((alarm) => `${alarm},ns=2;s=On`),
      ...["A", "B", "C"].map((name) => `Pump${name},500,,ns=2;s=Missing${name}`),
    ].map((row) => `Trip,Plant,Trip,${row}\n`);
    writeFileSync(
      join(folder, "alarms.csv"),
      `name,area,type,source,severity,message,input\n${rows.join("")}`,
    );
    let port;
    [plc, browser, port] = await Promise.all([
      startUaServer({ setup: addTags }),
      launchBrowser(),
      freePort(),
    ]);
    url = `http://127.0.0.1:${port}/`;
    bridge = await startBridge(
      (uaPort) => `alarm_files = ["alarms.csv"]
${openServer(uaPort)}
[status]
listen = ${port}
[[upstream]]
name = "plc"
server = "${plc.url}"
security = "None"`,
      { native: true, folder },
    );
    await bridge.waitForLine(/3 of the 4 tags/);
  });

  after(() => Promise.all([browser?.close(), plc?.kill(), bridge?.kill()]));

  it("keeps names and numbers whole, and opens a long message on a click", async (t) => {
    const status = (json) => (json.alarms.most_frequent[0].count = 125_000);
    const page = await open(t, { change: { status } });
    assert.ok((await heightOf(page.rowWith(LONG_NAME).getByText(LONG_NAME))) < ONE_LINE);
    assert.ok((await heightOf(page.getByText("125,000"))) < ONE_LINE);
    const essay = page.rowWith("Essay");
    await essay.getByText("Alarms", { exact: true }).waitFor();
    assert.ok((await heightOf(essay)) < 3 * ONE_LINE);
    await essay.getByRole("button").click();
    for (let updates = 0; updates < 2; ++updates) await page.waitForResponse(/api\/alarms/);
    assert.ok((await heightOf(essay)) > 10 * ONE_LINE);
  });

  it("writes out characters that would turn a row around", async (t) => {
    const page = await open(t);
    await page.rowWith("Turned").getByText("Level <U+202E>high<U+009B>").waitFor();
  });

  it("finds any case, with the exact name first and the number of hits", async (t) => {
    const page = await open(t);
    await page.getByRole("searchbox").fill("basınç");
    await page.getByText("1 of 156 match").waitFor();
    await page.getByRole("searchbox").fill("t104");
    await page.getByText("2 of 156 match").waitFor();
    assert.deepEqual(await page.locator("td.source").allTextContents(), ["T104", "T1043"]);
  });

  it("keeps search, sort and page through a reload, Back and a mistyped address", async (t) => {
    const page = await open(t, { address: "?sort=colour&page=-1" });
    await page.getByText("1 to 100 of 156").waitFor();
    await page.getByRole("searchbox").fill("u trip");
    await page.getByRole("button", { name: "Source" }).click();
    await page.getByRole("button", { name: "Next" }).click();
    const expectSecondPage = async () => {
      await page.getByText(/^101 to 15\d of 15[0-5]$/).waitFor();
      assert.equal(await page.getByRole("searchbox").inputValue(), "u trip");
      assert.equal(await page.locator("td.source").last().textContent(), "U149");
    };
    await expectSecondPage();
    await page.reload();
    await expectSecondPage();
    await page.goto(`${url}healthz`);
    await page.goBack();
    await expectSecondPage();
    await page.goBack();
    await page.getByText(/^1 to 100 of 15[0-5]$/).waitFor();
  });

  it("puts the counts first on a phone, and lists every bad tag", async (t) => {
    const page = await open(t, { width: 360 });
    for (const text of ["156 alarms, 156 unacknowledged", "3 bad tags"]) {
      assert.ok((await page.locator("header").getByText(text).boundingBox()).y < 150);
    }
    for (const name of ["A", "B", "C"]) {
      await page.getByText(`Missing${name} BadNodeIdUnknownPump${name} Trip`).waitFor();
    }
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
  });

  it("does not call a list empty that is not yet known", async (t) => {
    const status = (json) => {
      json.healthy = false;
      Object.assign(json.alarms, { known: false, unknown_bridges: ["Line1"], standing: 0 });
    };
    const alarms = (json) =>
      Object.assign(json, { known: false, total: 0, matching: 0, alarms: [] });
    const page = await open(t, { change: { status, alarms } });
    await page.getByRole("status").getByText("The alarm list is not yet known").waitFor();
    await page.getByText("Waiting for: Line1.").waitFor();
    assert.doesNotMatch(await page.locator("body").innerText(), /All links|No alarm is|0 alarms,/);
  });

  it("shows why a link waits, its warnings and its audits", async (t) => {
    const status = ({ bridges }) =>
      Object.assign(bridges[0], {
        ...{ state: "connecting", waiting: { cause: "the server is loading", cure: "" } },
        ...{ warnings: ["the password is sent in clear"], audits: 12, audit_differences: 1 },
      });
    const page = await open(t, { change: { status } });
    for (const text of [
      ...["1 link down", "The server is loading.", "12 audits, 1 difference", "1 warning"],
      "Warning. The password is sent in clear.",
    ]) {
      await page.getByText(text).waitFor();
    }
  });

  it("says so when no bridge is configured", async (t) => {
    const port = await freePort();
    const empty = await startBridge(`[status]\nlisten = ${port}\n`, { native: true });
    t.after(() => empty.kill());
    const page = await openPage(browser, `http://127.0.0.1:${port}/`);
    await page.getByRole("status").getByText("No bridge is configured").waitFor();
  });
});
