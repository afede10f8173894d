SECTIONS {
  . = 0x80000000;
  .text : { *(.text.init) *(.text*) *(.rodata* .srodata*) }
  _rom = ALIGN(16);
  .data 0x80100000 : AT(_rom) { _data = .; *(.data* .sdata*) _edata = .; }
  .bss : { *(.bss* .sbss*) }
  _end = ALIGN(16);
}
