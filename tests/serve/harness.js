// Starts `discoc serve` on loopback and a headless Chromium, and gives each test a fresh page.
// DISCOC and CHROMIUM name the two programs, if they are not the debug build and the one on PATH.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const DISCOC = process.env.DISCOC ?? fileURLToPath(new URL("../../target/debug/discoc", import.meta.url));

/** @param {string[]} flags */
export async function startServer(...flags) {
  const server = spawn(DISCOC, ["serve", "--port", "0", ...flags], { stdio: ["ignore", "pipe", "inherit"] });
  for await (const line of createInterface(server.stdout)) {
    if (line.includes("http://")) return { address: line.trim(), stop: () => server.kill() };
  }
  throw new Error("the server printed no address");
}

export function startBrowser() {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, "install chromium, or name it in CHROMIUM");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return chromium.launch({ executablePath, args });
}

/**
 * Opens the page for `body`, and fails if it raises an error, breaks its content security policy
 * or asks for anything that is not the server's.
 * @param {import("playwright-core").Browser} browser
 * @param {string} address
 * @param {import("playwright-core").BrowserContextOptions} options
 * @param {(page: Page) => Promise<void>} body
 */
export async function withPage(browser, address, options, body) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`));
  page.on("console", (message) => /Security Policy|Trusted/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().includes(new URL(address).origin) || faults.push(request.url()));
  try {
    await page.goto(address);
    await page.locator("#mirror > div").first().waitFor();
    await body(page);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

/**
 * The latest entry of the log, once nothing is running.
 * @param {Page} page
 */
export async function answer(page) {
  await page.locator("#stop:disabled").waitFor();
  return page.locator(".entry").last();
}

/**
 * @param {Page} page
 * @param {string} input
 */
export async function enter(page, input) {
  await page.fill("#prompt", input);
  await page.press("#prompt", "Enter");
  return answer(page);
}

/**
 * The values that an input prints.
 * @param {Page} page
 * @param {string} input
 */
export async function values(page, input) {
  return (await enter(page, input)).locator(".value").allTextContents();
}

/**
 * @param {Page} page
 * @param {string} program
 */
export async function run(page, program) {
  await page.fill("#editor", program);
  await page.click("#run");
  return answer(page);
}
