// A place to drop files on, which also opens the file chooser.

import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface DropZoneProps {
  label: string;
  multiple?: boolean;
  take(files: File[]): unknown;
  children: ComponentChildren;
}

/**
 * A browser opens a file that is dropped where nothing takes it, and so would play an alert's tones aloud. This gives
 * such files to `take` instead, until the function that it returns is called.
 */
export function catchStrayDrops(view: Window, take = (_files: File[]): unknown => undefined): () => void {
  const ending = new AbortController();
  function drag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    const { target, type, dataTransfer } = event;
    if ((target as Element).closest?.('.drop, input[type=file]:enabled')) return;
    event.preventDefault();
    if (type === 'drop') take([...dataTransfer.files]);
  }
  for (const name of ['dragover', 'drop'] as const) view.addEventListener(name, drag, { signal: ending.signal });
  return () => ending.abort();
}

export function DropZone({ label, multiple, take, children }: DropZoneProps) {
  const [isOver, setOver] = useState(false);
  function drag(event: DragEvent): void {
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') take([...(event.dataTransfer?.files ?? [])]);
  }
  function pick({ currentTarget: picker }: { currentTarget: HTMLInputElement }): void {
    take([...(picker.files ?? [])]);
    // So that the same file can be chosen again.
    picker.value = '';
  }
  return (
    <label class={isOver ? 'drop over' : 'drop'} onDragOver={drag} onDragLeave={drag} onDrop={drag}>
      <input type="file" class="unseen" aria-label={label} multiple={multiple} onChange={pick} />
      {children}
    </label>
  );
}
