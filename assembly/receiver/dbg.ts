export const P = new StaticArray<f32>(16);
export function setP(i: i32, v: f32): void { P[i] = v; }
export function p(i: i32, d: f32): f32 { return P[i] !== 0 ? P[i] : d; }
