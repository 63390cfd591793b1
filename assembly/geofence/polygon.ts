// Point in polygon, in three steps, each of which answers only when it is certain.
//
// 1. A grid covers the bounding box. A cell that no edge comes near is all inside or all outside, so the first
//    answer found in it is kept for every later point.
// 2. Each row of the grid lists the edges that reach it. They are tested four at a time in single precision, with
//    the box scaled to a unit square so that one error bound fits every polygon.
// 3. A point within that bound of an edge, or of a vertex's latitude, goes to the exact test in ring.ts.

import { allocate } from './allocate';
import { crossing, ON_EDGE, VERTEX_BYTES, Vertex } from './ring';

// What a cell of the grid holds. Fresh memory is zero.
const UNASKED: u8 = 0;
const NEAR_EDGE: u8 = 1;
const OUTSIDE: u8 = 2;
const INSIDE: u8 = 3;

/** What `recall` writes for a point that the grid cannot answer: this, or anything else above 1. */
export const UNANSWERED: u8 = 0xff;

const MIN_GRID = 8;
const MAX_GRID = 128;
/** In the unit square: 2^-20, against a worst rounding error of 9 × 2^-24 in step 2. */
const DOUBT: f32 = 9.5367431640625e-7;
/** The box is never scaled up further than from 2^-16 degrees, so rounding a longitude stays far under DOUBT. */
const MIN_SPAN_DEG: f64 = 1.52587890625e-5;

// Four edges make a group: seven fields of four lanes each. A point is west of an edge if a·x + b·y + c > 0.
const SOUTH = 0;
const NORTH = 16;
const A = 32;
const B = 48;
const C = 64;
/** i32: 1 if the edge runs north, -1 if south. */
const DIRECTION = 80;
/** The edge's first vertex, or 0 in a spare lane. */
const START = 96;
const GROUP_BYTES: usize = 112;

@unmanaged
export class Polygon {
  next: Polygon | null = null;
  /** The bounding box in degrees; `east` and `west` include the vertices' turns. */
  south: f64 = 0;
  north: f64 = 0;
  west: f64 = 0;
  east: f64 = 0;
  /** From degrees to the unit square. */
  xPerDeg: f64 = 0;
  yPerDeg: f64 = 0;
  /** Cells along each side of the grid. */
  size: i32 = 0;
  /** One byte a cell, row by row from the south. */
  cells: usize = 0;
  /** size + 1 addresses: where each row's groups start, then where the last ends. */
  rows: usize = 0;
  vertices: usize = 0;
  edgeCount: i32 = 0;

  @inline vertex(index: i32): Vertex {
    return changetype<Vertex>(this.vertices + <usize>index * VERTEX_BYTES);
  }

  @inline unitX(xDeg: f64): f64 {
    return (xDeg - this.west) * this.xPerDeg;
  }

  @inline unitY(lat: f64): f64 {
    return (lat - this.south) * this.yPerDeg;
  }

  @inline cellOf(unit: f64): i32 {
    return <i32>(unit * <f64>this.size);
  }

  private southRow(a: Vertex): i32 {
    return this.cellOf(this.unitY(min(a.lat, a.next.lat)));
  }

  private northRow(a: Vertex): i32 {
    return this.cellOf(this.unitY(max(a.lat, a.next.lat)));
  }

  build(vertices: usize, edgeCount: i32): void {
    this.vertices = vertices;
    this.edgeCount = edgeCount;
    this.south = this.north = this.vertex(0).lat;
    this.west = this.east = this.vertex(0).x;
    for (let i = 0; i < edgeCount; i++) {
      const vertex = this.vertex(i);
      this.south = min(this.south, vertex.lat);
      this.north = max(this.north, vertex.lat);
      this.west = min(this.west, vertex.x);
      this.east = max(this.east, vertex.x);
    }
    // Just short of 1, so that the far sides of the box fall in the last cells.
    this.xPerDeg = 0.999 / max(this.east - this.west, MIN_SPAN_DEG);
    this.yPerDeg = 0.999 / max(this.north - this.south, MIN_SPAN_DEG);
    this.size = MIN_GRID;
    while (this.size < min(edgeCount, MAX_GRID)) this.size *= 2;
    // Long edges are listed in many rows. A coarser grid keeps memory in proportion to the vertices.
    while (this.listings() > 16 * edgeCount + MAX_GRID * MAX_GRID) this.size /= 2;
    this.cells = allocate(this.size * this.size);
    this.listEdges();
  }

  private listings(): i32 {
    let total = 0;
    for (let i = 0; i < this.edgeCount; i++) total += this.northRow(this.vertex(i)) - this.southRow(this.vertex(i)) + 1;
    return total;
  }

  private listEdges(): void {
    const counts = allocate(this.size * 4);
    for (let i = 0; i < this.edgeCount; i++) {
      for (let row = this.southRow(this.vertex(i)); row <= this.northRow(this.vertex(i)); row++) {
        store<i32>(counts + row * 4, load<i32>(counts + row * 4) + 1);
      }
    }
    this.rows = allocate((this.size + 1) * 4);
    let groups = allocate(<usize>(this.listings() / 4 + this.size) * GROUP_BYTES);
    for (let row = 0; row < this.size; row++) {
      store<usize>(this.rows + row * 4, groups);
      const groupCount = (load<i32>(counts + row * 4) + 3) / 4;
      groups += <usize>groupCount * GROUP_BYTES;
      // Spare lanes lie north of every point.
      if (groupCount) for (let lane = 0; lane < 16; lane += 4) store<f32>(groups - GROUP_BYTES + lane, 2, SOUTH);
    }
    store<usize>(this.rows + this.size * 4, groups);
    for (let i = 0; i < this.edgeCount; i++) {
      const vertex = this.vertex(i);
      for (let row = this.southRow(vertex); row <= this.northRow(vertex); row++) {
        const slot = load<i32>(counts + row * 4) - 1;
        store<i32>(counts + row * 4, slot);
        this.addEdge(vertex, row, load<usize>(this.rows + row * 4) + <usize>(slot >> 2) * GROUP_BYTES + (slot & 3) * 4);
      }
    }
  }

  private addEdge(start: Vertex, row: i32, lane: usize): void {
    const northward = start.lat < start.next.lat;
    const low = northward ? start : start.next;
    const high = northward ? start.next : start;
    const x = this.unitX(low.x);
    const y = this.unitY(low.lat);
    const dx = this.unitX(high.x) - x;
    const dy = this.unitY(high.lat) - y;
    // With |a| + |b| = 1 the error bound is the same for every edge. One of no length is always in doubt.
    const scale = abs(dx) + dy > 1e-12 ? 1 / (abs(dx) + dy) : 0;
    store<f32>(lane, <f32>y, SOUTH);
    store<f32>(lane, <f32>this.unitY(high.lat), NORTH);
    store<f32>(lane, <f32>(-dy * scale), A);
    store<f32>(lane, <f32>(dx * scale), B);
    store<f32>(lane, <f32>((dy * x - dx * y) * scale), C);
    store<i32>(lane, northward ? 1 : -1, DIRECTION);
    store<Vertex>(lane, start, START);

    // Mark the cells that the edge passes in this row, with DOUBT to spare on every side.
    const enters = dy > DOUBT ? max((<f64>row / this.size - DOUBT - y) / dy, 0) : 0;
    const leaves = dy > DOUBT ? min((<f64>(row + 1) / this.size + DOUBT - y) / dy, 1) : 1;
    const first = this.cellOf(max(x + min(enters * dx, leaves * dx) - DOUBT, 0));
    const last = this.cellOf(x + max(enters * dx, leaves * dx) + DOUBT);
    for (let column = first; column <= last; column++) store<u8>(this.cells + row * this.size + column, NEAR_EDGE);
  }

  @inline contains(lat: f64, lon: f64): bool {
    if (lat < this.south || lat > this.north) return false;
    // The host turns the ring so that it lies from -180 to 540. At -180 it also meets +180.
    return this.east < 180 && this.west > -180 ? this.covers(lat, lon, 0) : this.coversAtAnyTurn(lat, lon);
  }

  /** Step 1 for many points, with no branch, and with latitude and longitude side by side in one vector. */
  recall(points: usize, answers: usize, count: i32): void {
    if (this.east >= 180 || this.west <= -180) {
      memory.fill(answers, UNANSWERED, count);
      return;
    }
    const least = f64x2(this.south, this.west);
    const most = f64x2(this.north, this.east);
    // The size is a power of two, so this finds exactly the cell that `covers` does.
    const cellsPerDeg = f64x2(this.yPerDeg * this.size, this.xPerDeg * this.size);
    const size = this.size;
    const cells = this.cells;
    for (let i = 0; i < count; i++) {
      const point = v128.load(points + <usize>i * 16);
      const boxed = v128.and(f64x2.ge(point, least), f64x2.le(point, most));
      const index = i32x4.trunc_sat_f64x2_s_zero(v128.and(f64x2.mul(f64x2.sub(point, least), cellsPerDeg), boxed));
      const known = load<u8>(cells + i32x4.extract_lane(index, 0) * size + i32x4.extract_lane(index, 1));
      store<u8>(answers + i, (known - OUTSIDE) | (<u8>i64x2.all_true(boxed) - 1));
    }
  }

  private coversAtAnyTurn(lat: f64, lon: f64): bool {
    for (let turnDeg: f64 = -360; turnDeg <= 720; turnDeg += 360) if (this.covers(lat, lon, turnDeg)) return true;
    return false;
  }

  @inline private covers(lat: f64, lon: f64, turnDeg: f64): bool {
    const xDeg = lon + turnDeg;
    if (xDeg < this.west || xDeg > this.east) return false;
    const x = this.unitX(xDeg);
    const y = this.unitY(lat);
    const row = this.cellOf(y);
    const cell = this.cells + row * this.size + this.cellOf(x);
    const known = load<u8>(cell);
    if (known >= OUTSIDE) return known === INSIDE;
    const first = load<usize>(this.rows + row * 4);
    const end = load<usize>(this.rows + row * 4, 4);
    let answer = ASC_FEATURE_SIMD ? testByFours(first, end, <f32>x, <f32>y) : testSingly(first, end, <f32>x, <f32>y);
    if (answer === NEAR_EDGE) answer = testExactly(first, end, lat, lon, turnDeg);
    if (known === UNASKED) store<u8>(cell, answer);
    return answer === INSIDE;
  }
}

function testByFours(first: usize, end: usize, pointX: f32, pointY: f32): u8 {
  const x = f32x4.splat(pointX);
  const y = f32x4.splat(pointY);
  const zero = f32x4.splat(0);
  const doubt = f32x4.splat(DOUBT);
  let winding = zero;
  let doubtful = zero;
  for (let group = first; group < end; group += GROUP_BYTES) {
    const within = f32x4.pmin(f32x4.sub(y, v128.load(group, SOUTH)), f32x4.sub(v128.load(group, NORTH), y));
    const slope = f32x4.add(f32x4.mul(v128.load(group, A), x), f32x4.mul(v128.load(group, B), y));
    const westBy = f32x4.add(slope, v128.load(group, C));
    const level = f32x4.ge(within, zero);
    doubtful = v128.or(doubtful, v128.and(level, f32x4.le(f32x4.pmin(within, f32x4.abs(westBy)), doubt)));
    winding = i32x4.add(winding, v128.and(v128.and(level, f32x4.gt(westBy, zero)), v128.load(group, DIRECTION)));
  }
  if (v128.any_true(doubtful)) return NEAR_EDGE;
  const pairs = i32x4.add(winding, i32x4.shuffle(winding, winding, 2, 3, 0, 1));
  return OUTSIDE + <u8>(i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1) !== 0);
}

function testSingly(first: usize, end: usize, x: f32, y: f32): u8 {
  let winding = 0;
  for (let group = first; group < end; group += GROUP_BYTES) {
    for (let lane = group; lane < group + 16; lane += 4) {
      const aboveSouth = y - load<f32>(lane, SOUTH);
      const belowNorth = load<f32>(lane, NORTH) - y;
      if (aboveSouth < 0 || belowNorth < 0) continue;
      const westBy = load<f32>(lane, A) * x + load<f32>(lane, B) * y + load<f32>(lane, C);
      if (aboveSouth <= DOUBT || belowNorth <= DOUBT || abs(westBy) <= DOUBT) return NEAR_EDGE;
      winding += <i32>(westBy > 0) * load<i32>(lane, DIRECTION);
    }
  }
  return winding ? INSIDE : OUTSIDE;
}

function testExactly(first: usize, end: usize, lat: f64, lon: f64, turnDeg: f64): u8 {
  let winding = 0;
  for (let group = first; group < end; group += GROUP_BYTES) {
    for (let lane = group; lane < group + 16 && load<usize>(lane, START); lane += 4) {
      const turn = crossing(load<Vertex>(lane, START), lat, lon, turnDeg);
      if (turn === ON_EDGE) return INSIDE;
      winding += turn;
    }
  }
  return winding ? INSIDE : OUTSIDE;
}
