const withBothForms = (names: string) => names.split(/\s+/).flatMap((name) => [`${name}.vv`, `${name}.vs`]);

/** Every form of the draft's tables 9 and 10, written out apart from the instruction table. */
export const MNEMONICS = [
  ...`vlfcb2h.v vlfcb2w.v vlfch2w.v vlfcpa2c.v vlfcpb2c.v vsfch2b.v vsfcw2b.v vsfcw2h.v vsfcc2pa.v vsfcc2pb.v
    vcpack.vv vcunpackr.v vcunpacki.v vlsb.v vconj.v vdsmacini.v vdsmacini.s vdsmacini.i
    vdsredsum.v vdscredsum.v vdsredsumn.vs vdsredsumn.vi vredmaxi.vv vredmini.vv
    vpharot.s vpharot.v vperm.vi vfsl.vv vfsr.vv vlnlp.s`.split(/\s+/),
  ...withBothForms(`vdsmul vdsmac vdsmaco vdscmul vdscmulj vdscmulr vdscmuli vdscmuljr vdscmulji
    vdscmac vdscmacj vdscmaco vdscmacjo vdscmacor vdscmacoi vdscmacjor vdscmacjoi vnle vnlm`),
];
