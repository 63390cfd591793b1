// Whether an IP address is out on the Internet, rather than on this machine, its network or its cloud host.

import { BlockList, isIP } from 'node:net';

function blockList(type: 'ipv4' | 'ipv6', subnets: string[]): BlockList {
  const list = new BlockList();
  for (const subnet of subnets) {
    const [network = '', bits] = subnet.split('/');
    list.addSubnet(network, Number(bits), type);
  }
  return list;
}

/** The special-purpose ranges of RFC 6890, with multicast and the reserved block above it. */
const SPECIAL_V4 = blockList('ipv4', [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12', '192.0.0.0/24'],
  ...['192.0.2.0/24', '192.88.99.0/24', '192.168.0.0/16', '198.18.0.0/15', '198.51.100.0/24', '203.0.113.0/24'],
  '224.0.0.0/3',
]);
/** Loopback, link-local, unique-local and IPv4-mapped addresses all lie outside this. */
const GLOBAL_V6 = blockList('ipv6', ['2000::/3']);
/** Teredo and 6to4 can lead to any IPv4 address; the others are for documentation. */
const SPECIAL_V6 = blockList('ipv6', ['2001::/23', '2001:db8::/32', '2002::/16', '3fff::/20']);
/** On an IPv6-only network, DNS64 gives every IPv4 host an address in this form (RFC 6052). */
const NAT64 = /^64:ff9b::([\da-f]{1,4}):([\da-f]{1,4})$/i;

/** False also for anything that is not an IP address. */
export function isPublicAddress(address: string): boolean {
  const family = isIP(address);
  if (family === 4) return !SPECIAL_V4.check(address, 'ipv4');
  if (family !== 6 || address.includes('%')) return false;
  const words = NAT64.exec(address)
    ?.slice(1)
    .map((word) => Number.parseInt(word, 16));
  if (words) return isPublicAddress(words.flatMap((word) => [word >> 8, word & 255]).join('.'));
  return GLOBAL_V6.check(address, 'ipv6') && !SPECIAL_V6.check(address, 'ipv6');
}
