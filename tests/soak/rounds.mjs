// Rounds of traffic with faults in them. After each, every client must agree with the plant.
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { connect } from "../e2e/support/ua-client.mjs";
import { waitFor } from "../e2e/support/wait.mjs";
import { failAfter } from "./activity.mjs";
import { ClassicWatcher } from "./classic-watcher.mjs";
import { FAULTS } from "./faults.mjs";
import { drawHabits } from "./habits.mjs";
import { describeAlarm } from "./ledger.mjs";
import { Plant } from "./plant.mjs";
import { seeded } from "./random.mjs";
import { COUNTERS, LEVELS, Rig, TAG_NAMESPACE, TIMEOUT_MS } from "./rig.mjs";
import { uaAlarm, UaWatcher } from "./ua-watcher.mjs";

const LONGEST_ROUND_MS = 150_000;

async function withClient(rig, use) {
  const client = await connect(rig.url);
  try {
    return await use(client);
  } finally {
    await client.close();
  }
}

/** The alarm server's own list, or null while it does not yet follow the tags. */
async function levelAlarms({ rig, plant }) {
  const events = await withClient(rig, async (client) => (await client.watchEvents()).refresh());
  const alarms = events.filter((event) => event.ConditionName === "Level").map(uaAlarm);
  const isActive = (tag) => alarms.some(({ source, active }) => source === tag && active);
  const follows = LEVELS.every((tag) => isActive(tag) === (plant.values.get(tag) === 1));
  return follows && alarms.every(({ good }) => good) ? alarms.map(describeAlarm) : null;
}

/** What keeps a client from agreeing with the plant, or null. */
async function difference(scene) {
  const { plant, ua, classic } = scene;
  const fence = await plant.emit();
  const levels = await levelAlarms(scene);
  if (!levels) return "the level alarms do not follow their tags";
  const alarms = [...levels, ...(await plant.retained())].sort();
  for (const { ledger, activity } of [ua, classic]) {
    activity.check();
    const has = ledger.alarmList;
    await waitFor("", () => ledger.latest >= fence, 500).catch(() => {});
    if (ledger.latest < fence) return `${ledger.client} gets no events`;
    if (!isDeepStrictEqual(has, alarms)) {
      const without = (some, others) => some.filter((each) => !others.includes(each)).join("; ");
      return `${ledger.client} has [${without(has, alarms)}] for [${without(alarms, has)}]`;
    }
    const stale = COUNTERS.find((tag) => ledger.values.get(tag) !== plant.values.get(tag));
    if (stale) return `${ledger.client} has ${ledger.values.get(stale)} for ${stale}`;
  }
  return null;
}

async function settle(scene) {
  await scene.plant.restoreTags();
  let latest;
  await waitFor(
    () => `things to settle: ${latest}`,
    async () => (latest = await difference(scene)) === null,
  );
}

async function playRound(scene, faults) {
  const { plant, ua, classic } = scene;
  const stopTraffic = plant.play();
  ua.isAcking = classic.isAcking = true;
  try {
    await scene.hold(0.2);
    for (const fault of faults) await fault.inflict(scene);
    await scene.hold(0.2);
  } finally {
    ua.isAcking = classic.isAcking = false;
    await stopTraffic();
  }
  await settle(scene);
  await plant.checkAcks();
  const sent = plant.sent.splice(0);
  for (const name of ["ua", "classic"]) {
    const mayLose = faults.some(({ loses }) => loses.includes(name));
    scene[name].ledger.closeRound(sent, mayLose);
  }
  for (const name of ["wrapper", "proxy"])
    assert.doesNotMatch(scene.rig[name].log, /internal error/);
}

/** Each fault once by itself, then several in a row until `minutes` are up. Resolves to the totals. */
export async function soakWithFaults({ seed, minutes, report }) {
  const random = seeded(seed);
  const deadline = performance.now() + minutes * 60_000;
  const habits = { alarms: await drawHabits("ae", random), tags: await drawHabits("da", random) };
  report(`habits of the A&E server: ${habits.alarms.join(", ") || "none"}`);
  report(`habits of the DA server: ${habits.tags.join(", ") || "none"}`);
  const rig = await Rig.start(habits);
  const tagNamespace = await withClient(rig, (client) => client.namespaceIndex(TAG_NAMESPACE));
  const scene = {
    rig,
    plant: new Plant(rig, random),
    ua: await UaWatcher.start(rig, random.fork()),
    classic: new ClassicWatcher(rig, random.fork(), tagNamespace),
    /** How long a fault lasts: sometimes less than the time-outs, and sometimes more. */
    hold: (share = 1) => pause(share * random.between(TIMEOUT_MS / 10, 1.8 * TIMEOUT_MS)),
  };
  const plan = [[], ...random.shuffled(FAULTS).map((fault) => [fault])];
  let rounds = 0;
  let title = "start";
  try {
    await settle(scene);
    scene.plant.sent.length = 0;
    while (plan.length > 0 || performance.now() < deadline) {
      const faults = plan.shift() ?? random.shuffled(FAULTS).slice(0, random.between(1, 3));
      title = `round ${++rounds}: ${faults.map(({ name }) => name).join(", ") || "no fault"}`;
      report(title);
      await Promise.race([playRound(scene, faults), failAfter(LONGEST_ROUND_MS)]);
    }
  } catch (failure) {
    throw new Error(`seed ${seed}, ${title}: ${failure.message}\n${rig.logs}`, { cause: failure });
  } finally {
    const stopped = Promise.allSettled([scene.ua.stop(), scene.classic.stop()]);
    await Promise.race([stopped, pause(10_000, null, { ref: false })]);
    await rig.stop();
  }
  const [ua, classic] = [scene.ua.ledger.totals, scene.classic.ledger.totals];
  return { rounds, acks: scene.plant.acksChecked, ua, classic };
}
