// Holds the WebAssembly modules to the reference tables, within the tables' own tolerances.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";

import { load } from "./browser/geodatum.mjs";

const built = (name) => readFileSync(`${process.env.MODULES}/${name}.wasm`);
const browser = await load(built("jobs"));
const firmware = (await WebAssembly.instantiate(built("firmware"))).instance.exports;

function csv(text) {
  const [names, ...rows] = text.split("\n").filter((line) => /^[^#]/.test(line)).map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]])));
}

function table(path) {
  const text = readFileSync(path, "utf8");
  const fields = Object.fromEntries([...text.matchAll(/^# ([a-z-]+): (.*)$/gm)].map((found) => found.slice(1)));
  const rows = csv(text);
  return {
    ...fields,
    path,
    numbers: (field) => fields[field].split(" ").map(Number),
    columns: (names) => rows.flatMap((row) => names.split(" ").map((name) => Number(row[name] ?? 0))),
    limit: Number(fields.tolerance.match(/position ([^,]+)/)?.[1]),
  };
}

const tables = readdirSync("testdata/tables", { recursive: true })
  .filter((name) => name.endsWith(".csv"))
  .map((name) => table(`testdata/tables/${name}`));

function assertNear(got, wanted, limit, what) {
  assert.ok(wanted.length > 0 && got.length === wanted.length, what);
  for (let index = 0; index < wanted.length; index += 3) {
    const distance = Math.hypot(...[0, 1, 2].map((axis) => got[index + axis] - wanted[index + axis]));
    assert.ok(distance <= limit, `${what}: point ${index / 3} is ${distance} off`);
  }
}

function check(kind, from, to, convert, isWanted = () => true) {
  const chosen = tables.filter((it) => it.kind === kind && isWanted(it));
  assert.ok(chosen.length > 0, kind);
  for (const it of chosen) assertNear(convert(it, it.columns(from)), it.columns(to), it.limit, it.path);
}

const PLACE = "longitude latitude height";
const GRID = "easting northing height";

test("the browser's module converts batches with SIMD128", () => {
  assert.equal(browser.instructions(), "SIMD128");
  const into = (definition) => (it, points) => {
    const [a, rf] = it.numbers("ellipsoid");
    const shape = rf ? `+a=${a} +rf=${rf}` : `+R=${a}`;
    return browser.transform(`+proj=longlat ${shape}`, `${definition(it)} ${shape}`, points);
  };
  const transverse = (it) => {
    const [[lat, lon], [x, y]] = [it.numbers("origin"), it.numbers("false-origin")];
    return `+proj=tmerc +lat_0=${lat} +lon_0=${lon} +k_0=${it.scale} +x_0=${x} +y_0=${y}`;
  };
  check("geocentric", PLACE, "x y z", into(() => "+proj=geocent"));
  check("transverse-mercator", PLACE, GRID, into(transverse));
  check("projection", PLACE, GRID, into((it) => it.proj));
});

test("the firmware needs no standard library and no heap", () => {
  const run = (name, settings) => (it, points) => {
    const memory = new Float64Array(firmware.memory.buffer, firmware.__heap_base.value, 18);
    memory.set(settings(it));
    return points.flatMap((_, index) => {
      if (index % 3) return [];
      memory.set(points.slice(index, index + 3), 15);
      assert.ok(firmware[name](memory.byteOffset, memory.byteOffset + 8 * 15));
      return [...memory.slice(15)];
    });
  };
  const shape = (it) => (it.numbers("ellipsoid")[1] ? it.numbers("ellipsoid") : [it.numbers("ellipsoid")[0], Infinity]);
  const grid = (it) => [...shape(it), ...it.numbers("origin"), 0, Number(it.scale), ...it.numbers("false-origin")];
  const isExact = (it) => it.matrix === "exact" && it.convention === "position-vector";
  check("geocentric", PLACE, "x y z", run("to_ecef", shape));
  check("topocentric", "x y z", "east north up", run("to_enu", (it) => [...shape(it), ...it.numbers("origin")]));
  check("transverse-mercator", PLACE, GRID, run("to_grid", grid));
  const helmert = run("shift", (it) => [...Array(8).fill(0), ...it.numbers("parameters")]);
  check("helmert", "x y z", "target_x target_y target_z", helmert, isExact);
});

test("a geoid comes from bytes, and a missing one is an error", () => {
  const toGeoid = () => browser.transform("EPSG:4979", "EPSG:4326+5773", [37.6, 55.75, 150]);
  assert.throws(toGeoid, /us_nga_egm96_15\.tif.*bytes/);

  // A synthetic GTX file: 2 × 2 nodes a degree apart, all 14.5 m up.
  const gtx = new DataView(new ArrayBuffer(56));
  [55, 37, 1, 1].forEach((value, index) => gtx.setFloat64(8 * index, value));
  [32, 36].forEach((offset) => gtx.setInt32(offset, 2));
  [40, 44, 48, 52].forEach((offset) => gtx.setFloat32(offset, 14.5));
  browser.addGrid("egm96_15.gtx", gtx);
  assertNear(toGeoid(), [37.6, 55.75, 135.5], 1e-9, "the geoid");

  // Longer than the head that is read at once, so that it must be put by.
  const feature = { type: "Feature", properties: {}, geometry: { type: "Point", coordinates: [37.6, 55.75, 150] } };
  const file = JSON.stringify({ type: "FeatureCollection", features: Array(500).fill(feature) });
  const rows = csv(browser.convertFile("EPSG:4979", "EPSG:4326+5773", file));
  assert.deepEqual(rows.map((row) => row.H), Array(500).fill("135.5000"));
});

test("a datum shift comes from the EPSG table", () => {
  // As cct gives it for EPSG:5044.
  const moved = browser.transform("sk42/gk7", "EPSG:32637", [7412088.8357, 6181724.276, 150]);
  assertNear(moved, [412007.909, 6179150.405, 154.567], 1e-3, "SK-42 to UTM");
});

test("a fit finds Rinner's published shift, and draws its map", () => {
  const { result, page } = browser.fit(...["source", "target"].map((side) => readFileSync(`testdata/rinner/${side}.csv`)));
  assertNear(result.translation, [3155.741, -2731.908, -1409.117], 0.003, "the translation");
  assert.ok(page.includes("<svg"));
});
