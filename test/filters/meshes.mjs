// Meshes in the forms that Photoshop stores.

const words = (Type, list) => Buffer.from(Type.from(list).buffer);

/** A Liquify mesh with cells of 4 pixels. `shift(column, row)` tells in cells where a node's pixels come from. */
export function liquifyMesh(width, height, shift) {
  const [columns, rows] = [width / 4, height / 4];
  const header = words(Uint32Array, [2, columns, rows, 0, 1, 0, 0, height, width, 0, 0, height, width]);
  const rowOf = (_, row) => {
    const nodes = Array.from({ length: columns }, (_, column) => shift(column, row));
    const still = nodes.findIndex(([across, down]) => across !== 0 || down !== 0);
    if (still < 0) return words(Uint32Array, [columns]);
    return Buffer.concat([
      words(Uint32Array, [still, columns - still]),
      words(Float32Array, nodes.slice(still).flat()),
    ]);
  };
  return Buffer.concat([Buffer.from("\0\0\0\x04yfqLhseM"), header, ...Array.from({ length: rows }, rowOf)]);
}

export const raw = (bytes) => ({ _data: bytes.toString("base64") });

/** A Puppet Warp's mesh of two triangles over a square, whose corners go to `to`. */
export const puppetSquare = (side, to) => ({
  _obj: "puppetShape",
  originalVertexArray: raw(words(Float32Array, [0, 0, side, 0, side, side, 0, side])),
  deformedVertexArray: raw(words(Float32Array, to)),
  indexArray: raw(words(Uint32Array, [0, 1, 2, 0, 2, 3])),
});
