// What /api/status, /api/alarms and /api/bad-tags answer. Times are ISO 8601, in UTC.

interface Queue {
  lost: number;
  queued: number;
  queue_capacity: number;
}

interface Client {
  name: string;
  user: string;
  since: string;
}

interface Fault {
  cause: string;
  cure: string;
}

/** A tag without a usable value, and the first alarm that needs it. */
interface BadTag {
  tag: string;
  source: string;
  condition: string;
  status: string;
}

interface Bridge extends Queue {
  kind: string;
  name: string;
  upstream: string;
  state: "connecting" | "connected" | "faulted";
  since: string;
  fault: Fault | null;
  /** Why it is still connecting, if the server has said so. */
  waiting: Fault | null;
  warnings: string[];
  bad_tag_count: number;
  /** The first 100. */
  bad_tags: BadTag[];
  audits: number;
  audit_differences: number;
  connects: number;
  passed: number;
  clients: Client[];
}

interface UaServer extends Queue {
  url: string;
  responding: boolean;
  sessions: (Client & { role: string; security: string; subscriptions: number; items: number })[];
}

interface Period {
  start: string;
  count: number;
  flood: boolean;
}

interface Status {
  version: string;
  time: string;
  started: string;
  healthy: boolean;
  problems: string[];
  bridges: Bridge[];
  server: UaServer | null;
  certificates_awaiting_trust: { subject: string; thumbprint: string }[];
  alarms: {
    /** False while an alarm may be missing from the list, or out of date. */
    known: boolean;
    /** The bridges that cannot give their list at present. */
    unknown_bridges: string[];
    /** Retained conditions and branches. */
    standing: number;
    unacknowledged: number;
    suppressed_or_shelved: number;
    raised: number;
    last_ten_minutes: number;
    flood: boolean;
    periods: Period[];
    most_frequent: { bridge: string; source: string; condition: string; count: number }[];
  };
}

interface Alarm {
  bridge: string;
  source: string;
  condition: string;
  severity: number;
  message: string;
  comment: string;
  quality: string;
  /** Of its latest event. */
  time: string | null;
  /** When it became active or cleared. */
  since: string | null;
  active: boolean;
  acked: boolean;
  confirmed: boolean;
  suppressed_or_shelved: boolean;
  branch: boolean;
}

interface AlarmPage {
  known: boolean;
  total: number;
  matching: number;
  offset: number;
  alarms: Alarm[];
}

interface BadTags {
  bad_tags: (BadTag & { bridge: string })[];
}
