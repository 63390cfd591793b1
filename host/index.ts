// The public library. Every name here is a promise to later releases, and docs/api.md lists them all.

export type { MonoAudio } from './audio/read.js';
export type { CapAlert } from './cap/alert.js';
export { applyReferences, isSuperseded, judgeDuplicate } from './cap/duplicates.js';
export { type CapEntry, readCap, readCapFeed } from './cap/read.js';
export { capReply } from './cap/reply.js';
export { type TranslateOptions, type Translation, translateCap } from './cap/translate.js';
export { parseTrustAnchors } from './cap/trust.js';
export { type CapAudio, capActivation, gatherCapAudio } from './devices/cap-audio/gather.js';
export type { CapAudioOptions } from './devices/cap-audio/options.js';
export { readAudioBytes, readAudioFile } from './devices/read-audio-file.js';
export { commandSpeech, type Speech } from './devices/speech.js';
export * from './portable.js';
export { classifyWea } from './wea/classes.js';
export { type DecodedWea, encodeWea, WeaDecoder, type WeaMessage } from './wea/codec.js';
export type { WeaAlert, WeaEvent, WeaInput } from './wea/events.js';
export { capToWea } from './wea/gateway.js';
export { WeaReceiver } from './wea/receiver.js';
export type { WeaSettings } from './wea/settings.js';
export { weaTimeline } from './wea/signals.js';
