/** Takes compressed data apart and puts it together, by docs/internals/compressed-format.md and with zlib's CRC. */
import { crc32 } from "node:zlib";

export const [STORED, REPEATS, MODELLED] = [0, 1, 2];

function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [at, value] of values.entries()) bytes.writeUInt32LE(value, 4 * at);
  return bytes;
}

/** The fields of sound data. */
export function takeApart(packed) {
  const bytes = Buffer.from(packed);
  const frames = [];
  for (let at = 13; bytes[at] !== 0xff; ) {
    const [index, length, payloadLength, blockCrc] = [1, 5, 9, 13].map((to) => bytes.readUInt32LE(at + to));
    const payload = bytes.subarray(at + 25, at + 25 + payloadLength);
    frames.push({ method: bytes[at], index, length, blockCrc, payload });
    at += 25 + payloadLength;
  }
  return { blockSize: bytes.readUInt32LE(5), frames };
}

/** The header, each frame and the end mark. Every checksum but `blockCrc` is made to fit, whatever the fields say. */
export function piecesOf({ version = 1, blockSize, frames, total }) {
  const records = [
    Buffer.concat([Buffer.from([0x89, 0x42, 0x57, 0x5a, version]), words(blockSize)]),
    ...frames.map(({ method, index, length, blockCrc, payload, payloadLength = payload.length }) =>
      Buffer.concat([Buffer.from([method]), words(index, length, payloadLength, blockCrc, crc32(payload))]),
    ),
  ];
  const end = Buffer.alloc(9, 0xff);
  end.writeBigUInt64LE(BigInt(total ?? frames.reduce((sum, { length }) => sum + length, 0)), 1);
  return [
    ...records.map((record, at) =>
      Buffer.concat([record, words(crc32(record)), frames[at - 1]?.payload ?? Buffer.alloc(0)]),
    ),
    Buffer.concat([end, words(crc32(Buffer.concat([...records, end])))]),
  ];
}

export const putTogether = (fields) => Buffer.concat(piecesOf(fields));

export const methodsOf = (packed) => takeApart(packed).frames.map(({ method }) => method);
