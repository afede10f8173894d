import type { SectionLayout } from './section-layout.ts';

type Locator = (layout: SectionLayout) => number;

/**
 * How to find a symbol that linkers define by convention, such as `_end` or `__start_NAME`.
 * Undefined if `name` is not one of them.
 */
export function boundarySymbol(name: string, sectionNames: ReadonlySet<string>): Locator | undefined {
  const array = /^__(preinit_array|init_array|fini_array)_(start|end)$/.exec(name);
  if (array) return sectionEdge(`.${array[1]}`, array[2] === 'start');
  const named = /^__(start|stop)_(\w+)$/.exec(name);
  if (named && sectionNames.has(named[2])) return sectionEdge(named[2], named[1] === 'start');

  switch (name) {
    case '_GLOBAL_OFFSET_TABLE_':
      return sectionEdge('.got', true);
    case '__dso_handle':
    case '__executable_start':
      return sectionEdge('.text', true);
    case '_etext':
    case '__etext':
      return sectionEdge('.text', false);
    case '_edata':
    case '__bss_start':
    case '__bss_start__':
      return sectionEdge('.bss', true);
    case '__bss_end__':
    case '_end':
      return (layout) => layout.end;
    default:
      return undefined;
  }
}

/** A section that is missing is empty, and lies at the end of the program. */
function sectionEdge(name: string, isStart: boolean): Locator {
  return (layout) => {
    const section = layout.section(name);
    return section ? section.address + (isStart ? 0 : section.size) : layout.end;
  };
}
