// The part of the library that needs nothing from Node. docs/api.md lists it, and scripts/build-browser.js joins it
// into dist/browser.js.

export type { DecoderOptions } from './core/decoder.js';
export type { BurstEvent, DecoderEvent, EomEvent, HeaderEvent, ToneEvent } from './core/events.js';
export type { Geometry, LatLon } from './core/geofence.js';
export type { CoreBuild } from './core/load.js';
export type { ChannelLevel, FmMode, FmOptions, IqFormat } from './core/radio.js';
export type { SignalOptions } from './core/signal.js';
export type { ToneKind, ToneOptions } from './core/tones.js';
export { TocsinError } from './errors.js';
export type { AnalyzeOptions, Recording } from './lab/analyze.js';
export type { LabReport } from './lab/report.js';
export { SameDecoder } from './library/decoder.js';
export * from './library/signals.js';
export type { Activation, ActivationOptions } from './same/activation.js';
export type { EventInfo } from './same/events.js';
export type { ExplainOptions, Explanation } from './same/explain.js';
export type { HeaderFields, SameHeader } from './same/header.js';
export type { MarineZones } from './same/places.js';
