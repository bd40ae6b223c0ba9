// The JavaScript half of the browser example. `bytes` are those of its WebAssembly module.
export async function load(bytes) {
  // The libraries for workbooks and clouds declare wasm-bindgen's imports, which no job calls.
  const module = await WebAssembly.compile(bytes);
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = () => {
      throw new Error(`${name} needs wasm-bindgen`);
    };
  }
  const { exports } = await WebAssembly.instantiate(module, imports);
  const text = (buffer) => new TextDecoder().decode(buffer);

  function call(name, ...values) {
    for (const value of values) {
      const given =
        typeof value === "string"
          ? new TextEncoder().encode(value)
          : new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
      // The memory may grow in this call, so it is looked up afterwards.
      const address = exports.argument(given.length) >>> 0;
      new Uint8Array(exports.memory.buffer).set(given, address);
    }
    const hasSucceeded = exports[name]();
    const start = exports.answer() >>> 0;
    const answer = exports.memory.buffer.slice(start, start + exports.answer_length());
    if (!hasSucceeded) throw new Error(text(answer));
    return answer;
  }

  return {
    instructions: () => text(call("instructions")),
    addGrid: (name, file) => void call("add_grid", name, file),
    transform: (from, to, points) => new Float64Array(call("transform", from, to, Float64Array.from(points))),
    convertFile: (from, to, file) => text(call("convert_file", from, to, file)),
    fit(source, target) {
      const [json, page] = text(call("fit", source, target)).split("\0");
      return { result: JSON.parse(json), page };
    },
  };
}
