// A place to drop files on, which also opens the file chooser.

import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface DropZoneProps {
  label: string;
  multiple?: boolean;
  take(files: File[]): unknown;
  children: ComponentChildren;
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
