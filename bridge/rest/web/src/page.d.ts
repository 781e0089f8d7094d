// The dashboard's own objects.

type Tone = 'bad' | 'warn' | 'idle' | 'good';
type LinkState = 'connecting' | 'live' | 'lost' | 'locked';

/** From the stream's worker to a tab. */
interface LinkMessage {
  link: LinkState;
  problem: string;
  /** All of them, while the link is live. */
  devices: Device[] | null;
}

interface Fetched<Data> {
  /** The last that arrived. It stays while the link is down. */
  data?: Data;
  /** A sentence. */
  error?: string;
  /** The HTTP status of the error. */
  status?: number;
  /** There is no data, or it must not be shown as present. */
  stale: boolean;
}

/** The polled values of a device. */
interface Polled {
  values: Values;
  time?: string;
  isStale(group: string): boolean;
}

/** What each tab of a device's page gets. */
interface TabProps {
  detail: Detail;
  polled: Polled;
}

declare const SwaggerUIBundle: (options: object) => {
  preauthorizeApiKey(scheme: string, token: string): void;
};
declare module '*.css';
