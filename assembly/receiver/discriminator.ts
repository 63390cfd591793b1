// A level-free discriminator: (mark - space) / (mark + space), of the powers in the bit that ends on each sample.

import { addressOf, Floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';

/** `re` and `im` point three samples before the first. */
function compare<T>(re: usize, im: usize, count: i32, out: usize): void {
  const tiny = Lanes.splat<T>(1e-24);
  for (let at: usize = 0; at < usize(count) << 2; at += sizeof<T>()) {
    const re0 = load<T>(re + at, 12);
    const re1 = load<T>(re + at, 8);
    const re2 = load<T>(re + at, 4);
    const re3 = load<T>(re + at);
    const im0 = load<T>(im + at, 12);
    const im1 = load<T>(im + at, 8);
    const im2 = load<T>(im + at, 4);
    const im3 = load<T>(im + at);
    const markRe = Lanes.plus(Lanes.plus(re0, re2), Lanes.plus(re1, re3));
    const markIm = Lanes.plus(Lanes.plus(im0, im2), Lanes.plus(im1, im3));
    const spaceRe = Lanes.plus(Lanes.minus(re0, re2), Lanes.minus(im1, im3));
    const spaceIm = Lanes.minus(Lanes.minus(im0, im2), Lanes.minus(re1, re3));
    const mark = Lanes.norm(markRe, markIm);
    const space = Lanes.norm(spaceRe, spaceIm);
    store<T>(out + at, Lanes.over(Lanes.minus(mark, space), Lanes.plus(Lanes.plus(mark, space), tiny)));
  }
}

/** Writes `count` levels, a multiple of 4, for the samples from index `start`: 1 for mark, -1 for space. */
export function discriminate(re: Floats, im: Floats, start: i32, count: i32, levels: Floats): void {
  const x = addressOf(re, start - 3);
  const y = addressOf(im, start - 3);
  if (ASC_FEATURE_SIMD) compare<v128>(x, y, count, addressOf(levels, 0));
  else compare<f32>(x, y, count, addressOf(levels, 0));
}
