// What the page's routes say of two wrapped lines that have the same tag names.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { K401, LI301, wrapperTable } from "../ae_wrapper/plant.mjs";
import { openServer, startBridge, stopBridge } from "../support/bridge.mjs";
import { freePort } from "../support/programs.mjs";
import { startSimulator } from "../support/simulator.mjs";
import { waitFor } from "../support/wait.mjs";

let line1, line2, bridge, url;
const json = async (path) => (await fetch(url + path)).json();
const health = async () => (await fetch(`${url}healthz`)).text();

before(async () => {
  let port;
  [line1, line2, port] = await Promise.all([startSimulator(), startSimulator(), freePort()]);
  url = `http://127.0.0.1:${port}/`;
  for (const line of [line1, line2]) await line.raise(K401, "TRIP");
  await line2.do("hang", { methods: ["Refresh"] });
  const tables = wrapperTable("Line1", line1) + wrapperTable("Line2", line2);
  bridge = await startBridge((ua) => `${openServer(ua)}[status]\nlisten = ${port}\n${tables}`);
});

after(async () => {
  await stopBridge(bridge);
  await Promise.all([line1.exit(), line2.exit()]);
});

test("while a server's Refresh hangs, its list is not known", async () => {
  await waitFor(
    "only the list of Line2 to be missing",
    async () => (await health()) === "Line2: the alarm list is not yet known\n",
  );
  assert.equal((await fetch(`${url}healthz`)).status, 503);
  assert.equal((await json("api/alarms")).known, false);
  await line2.do("resume");
  await waitFor("health", async () => (await health()) === "ok\n");
});

test("each row names its bridge, and alarms from before the start are not counted", async () => {
  const { known, alarms } = await json(`api/alarms?search=${K401}&sort=bridge`);
  assert.deepEqual([known, ...alarms.map((alarm) => alarm.bridge)], [true, "Line1", "Line2"]);
  const frequent = (await json("api/status")).alarms.most_frequent;
  assert.ok(frequent.every(({ source }) => source !== K401));
});

test("an alarm that came during an outage counts, and so does each swing", async () => {
  const count = async () =>
    (await json("api/status")).alarms.most_frequent.find(({ source }) => source === LI301)?.count;
  await line1.exit();
  await waitFor("the outage", async () => /^Line1: no link/.test(await health()));
  bridge.freeze();
  line1 = await startSimulator({ progId: line1.progId });
  await line1.raise(LI301, "PVLEVEL", { subCondition: "HI" });
  bridge.thaw();
  await waitFor("health", async () => (await health()) === "ok\n");
  assert.equal(await count(), 1);
  for (const subCondition of ["LO", "HI", "LO"]) {
    await line1.raise(LI301, "PVLEVEL", { subCondition });
  }
  await waitFor("three swings", async () => (await count()) === 4);
});
