// Runs the kernels of `tocsin bench` in this browser.

import { useState } from 'preact/hooks';
import { KERNELS } from '../bench/kernels.js';
import { DEFAULT_SECONDS, type KernelResult } from '../bench/measure.js';
import { COLUMNS, cellsOf, conclusions, markdownReport, UNITS_NOTE } from '../bench/table.js';
import { Card, Problem } from '../console/page/console/parts.js';
import { Button } from '../console/page/shared/controls.js';
import { toast } from '../console/page/shared/dialogs.js';
import { JobWorker } from './worker.js';

async function copy(results: KernelResult[]): Promise<void> {
  try {
    await navigator.clipboard.writeText(markdownReport(`Tocsin ${TOCSIN_VERSION} in ${navigator.userAgent}`, results));
    toast('The table was copied.');
  } catch {
    toast('The browser would not copy it. Select the table and copy it yourself.', 'bad');
  }
}

function Table({ results }: { results: KernelResult[] }) {
  return (
    <table>
      <thead>
        <tr>
          {COLUMNS.toSpliced(1, 1).map((name) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {results.map(cellsOf).map(([kernel, input, ...figures]) => (
          <tr key={kernel}>
            <th scope="row">
              {kernel} <small>{input}</small>
            </th>
            {figures.map((figure, column) => (
              <td key={column}>{figure}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function BenchCard() {
  const [{ results, isRunning, error }, setState] = useState<{
    results: KernelResult[];
    isRunning?: true;
    error?: Error;
  }>({ results: [] });
  async function run(): Promise<void> {
    const worker = new JobWorker();
    const results: KernelResult[] = [];
    try {
      for (const { name } of KERNELS) {
        setState({ results, isRunning: true });
        results.push(await worker.run('time', name));
      }
      setState({ results });
    } catch (error) {
      setState({ results, error: error as Error });
    } finally {
      worker.stop();
    }
  }
  const isDone = results.length > 0 && !isRunning;
  return (
    <Card title="Benchmark">
      <div class="row wrap">
        <p>How fast is the decoder's core in this browser? Timing it takes about {DEFAULT_SECONDS} seconds.</p>
        <div class="actions">
          {isDone && <Button onPress={() => copy(results)}>Copy the table</Button>}
          <Button onPress={run}>{isDone ? 'Run again' : 'Run the benchmark'}</Button>
        </div>
      </div>
      {isRunning && <progress value={results.length} max={KERNELS.length} aria-label="Timing the kernels" />}
      {results.length > 0 && <Table results={results} />}
      <Problem error={error} />
      <p role="status">{isDone ? conclusions(results).join(' ') : null}</p>
      {isDone && <small>{UNITS_NOTE} SIMD is the build that uses the processor's vector instructions.</small>}
    </Card>
  );
}
