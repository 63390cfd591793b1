// What all device adapters share. They take plain options and give events; a fault is a status, never an exception.

/** Given when the state changes, and while `lost` again whenever the reason changes. */
export type DeviceStatus =
  | { state: 'up' }
  /** `reason` gives the cause and the remedy, and holds no secret. The adapter keeps trying by itself. */
  | { state: 'lost'; reason: string }
  /** A file, or standard input, has been read to its end. Nothing follows. */
  | { state: 'ended' };

export type StatusListener = (status: DeviceStatus) => void;

export interface Running {
  /** No event follows the call. Resolves when everything is released, and never rejects. */
  stop(): Promise<void>;
}

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
