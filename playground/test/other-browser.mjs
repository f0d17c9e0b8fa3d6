// Tries running, input and Stop in a browser that Playwright cannot drive, with a script in the page itself.
// The arguments are its command, such as `firefox --headless --profile FOLDER`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import { dist, serve } from "./server.mjs";

async function inThePage() {
  const text = (id) => document.getElementById(id).textContent;
  const click = (id) => document.getElementById(id).click();
  async function until(isSo) {
    for (let tries = 0; !isSo(); tries++) {
      if (tries > 400) throw new Error(`${isSo}: ${text("status")}: ${text("output").slice(0, 300)}`);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
  async function run(...lines) {
    const json = new Blob([JSON.stringify({ notation: "rilolcode", text: ["START WITH 1.0", ...lines].join("\n"), input: "" })]);
    const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate-raw"))).arrayBuffer();
    location.hash = `v1=${btoa(String.fromCharCode(...new Uint8Array(packed)))}`;
    await until(() => text("editor").includes(lines.at(-1)));
    click("run");
  }

  await run("DEFINE A FUNCTION NAMED sum. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {", "IF n IS EQUAL TO 0 IS TRUE:", "RETURN []", "ENDIF", "RETURN [sum(n MINUS 1).LENGTH, n]", "}", "PRINT sum(100000)");
  await until(() => text("output") === "[2, 100000]\n");
  await run('PRINT "spinning"', "LOOP THE CODES UNTIL FALSE IS TRUE:", "PASS", "ENDLOOP.");
  await until(() => text("output") === "spinning\n");
  click("stop");
  await until(() => text("status") === "Stopped.");
  await run("DEFINE line", "INPUT line", "PRINT [line]");
  if (!("Suspending" in WebAssembly)) return until(() => text("output").includes("The input ran out")).then(() => "ran, stopped, and said that it cannot wait");
  await until(() => document.querySelector(".prompt"));
  Object.assign(document.querySelector(".prompt textarea"), { value: "hi\n" }).dispatchEvent(new Event("input"));
  await until(() => text("output") === 'hi\n["hi"]\n' && text("status").startsWith("Exit"));
  click("step");
  await until(() => text("status") === "Paused before line 2.");
  return "ran, stopped, waited for input, and stepped";
}

const { server, url } = await serve();
const [serveFile] = server.listeners("request");
const reported = new Promise((resolve) => {
  server.removeAllListeners("request").on("request", (request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    if (searchParams.has("report")) resolve(searchParams.get("report"));
    if (!pathname.endsWith("main.js")) return serveFile(request, response);
    response.setHeader("Content-Type", "text/javascript");
    const report = "(text) => fetch(`?report=${encodeURIComponent(text)}`)";
    response.end(`${fs.readFileSync(new URL("main.js", dist))}\n;(${inThePage})().catch(String).then(${report});`);
  });
  setTimeout(resolve, 90_000, "the browser gave no report").unref();
});
const [command, ...options] = process.argv.slice(2);
const browser = spawn(command, [...options, url], { stdio: "ignore", detached: true });
const report = await reported;
process.kill(-browser.pid);
server.close().closeAllConnections();
assert.match(report, /^ran, /);
console.log(report);
