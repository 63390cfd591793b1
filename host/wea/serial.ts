// The serial number of a broadcast:  geographical scope (2 bits) | message code (10) | update number (4)

export function splitSerial(serial: number): { scope: number; messageCode: number; updateNumber: number } {
  return { scope: serial >> 14, messageCode: (serial >> 4) & 0x3ff, updateNumber: serial & 0xf };
}

/** Whether two serial numbers are different versions of one message. */
export function isVersionOf(serial: number, other: number): boolean {
  return serial >> 4 === other >> 4 && serial !== other;
}

/** The update number wraps, so "later" is 1 to 8 ahead. */
export function isLaterVersion(serial: number, other: number): boolean {
  return isVersionOf(serial, other) && ((serial - other) & 0xf) <= 8;
}
