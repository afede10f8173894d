// Loads one program at a time, and carries out the page's commands in order.

import type { Project } from '../project.ts';
import { type Command, type Frame, failure, type Place, type Request } from '../protocol.ts';
import type { TargetName } from '../targets.ts';
import { post } from './post.ts';
import { failedFrame, problemsOf } from './problems.ts';
import type { Backend, Controls, Session } from './session.ts';

const BACKENDS: Record<TargetName, () => Promise<{ backend: Backend }>> = {
  'arm-mm': () => import('./targets/arm-mm.ts'),
  'rvv-ext': () => import('./targets/rvv-ext.ts'),
  c66x: () => import('./targets/c66x.ts'),
  xuantie: () => import('./targets/xuantie.ts'),
  ztachip: () => import('./targets/ztachip.ts'),
  lapu128: () => import('./targets/lapu128.ts'),
};

let session: Session | undefined;
let breakpoints: readonly Place[] = [];
let pause = new AbortController();
let queue = Promise.resolve();

async function carryOut(command: Command, controls: Controls): Promise<Frame> {
  if (command.kind !== 'load') return session?.[command.kind](controls) ?? failure('no program is loaded');
  session = undefined;
  const { backend } = await BACKENDS[command.project.target]();
  session = backend.open(command.project, command.watchesNumerics);
  return session.start(controls);
}

async function check(project: Project, revision: number): Promise<void> {
  const problems = await BACKENDS[project.target]()
    .then(({ backend }) => backend.check?.(project) ?? [])
    .catch(problemsOf);
  post({ kind: 'checked', problems, revision });
}

export function take(request: Request): void {
  if (request.kind === 'breakpoints') {
    breakpoints = request.places;
  } else if (request.kind === 'pause') {
    pause.abort();
    pause = new AbortController();
  } else if (request.kind === 'check') {
    void check(request.project, request.revision);
  } else {
    const controls = { signal: pause.signal, breakpoints: () => breakpoints };
    queue = queue.then(async () => {
      post({ kind: 'frame', frame: await carryOut(request, controls).catch(failedFrame) });
    });
  }
}
