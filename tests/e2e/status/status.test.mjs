// The Linux build with 50,000 alarms on one tag.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { get } from "node:http";
import { createConnection } from "node:net";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { openServer, startBridge, stopBridge } from "../support/bridge.mjs";
import { freePort, run, tempFolder } from "../support/programs.mjs";
import { connect } from "../support/ua-client.mjs";
import { startUaServer } from "../support/ua-server.mjs";
import { waitFor } from "../support/wait.mjs";
import { launchBrowser, openPage } from "./browser.mjs";

function addTags({ addressSpace, addVariable }) {
  const plant = addressSpace.registerNamespace("urn:plant");
  for (const name of ["Many", "One"]) addVariable(plant, name, "Boolean", false);
}

describe("the status page of a large plant", () => {
  let plc, bridge, browser, page, client, port, url;
  const json = async (path) => (await fetch(url + path)).json();
  const set = (tag, value) =>
    plc.run(({ setValue }, ...args) => setValue(...args), `ns=2;s=${tag}`, value);

  before(async () => {
    const folder = tempFolder();
    const rows = Array.from(
      { length: 50_000 },
      (_, i) => `Trip,Many,Motor${i},Trip,ns=2;s=Many,${1 + (i % 999)}\n`,
    );
    writeFileSync(
      join(folder, "alarms.csv"),
      `name,area,source,type,input,severity\nTrip,One,Fan,Trip,ns=2;s=One,1000\n${rows.join("")}`,
    );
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
    page = await openPage(browser, url);
    client = await connect(bridge.url);
  });

  after(() => Promise.all([browser?.close(), plc?.kill(), client?.close(), bridge?.kill()]));

  it("says that all is well, in words, JSON and metrics", async () => {
    await page.getByText("All links are up").waitFor();
    await page.getByText("No alarm is active or unacknowledged.").waitFor();
    await page.locator("#clients").getByText("anonymous (operator)").waitFor();
    assert.equal((await fetch(`${url}healthz`)).status, 200);
    const status = await json("api/status");
    assert.deepEqual(Object.keys(status), [
      ...["alarms", "bridges", "certificates_awaiting_trust", "healthy", "problems", "server"],
      ...["started", "time", "version"],
    ]);
    assert.deepEqual(Object.keys(status.bridges[0]), [
      ...["audit_differences", "audits", "bad_tag_count", "bad_tags", "clients", "connects"],
      ...["fault", "kind", "lost", "name", "passed", "queue_capacity", "queued", "since", "state"],
      ...["upstream", "waiting", "warnings"],
    ]);
    const metrics = await (await fetch(`${url}metrics`)).text();
    assert.match(metrics, /^opcbridge_bridge_connected\{kind="upstream",name="plc"\} 1$/m);
    assert.match(metrics, /^opcbridge_ua_sessions 1$/m);
  });

  it("refuses a foreign Host header, a write, and a second program on its port", async () => {
    const [response] = await once(get(url, { headers: { Host: "example.org" } }), "response");
    assert.equal(response.resume().statusCode, 403);
    assert.equal((await fetch(`${url}api/alarms`, { method: "DELETE" })).status, 405);
    const cwd = tempFolder();
    writeFileSync(join(cwd, "second.toml"), `[status]\nlisten = ${port}\n`);
    const { code, stderr } = await run("opcbridge", ["run", "second.toml"], { native: true, cwd });
    assert.equal(code, 1);
    assert.match(stderr, new RegExp(`cannot listen on port ${port}`));
  });

  it("pages, sorts and searches 50,000 alarms, and marks the flood", async () => {
    const firstRow = page.locator("#alarm-rows tr").first();
    await set("Many", true);
    await page.getByText("1 to 100 of 50,000").waitFor();
    assert.equal(await page.locator("#alarm-rows tr").count(), 100);
    await firstRow.getByText("Urgent 999").waitFor();
    await page.locator(".period.flood").first().waitFor();
    await page.getByText("Alarm flood").waitFor();
    assert.equal(await page.locator("#frequent li").count(), 10);

    await page.getByRole("button", { name: "Next" }).click();
    await page.getByText("101 to 200 of 50,000").waitFor();
    await page.getByRole("button", { name: "Source" }).click();
    await firstRow.getByText("Motor0", { exact: true }).waitFor();
    await page.getByRole("searchbox").fill("MOTOR49999 trip");
    await firstRow.getByText("Motor49999", { exact: true }).waitFor();
    assert.equal(await page.locator("#alarm-rows tr").count(), 1);
  });

  it("fits a phone", async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
  });

  it("passes events while browsers do not read", async () => {
    const watch = await client.watchEvents(await client.find(["Alarms", "One"]));
    const stalled = createConnection(port, "127.0.0.1");
    stalled.write("GET /api/alarms HTTP/1.1\r\nHost: localhost\r\n\r\n");
    await once(stalled, "readable");
    await set("One", true);
    const event = await watch.next();
    await waitFor(
      "the page's list",
      async () => (await json("api/alarms?limit=1")).alarms[0].source === "Fan",
    );
    assert.equal(await client.acknowledge(event, "Seen"), "Good");
    await waitFor(
      "the ack",
      async () => (await json("api/alarms?offset=50000")).alarms[0].comment === "Seen",
    );
    stalled.destroy();
  });

  it("says so when it loses the bridge, and recovers", async () => {
    const banner = page.getByRole("alert");
    bridge.freeze();
    await banner.getByText(/No contact with the bridge since \d\d:/).waitFor();
    bridge.thaw();
    await banner.waitFor({ state: "hidden" });
    await client.close();
    const slow = createConnection(port, "127.0.0.1").on("error", () => {});
    const drip = setInterval(() => slow.write("G"), 100).unref();
    await once(slow, "connect");
    await stopBridge(bridge);
    clearInterval(drip);
    await banner.waitFor();
    assert.deepEqual(page.surprises, []);
  });
});
