// Makes CAP alerts for tests and benchmarks. A field set to null is left out.

import { readCap } from '../../dist/cap/read.js';
import { translateCap } from '../../dist/cap/translate.js';

export const STATION = 'WXYZ/FM';
export const HEADER = 'ZCZC-WXR-TOR-039173+0030-1591829-WXYZ/FM -';

const elements = (fields) =>
  Object.entries(fields)
    .map(([name, value]) => (value === null ? '' : `<${name}>${value}</${name}>`))
    .join('');

export const named = (element, valueName, value) => elements({ [element]: elements({ valueName, value }) });
export const parameter = (name, value) => named('parameter', name, value);

export const area = (codes, name = 'SAME', more = '') =>
  `<area><areaDesc>Somewhere</areaDesc>${more}${codes.map((code) => named('geocode', name, code)).join('')}</area>`;

export const resource = (fields) =>
  elements({
    resource: elements({ resourceDesc: 'EAS Broadcast Content', mimeType: 'audio/x-ipaws-audio', ...fields }),
  });

export function info({
  language = 'en-US',
  event = 'TOR',
  org = 'WXR',
  areas = area(['039173']),
  more = '',
  ...rest
} = {}) {
  const opening = {
    language,
    category: 'Met',
    event: 'Event',
    urgency: 'Immediate',
    severity: 'Extreme',
    certainty: 'Observed',
  };
  const texts = {
    expires: '2026-06-08T14:59:00-04:00',
    senderName: 'NWS Cleveland OH',
    description: 'A tornado was seen.',
    instruction: 'Take cover now.',
    ...rest,
  };
  const codes = event === null ? '' : named('eventCode', 'SAME', event);
  const originator = org === null ? '' : parameter('EAS-ORG', org);
  return `<info>${elements(opening)}${codes}${elements(texts)}${originator}${more}${areas}</info>`;
}

export function alert({ version = '1.2', infos = info(), ...rest } = {}) {
  const fields = {
    identifier: 'A-1',
    sender: 'office@example.org',
    sent: '2026-06-08T14:29:00-04:00',
    status: 'Actual',
    msgType: 'Alert',
    scope: 'Public',
    code: 'IPAWSv1.0',
    ...rest,
  };
  return `<alert xmlns="urn:oasis:names:tc:emergency:cap:${version}">${elements(fields)}${infos}</alert>`;
}

export const wrap = (...alerts) =>
  `<ns1:alerts xmlns:ns1="http://gov.fema.ipaws.services/feed">${alerts.join('')}</ns1:alerts>`;

export const translate = (xml, options) => translateCap(readCap(xml)[0], { station: STATION, ...options });

/** The translation of an alert whose one info block has these fields. */
export const translateInfo = (fields, options) => translate(alert({ infos: info(fields) }), options);
