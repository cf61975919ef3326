// All five bridges in a row, as processes that can be broken and started again:
//
//   alarms, tags     the two Classic simulators
//   wrapper          both wrappers and the alarm server, behind one UA server
//   relay            the link between the two opcbridge processes
//   proxy            both proxies
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { openServer, startBridge } from "../e2e/support/bridge.mjs";
import { freePort } from "../e2e/support/programs.mjs";
import { Relay } from "../e2e/support/relay.mjs";
import { startSimulation, startSimulator, uniqueProgId } from "../e2e/support/simulator.mjs";
import { makeDisk } from "./disk.mjs";

/** A freeze that lasts longer counts as a lost link. */
export const TIMEOUT_MS = 2000;

/** The first tags count upwards, and each of the others drives a level alarm. */
export const COUNTERS = [0, 1, 2, 3].map((n) => `Bulk.Tag${n}`);
export const LEVELS = [4, 5, 6, 7].map((n) => `Bulk.Tag${n}`);
export const TAG_NAMESPACE = "urn:opcbridge:da:Tags";

const levelAlarm = (tag) => `
[[alarm]]
name = "Level"
source = "${tag}"
type = "ExclusiveLevel"
input = "${tag}"
high = 0.5`;

const wrapperTables = ({ progIds, ports }) => `${openServer(ports.ua)}
[status]
listen = "127.0.0.1:${ports.wrapper}"
[[ae_wrapper]]
name = "Plant"
server = "opcae://localhost/${progIds.alarms}"
audit_seconds = 1
timeout_seconds = ${TIMEOUT_MS / 1000}
[[da_wrapper]]
name = "Tags"
server = "opcda://localhost/${progIds.tags}"
timeout_seconds = ${TIMEOUT_MS / 1000}
[[upstream]]
name = "dcs"
server = "opcda://localhost/${progIds.tags}"
timeout_ms = ${TIMEOUT_MS}
${LEVELS.map(levelAlarm).join("")}`;

const proxyTable = (kind, progId, url) => `
[[${kind}_proxy]]
prog_id = "${progId}"
server = "${url}"
security = "None"
timeout_ms = ${TIMEOUT_MS}`;

const proxyTables = ({ progIds, ports, relay }) => `
[status]
listen = "127.0.0.1:${ports.proxy}"
${proxyTable("ae", progIds.ae, relay.url)}
${proxyTable("da", progIds.da, relay.url)}`;

export class Rig {
  disk = makeDisk();
  ports = {};
  #relays = [];
  progIds = Object.fromEntries(["alarms", "tags", "ae", "da"].map((n) => [n, uniqueProgId(n)]));

  /** `habits` lists those of the simulators `alarms` and `tags`. */
  static async start(habits = { alarms: [], tags: [] }) {
    const rig = Object.assign(new Rig(), { habits });
    rig.relay = await rig.addRelay();
    for (const name of ["alarms", "tags", "wrapper", "proxy"]) await rig.start(name);
    return rig;
  }

  get url() {
    return `opc.tcp://127.0.0.1:${this.ports.ua}`;
  }

  /** A link to the UA server that follows it from one start to the next. */
  async addRelay() {
    this.#relays.push(await Relay.start(this.ports.ua ?? (await freePort())));
    return this.#relays.at(-1);
  }

  /** Wine sometimes keeps a killed program's sockets open, so its successor gets new ports. */
  async #takeNewPorts(name) {
    this.ports[name] = await freePort();
    if (name !== "wrapper") return;
    this.ports.ua = await freePort();
    for (const relay of this.#relays) {
      relay.cut();
      relay.targetPort = this.ports.ua;
      relay.mend();
    }
  }

  /** Starts that program, for the first time or in place of one that has ended. */
  async start(name) {
    const progId = this.progIds[name];
    const habits = (this.habits[name] ?? []).flatMap((habit) => ["--habit", habit]);
    if (name === "alarms") {
      this.alarms = await startSimulator({ progId, args: ["--no-standing-alarm", ...habits] });
    } else if (name === "tags") {
      const args = ["--bulk", `${COUNTERS.length + LEVELS.length}`, ...habits];
      this.tags = await startSimulation("da", { progId, args });
    } else {
      await this.#takeNewPorts(name);
      const folder = join(this.disk.folder, name);
      mkdirSync(folder, { recursive: true });
      const tables = name === "wrapper" ? wrapperTables(this) : proxyTables(this);
      this[name] = await startBridge(tables, { folder, launcher: this.disk.launcher });
    }
  }

  /** /api/status of "wrapper" or "proxy". */
  async status(name) {
    return (await fetch(`http://127.0.0.1:${this.ports[name]}/api/status`)).json();
  }

  /** The latest lines of both bridges, for the report of a failure. */
  get logs() {
    const tail = (name) =>
      this[name].stderr.filter((line) => !/acknowledg|opcbridge-tests/i.test(line)).slice(-25);
    return ["wrapper", "proxy"].map((name) => [`--- ${name}`, ...tail(name)].join("\n")).join("\n");
  }

  async stop() {
    this.#relays.forEach((relay) => relay.close());
    await Promise.all([this.proxy, this.wrapper, this.alarms, this.tags].map((p) => p.kill()));
  }
}
