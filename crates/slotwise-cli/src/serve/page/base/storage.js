// Keeps the work in the browser, so that it outlasts a reload and the server. A piece of work is an index and its parts,
// which are the files and the steps.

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

const claimsOn = (id) => `${id} revisions`;

/**
 * `parts` maps keys to what is new, or to null for what is no longer needed. Each revision can be claimed once, so this
 * fails with a ConstraintError, and writes nothing, if another tab has saved it first.
 */
export function save(index, parts) {
  return transact("readwrite", (partStore, indexStore) => {
    partStore.add(true, [claimsOn(index.id), index.revision]);
    for (const [key, part] of parts) {
      if (part === null) partStore.delete([index.id, key]);
      else partStore.put([key, part], [index.id, key]);
    }
    indexStore.put(index, index.id);
  });
}

const allPartsOf = (id) => IDBKeyRange.bound([id], [id, []]);

/** The index and the parts by their keys, as one revision has them. */
export async function read(id) {
  let indexRequest;
  const parts = await transact("readonly", (partStore, indexStore) => {
    indexRequest = indexStore.get(id);
    return partStore.getAll(allPartsOf(id));
  });
  return { index: indexRequest.result, parts: new Map(parts) };
}

export async function part(id, key) {
  return (await transact("readonly", (partStore) => partStore.get([id, key])))?.[1];
}

/** The latest first. */
export async function indexes() {
  return (await transact("readonly", (_, indexStore) => indexStore.getAll())).sort((a, b) => b.savedAt - a.savedAt);
}

const lockOn = (id) => `slotwise work ${id}`;

/** Marks the work as open in this tab. Returns the function that ends that. */
export function hold(id) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const ended = navigator.locks.request(lockOn(id), { mode: "shared" }, () => released);
  return () => {
    release();
    return ended;
  };
}

/** Returns false, and deletes nothing, while some tab has the work open. */
export function forget(id) {
  const remove = (partStore, indexStore) => {
    partStore.delete(allPartsOf(id));
    partStore.delete(allPartsOf(claimsOn(id)));
    indexStore.delete(id);
  };
  return navigator.locks.request(lockOn(id), { ifAvailable: true }, (lock) => lock !== null && transact("readwrite", remove).then(() => true));
}
