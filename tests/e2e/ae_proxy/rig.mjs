// A node-opcua alarm server on one side of the bridge, and the raw COM probe on the other.
import { PLANT, setUpPlant } from "../support/alarm-plant.mjs";
import { subscribe, succeeded } from "../support/probe.mjs";
import { uniqueProgId } from "../support/simulator.mjs";
import { startUaServer } from "../support/ua-server.mjs";
import { waitFor } from "../support/wait.mjs";

export const [ENABLED, ACTIVE, ACKED] = [1, 2, 4];
export const CHANGE = {
  active: 1,
  ack: 2,
  enable: 4,
  quality: 8,
  severity: 16,
  sub: 32,
  message: 64,
  attribute: 128,
};
export const [GOOD, COMM_FAILURE] = [0xc0, 0x18];
export const [ALREADY_ACKED, INVALID_BRANCH, INVALID_TIME, NO_INFO] = [
  0x00040200, 0xc0040203, 0xc0040204, 0xc0040206,
];
export const [AREAS, ACK_COMMENT] = [1, 2];
export const [BOILERS, TANKS] = ["/2:Plant/2:Boilers", "/2:Plant/2:Tanks&/East"];

/** `server.plant.set(...)` calls that method of the Plant in the server's process. */
export async function startPlant({ namespacesBefore, ...options } = {}) {
  const server = await startUaServer({
    setup: setUpPlant,
    args: [PLANT, namespacesBefore ?? []],
    ...options,
  });
  const call =
    (name) =>
    (...args) =>
      server.run(({ state }, name, args) => state.plant[name](...args), name, args);
  return Object.assign(server, {
    plant: { set: call("set"), raise: call("raise"), forge: call("forge") },
  });
}

export function proxyTable(url, more = "") {
  const progId = uniqueProgId("Proxy");
  return {
    progId,
    text: `[[ae_proxy]]\nprog_id = "${progId}"\nserver = "${url}"\nsecurity = "None"\n${more}\n`,
  };
}

/** One COM client's server object, with what most tests ask of it. */
export async function connect(probe, progId) {
  const server = await probe.connect(progId);
  const ask = async (method, fields) => succeeded(await server.call(`ae.${method}`, fields));
  const idsByName = ({ names, ids }) => Object.fromEntries(names.map((name, i) => [name, ids[i]]));
  return Object.assign(server, {
    ask,
    categories: async (types = 7) => idsByName(await ask("QueryEventCategories", { types })),
    attributes: async (category) => idsByName(await ask("QueryEventAttributes", { category })),
    stateIs: (state) =>
      waitFor(`state ${state}`, async () => (await ask("GetStatus")).state === state),
    /** Resolves to the result of each entry. */
    ack: async (events, comment = "") =>
      (await ask("AckCondition", { user: "shift-lead", comment, events })).errors,
    /** Closed when the test ends. */
    async subscribe(t, options) {
      const subscription = await subscribe(server, options);
      t.after(() => subscription.close());
      subscription.tryRefresh = async () =>
        (await subscription.call("ae.Refresh", { cookie: subscription.sink.cookie })).hr;
      /** The events not yet taken, up to the first that matches. */
      subscription.until = async (matches) => {
        const events = await subscription.next();
        while (!matches(events.at(-1))) events.push(...(await subscription.next()));
        return events;
      };
      return subscription;
    },
  });
}

export const CONDITIONS = { filter: { types: 4 } };
export const pick = (object, ...keys) => Object.fromEntries(keys.map((key) => [key, object[key]]));
export const keyOf = (event) => `${event.source}.${event.condition}`;
export const messages = (events) => events.map((event) => event.message);

let forged = 0;

/** The fields of an active, unacknowledged alarm for `plant.forge`. */
export const forgedAlarm = (name, fields) => ({
  "": ["NodeId", `ns=2;s=Forged.${name}`],
  EventId: ["ByteString", `forged ${++forged}`],
  EventType: ["NodeId", "i=2915"],
  SourceName: ["String", "Forge"],
  Time: ["DateTime", new Date(Date.UTC(2026, 0, 1, 0, 0, forged))],
  Message: ["LocalizedText", { text: name }],
  Severity: ["UInt16", 600],
  ConditionName: ["String", name],
  Retain: ["Boolean", true],
  "EnabledState/Id": ["Boolean", true],
  "ActiveState/Id": ["Boolean", true],
  "AckedState/Id": ["Boolean", false],
  ...fields,
});
