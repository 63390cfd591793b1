// A CAP 1.1 or 1.2 alert as plain data. Text is trimmed, an empty element counts as absent, and coded values are kept
// as sent: which of them are acceptable depends on the channel that the alert is for.

/** What identifies a message forever (CAP 1.2 section 3.2.1; ECIG 3.11). */
export interface CapId {
  sender: string;
  identifier: string;
  /** As sent, such as `2026-05-24T16:49:00-07:00`. */
  sent: string;
}

/** A parameter, an event code or a geocode. */
export interface CapValue {
  name: string;
  value: string;
}

export interface CapResource {
  description?: string;
  mimeType?: string;
  sizeBytes?: number;
  uri?: string;
  /** The content itself, in base64. */
  derefUri?: string;
  digest?: string;
}

/** Degrees, WGS 84. */
export type CapPoint = [latitude: number, longitude: number];

export interface CapCircle {
  center: CapPoint;
  radiusKm: number;
}

export interface CapArea {
  description?: string;
  /** Rings as sent, so the last point normally repeats the first. */
  polygons: CapPoint[][];
  circles: CapCircle[];
  geocodes: CapValue[];
  /** One line for each polygon or circle that could not be read and is missing above. */
  geometryFaults: string[];
}

export interface CapInfo {
  /** `en-US` when the block names none. */
  language: string;
  categories: string[];
  event?: string;
  responseTypes: string[];
  urgency?: string;
  severity?: string;
  certainty?: string;
  audience?: string;
  eventCodes: CapValue[];
  /** The three times are as sent; `parseCapTime` reads them. */
  effective?: string;
  onset?: string;
  expires?: string;
  senderName?: string;
  headline?: string;
  description?: string;
  instruction?: string;
  web?: string;
  contact?: string;
  parameters: CapValue[];
  resources: CapResource[];
  areas: CapArea[];
}

export interface CapAlert extends CapId {
  version: '1.1' | '1.2';
  /** `sent`, in milliseconds since 1970. */
  sentMs: number;
  status: string;
  msgType: string;
  scope: string;
  source?: string;
  codes: string[];
  note?: string;
  /** The messages that an Update, Cancel, Ack or Error is about. */
  references: CapId[];
  /** It was read from CMAC, so it is for WEA alone, and its references have an empty `sent`. */
  fromCmac?: true;
  infos: CapInfo[];
}

/** An alert before the elements that CAP requires have been checked. */
export type CapDraft = Partial<CapAlert> & Pick<CapAlert, 'version' | 'codes' | 'references' | 'infos'>;

/** Every value with this name, in order. Senders differ in case (`CMAMtext`, `CMAMText`), so it is not compared. */
export function valuesNamed(values: readonly CapValue[], name: string): string[] {
  const wanted = name.toLowerCase();
  return values
    .filter((each) => each.name.length === wanted.length && each.name.toLowerCase() === wanted)
    .map((each) => each.value);
}

/** A parameter that is not a list: only its first occurrence counts (ECIG 3.3.1). */
export function firstParameter(info: CapInfo, name: string): string | undefined {
  return valuesNamed(info.parameters, name)[0] || undefined;
}

/** Whether an IPAWS BLOCKCHANNEL parameter names this channel (`EAS`, `CMAS`, `NWEM`). It is a list. */
export function blocksChannel(info: CapInfo, channel: string): boolean {
  return valuesNamed(info.parameters, 'BLOCKCHANNEL').some((value) => value.toUpperCase() === channel);
}
