// What a person can ask of the speaker. `press` is its one button, which does whichever of the next three fits.

export const SPEAKER_ACTIONS = ['press', 'silence', 'replay', 'listen', 'test'] as const;
export type SpeakerAction = (typeof SPEAKER_ACTIONS)[number];
