// Runs inside the process of ua-server.mjs: a few areas with node-opcua's own alarms.

/** A `setup` script for startUaServer, with `args: [PLANT]`. Later scripts find it in state.plant. */
export async function setUpPlant(context, url, namespacesBefore = []) {
  for (const uri of namespacesBefore) context.addressSpace.registerNamespace(uri);
  context.state.plant = new (await context.load(url)).Plant(context);
}

export const PLANT = import.meta.url;

/**
 * Server
 *   Plant             area
 *     Boilers         area: sources Boiler1 and Boiler2, each with the limit alarm Level
 *     Tanks/East      area: source FIC-101 with the limit alarm Flow
 */
export class Plant {
  alarms = {};
  acks = [];

  constructor({ opcua, server, addressSpace, objects }) {
    Object.assign(this, { opcua, server, addressSpace, objects });
    this.namespace = addressSpace.registerNamespace("urn:plant");
    addressSpace.installAlarmsAndConditionsService();
    const plant = this.addArea("Plant", objects.server);
    const boilers = this.addArea("Boilers", plant);
    this.addLimitAlarm(this.addSource("Boiler1", boilers), "Level");
    this.addLimitAlarm(this.addSource("Boiler2", boilers), "Level");
    this.addLimitAlarm(this.addSource("FIC-101", this.addArea("Tanks/East", plant)), "Flow");
  }

  node(name) {
    return this.namespace.findNode(`s=${name}`);
  }

  #addObject(name, more) {
    const browseName = { name, namespaceIndex: this.namespace.index };
    return this.namespace.addObject({
      nodeId: `s=${name}`,
      browseName,
      organizedBy: this.objects,
      ...more,
    });
  }

  addArea(name, parent) {
    return this.#addObject(name, { eventNotifier: 1, notifierOf: parent });
  }

  addSource(name, area) {
    return this.#addObject(name, { eventSourceOf: area });
  }

  /** High at 80 and HighHigh at 90, on an input that starts at 50. */
  addLimitAlarm(
    source,
    conditionName,
    { type = "ExclusiveLevelAlarmType", key, confirm = true } = {},
  ) {
    key ??= `${source.browseName.name}.${conditionName}`;
    const inputNode = this.namespace.addVariable({
      nodeId: `s=${key}.Input`,
      browseName: `${key}.Input`,
      componentOf: source,
      dataType: "Double",
      value: { dataType: "Double", value: 50 },
    });
    const alarm = this.namespace.instantiateExclusiveLimitAlarm(type, {
      nodeId: `s=${key}`,
      browseName: key,
      componentOf: source,
      conditionSource: source,
      conditionName,
      inputNode,
      // Without these, node-opcua stops retaining an active alarm once it is acknowledged.
      optionals: confirm ? ["ConfirmedState", "Confirm"] : [],
      ...{ lowLowLimit: 10, lowLimit: 20, highLimit: 80, highHighLimit: 90 },
    });
    alarm.sourceName.setValueFromSource({ dataType: "String", value: source.browseName.name });
    alarm.on("acknowledged", (_, comment) => this.acks.push({ key, comment: comment.text ?? "" }));
    return (this.alarms[key] = alarm);
  }

  /** Moves the input of an alarm such as "Boiler1.Level". */
  set(key, value) {
    this.node(`${key}.Input`).setValueFromSource({ dataType: "Double", value });
  }

  raise(
    text,
    {
      source = "Boiler1",
      type = "SystemEventType",
      severity = 500,
      on = "Boilers",
      sourceNode,
      ...fields
    } = {},
  ) {
    (this.node(on) ?? this.objects.server).raiseEvent(type, {
      sourceName: { dataType: "String", value: source },
      message: { dataType: "LocalizedText", value: { text } },
      severity: { dataType: "UInt16", value: severity },
      ...(sourceNode && {
        sourceNode: { dataType: "NodeId", value: this.opcua.coerceNodeId(sourceNode) },
      }),
      ...fields,
    });
  }

  /** The event MonitoredItems of all clients. */
  get items() {
    return Object.values(this.server.engine._sessions)
      .flatMap((session) => session.publishEngine.subscriptions)
      .flatMap((subscription) => [...subscription.monitoredItems.values()])
      .filter((item) => item.filter?.selectClauses);
  }

  /**
   * Sends the Server object's subscribers an event that node-opcua would not make. `fields` has a
   * [dataType, value] for each path; "" is the ConditionId. A list is sent as it is.
   */
  forge(fields) {
    const { Variant, coerceNodeId } = this.opcua;
    const revive = {
      NodeId: coerceNodeId,
      DateTime: (text) => new Date(text),
      ByteString: Buffer.from,
      StatusCode: (name) => this.opcua.StatusCodes[name],
    };
    const variant = ([dataType, value] = ["Null", null]) =>
      new Variant({ dataType, value: revive[dataType]?.(value) ?? value });
    for (const item of this.items.filter(({ node }) => node === this.objects.server)) {
      const paths = item.filter.selectClauses.map(({ browsePath }) =>
        (browsePath ?? []).map(({ name }) => name).join("/"),
      );
      item._enqueue_event(
        (Array.isArray(fields) ? fields : paths.map((path) => fields[path])).map((field) =>
          variant(field),
        ),
      );
    }
  }
}
