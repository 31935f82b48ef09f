// Keeps the work in the browser, so that it outlasts a reload and the server. Each tab has a piece of work of its own,
// made of parts: an index, the files and the steps.

const PARTS = "parts";
const INDEXES = "indexes";

const opened = new Promise((resolve, reject) => {
  const request = indexedDB.open("slotwise", 1);
  request.addEventListener("upgradeneeded", () => [PARTS, INDEXES].forEach((name) => request.result.createObjectStore(name)));
  request.addEventListener("success", () => resolve(request.result));
  request.addEventListener("error", () => reject(request.error));
});

/** Does all of `act` or none of it, and returns the result of the request that it returns. */
async function transact(mode, act) {
  const transaction = (await opened).transaction([PARTS, INDEXES], mode);
  const request = act(transaction.objectStore(PARTS), transaction.objectStore(INDEXES));
  if (mode === "readwrite") transaction.commit();
  return new Promise((resolve, reject) => {
    transaction.addEventListener("complete", () => resolve(request?.result));
    transaction.addEventListener("abort", () => reject(transaction.error));
  });
}

/** `parts` maps keys to what is new, or to null for what is no longer needed. */
export function save(index, parts) {
  return transact("readwrite", (partStore, indexStore) => {
    for (const [key, part] of parts) {
      if (part === null) partStore.delete([index.id, key]);
      else partStore.put([key, part], [index.id, key]);
    }
    indexStore.put(index, index.id);
  });
}

const allPartsOf = (id) => IDBKeyRange.bound([id], [id, []]);

export async function partsOf(id) {
  return new Map(await transact("readonly", (partStore) => partStore.getAll(allPartsOf(id))));
}

/** The latest first. */
export async function indexes() {
  return (await transact("readonly", (_, indexStore) => indexStore.getAll())).sort((a, b) => b.savedAt - a.savedAt);
}

export function forget(id) {
  return transact("readwrite", (partStore, indexStore) => {
    partStore.delete(allPartsOf(id));
    indexStore.delete(id);
  });
}
