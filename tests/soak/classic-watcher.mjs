// An old HMI on both proxies. It refreshes once when it connects, as such programs do.
import { DaServer } from "../e2e/support/da-probe.mjs";
import { startProbe, subscribe, succeeded } from "../e2e/support/probe.mjs";
import { keepDoing } from "./activity.mjs";
import { classicAlarm, Ledger } from "./ledger.mjs";
import { COUNTERS } from "./rig.mjs";

const OPC_SERVER_ERROR = 1;
const CONDITION_EVENT = 4;

/** The callbacks that have come since the last call. */
export async function takeCallbacks(sink) {
  const callbacks = await sink.do("callbacks", { from: (sink.taken ??= 0) });
  sink.taken += callbacks.length;
  return callbacks;
}

export class ClassicWatcher {
  ledger = new Ledger("the Classic client");
  probe = startProbe();
  #link;

  constructor(rig, random, tagNamespace) {
    Object.assign(this, { rig, random, tagNamespace });
    this.activity = keepDoing(() => this.#step(), 30);
  }

  async #connect() {
    const server = await this.probe.connect(this.rig.progIds.ae);
    const events = await subscribe(server);
    // It fails while the proxy lacks the list, and the alarms then come as events.
    await events.call("ae.Refresh", { cookie: events.sink.cookie });
    const tags = await DaServer.connect(this.probe, this.rig.progIds.da);
    const ids = COUNTERS.map((tag) => `ns-${this.tagNamespace};s-${tag}`);
    this.#link = { server, events, group: await tags.watch(null, ids, { rate: 50 }) };
  }

  #hear(event) {
    const { ledger } = this;
    if (event.type === CONDITION_EVENT) {
      const alarm = classicAlarm(event);
      if (event.condition === "Communication") ledger.tell("the wrapper's alarm");
      ledger.hearAlarm(`${event.source} ${event.condition}`, alarm, alarm.active || !alarm.acked);
    } else if (event.category === OPC_SERVER_ERROR) {
      ledger.tell(event.message);
    } else {
      ledger.hearEvent(event.message);
    }
  }

  async #listen({ server, events, group }) {
    for (const callback of await takeCallbacks(events.sink)) {
      callback.events.forEach((event) => this.#hear(event));
    }
    for (const item of (await takeCallbacks(group.sink)).flatMap(({ items }) => items)) {
      const isGood = (item.quality & 0xc0) === 0xc0;
      this.ledger.hearCounter(COUNTERS[item.handle], isGood ? item.value : null);
    }
    succeeded(await server.call("ae.GetStatus"));
    const alarm = this.random.pick([...this.ledger.alarms.values()]);
    if (this.isAcking && alarm?.acked === false && this.random.below(4) === 0) {
      const { source, condition, activeTime, cookie, message: comment } = alarm;
      const entries = [{ source, condition, activeTime, cookie }];
      await server.call("ae.AckCondition", { user: "soak", comment, events: entries });
    }
  }

  async #step() {
    try {
      if (this.probe.ended) this.probe = startProbe();
      if (!this.#link) await this.#connect();
      await this.#listen(this.#link);
    } catch {
      if (this.#link) await this.probe.kill();
      this.#link = undefined;
      this.ledger.tell("its connection ended");
      this.ledger.alarms.clear();
      this.ledger.values.clear();
    }
  }

  async stop() {
    await this.activity.stop();
    await this.probe.kill();
  }
}
