// Fetches the module. It is stored in xz, which is a third smaller than gzip and asks nothing of the host.

import { XzReadableStream } from "xz-decompress";

export async function download(url: URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new Error(`the host answered ${response.status}`);
  return WebAssembly.compile(await new Response(new XzReadableStream(response.body)).arrayBuffer());
}
