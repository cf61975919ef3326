import assert from "node:assert/strict";
import { test } from "node:test";
import { opcua } from "../support/ua-client.mjs";

const LOOP = "Plant.Boilers.Boiler1.LIC101";
const [ORGANIZES, HAS_PROPERTY, HAS_COMPONENT] = [35, 46, 47].map((id) => `ns=0;i=${id}`);
const [FOLDER, DATA_ITEM, ANALOG, TWO_STATE, MULTI_STATE] = [61, 2365, 2368, 2373, 2376].map(
  (id) => `ns=0;i=${id}`,
);

export default function nodes(rig) {
  const attribute = async (id, name) => (await rig.ua.read(id, name)).value.value;

  /** Each node's path, with the rest of its reference. */
  async function walk(id, path = "", found = {}) {
    for (const { name, ...child } of await rig.ua.browse(id)) {
      found[`${path}/${name}`] = { ...child, id: child.id.replace(/^ns=\d+;/, "") };
      if (name !== "Bulk") await walk(child.id, `${path}/${name}`, found);
    }
    return found;
  }

  async function propertiesOf(id) {
    const found = {};
    for (const each of await rig.ua.browse(id, "HasProperty"))
      found[each.name] = await attribute(each.id, "Value");
    return found;
  }

  test("a server of 2.05a and one of 3.0 give the same tree", async () => {
    const tree = await walk(await rig.ua.find(["New"]));
    assert.deepEqual(await walk(await rig.ua.find(["Old"])), tree);
    const loop = "/Plant/Boilers/Boiler1/LIC101";
    assert.deepEqual(tree[loop], {
      id: `s=Branch:${LOOP}`,
      type: ORGANIZES,
      typeDefinition: FOLDER,
    });
    assert.deepEqual(tree[`${loop}/PV`], {
      id: `s=${LOOP}.PV`,
      type: HAS_COMPONENT,
      typeDefinition: ANALOG,
    });
    assert.deepEqual(tree[`${loop}/PV/EURange`], {
      id: `s=EURange:${LOOP}.PV`,
      type: HAS_PROPERTY,
      typeDefinition: "ns=0;i=68",
    });
    assert.equal(tree[`${loop}/PV/Transmitter`].id, `s=5000:${LOOP}.PV`);
    assert.deepEqual(
      [`${loop}/MODE`, `${loop}/HI`, "/Utilities/K401/PV"].map((path) => tree[path].typeDefinition),
      [MULTI_STATE, DATA_ITEM, TWO_STATE],
    );
    const [parent] = await rig.ua.browse(rig.item("Old", `${LOOP}.PV`), "HasComponent", 1);
    assert.equal(parent.id, rig.other("Old", `Branch:${LOOP}`));
  });

  test("a flat server's items lie under the root, named by their ids", async () => {
    const items = await rig.ua.browse(await rig.ua.find(["Flat"]));
    assert.equal(
      items.find((each) => each.name === `${LOOP}.PV`).id,
      rig.item("Flat", `${LOOP}.PV`),
    );
    assert.ok(items.every((each) => each.type === HAS_COMPONENT));
  });

  for (const name of ["New", "Old"]) {
    test(`${name}: an item's attributes and Properties come from its DA properties`, async () => {
      const id = rig.item(name, `${LOOP}.PV`);
      assert.equal((await attribute(id, "Description")).text, "Drum level");
      assert.equal((await attribute(id, "DisplayName")).text, "PV");
      const others = ["AccessLevel", "UserAccessLevel", "MinimumSamplingInterval", "ValueRank"];
      assert.deepEqual(
        await Promise.all(others.map((each) => attribute(id, each))),
        [1, 1, 50, -1],
      );
      const { EURange, InstrumentRange, EngineeringUnits, TimeZone, ...vendor } =
        await propertiesOf(id);
      assert.deepEqual(
        [
          EURange.low,
          EURange.high,
          InstrumentRange.low,
          InstrumentRange.high,
          EngineeringUnits.displayName.text,
          TimeZone.offset,
        ],
        [0, 100, -10, 110, "%", 60],
      );
      assert.deepEqual(vendor, { "Hi Limit": 80, Transmitter: "LT-101" });

      const { TrueState, FalseState } = await propertiesOf(rig.item(name, "Utilities.K401.PV"));
      assert.deepEqual([TrueState.text, FalseState.text], ["Running", "Stopped"]);
      const { EnumStrings } = await propertiesOf(rig.item(name, `${LOOP}.MODE`));
      assert.deepEqual(
        EnumStrings.map((each) => each.text),
        ["Manual", "Auto", "Cascade"],
      );
    });

    test(`${name}: a property can be written only if it is an item`, async () => {
      const write = async (key, value) =>
        (
          await rig.ua.session.write({
            nodeId: rig.other(name, `${key}:${LOOP}.PV`),
            attributeId: 13,
            value: { value: { dataType: "Double", value } },
          })
        ).name;
      assert.deepEqual(
        [
          await write(308, 82),
          await write(5000, 1),
          await write("EURange", 1),
          await write(5001, 1),
        ],
        ["Good", "BadNotWritable", "BadNotWritable", "BadNodeIdUnknown"],
      );
      assert.equal(await attribute(rig.item(name, `${LOOP}.HI`), "Value"), 82);
      assert.equal(
        await attribute(rig.other(name, `308:${LOOP}.PV`), "AccessLevel"),
        name === "New" ? 0x63 : 3,
      );
      assert.equal(
        (await rig.ua.read(rig.other(name, `5001:${LOOP}.PV`))).statusCode.name,
        "BadAttributeIdInvalid",
      );
    });

    test(`${name}: a branch of 25,000 leaves takes no call for each`, async () => {
      const before = await rig.simulators[name].do("calls");
      const leaves = await rig.ua.browse(rig.other(name, "Branch:Bulk"));
      assert.equal(leaves.length, 25_000);
      assert.ok(
        leaves.every(
          (each, i) => each.name === `Tag${i}` && each.id === rig.item(name, `Bulk.Tag${i}`),
        ),
      );
      assert.equal((await rig.simulators[name].do("calls")).GetProperties, before.GetProperties);
    });

    test(`${name}: the first page of 25,000 leaves costs a few calls`, async () => {
      const total = async () => {
        const { Browse = 0, GetProperties = 0, Read = 0 } = await rig.simulators[name].do("calls");
        return Browse + GetProperties + Read;
      };
      const before = await total();
      const { results } = await new Promise((resolve, reject) =>
        rig.ua.session.performMessageTransaction(
          new opcua.BrowseRequest({
            requestedMaxReferencesPerNode: 100,
            nodesToBrowse: [{ nodeId: rig.other(name, "Branch:Bulk"), resultMask: 63 }],
          }),
          (error, response) => (error ? reject(error) : resolve(response)),
        ),
      );
      assert.equal(results[0].references.length, 100);
      assert.ok((await total()) - before < 20);
      await rig.ua.session.browseNext(results[0].continuationPoint, true);
    });

    test(`${name}: a NodeId holds the server's own ItemID, whatever is in it`, async () => {
      const id = "[PLC 1]N7:0/3;ns=2?&Ä";
      await rig.simulators[name].do("addTag", { path: ["Odd", "Bit"], id, value: 5 });
      const nodeId = new opcua.NodeId(
        opcua.NodeIdType.STRING,
        id,
        opcua.coerceNodeId(rig.item(name, "x")).namespace,
      );
      assert.equal(await attribute(nodeId, "Value"), 5);
      assert.equal(await rig.ua.find([name, "Odd", "Bit"]), nodeId.toString());
      for (const unknown of [
        rig.item(name, "Odd.Bit"),
        rig.other(name, "Branch:Even"),
        rig.other(name, "x"),
      ]) {
        assert.equal(
          (await rig.ua.read(unknown, "BrowseName")).statusCode.name,
          "BadNodeIdUnknown",
        );
      }
    });
  }
}
