// The public library. Every name here is a promise to later releases, and docs/api.md lists them all.

// Its declarations name Node's types, which TypeScript 6 and later load only when asked.
/// <reference types="node" preserve="true" />

export type { MonoAudio } from './audio/read.js';
export type { CapAlert } from './cap/alert.js';
export type { CapEntry } from './cap/read.js';
export type { TranslateOptions, Translation } from './cap/translate.js';
export type { CapAudio } from './devices/cap-audio/gather.js';
export type { CapAudioOptions } from './devices/cap-audio/options.js';
export type { Speech } from './devices/speech.js';
export * from './library/alerts.js';
export { searchPlaces } from './library/places.js';
export * from './portable.js';
export type { FoundPlace } from './same/place-search.js';
export type { DecodedWea, WeaMessage } from './wea/codec.js';
export type { WeaAlert, WeaEvent, WeaInput } from './wea/events.js';
export type { WeaSettings } from './wea/settings.js';
