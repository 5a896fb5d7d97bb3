// The files in a folder that was dropped.

/** More than this is hardly one program's data, and a walk through a whole disk would not end. */
const MAX_ENTRIES = 100;

/** At any depth, by name, and without hidden ones. */
export async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const entries: FileSystemEntry[] = [folder];
  for (const entry of entries) {
    if (!entry.isDirectory) continue;
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const next = () => new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader));
    for (let batch = await next(); batch.length > 0; batch = await next()) {
      entries.push(...batch.filter((it) => !it.name.startsWith(".")));
      if (entries.length - 1 > MAX_ENTRIES) throw new Error(`it holds over ${MAX_ENTRIES} files. Add those that you need.`);
    }
  }
  const files = entries.filter((it): it is FileSystemFileEntry => it.isFile).sort((a, b) => a.name.localeCompare(b.name));
  if (files.length === 0) throw new Error("it holds no files.");
  return Promise.all(files.map((it) => new Promise<File>(it.file.bind(it))));
}
