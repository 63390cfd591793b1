// Translates one module of the core into C, with wabt's wasm2c.
//
// Of wasm2c's output this keeps the instance, the data and the functions. It drops the sandbox around them, for which
// c/tocsin_wasm.h stands in. That depends on the output's layout, so package.json pins wabt's version.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Drops what the wanted exports do not reach, and splits any unaligned access, on which a small processor faults. */
async function prepare(binary, wanted) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
  const module = binaryen.readBinary(binary);
  module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);
  for (const { name } of WebAssembly.Module.exports(new WebAssembly.Module(binary))) {
    if (name !== 'memory' && !wanted.includes(name)) module.removeExport(name);
  }
  module.runPasses(['remove-unused-module-elements', 'alignment-lowering']);
  return module.emitBinary();
}

function runWasm2c(binary) {
  const folder = mkdtempSync(join(tmpdir(), 'tocsin-c-'));
  try {
    writeFileSync(join(folder, 'core.wasm'), binary);
    const args = [join(folder, 'core.wasm'), '--module-name', 'core', '--output', join(folder, 'core.c')];
    execFileSync(process.execPath, ['node_modules/wabt/bin/wasm2c', ...args]);
    return ['core.h', 'core.c'].map((name) => readFileSync(join(folder, name), 'utf8'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function find(pattern, text) {
  const found = pattern.exec(text);
  if (!found) throw new Error(`wasm2c's output has changed: nothing in it matches ${pattern}.`);
  return found[0];
}

/** Gives C in which every name is static, and the address at which the module's initial data ends. */
export async function wasmToC(/** @type {Uint8Array} */ binary, /** @type {string[]} */ exports) {
  const [header, source] = runWasm2c(await prepare(binary, exports));
  const code = find(/^static \w+ w2c_core_.*/ms, source)
    .replace(/^#if WASM_RT_USE_SEGUE.*\n(?:#if.*\n(?:[^#].*\n)*#endif\n|[^#].*\n)*#endif\n/gm, '')
    .replace(/^(?:void wasm2c_core_free|wasm_rt_func_type_t )[\s\S]*?^}\n/gm, '')
    .replace(/^ *(?:FUNC_TYPE_T|FUNC_PROLOGUE|FUNC_EPILOGUE|assert\(wasm_rt_is_initialized).*\n/gm, '')
    .replace(/^(?=\w+\*? (?:w2c|wasm2c)_core_)/gm, 'static ')
    .replaceAll('_default32(&instance->w2c_memory, (u64)', '((size_t)')
    // Nobody reads it, and the indentation is a third of its size.
    .replace(/^\s+/gm, '');
  const ends = [...code.matchAll(/^LOAD_DATA\(.*?, (\d+)u, .*, (\d+)\)/gm)].map(([, at, size]) => +at + +size);
  return { code: `${find(/^typedef struct w2c_core .*?w2c_core;\n/ms, header)}${code}`, dataEnd: Math.max(0, ...ends) };
}
