// The part of the library that needs nothing from Node. docs/api.md lists it, and scripts/build-browser.js joins it
// into dist/browser.js.

export { type DecoderOptions, SameDecoder } from './core/decoder.js';
export type { BurstEvent, DecoderEvent, EomEvent, HeaderEvent, ToneEvent } from './core/events.js';
export { Geofence, type Geometry, type LatLon } from './core/geofence.js';
export type { CoreBuild } from './core/load.js';
export { modulateBurst } from './core/modulator.js';
export { type ChannelLevel, type FmMode, type FmOptions, FmReceiver, type IqFormat } from './core/radio.js';
export { Resampler, resample } from './core/resampler.js';
export type { SignalOptions } from './core/signal.js';
export { generateTone, type ToneKind, type ToneOptions } from './core/tones.js';
export { TocsinError } from './errors.js';
export { type AnalyzeOptions, analyzeRecording, type Recording } from './lab/analyze.js';
export { renderLabHtml } from './lab/html.js';
export type { LabReport } from './lab/report.js';
export { renderLabText } from './lab/text.js';
export { type Activation, type ActivationOptions, buildActivation } from './same/activation.js';
export { type ExplainOptions, type Explanation, explainHeader } from './same/explain.js';
export { formatHeader, type HeaderFields, parseHeader, type SameHeader } from './same/header.js';
export { locationsTouch } from './same/match.js';
export { type MarineZones, parseMarineZones } from './same/places.js';
export { formatDuration, formatIssueTime } from './same/time.js';
