// Debian roots for ARM, made once and cached. Their programs run under qemu-user, registered in a private namespace,
// so that this machine's own binfmt table, mounts and packages stay as they are.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'tocsin', 'arm-test');

const EMULATORS = {
  arm64: { name: 'aarch64', cpu: 'cortex-a53' },
  armhf: { name: 'arm', cpu: 'cortex-a7' },
};

/** Runs a shell script in new user, mount and process namespaces, where programs for `arch` can be executed. */
export async function inNamespace(arch, script, args = []) {
  const emulator = EMULATORS[arch];
  const register = emulator
    ? `mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
       cat /usr/lib/binfmt.d/qemu-${emulator.name}.conf >/proc/sys/fs/binfmt_misc/register`
    : '';
  const inner = ['unshare', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc', 'sh', '-ec'];
  const child = spawn(
    'unshare',
    [
      '--user',
      'sh',
      '-c',
      'echo >&3; read -r _; exec "$@" 3>&-',
      'sh',
      ...inner,
      `${register}\n${script}`,
      'sh',
      ...args,
    ],
    { stdio: ['pipe', 'pipe', 'pipe', 'pipe'], env: { ...process.env, LC_ALL: 'C', QEMU_CPU: emulator?.cpu } },
  );
  const result = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (result[name] += text));
  // Packages give files to many users, and only a process outside the namespace can map them all.
  await once(child.stdio[3], 'data');
  for (const map of ['uid_map', 'gid_map']) writeFileSync(`/proc/${child.pid}/${map}`, '0 0 65536');
  child.stdin.end('\n');
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`Exit status ${status} from: ${script}\n${result.stdout}${result.stderr}`);
  return result.stdout;
}

export async function cached(name, recipe, make) {
  const folder = join(CACHE, `${name}-${createHash('sha256').update(recipe.join(' ')).digest('hex').slice(0, 8)}`);
  if (existsSync(folder)) return folder;
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  console.log(`Making ${folder}`);
  await make(partial);
  renameSync(partial, folder);
  return folder;
}

const BOOTSTRAP = `mmdebstrap --mode=root --skip=check/qemu --aptopt='APT::Sandbox::User "root"'`;

/** An installed system with systemd and ALSA but, to show how first boot copes, with no gpiod and no espeak-ng. */
export function debianRoot(suite, arch) {
  const options = ['--variant=apt', `--arch=${arch}`, '--include=systemd-sysv,udev,kmod,alsa-utils,libatomic1', suite];
  return cached(`${suite}-${arch}`, options, (folder) =>
    inNamespace(arch, `${BOOTSTRAP} --dpkgopt=force-unsafe-io "$@"`, [...options, folder]),
  );
}

/** A folder with the named packages' .deb files, and nothing that they depend on. Names may be apt patterns. */
export function debianPackages(suite, arch, names) {
  return cached(`${suite}-${arch}-debs`, names, (folder) =>
    inNamespace(
      'none',
      `cd "$1"; suite=$2 arch=$3; shift 3
       mkdir -p apt/lists/partial; : >apt/status
       echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian $suite main" >apt/sources.list
       apt="apt-get -qq -o APT::Architecture=$arch -o APT::Architectures=$arch -o APT::Sandbox::User=root
         -o Dir::State=$PWD/apt -o Dir::State::status=$PWD/apt/status -o Dir::Cache=$PWD/apt
         -o Dir::Etc::SourceList=$PWD/apt/sources.list -o Dir::Etc::SourceParts=-"
       $apt update; $apt download "$@"; rm -r apt`,
      [folder, suite, arch, ...names],
    ),
  );
}
