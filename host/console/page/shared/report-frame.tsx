// A lab report inside another page.

import './report-frame.css';
import { useEffect, useState } from 'preact/hooks';
import { catchStrayDrops } from './drop-zone.js';

/** A frame prints only as much as it shows, so the page prints this copy of the report in place of itself. */
function copyForPrinting(report: Document): HTMLElement {
  const copy = Object.assign(document.createElement('div'), { className: 'printed' });
  const root = copy.attachShadow({ mode: 'closed' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(report.querySelector('style')?.textContent ?? '');
  root.adoptedStyleSheets = [sheet];
  root.append(document.importNode(report.body, true));
  return document.body.appendChild(copy);
}

interface ReportFrameProps {
  name: string;
  source: { src: string } | { srcdoc: string };
  /** Gets the files that are dropped on the report. */
  take?(files: File[]): unknown;
}

/** It is what the page prints for as long as it is there. The report's origin is ours, but it can run no script. */
export function ReportFrame({ name, source, take }: ReportFrameProps) {
  const [report, setReport] = useState<Document | null>(null);
  useEffect(() => {
    if (report?.defaultView) return catchStrayDrops(report.defaultView, take);
  }, [report, take]);
  useEffect(() => {
    const copy = report?.body && copyForPrinting(report);
    return () => copy?.remove();
  }, [report]);
  return (
    <iframe
      sandbox="allow-same-origin"
      {...source}
      title={`Lab report on ${name}`}
      onLoad={({ currentTarget }) => setReport(currentTarget.contentDocument)}
    />
  );
}
