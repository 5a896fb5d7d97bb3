// An instance of the WebAssembly module. crates/playground is the other side.

import type { Files } from "./types";

/** The program as a request is to see it. A part that is missing is as it was. */
export interface Changes {
  text?: string;
  files?: Files;
}

export type Reply = { result: unknown; bytes?: Uint8Array } | { error: { code: number; message: string } };

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  answer(length: number): void;
}

const [REPLY, ATTACHMENT, PROGRESS, PANIC] = [0, 1, 2, 3];

export class Instance {
  private readonly received = new Map<number, Uint8Array>();
  private exports!: Exports;

  private constructor(private readonly onProgress: (words: string) => void) {}

  static async of(module: WebAssembly.Module, onProgress: (words: string) => void): Promise<Instance> {
    const instance = new Instance(onProgress);
    const page = { milliseconds: () => performance.now(), receive: instance.receive.bind(instance) };
    instance.exports = (await WebAssembly.instantiate(module, { ...unusedImports(module), page })).exports as unknown as Exports;
    return instance;
  }

  change({ text, files }: Changes): void {
    if (files) {
      const list = [...files].map(([path, { length }]) => ({ path, length }));
      this.call({ method: "setFiles", files: list }, [...files.values()]);
    }
    // Half of a surrogate pair is no text to Rust. Its stand-in has the same length, so offsets hold.
    if (text !== undefined) this.call({ method: "setText", text: text.replace(/\p{Surrogate}/gu, "\uFFFD") });
  }

  /** It throws if the module crashes, after which the instance is of no use. */
  call(request: object, attachments: Uint8Array[] = []): Reply {
    const json = new TextEncoder().encode(JSON.stringify(request));
    const parts = [json, ...attachments];
    this.received.clear();
    try {
      // An address past 2³¹ arrives as a negative number.
      let address = this.exports.reserve(parts.reduce((sum, part) => sum + part.length, 0)) >>> 0;
      for (const part of parts) {
        new Uint8Array(this.exports.memory.buffer).set(part, address);
        address += part.length;
      }
      this.exports.answer(json.length);
    } catch (error) {
      throw new Error(this.causeOf(error), { cause: error });
    }
    return { ...(JSON.parse(decode(this.received.get(REPLY))) as Reply), bytes: this.received.get(ATTACHMENT) };
  }

  private receive(channel: number, start: number, length: number): void {
    const bytes = new Uint8Array(this.exports.memory.buffer, start >>> 0, length >>> 0).slice();
    if (channel === PROGRESS) this.onProgress(decode(bytes));
    else this.received.set(channel, bytes);
  }

  private causeOf(error: unknown): string {
    const [panic, words] = [this.received.get(PANIC), String(error)];
    if (panic) return `it has a bug, or a file is damaged (${decode(panic).replaceAll("\n", " ")})`;
    if (/call stack|too much recursion/i.test(words)) return "the program nests too deeply for this browser";
    // Rust gives up in silence only when it cannot allocate.
    return /unreachable/i.test(words) ? "the browser has no more memory for it" : words;
  }
}

/** The reader of workbooks links to wasm-bindgen for the time and for random numbers, which only writing them needs. */
function unusedImports(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = () => {
      throw new Error(`it has a bug (${name} is not provided)`);
    };
  }
  return imports;
}

function decode(bytes: Uint8Array | undefined): string {
  return new TextDecoder().decode(bytes);
}
