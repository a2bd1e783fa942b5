import ipaddr from 'ipaddr.js';
import { invalid, quote } from '../errors/problems.ts';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

const MOST_REMEMBERED = 2 ** 20;

/** Only the usual spellings: the library would also take `7` for an address, and `010` for 8. */
function addressOf(text: string): Address | undefined {
  const parts = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/.exec(text)?.slice(1).map(Number);
  if (parts) return parts.every((part) => part < 256) ? new ipaddr.IPv4(parts) : undefined;
  return text.length < 64 && ipaddr.IPv6.isValid(text) ? ipaddr.IPv6.parse(text) : undefined;
}

export function isAddress(text: string): boolean {
  return addressOf(text) !== undefined;
}

function rangeOf(text: string): [Address, number] {
  const [, start = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text.trim()) ?? [];
  const address = addressOf(start);
  const most = address?.kind() === 'ipv4' ? 32 : 128;
  if (!address || Number(bits) > most) {
    throw invalid('subnet', `subnet has ${quote(text)}, which is no CIDR range such as 10.0.0.0/8 or fd00::/8.`);
  }
  return [address, Number(bits ?? most)];
}

/** A test of whether a node's id is an address in one of these ranges. */
export function subnetFilter(subnet: readonly string[]): (id: string) => boolean {
  const ranges = subnet.map(rangeOf);
  const covers = (address: Address): boolean =>
    ranges.some((range) => range[0].kind() === address.kind() && address.match(range)) ||
    (address instanceof ipaddr.IPv6 && address.isIPv4MappedAddress() && covers(address.toIPv4Address()));
  const known = new Map<string, boolean>();
  return (id) => {
    let isInside = known.get(id);
    if (isInside === undefined) {
      const address = addressOf(id);
      isInside = address !== undefined && covers(address);
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(id, isInside);
    }
    return isInside;
  };
}
