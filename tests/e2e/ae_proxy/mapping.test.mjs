import { after, before, describe } from "node:test";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { startProbe } from "../support/probe.mjs";
import conditionCases from "./condition-cases.mjs";
import filterCases from "./filter-cases.mjs";
import queryCases from "./query-cases.mjs";
import { connect, proxyTable, startPlant } from "./rig.mjs";

// Starting these takes seconds, so all cases share them. Each leaves the plant as it found it.
const rig = {};

before(async () => {
  rig.probe = startProbe();
  rig.server = await startPlant();
  rig.plant = rig.server.plant;
  await rig.server.run(({ state: { plant }, objects }) => {
    plant.namespace.addObject({
      nodeId: "s=Vendor",
      browseName: "Vendor",
      organizedBy: objects,
      eventNotifier: 1,
    });
  });
  const main = proxyTable(rig.server.url);
  const other = proxyTable(
    rig.server.url,
    `read_only = true\nunackable_as_acked = false\nwait_for_branches = false\nnotifiers = "nsu=urn:plant;s=Vendor"`,
  );
  rig.bridge = await startBridge(main.text + other.text);
  rig.progId = main.progId;
  rig.com = await connect(rig.probe, main.progId);
  rig.other = await connect(rig.probe, other.progId);
  rig.categories = await rig.com.categories();
});

after(async () => {
  await Promise.all([rig.probe.kill(), rig.server.kill()]);
  await stopBridge(rig.bridge);
});

describe("queries and browsing", () => queryCases(rig));
describe("conditions", () => conditionCases(rig));
describe("filters", () => filterCases(rig));
