import type { Backend } from '../session.ts';
import { TensorSession } from '../tensor-session.ts';

export const backend: Backend = {
  open: (project, watchesNumerics) => new TensorSession(project, watchesNumerics),
};
