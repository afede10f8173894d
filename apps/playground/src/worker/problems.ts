// Turns the libraries' errors into problems for the page.

import type { CFault } from '@lanewise/cc';
import { type Diagnostic, LanewiseError, SourceError, StepLimitError, Trap } from '@lanewise/toolkit';
import type { Frame, Place, Problem } from '../protocol.ts';
import { counted } from './session.ts';

export function problemsOf(error: unknown): Problem[] {
  if (error instanceof SourceError) return error.diagnostics.map((it) => problemOf(it, 'error'));
  const message = error instanceof Error ? error.message : String(error);
  // The library goes on to name an option, which the page does not have.
  if (error instanceof StepLimitError) return [{ severity: 'error', message: message.split('; ')[0] }];
  if (error instanceof Trap) return [{ severity: 'error', message, place: error.site?.source }];
  if (!isCFault(error) || !error.site) return [{ severity: 'error', message }];
  const { file, line, column } = error.site;
  // The rest of the message quotes the source, which the editor shows anyway.
  const reason = message.split('\n')[0].replace(`${file}:${line}:${column}: `, '');
  return [{ severity: 'error', message: reason, place: { file, line, column } }];
}

export function problemOf(diagnostic: Diagnostic, severity: Problem['severity']): Problem {
  const { file, line, column, message, notes = [] } = diagnostic;
  return { severity, message: [message, ...notes].join('\n'), place: { file, line, column } };
}

export function warning(message: string, place?: Place): Problem {
  return { severity: 'warning', message, place };
}

export function failedFrame(error: unknown): Frame {
  const problems = problemsOf(error);
  const state = error instanceof LanewiseError ? 'failed' : 'crashed';
  return { state, summary: `Failed with ${counted(problems.length, 'error')}`, panels: [], problems };
}

/** By name, so that assembly does not have to load the C runtime. */
function isCFault(error: unknown): error is CFault {
  return error instanceof LanewiseError && error.name === 'CFault';
}
