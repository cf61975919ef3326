// Classic to UA and back to Classic, through one bridge's own UA server.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { openServer, startBridge, stopBridge } from "../support/bridge.mjs";
import { S_OK, startProbe } from "../support/probe.mjs";
import { freePort } from "../support/programs.mjs";
import { startSimulation, startSimulator } from "../support/simulator.mjs";
import { waitFor } from "../support/wait.mjs";
import { ACK_COMMENT, ALREADY_ACKED, connect, GOOD, keyOf, pick, proxyTable } from "./rig.mjs";

const [LI301, LIC101] = ["Plant.Tanks.LI301", "Plant.Boilers.Boiler1.LIC101"];
const LEVEL = `${LIC101}.PV`;
let simulator, tags, bridge, probe, com;

before(async () => {
  probe = startProbe();
  [simulator, tags] = await Promise.all([startSimulator(), startSimulation("da")]);
  const port = await freePort();
  const proxy = proxyTable(`opc.tcp://127.0.0.1:${port}`);
  bridge = await startBridge(
    `${openServer(port)}
[[ae_wrapper]]
name = "Classic"
server = "${simulator.url}"

[[upstream]]
name = "dcs"
server = "${tags.url}"

[[alarm]]
name = "Level"
area = "Steam"
source = "Drum"
type = "ExclusiveLevel"
input = "${LEVEL}"
high = 90
severity = 640

${proxy.text}`,
    { port },
  );
  com = await connect(probe, proxy.progId);
  await waitFor(
    "the wrapper's categories",
    async () => "PVLEVELAlarmType" in (await com.categories()),
  );
});

after(async () => {
  await probe.kill();
  await stopBridge(bridge);
  await Promise.all([simulator.exit(), tags.exit()]);
});

const KEPT = [
  "source",
  "condition",
  "subCondition",
  "message",
  "time",
  "severity",
  "quality",
  "state",
  "ackRequired",
  "activeTime",
];

test("an alarm that was active before the bridge started is in a refresh", async (t) => {
  const events = await com.subscribe(t, { filter: { types: 4, sources: [LIC101] } });
  const [standing] = await waitFor("the alarm", async () => {
    const all = await events.standing();
    return all.length > 0 && all;
  });
  assert.deepEqual(
    [keyOf(standing), standing.subCondition, standing.state],
    [`${LIC101}.PVLEVEL`, "HI", 3],
  );
});

test("an alarm keeps its fields and attributes, and its ack travels all the way back", async (t) => {
  const category = (await com.categories()).PVLEVELAlarmType;
  const ids = await com.attributes(category);
  const events = await com.subscribe(t, {
    filter: { types: 4, sources: [LI301] },
    attributes: { [category]: [ids.CV, ids["ENG UNITS"], ACK_COMMENT] },
  });
  const time = "2026-01-31T23:59:59.1234567Z";
  const fields = {
    subCondition: "HI_HI",
    message: "Größe 状態",
    severity: 873,
    quality: 0x54,
    time,
  };
  const sent = await simulator.raise(LI301, "PVLEVEL", {
    ...fields,
    attributes: { 3: 97.5, 5: "m³" },
  });
  const [raised] = await events.next();
  assert.deepEqual(pick(raised, ...KEPT), {
    ...{ source: LI301, condition: "PVLEVEL", state: 3, ackRequired: true, activeTime: time },
    ...fields,
  });
  assert.deepEqual(raised.attributes, [
    { vt: 5, value: 97.5 },
    { vt: 8, value: "m³" },
    { vt: 8, value: "" },
  ]);

  // A wrapper's ConditionIds cannot be browsed.
  assert.deepEqual(await com.ack([raised], "on my way"), [S_OK]);
  assert.deepEqual(await simulator.do("acks"), [
    {
      ...{ source: LI301, condition: "PVLEVEL", activeTime: time, cookie: sent.cookie },
      ...{ user: "anonymous", comment: "on my way", result: S_OK },
    },
  ]);
  const [acked] = await events.next();
  assert.deepEqual(
    [acked.state, acked.actor, acked.activeTime, acked.attributes[2].value],
    [7, "shift-lead", time, "on my way"],
  );
  assert.deepEqual(await com.ack([acked]), [ALREADY_ACKED]);

  const gone = await simulator.clear(LI301, "PVLEVEL", { quality: GOOD });
  assert.deepEqual(pick((await events.next())[0], "state", "time"), { state: 5, time: gone.time });
  assert.deepEqual(await events.standing(), []);
});

test("simple and tracking events keep their kind, and the actor", async (t) => {
  const events = await com.subscribe(t, { filter: { types: 3, sources: [LI301] } });
  const common = { source: LI301, severity: 42, time: "2026-02-01T00:00:00.001Z" };
  await simulator.do("emit", { ...common, message: "note", category: 1 });
  await simulator.do("emit", {
    ...common,
    message: "set",
    type: "tracking",
    category: 11,
    actor: "operator",
  });
  assert.deepEqual(
    (await events.next(2)).map((event) =>
      pick(event, "type", "message", "actor", ...Object.keys(common)),
    ),
    [
      { ...common, type: 1, message: "note", actor: "" },
      { ...common, type: 2, message: "set", actor: "operator" },
    ],
  );
});

test("an alarm of the alarm server reaches a Classic client, which acknowledges it", async (t) => {
  const events = await com.subscribe(t, { filter: { types: 4, areas: ["*Steam"] } });
  await tags.do("set", { id: LEVEL, value: 95 });
  const raised = (await events.until(({ state }) => state === 3)).at(-1);
  assert.deepEqual(
    pick(raised, "source", "condition", "severity", "quality", "ackRequired", "category"),
    {
      ...{ source: "Drum", condition: "Level", severity: 640, quality: GOOD, ackRequired: true },
      category: (await com.categories()).ExclusiveLevelAlarmType,
    },
  );
  assert.match(raised.subCondition, /High$/);
  assert.deepEqual(await com.ack([raised], "seen"), [S_OK]);
  assert.deepEqual(pick((await events.next())[0], "state", "actor"), {
    state: 7,
    actor: "shift-lead",
  });
  await tags.do("set", { id: LEVEL, value: 50 });
  assert.equal((await events.next())[0].state, 5);
  assert.deepEqual(await events.standing(), []);
});
