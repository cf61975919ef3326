// The habits of foreign servers that the simulators have in one run.
import { startSimulation } from "../e2e/support/simulator.mjs";

/** Small enough for rounds of a few seconds. */
const AMOUNTS = {
  "largest-batch": 3,
  "loads-empty": 1000,
  "loads-slowly": 1000,
  "slow-add-items": 300,
  "slow-browse": 20,
  "slow-items": 5,
  "slow-refresh": 300,
};

/** A bridge that starts anew cannot learn of alarms that a refresh never lists. */
const BEYOND_HELP = ["short-refresh"];

/** Each habit of that kind of simulator with a chance of one in three, as `name` or `name=N`. */
export async function drawHabits(kind, random) {
  const simulator = await startSimulation(kind);
  const all = await simulator.do("habits");
  await simulator.exit();
  return all
    .map(({ name }) => name)
    .filter((name) => random.below(3) === 0 && !BEYOND_HELP.includes(name))
    .map((name) => (name in AMOUNTS ? `${name}=${AMOUNTS[name]}` : name));
}
