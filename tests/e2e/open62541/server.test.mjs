// Our server, with both wrappers and the alarm server, as open62541's stock client meets it.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { K401, wrapperTable } from "../ae_wrapper/plant.mjs";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { startSimulation, startSimulator } from "../support/simulator.mjs";
import { waitFor } from "../support/wait.mjs";
import { exchangeCertificates, POLICIES, startClient } from "./peer.mjs";

const [SERVER, OBJECTS, CONDITION_TYPE] = ["i=2253", "i=85", "i=2782"];
const [REFRESH, ACKNOWLEDGE, REFRESH_START, REFRESH_END] = ["i=3875", "i=9111", "i=2787", "i=2788"];
const [UINT32, DOUBLE, BYTE_STRING, TEXT] = [7, 11, 15, 21];
const BAD_USER_ACCESS_DENIED = 0x801f0000;
let options, bridge, ae, da, setpoint;

const open = async (t, policy) => {
  const client = await startClient({ url: bridge.url, ...(policy && { ...options, policy }) });
  t.after(async () => assert.equal(await client.finish(), 0, client.log));
  const uris = (await client.read("i=2255")).Value.Body;
  setpoint = `ns=${uris.indexOf("urn:opcbridge:da:Tags")};s=Plant.Boilers.Boiler1.PIC102.SP`;
  return client;
};

const write = async (client, Body) => {
  const item = { NodeId: setpoint, AttributeId: 13, Value: { Value: { Type: DOUBLE, Body } } };
  return (await client.do("Write", { NodesToWrite: [item] })).Results[0] ?? 0;
};

const acknowledge = (client, event) =>
  client.call(
    event.ConditionId,
    ACKNOWLEDGE,
    { Type: BYTE_STRING, Body: event.EventId },
    { Type: TEXT, Body: { Locale: "en", Text: "Seen" } },
  );

before(async () => {
  let folder;
  [{ folder, options }, ae, da] = await Promise.all([
    exchangeCertificates(),
    startSimulator(),
    startSimulation("da"),
  ]);
  bridge = await startBridge(
    (port) => `
[server]
listen = "127.0.0.1:${port}"
security = ${JSON.stringify(["None", ...POLICIES])}
anonymous = "viewer"
${wrapperTable("Plant", ae)}
[[da_wrapper]]
name = "Tags"
server = "${da.url}"
writable = true
[[upstream]]
name = "dcs"
server = "${da.url}"
sampling_ms = 50
[[alarm]]
name = "Setpoint"
area = "Boilers"
source = "PIC102"
type = "ExclusiveLevel"
input = "Plant.Boilers.Boiler1.PIC102.SP"
high = 14`,
    { folder },
  );
  for (const name of ["Plant", "Tags", "dcs"]) {
    await bridge.waitForLine(new RegExp(`${name}: connected`));
  }
});

after(async () => {
  await stopBridge(bridge);
  await Promise.all([ae.exit(), da.exit()]);
});

test("an anonymous client browses page by page and reads, but may not write", async (t) => {
  const client = await open(t);
  const names = [];
  let [page] = (
    await client.do("Browse", {
      RequestedMaxReferencesPerNode: 1,
      NodesToBrowse: [{ NodeId: OBJECTS, ResultMask: 63 }],
    })
  ).Results;
  for (;;) {
    names.push(...page.References.map((reference) => reference.BrowseName.Name));
    if (!page.ContinuationPoint) break;
    [page] = (
      await client.do("BrowseNext", { ContinuationPoints: [page.ContinuationPoint] })
    ).Results;
  }
  for (const name of ["Server", "Plant", "Tags", "Alarms"])
    assert.ok(names.includes(name), `${names}`);
  await waitFor("the tag", async () => (await client.read(setpoint)).Value?.Body === 12);
  assert.equal(await write(client, 13), BAD_USER_ACCESS_DENIED);
});

test("a wrong password is refused", () =>
  assert.rejects(
    startClient({ url: bridge.url, ...options, policy: POLICIES[0], password: "wrong" }),
    /failed: BadUserAccessDenied/,
  ));

for (const policy of POLICIES) {
  describe(`an operator over ${policy}`, () => {
    test("gets, refreshes and acknowledges a wrapped alarm", async (t) => {
      const client = await open(t, policy);
      const events = await client.watchEvents(SERVER);
      const refresh = () => client.call(CONDITION_TYPE, REFRESH, { Type: UINT32, Body: events.id });
      assert.equal(await refresh(), 0);
      await events.next((event) => event.EventType === REFRESH_END);

      await ae.raise(K401, "TRIP", { message: policy });
      const raised = await events.next((event) => event.SourceName === K401);
      assert.deepEqual(
        [raised.Message.Text, raised.ActiveState, raised.AckedState, raised.Retain],
        [policy, true, false, true],
      );
      assert.equal(await refresh(), 0);
      await events.next((event) => event.EventType === REFRESH_START);
      const listed = await events.next((event) => event.SourceName === K401);
      assert.equal(listed.EventId, raised.EventId);
      await events.next((event) => event.EventType === REFRESH_END);

      assert.equal(await acknowledge(client, raised), 0);
      await events.next((event) => event.SourceName === K401 && event.AckedState);
      await ae.clear(K401, "TRIP");
      await events.next((event) => event.SourceName === K401 && event.Retain === false);
    });

    test("writes a tag, sees it change, and acknowledges the alarm on it", async (t) => {
      const client = await open(t, policy);
      const events = await client.watchEvents(SERVER);
      const values = await client.watchValue(setpoint);
      await values.next((each) => each.Value?.Body === 12);
      assert.equal(await write(client, 15), 0);
      await values.next((each) => each.Value?.Body === 15);
      const raised = await events.next((event) => event.SourceName === "PIC102");
      assert.equal(await acknowledge(client, raised), 0);
      assert.equal(await write(client, 12), 0);
      await events.next((event) => event.SourceName === "PIC102" && event.Retain === false);
    });
  });
}
