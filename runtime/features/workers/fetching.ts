/** The bytes at a URL. `describeStatus` words the error for an answer such as 404. */
export async function fetchBytes(url: string, describeStatus: (status: number) => string): Promise<ArrayBuffer> {
  // Decoders in Puzzles are data URLs, which a Content-Security-Policy seldom lets `fetch` read.
  const base64Start = /^data:[^,]*;base64,/.exec(url)?.[0].length;
  if (base64Start) return decodeBase64(url.slice(base64Start));
  const response = await fetch(url);
  // A web view that shows local files, as a packaged iPhone app does, gives them the status 0.
  if (!response.ok && response.status !== 0) throw new Error(describeStatus(response.status));
  return response.arrayBuffer();
}

function decodeBase64(text: string): ArrayBuffer {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes.buffer;
}
