import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const tool = fileURLToPath(new URL("../../../Boids.Gpu.Cli/bin/Release/net10.0/boids.dll", import.meta.url));

export const browserPath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);

export const openBrowser = () =>
  chromium.launch({
    executablePath: browserPath,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--no-proxy-server"],
  });

/** The Release build of boids serve, on a free loopback port that it keeps when it is started again. */
export class Service {
  url = "http://127.0.0.1:0";
  data = mkdtempSync(join(tmpdir(), "boids"));

  async start(environment) {
    this.child = spawn("dotnet", [tool, "serve", "--threads", "1", "--urls", this.url, "--data", this.data], {
      env: { ...process.env, ...environment },
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.ended = once(this.child, "exit");
    const [first] = await Promise.race([once(this.child.stdout, "data"), this.ended]);
    if (!Buffer.isBuffer(first)) throw new Error("boids serve did not start. Run 'dotnet build -c Release' first.");
    this.url = first.toString().trim();
    return this;
  }

  async kill() {
    this.child.kill("SIGKILL");
    await this.ended;
  }

  async remove() {
    await this.kill();
    rmSync(this.data, { recursive: true });
  }
}
