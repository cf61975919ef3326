// Numbered traffic in the two simulators, and what is true there.
import assert from "node:assert/strict";
import { keepDoing, unlessEnded } from "./activity.mjs";
import { describeClassicAlarm } from "./ledger.mjs";
import { COUNTERS, LEVELS } from "./rig.mjs";

const SOURCES = Array.from({ length: 24 }, (_, i) => `Plant.Tanks.Soak${i}`);

export class Plant {
  /** The numbers of the simple events that a simulator has sent. */
  sent = [];
  values = new Map([...COUNTERS, ...LEVELS].map((tag) => [tag, 0]));
  acksChecked = 0;
  #number = 0;
  #occasions = new Map();
  #active = new Map();

  constructor(rig, random) {
    Object.assign(this, { rig, alarmRandom: random.fork(), tagRandom: random.fork() });
  }

  /** Resolves to the event's number, or to undefined if the simulator has gone. */
  emit() {
    const number = ++this.#number;
    return unlessEnded(this.rig.alarms, async (simulator) => {
      await simulator.do("emit", { source: SOURCES[0], message: `Event ${number}` });
      this.sent.push(number);
      return number;
    });
  }

  /** Each message of an alarm names its activation, which an ack's comment then quotes. */
  async #toggleAlarm(simulator) {
    const source = this.alarmRandom.pick(SOURCES);
    const occasion = this.#active.get(source);
    if (this.#active.delete(source)) {
      return simulator.clear(source, "PVLEVEL", { message: `Occasion ${occasion}` });
    }
    const number = ++this.#number;
    this.#active.set(source, number);
    const event = await simulator.raise(source, "PVLEVEL", { message: `Occasion ${number}` });
    this.#occasions.set(`Occasion ${number}`, this.#keyOf(event));
  }

  async #changeTag(simulator) {
    const id = this.tagRandom.pick([...this.values.keys()]);
    this.values.set(id, LEVELS.includes(id) ? 1 - this.values.get(id) : this.values.get(id) + 1);
    await simulator.do("set", { id, value: this.values.get(id) });
  }

  /** Resolves to a function that stops the traffic. */
  play() {
    const { rig } = this;
    const activities = [
      keepDoing(() => this.emit(), 10),
      keepDoing(() => unlessEnded(rig.alarms, (simulator) => this.#toggleAlarm(simulator)), 25),
      keepDoing(() => unlessEnded(rig.tags, (simulator) => this.#changeTag(simulator)), 15),
    ];
    return () => Promise.all(activities.map((each) => each.stop()));
  }

  /** A new simulator has all its tags at 0. */
  async restoreTags() {
    for (const [id, value] of this.values) await this.rig.tags.do("set", { id, value });
  }

  /** The simulator's own list, which no habit changes. */
  async retained() {
    return (await this.rig.alarms.do("retained")).map(describeClassicAlarm);
  }

  #keyOf({ source, activeTime, cookie }) {
    const hasLastingCookies = !this.rig.habits.alarms.includes("refresh-cookies");
    return `${source} ${activeTime} ${hasLastingCookies ? cookie : ""}`;
  }

  async checkAcks() {
    const { alarms } = this.rig;
    const taken = (await alarms.do("acks")).filter(({ result }) => result === 0);
    for (const { comment, ...key } of taken) {
      assert.equal(
        this.#keyOf(key),
        this.#occasions.get(comment),
        `the ack of ${comment} went astray`,
      );
    }
    this.acksChecked += taken.length - (alarms.acksChecked ?? 0);
    alarms.acksChecked = taken.length;
  }
}
