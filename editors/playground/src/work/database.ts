// The bytes of files, in IndexedDB. Each call fails if the storage is denied or full.

const [NAME, VERSION, STORE] = ["datalogo", 1, "files"];

export async function readBytes(keys: string[]): Promise<(Uint8Array | undefined)[]> {
  if (keys.length === 0) return [];
  const requests = await transact("readonly", (store) => keys.map((key) => store.get(key)));
  return requests.map((it) => (it.result instanceof Uint8Array ? it.result : undefined));
}

export async function changeBytes(added: Map<string, Uint8Array>, removed: string[]): Promise<void> {
  if (added.size === 0 && removed.length === 0) return;
  await transact("readwrite", (store) => {
    for (const key of removed) store.delete(key);
    for (const [key, bytes] of added) store.put(bytes, key);
  });
}

/** No connection stays open, so none blocks a later release in another tab. */
async function transact<T>(mode: IDBTransactionMode, use: (store: IDBObjectStore) => T): Promise<T> {
  const database = await open();
  return new Promise<T>((resolve, reject) => {
    const transaction = database.transaction(STORE, mode);
    const result = use(transaction.objectStore(STORE));
    transaction.oncomplete = () => {
      resolve(result);
    };
    transaction.onabort = () => {
      reject(transaction.error ?? new Error("the transaction was aborted"));
    };
  }).finally(() => {
    database.close();
  });
}

function open(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, VERSION);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => {
      resolve(request.result);
    };
    request.onerror = () => {
      reject(request.error ?? new Error("the database did not open"));
    };
  });
}
