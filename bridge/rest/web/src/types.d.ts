// The API's objects, as openapi/ describes them.

/** A number too long for a double stays the string that it was sent as. */
type Value = number | boolean | string | string[] | null;
type Values = Record<string, Value>;
type Access = 'read' | 'operate' | 'configure' | 'erase';

interface Ranged {
  unit?: string;
  min?: number;
  max?: number;
  step?: number;
  choices?: string[];
}

interface Point {
  label: string;
  group: string;
  type: string;
  unit?: string;
  decimals?: number;
  counter?: boolean;
  prominence?: 'featured' | 'headline';
  note?: string;
}

type Points = Record<string, Point>;

interface Argument extends Ranged {
  type: string;
  required: boolean;
  summary?: string;
  default?: unknown;
}

interface Command {
  summary: string;
  access: Access;
  arguments: Record<string, Argument>;
  dangerous?: boolean;
}

interface Parameter extends Ranged {
  name: string;
}

interface Device {
  id: string;
  name: string;
  model: string | null;
  vendor?: string | null;
  title?: string | null;
  bus: string;
  unit: number;
  access: Access;
  status: 'connecting' | 'online' | 'offline';
  problem?: string | null;
}

interface Detail extends Device {
  firmware: string | null;
  groups: string[];
  poll: Record<string, string>;
  points: Points;
  commands: Record<string, Command>;
  parameters?: Record<string, Parameter>;
  alarm_names?: Record<string, string>;
}

interface Job {
  id: string;
  device: string;
  command: string;
  status: string;
  result: any;
  error: { code: string; message: string } | null;
  rows?: number;
  rows_member?: string;
  progress?: { step: string; done: number; total: number; seconds_left: number | null };
}

interface PlantEvent {
  id: number;
  time: string;
  device: string;
  type: string;
  [detail: string]: any;
}

interface Bus {
  id: string;
  url: string;
  connected: boolean;
  problem: string | null;
  load: number;
  overloaded: boolean;
  requests: number;
  queued: number;
  errors: Record<string, number>;
  mean_latency_ms: number | null;
  learned: Learned;
}

interface Learned {
  gateway_timeout_ms: number | null;
  connection_closes: 'when_idle' | 'after_each_reply' | null;
  echo: boolean;
  devices: { device: string; max_registers: number | null; missing_points: string[] }[];
}

interface Frame {
  time: string;
  direction: 'sent' | 'received';
  unit: number;
  hex: string;
  meaning: string;
  error: string | null;
}

interface BridgeInfo {
  name: string;
  version: string;
  caller: { name: string; access: Access };
}

/** Points with their values, as the tables and charts take them. */
interface Readings {
  points: Points;
  values: Values;
}

declare const SwaggerUIBundle: (options: object) => {
  preauthorizeApiKey(scheme: string, token: string): void;
};
declare module '*.css';
