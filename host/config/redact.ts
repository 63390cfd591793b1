// Keeps the config's secrets out of what the API and the notices tell. A reason can quote an address, and an address can hold a key.

const QUOTING_KEYS = ['reason', 'origin'];
const ADDRESS = /\b([a-z][a-z\d+]{0,31}:\/\/)(?:[^\s/]*@)?([^\s/?#"']*)([^\s"']*)/gi;
/** Anything shorter would blot out ordinary words and numbers. */
const MIN_SECRET_LENGTH = 4;

function secretsIn(value: unknown, isSecret = false): string[] {
  if (typeof value === 'string') return isSecret && value.length >= MIN_SECRET_LENGTH ? [value] : [];
  return Object.entries(value && typeof value === 'object' ? value : {}).flatMap(([key, item]) =>
    secretsIn(item, isSecret || /^(pin|headers|password|token)/.test(key)),
  );
}

/** A copy of plain JSON, with addresses cut down to their hosts. */
export function redacted<Value>(value: Value, config: object): Value {
  const secrets = secretsIn(config);
  const clean = (text: string): string =>
    secrets.reduce(
      (rest, secret) => rest.replaceAll(secret, '…'),
      text.replace(ADDRESS, (_, scheme, host, tail) => `${scheme}${host}${tail && '/…'}`),
    );
  return JSON.parse(
    JSON.stringify(value, (key, item) => (typeof item === 'string' && QUOTING_KEYS.includes(key) ? clean(item) : item)),
  );
}
