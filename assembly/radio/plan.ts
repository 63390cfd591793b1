// The sizes that follow from the input's rate and the kind of FM.
//
// A frame is about 8 ms of input, and three quarters of it are new. So bins are about 125 Hz wide, and a channel's
// filter may be 2 ms long.

const BIN_HZ: f64 = 125;

export class Mode {
  deviationHz: f64 = 0;
  /** Half the band that the signal fills. Levels are measured over it. */
  halfBandHz: f64 = 0;
  /** The channel filter's cut-off for a good signal, and for one that is weak or crowded. */
  wideHz: f64 = 0;
  tightHz: f64 = 0;
  /** How far to each side the spectrum is watched: far enough to find some that is only noise. */
  watchHz: f64 = 0;
  /** A channel's rate is from this to twice this, unless the input's is less. */
  minRateHz: f64 = 0;
  audioDecimation: i32 = 0;
  audioHz: f64 = 0;
  /** 0 for none. */
  deEmphasisSeconds: f64 = 0;
  /** Whether the IQ fits in the audio's rate, so that it can be handed on beside the audio. */
  hasTap: bool = false;
}

export function narrowMode(): Mode {
  return {
    deviationHz: 5000,
    halfBandHz: 8000,
    wideHz: 8000,
    tightHz: 5000,
    watchHz: 16500,
    minRateHz: 24000,
    audioDecimation: 2,
    audioHz: 4500,
    deEmphasisSeconds: 0,
    hasTap: true,
  };
}

/** 47 CFR 73.310 and 73.333. The audio is the main channel, left plus right. */
export function broadcastMode(): Mode {
  return {
    deviationHz: 75000,
    halfBandHz: 100000,
    wideHz: 100000,
    tightHz: 70000,
    watchHz: 130000,
    minRateHz: 220000,
    audioDecimation: 8,
    audioHz: 15500,
    deEmphasisSeconds: 75e-6,
    hasTap: false,
  };
}

export class Plan {
  readonly mode: Mode;
  /** Samples in a frame, at the input's rate and at a channel's. */
  readonly inputSize: i32;
  readonly channelSize: i32;
  /** Of a channel's frame, the samples that are kept: `kept` from `firstKept`. The filter spoils the rest. */
  readonly firstKept: i32;
  readonly kept: i32;
  readonly binHz: f64;
  readonly channelRateHz: f64;
  readonly frameSeconds: f64;
  /** Bins watched to each side of a channel. */
  readonly watch: i32;

  constructor(sampleRateHz: f64, mode: Mode) {
    const inputSize = 1 << i32(nearest(Math.log2(sampleRateHz / BIN_HZ)));
    const binHz = sampleRateHz / f64(inputSize);
    let size = inputSize;
    while (f64(size >> 1) * binHz >= mode.minRateHz) size >>= 1;
    this.mode = mode;
    this.inputSize = inputSize;
    this.channelSize = size;
    this.firstKept = size >> 3;
    this.kept = 3 * (size >> 2);
    this.binHz = binHz;
    this.channelRateHz = f64(size) * binHz;
    this.frameSeconds = 0.75 / binHz;
    this.watch = min(inputSize >> 1, i32(ceil(mode.watchHz / binHz)));
  }

  bins(hz: f64): i32 {
    return i32(nearest(hz / this.binHz));
  }
}
