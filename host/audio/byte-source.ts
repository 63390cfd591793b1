// What the formats read from. devices/open-source.ts makes one of a file or a pipe.

export interface ByteSource {
  /** Waits for at least one byte and returns how many were put into `target`; 0 at the end. */
  read(target: Uint8Array): number | Promise<number>;
  path?: string;
  sizeBytes?: number;
  close(): void;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  let position = 0;
  return {
    sizeBytes: bytes.length,
    read(target) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      position += part.length;
      return part.length;
    },
    close() {},
  };
}
