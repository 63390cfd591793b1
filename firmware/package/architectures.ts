// What differs between the Debian architectures.

interface Architecture {
  /** npm's name for it. */
  cpu: string;
  /** e_machine in its programs' headers. */
  elfMachine: number;
  /** Node's name for it. */
  nodePlatform: string;
  /** The line of Node to bundle. Node supports 22 until April 2027, and 24 until April 2028. */
  nodeMajor: number;
  /** A volunteer copies Node's builds to npm. This is the copy that is bundled unless Node's own site is named. */
  nodeCopy: { version: string; integrity: string };
  nodeFlags?: string[];
  /** Each is NAME=VALUE. */
  environment?: string[];
  /** What its Node needs beyond the others'. */
  depends: string[];
}

export type Arch = 'arm64' | 'armhf' | 'amd64';

export const ARCHITECTURES: Record<Arch, Architecture> = {
  arm64: {
    cpu: 'arm64',
    elfMachine: 183,
    nodePlatform: 'linux-arm64',
    nodeMajor: 24,
    nodeCopy: {
      version: '24.24.0',
      integrity: 'sha512-pxQg6NSyNSbDkc/kp1M+AiVWL5piml+GwA7qVlho/cwdJ/7EHbxWGlyM4rnaDtsSN6opRIRQb3mt0tzoslDotQ==',
    },
    // Raspberry Pi OS gives a process 512 GB of addresses, and Node reserves 10 GB for each instance of the core.
    // Without guard regions that is 4 GB, which leaves room for 120 of them in place of 49.
    nodeFlags: ['--disable-wasm-trap-handler'],
    depends: [],
  },
  armhf: {
    cpu: 'arm',
    elfMachine: 40,
    nodePlatform: 'linux-armv7l',
    // Node builds no later LTS line for ARMv7.
    nodeMajor: 22,
    // The newest that npm has for ARMv7. `npm run test:arm` loads every module of the package on it.
    nodeCopy: {
      version: '20.11.0',
      integrity: 'sha512-pCMLAP35VPJjuaFFkZ8kN8xQmpjH/eBUiIznFyJROtzLpuXqV75xAB12Zloy6b45T0mgujHUAT4Jad9L2G9mYg==',
    },
    // Node 20.11 uses io_uring, which libuv later turned off on 32-bit ARM after failures on the Pi.
    environment: ['UV_USE_IO_URING=0'],
    depends: ['libatomic1'],
  },
  amd64: {
    cpu: 'x64',
    elfMachine: 62,
    nodePlatform: 'linux-x64',
    nodeMajor: 24,
    nodeCopy: {
      version: '24.24.0',
      integrity: 'sha512-xYN4A7XAcYxmqIBttSk7fqc+bJzsZoID7vOkRt0Q15P21Sjc9NdoOQWk94YYs8LQNaCUhN7P0Kz0quC7Q6+/TA==',
    },
    depends: [],
  },
};

export const isArch = (name: string): name is Arch => Object.hasOwn(ARCHITECTURES, name);

/** Whether these bytes are a Linux program or library for `arch`. */
export function isBuiltFor(bytes: Buffer, arch: Arch): boolean {
  const isElf = bytes.length > 20 && bytes.toString('latin1', 0, 4) === '\x7fELF';
  return isElf && bytes.readUInt16LE(18) === ARCHITECTURES[arch].elfMachine;
}
