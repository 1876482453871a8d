// Requests to the server. They are private to this page, and may change with any version.

/**
 * @param {string} name
 * @param {object} [values]
 * @returns {Promise<any>}
 */
export async function ask(name, values = {}) {
  const response = await fetch(name, { method: "POST", body: JSON.stringify(values) }).catch(() => {
    throw new Error("Terrane has stopped. Every edit that was shown as saved is in its table.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @param {string} base64 */
export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/**
 * Wraps slow work so that calls made while it runs lead to just one more.
 * @param {() => Promise<void>} work
 */
export function coalesced(work) {
  let busy = false, again = false;
  return async () => {
    again = true;
    if (busy) return;
    busy = true;
    try {
      while (again) {
        again = false;
        await work();
      }
    } finally {
      busy = false;
    }
  };
}
