// Fetches the module, which is stored compressed since a static host may not compress it.

const GZIP_MAGIC = 0x1f8b;

export async function download(url: URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the host answered ${response.status}`);
  const bytes = await response.arrayBuffer();
  // Some hosts declare the compression, and then the browser has undone it.
  if (new DataView(bytes).getUint16(0) !== GZIP_MAGIC) return WebAssembly.compile(bytes);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}
