import { crc32, deflateSync } from "node:zlib";

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const PALETTE_SIZE = 64;

function distance(first: number, second: number): number {
  const gap = (shift: number): number => ((first >> shift) & 255) - ((second >> shift) & 255);
  return gap(0) ** 2 + gap(8) ** 2 + gap(16) ** 2;
}

/** Adds, one at a time, the colour whose pixels the palette so far serves worst. Flat colours stay exact. */
function choosePalette(counts: ReadonlyMap<number, number>): {
  palette: number[];
  places: Map<number, number>;
} {
  const entries = [...counts].map(([color, count]) => ({ color, count, error: 3 * 256 ** 2, place: 0 }));
  const palette: number[] = [];
  while (palette.length < Math.min(PALETTE_SIZE, entries.length)) {
    const worst = entries.reduce((a, b) => (b.count * b.error > a.count * a.error ? b : a));
    for (const entry of entries) {
      const error = distance(entry.color, worst.color);
      if (error < entry.error) Object.assign(entry, { error, place: palette.length });
    }
    palette.push(worst.color);
  }
  return { palette, places: new Map(entries.map(({ color, place }) => [color, place])) };
}

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** Opaque RGBA pixels as a PNG of 64 colours, which is about a third the size of a full-colour one. */
export function encodePng(rgba: Buffer, width: number, height: number): Buffer {
  const colors = new Int32Array(width * height).map((_, at) => rgba.readUIntBE(4 * at, 3));
  const counts = new Map<number, number>();
  for (const color of colors) counts.set(color, (counts.get(color) ?? 0) + 1);
  const { palette, places } = choosePalette(counts);
  // Each row starts with its filter type, 0.
  const rows = Buffer.alloc((width + 1) * height);
  colors.forEach((color, at) => (rows[at + Math.floor(at / width) + 1] = places.get(color) ?? 0));
  // Eight bits a pixel, indexed colour.
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("PLTE", Buffer.from(palette.flatMap((color) => [color >> 16, (color >> 8) & 255, color & 255]))),
    chunk("IDAT", deflateSync(rows, { level: 8 })),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
