// The page in Chromium, against the demo under Wine. It needs the ports 4840 and 4880.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { useNewPrefix } from "../support/prefix.mjs";
import { run, start } from "../support/programs.mjs";
import { startSimulator } from "../support/simulator.mjs";
import { launchBrowser, openPage } from "./browser.mjs";

const PAGE = "http://127.0.0.1:4880/";
const UA = "opc.tcp://127.0.0.1:4840";
const MARK = { OPCBRIDGE_TEST_DEMO: `${process.pid}` };
const MARKUP = `<img src=x onerror=alert(1)><script>alert(2)</script><b>bold</b> &amp; "quoted"`;

/** Wine hides who started a process, but the demo's simulator inherits the demo's environment. */
function demosSimulator() {
  const has = (pid, file, entry) => {
    try {
      return readFileSync(`/proc/${pid}/${file}`, "utf8").split("\0").includes(entry);
    } catch {
      return false;
    }
  };
  const mark = Object.entries(MARK)[0].join("=");
  const found = readdirSync("/proc").filter(
    (pid) => has(pid, "cmdline", "OpcBridge.Sim.AE") && has(pid, "environ", mark),
  );
  assert.equal(found.length, 1);
  return Number(found[0]);
}

async function opcbridge(...args) {
  const { code, stdout, stderr } = await run("opcbridge", args);
  assert.equal(code, 0, stderr);
  return stdout.join("\n");
}

describe("the demo's status page", () => {
  let demo, browser, page, simulator;

  before(async () => {
    // Where the simulator is registered, COM would start another as soon as it is killed.
    useNewPrefix();
    await opcbridge("register", "--stubs");
    demo = start("opcbridge", ["demo"], { env: MARK });
    [browser] = await Promise.all([launchBrowser(), demo.waitForLine(/\bready\b/)]);
    page = await openPage(browser, PAGE);
  });

  after(async () => {
    await browser?.close();
    assert.equal(await demo.stop(), 0, demo.log);
    await simulator?.exit();
  });

  it("shows the bridges, and the active alarm once", async () => {
    await page.getByText("All links are up").waitFor();
    await page.locator(".bridge", { hasText: "opcae://localhost/OpcBridge.Sim.AE" }).waitFor();
    await page
      .rowWith("Plant.Boilers.Boiler1.LIC101")
      .getByText("Active, unacknowledged")
      .waitFor();
    assert.equal((await fetch(`${PAGE}healthz`)).status, 200);
  });

  it("runs beside the plant's tags over UA, and its alarms and tags through the proxies", async () => {
    const tag = "nsu=urn:opcbridge:da:Tags;s=Plant.Boilers.Boiler1.PIC102.SP";
    assert.equal(JSON.parse(await opcbridge("read", UA, tag, "--json")).value, 12);
    const proxy = "opcda://localhost/OpcBridge.Demo.DA";
    assert.match(await opcbridge("browse", proxy), /^Tags +branch/m);
    const watch = start("opcbridge", ["watch", "opcae://localhost/OpcBridge.Demo.AE", "--refresh"]);
    await watch.waitForLine(/LIC101.*PVLEVEL/, { stream: "stdout" });
    await watch.stop();
  });

  it("shows an alarm appear and clear", async () => {
    const setRunning = (value) =>
      opcbridge("write", "opcda://localhost/OpcBridge.Sim.DA", "Utilities.K401.PV", value);
    const row = page.rowWith("The air compressor");
    await setRunning("false");
    await row.getByText("Active, unacknowledged").waitFor();
    await row.getByText("Urgent 850").waitFor();
    await setRunning("true");
    await row.getByText("Cleared, unacknowledged").waitFor();
    await opcbridge("ack", UA, "K401", "Trip");
    await row.waitFor({ state: "detached" });
  });

  it("shows the fault when the simulator is killed", async () => {
    process.kill(demosSimulator(), "SIGKILL");
    const faulted = page.locator(".bridge.faulted", { hasText: "OpcBridge.Sim.AE" });
    assert.match(await faulted.locator(".fault").textContent(), /\w+\. \w+/);
    await page.getByText("1 link down").waitFor();
    const health = await fetch(`${PAGE}healthz`);
    assert.equal(health.status, 503);
    assert.match(await health.text(), /no link to opcae:\/\/localhost\/OpcBridge.Sim.AE: \w+/);
  });

  it("recovers, and shows a message full of markup as text", async () => {
    simulator = await startSimulator({ progId: "OpcBridge.Sim.AE" });
    await page.getByText("All links are up").waitFor();
    await simulator.raise("Plant.Tanks.XV302", "COS", { message: MARKUP });
    assert.equal(await page.rowWith("bold").locator(".message bdi").textContent(), MARKUP);
    assert.equal(await page.locator("main img, main script, main b").count(), 0);
    assert.deepEqual(page.surprises, []);
  });
});
