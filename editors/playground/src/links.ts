// The forms of the address's fragment. Links are kept in papers and mails, so every form must open in every later release.
//   #example=NAME
//   #program=1.DATA    DATA is a `Linked` as JSON, in zlib's format, in base64url. zlib's checksum tells damage.

import { isRecord } from "./json";

export interface Linked {
  name?: string;
  text: string;
  /** Small text files, by their paths. */
  files?: Record<string, string>;
}

export type Link = { example: string } | { program: Linked };

/** Its message is for the user. */
export class BadLink extends Error {}

const VERSION = "1";
const MAX_MEGABYTES = 2;
const MAX_BYTES = MAX_MEGABYTES * 1_000_000;
/** A piece expands a thousandfold at most, so a vast program is noticed before it fills the memory. */
const PIECE_BYTES = 1024;
const DAMAGED = "This link is damaged or cut short. Check that all of it was copied.";

export function linkToExample(name: string): string {
  return `#example=${encodeURIComponent(name)}`;
}

/** The fragment, with its `#`. */
export async function linkTo({ name, text, files }: Linked): Promise<string> {
  const json = new Blob([JSON.stringify({ name, text, files })]);
  if (json.size > MAX_BYTES) throw new BadLink(`A link holds at most ${MAX_MEGABYTES} MB. Download the program instead.`);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `#program=${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Nothing for an empty fragment. It fails with a `BadLink`. */
export async function readLink(fragment: string): Promise<Link | undefined> {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  if (fields.toString() === "") return undefined;
  const example = fields.get("example");
  if (example !== null) return { example };
  const [, version, data = ""] = /^(\d+)\.(.*)$/.exec(fields.get("program") ?? "") ?? [];
  if (version === undefined) throw new BadLink(DAMAGED);
  if (version !== VERSION) throw new BadLink("This link was made by a newer playground than this one.");
  try {
    const program: unknown = JSON.parse(await expand(data));
    if (!isLinked(program)) throw new BadLink(DAMAGED);
    return { program };
  } catch (error) {
    throw error instanceof BadLink ? error : new BadLink(DAMAGED);
  }
}

async function expand(data: string): Promise<string> {
  const packed = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  let [offset, size] = [0, 0];
  const pieces = new ReadableStream<BufferSource>({
    pull(stream) {
      if (offset >= packed.length) stream.close();
      else stream.enqueue(packed.subarray(offset, (offset += PIECE_BYTES)));
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const parts = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    parts.push(next.value);
    size += next.value.length;
    if (size <= MAX_BYTES) continue;
    await reader.cancel();
    throw new BadLink(`This link expands to more than ${MAX_MEGABYTES} MB, so it was not opened.`);
  }
  return new Blob(parts).text();
}

function isLinked(it: unknown): it is Linked {
  if (!isRecord(it)) return false;
  const { name = "", text, files = {} } = it;
  return isRecord(files) && [name, text, ...Object.values(files)].every((part) => typeof part === "string");
}
