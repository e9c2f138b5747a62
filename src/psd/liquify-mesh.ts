import { viewOf } from "../../native-free-codecs/bytes.js";
import { latin1Text } from "../base/buffers.js";
import { corruptFile, JobError } from "../base/errors.js";
import { enforceLimit } from "../base/limits.js";

// After a version and a signature, all is little-endian. Each row is runs: a number of nodes that do not move,
// then a number of nodes that do, each with two floats.

const VERSION = 4;
const SIGNATURE = "yfqLhseM";
const HEADER_BYTES = 64;

/** A grid with a node in the middle of each cell. A node tells, in cells, how far away its pixels come from. */
export interface LiquifyMesh {
  columns: number;
  rows: number;
  /** The size in pixels of the area that the grid was laid over. */
  width: number;
  height: number;
  across: Float32Array;
  down: Float32Array;
}

function readNodes(view: DataView, { columns, rows, across, down }: LiquifyMesh): void {
  let at = HEADER_BYTES;
  const next = (): number => {
    at += 4;
    if (at > view.byteLength) throw corruptFile("Damaged Liquify mesh: it ends before its last row");
    return at - 4;
  };
  for (let row = 0; row < rows; row++) {
    const end = (row + 1) * columns;
    for (let node = row * columns; node < end; ) {
      node += view.getUint32(next(), true);
      const moved = node < end ? view.getUint32(next(), true) : 0;
      if (node + moved > end) throw corruptFile("Damaged Liquify mesh: a run is longer than its row");
      for (const last = node + moved; node < last; node++) {
        across[node] = view.getFloat32(next(), true);
        down[node] = view.getFloat32(next(), true);
      }
    }
  }
}

export function readLiquifyMesh(bytes: Uint8Array): LiquifyMesh {
  if (bytes.length < HEADER_BYTES || latin1Text(bytes.subarray(4, 12)) !== SIGNATURE)
    throw corruptFile("Damaged Liquify mesh: expected its signature");
  const view = viewOf(bytes);
  if (view.getUint32(0) !== VERSION)
    throw new JobError("FILE_FORMAT_UNSUPPORTED", `Expected a Liquify mesh of version 4, got ${view.getUint32(0)}`);
  const [columns, rows, top, left, bottom, right] = [16, 20, 48, 52, 56, 60].map((at) => view.getInt32(at, true));
  const [width, height] = [right - left, bottom - top];
  // Each row takes at least one count.
  if (Math.min(columns, rows, width, height) < 1 || rows * 4 > bytes.length)
    throw corruptFile(`Damaged Liquify mesh: got ${columns} x ${rows} cells over ${width} x ${height} pixels`);
  enforceLimit("side", columns, "The width of a Liquify mesh");
  enforceLimit("decodedBytes", columns * rows * 8, "The size of a Liquify mesh");
  const [across, down] = [new Float32Array(columns * rows), new Float32Array(columns * rows)];
  const mesh = { columns, rows, width, height, across, down };
  readNodes(view, mesh);
  return mesh;
}
