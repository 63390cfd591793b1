import type { Geometry } from '../../core/geofence.js';
import { counted } from '../print.js';

export function describeShapes(shapes: readonly Geometry[]): string {
  const counts = (['polygon', 'circle'] as const).map(
    (type) => [type, shapes.filter((shape) => shape.type === type).length] as const,
  );
  return counts.flatMap(([type, count]) => (count ? counted(count, type) : [])).join(' and ');
}
