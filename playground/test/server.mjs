// Serves dist/ from a folder of a plain static host.
import fs from "node:fs";
import http from "node:http";
import path from "node:path";

const FOLDER = "/some/folder/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".txt": "text/plain" };

export const dist = new URL("../dist/", import.meta.url);

/** `served` gets the name of each file that is asked for. Those in `unreachable` have their connection cut. */
export async function serve() {
  const [names, served, unreachable] = [fs.readdirSync(dist), [], new Set()];
  const server = http.createServer((request, response) => {
    const name = request.url.slice(FOLDER.length) || "index.html";
    if (unreachable.has(name)) {
      request.socket.destroy();
    } else if (request.url.startsWith(FOLDER) && names.includes(name)) {
      response.setHeader("Content-Type", TYPES[path.extname(name)] ?? "application/octet-stream");
      response.end(fs.readFileSync(new URL(name, dist)));
      served.push(name);
    } else {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { server, url: `http://127.0.0.1:${server.address().port}${FOLDER}`, served, unreachable };
}
