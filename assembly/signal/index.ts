// The sending side of the core: the SAME modulator, attention tones and a resampler.

export { blockSamples, blockStart } from './block';
export { burstCapacity, burstStart, modulateBits } from './modulator';
export { configureResampler, resample, resamplerInput, resamplerOutput } from './resampler';
export { renderTone } from './tone';
