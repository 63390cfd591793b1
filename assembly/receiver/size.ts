// The receiver comes in two sizes. The small one is for a microcontroller: it reads no IQ and cancels no echoes.

/** Set by the `small` target of asconfig.json. The compiler leaves out whatever this rules out. */
export const IS_SMALL = isDefined(SMALL_RECEIVER);

/** Stands for a stage that the small receiver does not have. */
export function absent<T>(): T {
  return changetype<T>(0);
}
