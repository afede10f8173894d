// These share one worker, because loading the target costs more than any of them does.
import './machine/cluster.ts';
import './machine/kernel.ts';
import './machine/library.ts';
import './machine/traps.ts';
